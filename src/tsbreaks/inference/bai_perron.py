"""Bai and Perron's tests for multiple breaks, with a variance for each regime."""

import numpy as np

from tsbreaks.aliases import ArrayLike, Inference, Seed
from tsbreaks.core.compile import Matrix, Vector
from tsbreaks.core.stability.bai_perron import Covariance
from tsbreaks.data import checks
from tsbreaks.errors import flag, significance_level
from tsbreaks.inference.break_tests import BreakTests
from tsbreaks.model.multiple import MultipleProblem
from tsbreaks.model.regression import Regression
from tsbreaks.null.procedure import DEFAULT_REPLICATIONS, DEFAULT_SEED, Sampling
from tsbreaks.results import BaiPerronResult
from tsbreaks.statistic.sup_f import RegimeSupF


def bai_perron(
    y: ArrayLike,
    x: ArrayLike | None = None,
    *,
    fixed: ArrayLike | None = None,
    max_breaks: int | None = None,
    trim: float = 0.15,
    serial_correction: bool = True,
    variance_by_regime: bool = True,
    prewhiten: bool = True,
    level: float = 0.05,
    inference: Inference = "standard",
    replications: int = DEFAULT_REPLICATIONS,
    seed: Seed = DEFAULT_SEED,
) -> BaiPerronResult:
    """Test for breaks at unknown dates in a stationary regression, as R's mbreaks does.

    These are the tests of Bai and Perron (1998). They use the same break dates as
    `multiple_breaks`, but different statistics. `multiple_breaks` estimates the long-run variance
    under the null hypothesis, so a true break inflates the estimate. This function estimates it
    from the fit with breaks, by default separately in each regime. In the sequential tests, the
    minimum length of a regime is the same as in the whole sample.

    In a short sample, these statistics tend to be much larger than their limiting distribution
    implies. Where the published critical values would reject too often, the p-values are simulated
    at your sample size instead. They are then larger than those of mbreaks. As in mbreaks, the
    bandwidth, and so the statistic, depends a little on the units of `x` and on the means of the
    regressors.

    Parameters
    ----------
    y : array_like
        The dependent series, in time order.
    x, fixed : array_like, optional
        Stationary regressors. The coefficients of `x` may break, and those of `fixed` may not. A
        breaking intercept is always included.
    serial_correction : bool
        Use a HAC covariance matrix (`robust` in mbreaks). Otherwise the errors are taken to be
        uncorrelated, as they must be if a regressor is a lag of `y`.
    variance_by_regime : bool
        Let the errors' variance differ between regimes (`hetvar`). With `fixed` regressors and
        `serial_correction` it has no effect, since one HAC matrix then covers all regimes.
        Without `serial_correction`, the variance of a regime between two breaks also counts the
        last residual of the regime before, as it does in mbreaks.
    prewhiten : bool
        Filter the scores (regressors times residuals) by a VAR(1) before the quadratic spectral
        kernel is applied (`prewhit`). Without `serial_correction` it has no effect.
    max_breaks, trim, level, inference, replications, seed
        As in `multiple_breaks`. `level` also sets the weights of WDmax.

    Returns
    -------
    BaiPerronResult

    References
    ----------
    Bai and Perron (1998, 2003).

    Examples
    --------
    >>> result = tb.bai_perron(tb.example("real_interest"), replications=999)
    >>> round(result.sup_f[1].statistic, 3), result.n_breaks
    (57.906, 3)
    """
    sampling = Sampling.of(inference, replications, seed)
    given = {"z": None, "x": x, "z_fixed": None, "fixed": fixed}
    problem = MultipleProblem.of(y, given)
    model, level = problem.model, significance_level(level)
    plain = problem.statistic(max_breaks, trim, corrected=True)
    serial = flag("serial_correction", serial_correction)
    by_regime = flag("variance_by_regime", variance_by_regime)
    if serial or by_regime:  # A regime must then be long enough to estimate a variance too.
        checks.regime_size(trim, model.series.size, 1, least=2 * model.p + 3)
    filtered = flag("prewhiten", prewhiten) and serial
    covariance = Covariance(*_units(model), filtered, serial, by_regime)
    statistic = RegimeSupF(**vars(plain), covariance=covariance)
    return BreakTests.of(problem, statistic, trim, sampling).choose(level)


def _units(model: Regression) -> tuple[Matrix, Vector]:
    """Return the `units` and the `offsets` of a `Covariance`."""
    units = np.diag(model.scales[: model.p])
    units[:, 0] += model.centres[: model.p]
    offsets = (model.centres / model.scales)[model.p : -1]
    return units / np.abs(units).max(), offsets
