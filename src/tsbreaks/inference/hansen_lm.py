"""Hansen's LM tests for one break in a cointegrating regression."""

from functools import partial

import numpy as np
import pandas as pd

from tsbreaks.aliases import ArrayLike, Inference, Seed, SummaryName
from tsbreaks.core.stability.hansen import lm_summaries
from tsbreaks.core.stability.wald_scan import SUMMARIES
from tsbreaks.data import checks
from tsbreaks.data.limits import MAX_SEARCH_OBSERVATIONS
from tsbreaks.errors import flag, one_of
from tsbreaks.model.cointegration import Cointegration
from tsbreaks.model.diagnostics import Tolerance
from tsbreaks.model.dynamic_ols import endogenous_design
from tsbreaks.model.estimate_table import cointegrating_estimates
from tsbreaks.model.regression import Regression
from tsbreaks.null.bootstrap import Scheme
from tsbreaks.null.break_laws import hansen_laws
from tsbreaks.null.procedure import DEFAULT_REPLICATIONS, DEFAULT_SEED, Procedure, Sampling
from tsbreaks.results import ScanResult
from tsbreaks.statistic.hansen import HansenLm
from tsbreaks.statistic.regression import KnownBreaks, unknown_breaks

_TOLERANCE = Tolerance(span=0.01, argument=None)
# The limiting distribution is accurate if each regime has this many observations per coefficient.
_PER_COEFFICIENT = 6


def hansen_lm(
    y: ArrayLike,
    z: ArrayLike,
    *,
    summary: SummaryName = "sup",
    trending: bool = False,
    trim: float = 0.15,
    inference: Inference = "standard",
    replications: int = DEFAULT_REPLICATIONS,
    seed: Seed = DEFAULT_SEED,
) -> ScanResult:
    """Test a cointegrating regression for a break, from fully modified least squares.

    These are the LM tests of Hansen (1992). Their power can fall as a break grows, so
    `multiple_breaks` is usually the better choice. Long-run covariances use the quadratic spectral
    kernel with Andrews' bandwidth, without prewhitening.

    Parameters
    ----------
    y, z : array_like
        The dependent series and its I(1) regressors. An intercept is included, and may break.
    summary : {"sup", "mean", "exp"}
        The largest LM statistic over the dates, their mean, or log(mean(exp(LM / 2))).
    trending, trim, inference, replications, seed
        As in `multiple_breaks`.

    Returns
    -------
    ScanResult
        Its `estimates` is the cointegrating vector before and after the least-squares date, by
        dynamic OLS. For the vector without a break, call `cointegration_kpss` with ``n_breaks=0``.

    References
    ----------
    Hansen (1992).

    Examples
    --------
    >>> us = tb.example("money_demand")
    >>> result = tb.hansen_lm(us.money - us.prices, us[["output", "interest"]], replications=99)
    >>> result.path.index[[0, -1]].tolist()
    [1913, 1976]
    """
    sampling = Sampling.of(inference, replications, seed)
    model = Cointegration.of(y, z, "regime", MAX_SEARCH_OBSERVATIONS).model
    series, nobs = model.series, model.series.size
    model.require_searchable(4 * nobs * model.p**2)
    column = SUMMARIES.index(one_of("summary", summary, SUMMARIES))
    trending = flag("trending", trending)
    min_size = checks.regime_size(trim, nobs - 1, 1, model.p + 1)
    model.require_identified((1, min_size + 1), (nobs - min_size, nobs))

    statistic = HansenLm(model.design, min_size)
    paths = statistic.paths(model.values[None])
    procedure = _procedure(model, statistic, sampling, column)
    laws = procedure.distributions(partial(hansen_laws, statistic, trending=trending))

    peak = min_size + 1 + int(np.argmax(paths))
    dates = np.array([peak])
    residuals = model.residuals(dates)
    warnings = model.data_warnings(dates, residuals, sampling, _TOLERANCE, model.names, min_size)
    return ScanResult(
        title=f"Hansen's {summary}-LM test",
        null_hypothesis="the cointegrating regression is stable",
        alternative="the regression breaks, or the series are not cointegrated",
        statistic=lm_summaries(paths)[0, column],
        null=laws[column],
        procedure=procedure,
        series=series,
        lost=(1, 0),
        break_obs=(peak,),
        estimator=partial(cointegrating_estimates, model, model.names[1:], trim=trim),
        path=pd.Series(paths[0], series.index[min_size:-min_size]),
        threshold=laws[0].critical_value(0.05),
        settings={"trimming": trim},
        warnings=tuple(warnings),
    )


def _procedure(
    model: Regression, statistic: HansenLm, sampling: Sampling, column: int
) -> Procedure:
    design = endogenous_design(model, model.names[1:])
    scheme = Scheme(KnownBreaks(design), unknown_breaks(design, statistic.min_size))
    shifted = model.shift_after(design.nobs // 2)
    test = Procedure(statistic, scheme, model.values, sampling, column, shifted)
    adequacy = statistic.min_size / (_PER_COEFFICIENT * model.p)
    return test.checked(adequacy, 2 * design.nobs * model.p**2)
