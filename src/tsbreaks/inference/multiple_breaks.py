"""Kejriwal and Perron's tests for multiple breaks, with I(1) and I(0) regressors."""

from dataclasses import replace
from typing import Literal

import numpy as np

from tsbreaks.aliases import ArrayLike, Inference, Seed
from tsbreaks.caveats import Caveat, Concern
from tsbreaks.errors import InputError, flag, significance_level
from tsbreaks.inference.break_tests import BreakTests
from tsbreaks.model.multiple import MultipleProblem
from tsbreaks.model.two_step import coefficient_tests
from tsbreaks.null.procedure import DEFAULT_REPLICATIONS, DEFAULT_SEED, Sampling
from tsbreaks.results import MultipleBreaksResult

_HELD_FIXED = Caveat(
    "Some coefficients are held fixed. If one of them in fact breaks, this test is certain to "
    "reject in a long sample, even if the tested coefficients are stable. To find out which "
    "coefficients break, pass two_step=True.",
    Concern.READING,
)


def multiple_breaks(
    y: ArrayLike,
    *,
    z: ArrayLike | None = None,
    z_fixed: ArrayLike | None = None,
    x: ArrayLike | None = None,
    fixed: ArrayLike | None = None,
    x_fixed: ArrayLike | None = None,
    intercept_breaks: bool = True,
    trending: bool = False,
    max_breaks: int | None = None,
    trim: float = 0.15,
    serial_correction: bool = True,
    leads_lags: int | Literal["bic"] | None = None,
    level: float = 0.05,
    two_step: bool = False,
    inference: Inference = "standard",
    replications: int = DEFAULT_REPLICATIONS,
    seed: Seed = DEFAULT_SEED,
) -> MultipleBreaksResult:
    """Test for breaks at unknown dates in a regression, and choose their number.

    These are the sup-F, UDmax and sequential tests of Kejriwal and Perron (2008), who extend those
    of Bai and Perron (1998) to I(1) regressors. The F statistic is divided by the number of breaks,
    and not by the number of coefficients. Its long-run variance is estimated once, under the null
    hypothesis. A sequential test trims each regime in proportion to that regime's length. These
    last two choices make the tests conservative. `bai_perron` estimates a variance in each fitted
    regime, as R's mbreaks does, and so gives larger statistics. It allows no I(1) regressor.

    Parameters
    ----------
    y : array_like
        The dependent series, in time order.
    z, z_fixed : array_like, optional
        I(1) regressors. The coefficients of `z` may break, and those of `z_fixed` may not.
    x, fixed : array_like, optional
        I(0) regressors. The coefficients of `x` may break, and those of `fixed` may not.
    x_fixed : array_like, optional
        Another name for `fixed`.
    intercept_breaks : bool
        Whether the intercept may break.
    trending : bool
        Whether the I(1) regressors drift.
    max_breaks : int, optional
        The largest number of breaks to consider. By default 5, or as many as fit.
    trim : float
        Each regime has at least ``floor(trim * T)`` observations.
    serial_correction : bool
        Use the hybrid long-run variance, which allows for serially correlated errors.
    leads_lags : int or "bic", optional
        Dynamic OLS for endogenous I(1) regressors, with this many leads and lags of their
        differences. BIC chooses in the regression without breaks. `break_obs` still counts from
        the start of `y`.
    level : float
        The significance level of the tests that choose the number of breaks.
    two_step : bool
        Use the two-step procedure of Kejriwal, Perron and Yu (2021). The first step lets every
        coefficient break, even those given as fixed, except those of dummies. The second step
        applies a chi-squared test to each coefficient at the chosen dates, while the other
        coefficients may still break. The table is ``result.two_step``.
    inference : {"standard", "bootstrap"}
        The standard p-value is found as in the paper. The bootstrap allows for persistent errors
        and a changing variance. For k against k + 1 breaks, the bootstrap draws from the fit with k
        breaks.
    replications, seed : int
        The number of replications and the seed for the simulated p-values.

    Returns
    -------
    MultipleBreaksResult
        Its `estimates` has the coefficients in each regime. With I(1) regressors they are by
        dynamic OLS; unless `leads_lags` is a number, AIC chooses their leads and lags at the dates.

    References
    ----------
    Bai and Perron (1998); Kejriwal and Perron (2008); Kejriwal, Perron and Yu (2021).

    Examples
    --------
    >>> result = tb.multiple_breaks(tb.example("nile"), replications=999)
    >>> result.n_breaks, result.break_dates
    (1, (1898,))
    """
    sampling = Sampling.of(inference, replications, seed)
    if fixed is not None and x_fixed is not None:
        raise InputError("`x_fixed` is another name for `fixed`. Pass all of them in `fixed`.")
    given = {"z": z, "x": x, "z_fixed": z_fixed}
    given |= {"fixed": fixed} if x_fixed is None else {"x_fixed": x_fixed}
    options = {"intercept_breaks": intercept_breaks, "trending": trending, "all_break": two_step}
    problem = MultipleProblem.of(y, given, leads_lags, **options)
    level = significance_level(level)
    corrected = flag("serial_correction", serial_correction)
    statistic = problem.statistic(max_breaks, trim, corrected=corrected)
    result = BreakTests.of(problem, statistic, trim, sampling).choose(level)
    if two_step:
        dates = np.array(result.break_obs, np.int64) - problem.lost[0]
        table = coefficient_tests(problem.model, dates, problem.integrated, corrected=corrected)
        return replace(result, two_step=table)
    if result.n_breaks and problem.holds_some_fixed:
        return result.with_warnings((_HELD_FIXED,))
    return result
