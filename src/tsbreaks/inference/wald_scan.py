"""Fixed-b Wald tests for a break at an unknown date."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from tsbreaks.aliases import ArrayLike, Inference, KernelName, Seed, SummaryName
from tsbreaks.core.longrun.windows import WINDOWS
from tsbreaks.core.stability.wald_scan import SUMMARIES
from tsbreaks.errors import one_of
from tsbreaks.model.hac_wald import TOLERANCE, WaldProblem
from tsbreaks.model.regime_estimates import stationary_estimates
from tsbreaks.model.variance import KERNEL_NAMES
from tsbreaks.null.break_laws import scan_laws
from tsbreaks.null.procedure import DEFAULT_REPLICATIONS, DEFAULT_SEED, Sampling
from tsbreaks.results import ScanResult


def wald_scan(
    y: ArrayLike,
    x: ArrayLike | None = None,
    *,
    fixed: ArrayLike | None = None,
    intercept_breaks: bool = True,
    restrictions: str | Sequence[str] | ArrayLike | None = None,
    kernel: KernelName = "bartlett",
    b: float = 0.1,
    trim: float = 0.15,
    summary: SummaryName = "sup",
    inference: Inference = "standard",
    replications: int = DEFAULT_REPLICATIONS,
    seed: Seed = DEFAULT_SEED,
) -> ScanResult:
    """Test for a break at an unknown date, from the Wald statistic at every candidate date.

    Quandt (1960) proposed taking the largest statistic over the dates, and Andrews (1993) derived
    its limiting distribution. The mean and exponential statistics are due to Andrews and Ploberger
    (1994). Here the statistic at each date is the Wald(F) of `wald_break`, and the fixed-b p-values
    are those of Cho (2014) and Cho and Vogelsang (2017).

    Parameters
    ----------
    y, x, fixed, intercept_breaks, restrictions, kernel, b, inference, replications, seed
        As in `wald_break`.
    trim : float
        Each regime has at least ``floor(trim * T)`` observations.
    summary : {"sup", "mean", "exp"}
        The largest statistic W, sum(W) / T, or log(sum(exp(W / 2)) / T). The sums are divided by
        T and not by the number of dates.

    Returns
    -------
    ScanResult

    References
    ----------
    Quandt (1960); Andrews (1993); Andrews and Ploberger (1994); Cho (2014), section 1.9; Cho and
    Vogelsang (2017).

    Examples
    --------
    >>> result = tb.wald_scan(tb.example("nile"), replications=999)
    >>> result.break_dates, result.rejects()
    ((1899,), True)
    """
    sampling = Sampling.of(inference, replications, seed)
    problem = WaldProblem.of(y, x, fixed, restrictions, intercept_breaks=intercept_breaks)
    model, index = problem.model, problem.model.series.index
    column = SUMMARIES.index(one_of("summary", summary, SUMMARIES))

    statistic = problem.scan(WINDOWS[one_of("kernel", kernel, WINDOWS)], b, trim)
    path = problem.path(statistic)
    procedure = problem.procedure(statistic, sampling, column)
    laws = procedure.distributions(partial(scan_laws, statistic))

    min_size = statistic.min_size
    peak = np.array([min_size + np.argmax(path)])
    residuals = model.residuals(peak)
    return ScanResult(
        title=f"{summary.capitalize()}W test for a break at an unknown date",
        null_hypothesis="the tested coefficients never change",
        alternative="the regression breaks at some date",
        statistic=statistic.summaries(path[None])[0, column],
        null=laws[column],
        procedure=procedure,
        series=model.series,
        break_obs=tuple(peak.tolist()),
        fitted=model.fitted(residuals),
        estimator=partial(stationary_estimates, model, peak),
        path=pd.Series(path, index[min_size - 1 : -min_size], name="wald"),
        threshold=laws[0].critical_value(0.05),
        settings={
            "tested": problem.tested,
            "variance": f"{KERNEL_NAMES[kernel]} kernel, b = {b:g}",
            "trimming": trim,
        },
        warnings=(
            *model.regime_warnings(peak, residuals, min_size),
            *model.data_warnings(peak, residuals, sampling, TOLERANCE, min_size=min_size),
        ),
    )
