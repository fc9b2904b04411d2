"""Wald tests for a break, when the regressor's mean and variance shift at a known date."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd

from tsbreaks.aliases import ArrayLike, Date, Inference, KernelName, Seed, SupportsArray
from tsbreaks.caveats import Caveat, Concern
from tsbreaks.core.longrun.windows import WINDOWS
from tsbreaks.data.calendar import label
from tsbreaks.errors import one_of
from tsbreaks.model.diagnostics import Tolerance, drift_warnings, residual_warnings
from tsbreaks.model.moment_shift import ShiftProblem
from tsbreaks.model.regime_estimates import stationary_estimates
from tsbreaks.model.variance import KERNEL_NAMES
from tsbreaks.null.break_laws import moment_shift_law
from tsbreaks.null.procedure import DEFAULT_REPLICATIONS, DEFAULT_SEED, Sampling
from tsbreaks.results import ScanResult

_TOLERANCE = Tolerance(span=0.0, argument=None)
_ESTIMATED = Caveat(
    "The mean and variance of the regressor were estimated on each side of the shift, but the "
    "theory assumes them known. If you know their values, pass them as `moments`.",
    Concern.READING,
)
_SCALED_ERRORS = (
    "The T2 test assumes that the standard deviation of the errors shifts in proportion to that "
    'of the regressor. Otherwise the test has the wrong size, and you should use variance="full".'
)


def moment_shift_scan(
    y: ArrayLike,
    x: ArrayLike,
    *,
    shift_date: Date,
    coefficient: Literal["slope", "intercept"] = "slope",
    moments: Sequence[float] | SupportsArray | Mapping[str, Sequence[float]] | None = None,
    kernel: KernelName = "bartlett",
    b: float = 0.1,
    trim: float = 0.1,
    variance: Literal["full", "split"] = "full",
    inference: Inference = "standard",
    replications: int = DEFAULT_REPLICATIONS,
    seed: Seed = DEFAULT_SEED,
) -> ScanResult:
    """Test y = alpha + beta x + u for a break at an unknown date, when x's moments shift.

    These are the tests of Cho (2014, chapter 2). The mean and variance of `x` shift at a known
    date. The dates before and after that shift are searched separately, so the test cannot detect a
    break at the date of the shift itself.

    Parameters
    ----------
    y, x : array_like
        The dependent series and its one regressor.
    shift_date : label
        The last observation before the mean and variance of `x` shift.
    coefficient : {"slope", "intercept"}
        The coefficient to test. Cho calls the statistics T1 and T2.
    moments : sequence or mapping, optional
        (mean before, mean after, variance before, variance after), or
        ``{"means": (before, after), "variances": (before, after)}``. Estimated if left out.
    kernel, b, inference, replications, seed
        As in `wald_break`.
    trim : float
        Candidate dates are at least ``floor(trim * T)`` observations from the ends and from the
        shift.
    variance : {"full", "split"}
        "full" gives Cho's T1(F) or T2(F). "split" gives T1 or T2, which use one variance for all
        regimes. In `wald_break`, by contrast, "split" means a variance for each regime.

    Returns
    -------
    ScanResult

    References
    ----------
    Cho (2014), chapter 2.

    Examples
    --------
    >>> us = tb.example("inflation")
    >>> y, x = us["inflation"], us["bill_rate"]
    >>> tb.moment_shift_scan(y, x, shift_date="1967-12", replications=99).title
    'T1(F) test for a break in the slope'
    """
    sampling = Sampling.of(inference, replications, seed)
    problem = ShiftProblem.of(y, x, shift_date, moments, trim)
    model, index = problem.model, problem.model.series.index
    slope = one_of("coefficient", coefficient, ["slope", "intercept"]) == "slope"
    full = one_of("variance", variance, ["full", "split"]) == "full"

    statistic = problem.scan(WINDOWS[one_of("kernel", kernel, WINDOWS)], b, slope=slope, full=full)
    path = problem.path(statistic)
    procedure = problem.procedure(statistic, sampling)
    (null,) = procedure.distributions(partial(moment_shift_law, statistic))

    peak = int(statistic.dates[np.argmax(path)])
    cuts = np.sort([peak, statistic.shift])
    residuals = model.residuals(cuts)
    warnings = model.regime_warnings(cuts, residuals)
    warnings += residual_warnings(index, residuals, cuts, sampling, _TOLERANCE, problem.min_size)
    if moments is None:
        warnings += sampling.if_standard(_ESTIMATED)
    if not slope and not full:
        warnings += sampling.if_standard(_SCALED_ERRORS)
    warnings += sampling.if_standard(*drift_warnings(problem.design.regressors, model.names))
    name = "T1" if slope else "T2"
    return ScanResult(
        title=f"{name}{'(F)' if full else ''} test for a break in the {coefficient}",
        null_hypothesis=(
            f"the {coefficient} is stable on each side of the shift in {model.names[1]}"
        ),
        alternative=f"the {coefficient} breaks at some other date",
        statistic=path.max(),
        null=null,
        procedure=procedure,
        series=model.series,
        break_obs=(peak,),
        fitted=model.fitted(residuals),
        estimator=partial(stationary_estimates, model, cuts),
        path=pd.Series(path, index[statistic.dates - 1], name="wald"),
        threshold=null.critical_value(0.05),
        settings={
            "moments_shift_after": label(index[statistic.shift - 1]),
            "variance": f"{KERNEL_NAMES[kernel]} kernel, b = {b:g}",
            "trimming": trim,
        },
        warnings=tuple(warnings),
    )
