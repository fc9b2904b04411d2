"""Fixed-b Wald tests for a break at a known date."""

from collections.abc import Sequence
from functools import partial
from typing import Any, Literal

import numpy as np
from scipy.special import chdtrc

from tsbreaks.aliases import ArrayLike, Date, Inference, KernelName, Seed
from tsbreaks.core.longrun.windows import WINDOWS
from tsbreaks.data.labels import count_up_to
from tsbreaks.errors import InputError, number_between, one_of
from tsbreaks.model.hac_wald import TOLERANCE, WaldProblem
from tsbreaks.model.regime_estimates import stationary_estimates
from tsbreaks.model.variance import KERNEL_NAMES
from tsbreaks.null.break_laws import known_date_law
from tsbreaks.null.procedure import DEFAULT_SEED, Sampling
from tsbreaks.results import WaldResult
from tsbreaks.statistic.wald import WaldAtDate


def wald_break(
    y: ArrayLike,
    x: ArrayLike | None = None,
    *,
    date: Date,
    fixed: ArrayLike | None = None,
    intercept_breaks: bool = True,
    restrictions: str | Sequence[str] | ArrayLike | None = None,
    kernel: KernelName = "bartlett",
    b: float | tuple[float, float] = 0.1,
    variance: Literal["full", "split"] = "full",
    inference: Inference = "standard",
    replications: int = 50_000,
    seed: Seed = DEFAULT_SEED,
) -> WaldResult:
    """Test for a break at a known date, robustly to serial correlation and heteroskedasticity.

    This is the test of Chow (1960), computed as a Wald statistic with a HAC covariance matrix. Its
    fixed-b p-value is due to Cho (2014) and Cho and Vogelsang (2017), who build on Kiefer and
    Vogelsang (2005). That p-value allows for the sampling error in the HAC estimate.

    Parameters
    ----------
    y : array_like
        The dependent series, in time order.
    x : array_like, optional
        Stationary regressors whose coefficients may break.
    date : label
        The last observation of the old regime.
    fixed : array_like, optional
        Regressors whose coefficients do not break.
    intercept_breaks : bool
        Whether the intercept, "const", may break. If it is held fixed but really breaks, the test
        can reject although the coefficients of `x` are stable. To test those alone and leave the
        intercept free, name them in `restrictions`.
    restrictions : str, sequence of str or matrix, optional
        The coefficients to test, or combinations of them with a breaking intercept's column first.
        By default, all that may break.
    kernel : {"bartlett", "parzen", "qs"}
        The kernel of the HAC estimator, which weights the autocovariances.
    b : float or (float, float)
        The bandwidth, as a share of the sample. With ``variance="split"`` it is a share of each
        regime, and a pair gives each its own.
    variance : {"full", "split"}
        Wald(F), with one HAC estimate for the whole sample, or Wald(S), with one for each regime.
    inference : {"standard", "bootstrap"}
        The standard p-value is the fixed-b one. The bootstrap allows for persistent errors and a
        changing variance.
    replications, seed : int
        The number of replications and the seed for a simulated p-value. At a known date, the
        standard p-value of one restriction is exact.

    Returns
    -------
    WaldResult

    References
    ----------
    Chow (1960); Kiefer and Vogelsang (2005); Cho (2014), chapter 1; Cho and Vogelsang (2017).

    Examples
    --------
    >>> tb.wald_break(tb.example("nile"), date=1898).rejects(0.01)
    True
    """
    sampling = Sampling.of(inference, replications, seed)
    problem = WaldProblem.of(y, x, fixed, restrictions, intercept_breaks=intercept_breaks)
    model = problem.model
    window = WINDOWS[one_of("kernel", kernel, WINDOWS)]
    split = one_of("variance", variance, ["full", "split"]) == "split"
    count = count_up_to(model.series.index, date)
    model.require_identified((0, count), (count, model.series.size))

    statistic = WaldAtDate(problem.hypothesis, count, window, _ratios(b, split=split))
    value = problem.value(statistic)
    procedure = problem.procedure(statistic, sampling)
    (null,) = procedure.distributions(partial(known_date_law, statistic))

    dates = np.array([count])
    residuals = model.residuals(dates)
    shares = " and ".join(f"{ratio:g}" for ratio in statistic.b)
    return WaldResult(
        title=f"Wald({'S' if split else 'F'}) test for a break at a known date",
        null_hypothesis="the tested coefficients are the same before and after this date",
        alternative="the regression breaks at this date",
        statistic=value,
        null=null,
        procedure=procedure,
        restrictions=problem.n_restrictions,
        chi2_pvalue=float(chdtrc(problem.n_restrictions, value)),
        series=model.series,
        break_obs=(count,),
        fitted=model.fitted(residuals),
        estimator=partial(stationary_estimates, model, dates, by_regime=split, searched=False),
        settings={
            "tested": problem.tested,
            "variance": f"{KERNEL_NAMES[kernel]} kernel, b = {shares}",
        },
        warnings=(
            *model.regime_warnings(dates, residuals),
            *model.data_warnings(dates, residuals, sampling, TOLERANCE),
        ),
    )


def _ratios(b: Any, *, split: bool) -> tuple[float, ...]:
    needed = 2 if split else 1
    ratios = list(b) if np.iterable(b) and not isinstance(b, str) else [b] * needed
    if len(ratios) != needed:
        raise InputError('`b` is one number, or a pair (b1, b2) with variance="split".')
    return tuple(number_between("b", ratio, 0.0) for ratio in ratios)
