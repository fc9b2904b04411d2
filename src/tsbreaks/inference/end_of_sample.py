"""Tests for a break in the last few observations: Andrews' S, and Andrews and Kim's P and R."""

from functools import partial
from typing import Literal

import numpy as np
import pandas as pd

from tsbreaks.aliases import ArrayLike, Inference, Seed
from tsbreaks.caveats import USE_BOOTSTRAP
from tsbreaks.core.stability.recent import forecast_errors
from tsbreaks.data import checks
from tsbreaks.errors import InputError, one_of, whole_number
from tsbreaks.model import recent
from tsbreaks.model.diagnostics import Tolerance, residual_warnings, variance_change
from tsbreaks.model.estimate_table import cointegrating_estimates, regression_estimates
from tsbreaks.model.regression import Regression
from tsbreaks.null.bootstrap.stable_period import StablePeriodScheme
from tsbreaks.null.procedure import DEFAULT_REPLICATIONS, DEFAULT_SEED, Sampling
from tsbreaks.null.recent import SubsampledProcedure
from tsbreaks.null.subsampled import Subsampled
from tsbreaks.results import EndOfSampleResult
from tsbreaks.statistic.recent import EndOfSample

_TOLERANCE = Tolerance(span=0.05, argument="x")
# Subsampling holds its size if the stable period has this many observations for each tested one.
_PER_TESTED = {"s": 6, "p": 12, "r": 12}
_SHORTEST = 20


def end_of_sample(
    y: ArrayLike,
    x: ArrayLike | None = None,
    *,
    length: int,
    z: ArrayLike | None = None,
    statistic: Literal["s", "p", "r"] | None = None,
    inference: Inference = "standard",
    replications: int = DEFAULT_REPLICATIONS,
    seed: Seed = DEFAULT_SEED,
) -> EndOfSampleResult:
    """Test whether the last few observations are out of line with the earlier ones.

    The S test is due to Andrews (2003). The P and R tests, which allow I(1) regressors, are due to
    Andrews and Kim (2006). All three assume that the regression is stable over the earlier
    observations. A rejection may mean either that the coefficients changed or that the errors grew.

    Parameters
    ----------
    y : array_like
        The dependent series.
    x, z : array_like, optional
        Stationary regressors, and I(1) regressors that are cointegrated with `y`. An intercept is
        always included.
    length : int
        The number of observations tested: from one to a third of the sample. Choose it without
        looking at them.
    statistic : {"s", "p", "r"}, optional
        S weights the residuals by their inverse covariance matrix. P is the sum of their squares. R
        is the sum of the squares of their partial sums, taken backwards from the last date. The
        default is "s", or "p" if there is a `z`.
    inference : {"standard", "bootstrap"}
        The standard p-value is the share of earlier subsamples of `length` observations whose
        statistic is at least as large, and can be zero. It allows for any stationary errors, but
        needs many subsamples. The bootstrap resamples the innovations of an autoregression for the
        earlier errors.
    replications, seed
        The number of replications and the seed for the bootstrap.

    Returns
    -------
    EndOfSampleResult
        Its `estimates` are those of the earlier observations: with `z`, by dynamic OLS.

    References
    ----------
    Andrews (2003); Andrews and Kim (2006).

    Examples
    --------
    >>> result = tb.end_of_sample(tb.example("nile"), length=5, statistic="p")
    >>> round(result.statistic), round(result.pvalue, 2)
    (144927, 0.33)
    """
    sampling = Sampling.of(inference, replications, seed)
    series = checks.as_series(y)
    blocks = recent.blocks_of(series, x=x, z=z)
    integrated = blocks[1][1]
    kind = _kind(statistic, cointegrated=bool(integrated))
    model = Regression.of(series, [], blocks)
    length = _length(length, series.size)
    count = series.size - length
    stable = recent.stable_regression(series, blocks, count)
    recent.require_memory(model, 4 * max(length, len(model.names)))
    recent.level_shift(model)  # This refuses a step without noise.

    design, values = model.design, model.values[None]
    errors = forecast_errors(design.regressors.T[None], values, count)[0]
    variance = errors[:count] @ errors[:count] / (count - len(model.names))
    test = EndOfSample(design, length, kind, _in_units(variance, model, kind))
    try:
        path = test.paths(values)[0]
    except np.linalg.LinAlgError:
        raise InputError(
            f"The residuals repeat an exact pattern, so their subsamples of length {length} have "
            'a singular covariance matrix. Use statistic="p", or a smaller `length`.'
        ) from None
    scheme = StablePeriodScheme.of(design, count, variance_change(errors[:count]))
    shifted = model.shift_after(count)
    procedure = SubsampledProcedure(test, scheme, model.values, sampling, shifted=shifted)
    (null,) = procedure.distributions(lambda *_: Subsampled(path[:-1]))

    index = series.index
    warnings = residual_warnings(
        index[:count], errors[:count], recent.NO_DATES, sampling, _TOLERANCE
    )
    warnings += sampling.if_standard(*_subsampling_warnings(kind, count, length))
    tested = "the last observation" if length == 1 else f"the last {length} observations"
    return EndOfSampleResult(
        title=f"End-of-sample {kind.upper()} test",
        null_hypothesis=f"the model of the earlier data holds for {tested} too",
        alternative=f"the model of the earlier data fails for {tested}",
        statistic=path[-1],
        null=null,
        procedure=procedure,
        series=series,
        break_obs=(count,),
        fitted=model.fitted(errors),
        path=pd.Series(path, index[np.r_[length - 1 : count, -1]], name=kind.upper()),
        settings={"regressors": ", ".join(model.names), "length": length},
        warnings=tuple(warnings),
        estimator=(
            partial(cointegrating_estimates, stable, integrated, dates=(), searched=False)
            if integrated
            else partial(regression_estimates, stable)
        ),
    )


def _kind(statistic: str | None, *, cointegrated: bool) -> str:
    if statistic is None:
        return "p" if cointegrated else "s"
    kind = one_of("statistic", statistic, ["s", "p", "r"])
    if kind == "s" and cointegrated:
        raise InputError('The S test needs stationary regressors. With `z`, use "p" or "r".')
    return kind


def _length(length: int, nobs: int) -> int:
    length = whole_number("length", length, 1)
    if 3 * length > nobs:
        raise InputError(
            f"`length` is {length}, but at most {nobs // 3} of {nobs} observations can be tested. "
            "For a longer new regime, use wald_break."
        )
    return length


def _in_units(variance: float, model: Regression, kind: str) -> float:
    """Return a standardised variance in the units of the series, which P and R need."""
    if kind == "s":
        return variance
    if not 1e-140 < model.scales[-1] < 1e140:
        raise InputError(
            f"The values of `{model.series.name}` are too large or small to square. Rescale the "
            "series."
        )
    return variance * model.scales[-1] ** 2


def _subsampling_warnings(kind: str, count: int, length: int) -> list[str]:
    if count >= max(_PER_TESTED[kind] * length, _SHORTEST):
        return []
    return [
        f"The stable period has only {count} observations, which is too few to estimate the null "
        "distribution well at this `length`. The standard p-value may then be too small. "
        f"{USE_BOOTSTRAP}"
    ]
