"""The CUSUM tests, on recursive or OLS residuals."""

from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd

from tsbreaks.aliases import ArrayLike, Inference, Seed
from tsbreaks.caveats import USE_BOOTSTRAP
from tsbreaks.core.stability.recent import identifying_order
from tsbreaks.data import checks
from tsbreaks.errors import one_of
from tsbreaks.model import recent
from tsbreaks.model.diagnostics import Tolerance, residual_warnings
from tsbreaks.model.estimate_table import regression_estimates
from tsbreaks.model.regression import Regression
from tsbreaks.null.procedure import DEFAULT_REPLICATIONS, DEFAULT_SEED, Procedure, Sampling
from tsbreaks.null.recent import OlsCusumLimit, RecursiveCusumLimit
from tsbreaks.results import CusumResult
from tsbreaks.statistic.recent import Cusum
from tsbreaks.statistic.regression import KnownBreaks

_TOLERANCE = Tolerance(span=0.0, argument="x")


def cusum(
    y: ArrayLike,
    x: ArrayLike | None = None,
    *,
    residuals: Literal["recursive", "ols"] = "recursive",
    inference: Inference = "standard",
    replications: int = DEFAULT_REPLICATIONS,
    seed: Seed = DEFAULT_SEED,
) -> CusumResult:
    """Test whether a regression is stable, from the cumulative sum of its residuals.

    Brown, Durbin and Evans (1975) proposed the test on recursive residuals, and Ploberger and
    Krämer (1992) the test on OLS residuals. Neither needs any trimming. Both detect breaks that
    move the mean of `y`, but have little power against a change in the slope of a regressor whose
    mean is zero.

    Parameters
    ----------
    y : array_like
        The dependent series.
    x : array_like, optional
        Regressors, which may include dummies and lags of `y`. An intercept is always included.
    residuals : {"recursive", "ols"}
        Recursive residuals are one-step forecast errors, and are better at detecting an early
        break. OLS residuals come from one fit to the whole sample, and are better for a later one.
    inference : {"standard", "bootstrap"}
        The standard p-value is from the limiting distribution, for uncorrelated errors. The
        bootstrap allows for persistent errors and a changing variance.
    replications, seed
        The number of replications and the seed for the bootstrap.

    Returns
    -------
    CusumResult
        Its `estimates` are those of one regression for the whole sample.

    References
    ----------
    Brown, Durbin and Evans (1975); Ploberger and Krämer (1992).

    Examples
    --------
    >>> result = tb.cusum(tb.example("nile"), residuals="ols")
    >>> round(result.statistic, 3), result.break_dates
    (2.952, (1898,))
    """
    sampling = Sampling.of(inference, replications, seed)
    recursive = one_of("residuals", residuals, ["recursive", "ols"]) == "recursive"
    series = checks.as_series(y)
    model = Regression.of(series, [], recent.blocks_of(series, x=x))
    recent.require_memory(model, 2 * len(model.names) if recursive else 1)
    alternative, dates, errors = recent.level_shift(model)

    design = model.design
    statistic = Cusum(design, identifying_order(design.regressors.T) if recursive else None)
    scheme = model.scheme(KnownBreaks(design), (alternative,), alternative.min_size)
    shifted = model.shift_after(series.size // 2)
    procedure = Procedure(statistic, scheme, model.values, sampling, shifted=shifted)
    (null,) = procedure.distributions(
        lambda *_: RecursiveCusumLimit() if recursive else OlsCusumLimit()
    )

    warnings = residual_warnings(series.index, errors, dates, sampling, _TOLERANCE)
    if not recursive and (names := recent.drifting(model)):
        warnings += sampling.if_standard(
            f"`{names[0]}` has a trend, a unit root or a step, but the standard p-value of the "
            f"OLS CUSUM test assumes stationary regressors. {USE_BOOTSTRAP}"
        )
    path, index = statistic.paths(model.values[None])[0], series.index[statistic.positions]
    ratios = np.abs(path) / statistic.shape
    return CusumResult(
        title=f"{'Recursive' if recursive else 'OLS'} CUSUM test",
        null_hypothesis="the coefficients never change",
        alternative="the coefficients change at some time",
        statistic=ratios.max(),
        null=null,
        procedure=procedure,
        series=series,
        break_obs=(int(statistic.positions[ratios.argmax()]) + 1,),
        fitted=model.fitted(model.residuals(recent.NO_DATES)),
        path=pd.Series(path, index, name="cusum"),
        boundary=pd.Series(null.critical_value(0.05) * statistic.shape, index, name="boundary"),
        recursive=recursive,
        settings={"regressors": ", ".join(model.names)},
        warnings=tuple(warnings),
        estimator=partial(regression_estimates, replace(model, p=len(model.names))),
    )
