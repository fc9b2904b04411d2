"""Long-run variance of a residual series."""

from typing import Any, NamedTuple, cast

import numpy as np

from tsbreaks.core.compile import Kernel, Vector, in_numpy, kernel, takes
from tsbreaks.core.linear import dot
from tsbreaks.core.longrun.autoregression import (
    autoregression,
    autoregression_time,
    choose_order,
    innovations_of,
)
from tsbreaks.core.longrun.fourier import lagged_products
from tsbreaks.core.longrun.windows import (
    BARTLETT,
    QS,
    andrews_bandwidth,
    ar1_coefficient,
    newey_west_bandwidth,
    optimal_bandwidth,
    window_weight,
    window_weights,
)

FIXED, ANDREWS, NEWEY_WEST, TRUNCATED = 0, 1, 2, 3


class VarianceRule(NamedTuple):
    """An estimator in the form that kernels take. `tsbreaks.LongRunVariance` explains it."""

    window: int = BARTLETT
    selector: int = FIXED
    bandwidth: float = 0.0
    min_order: int = 0
    max_order: int = 0  # zero means no prewhitening
    kappa: float = 0.0  # zero stands for one over the number of regressors
    adjust_dof: bool = False


# SSR / (T - k), for errors without serial correlation.
IID = VarianceRule(adjust_dof=True)


def columnwise(rule: VarianceRule) -> bool:
    """Whether the rule uses the same lags in every series, so that NumPy can treat many at once."""
    return rule.min_order == rule.max_order and rule.selector in (FIXED, ANDREWS)


def variance_time(nobs: int, rule: VarianceRule) -> float:
    """Estimate the uncompiled microseconds of one `long_run_variance`."""
    lags = nobs if rule.window == QS else min(rule.bandwidth or nobs**0.5, nobs)
    return 60 + 2 * autoregression_time(rule.max_order) + lags * (100 + nobs) / 3000


@takes(lambda residuals, n_regressors, rule: variance_time(residuals.size, rule))
@kernel
def long_run_variance(
    residuals: Vector, n_regressors: int, rule: VarianceRule
) -> tuple[float, float, int]:
    """Return the estimate, the bandwidth used and the order of the prewhitening filter.

    Uncompiled, `residuals` may hold several series, one a column, if the rule is `columnwise`.
    """
    nobs = len(residuals)
    innovations, recolour, order = residuals, 1.0, 0
    if rule.max_order > 0:
        bic = np.log(nobs - rule.max_order)
        order = choose_order(residuals, rule.min_order, rule.max_order, bic)
        coefficients, persistence = autoregression(residuals, order)[0], 0.0
        innovations = innovations_of(residuals, coefficients)
        for coefficient in coefficients:
            persistence += coefficient
        # The bound keeps the estimate from growing as fast as the numerator under a unit root.
        kappa = rule.kappa if rule.kappa > 0.0 else 1.0 / n_regressors
        recolour = 1.0 / np.maximum(1.0 - persistence, 1.0 / np.sqrt(kappa * nobs)) ** 2

    bandwidth, max_lag = rule.bandwidth, nobs
    if rule.selector == ANDREWS:
        bandwidth = andrews_bandwidth(rule.window, innovations)
    elif rule.selector == NEWEY_WEST:
        bandwidth = newey_west_bandwidth(rule.window, innovations)
    elif rule.selector == TRUNCATED:
        rho = ar1_coefficient(innovations)
        max_lag = int(optimal_bandwidth(rule.window, 2.0 * rho / (1.0 - rho * rho), nobs))
        bandwidth = float(max_lag)

    total = windowed_sum(innovations, rule.window, bandwidth, max_lag)
    return recolour * total / (nobs - n_regressors * rule.adjust_dof), bandwidth, order


def _windowed_in_numpy(series: np.ndarray, window: int, bandwidth: Any, max_lag: int) -> Any:
    if series.ndim == 1:
        return cast(Kernel, windowed_sum).py_func(series, window, bandwidth, max_lag)
    nobs = len(series)
    spectra = np.fft.rfft(series.T, 2 * nobs)
    products = np.fft.irfft(spectra * spectra.conj()).T[: min(max_lag + 1, nobs)]
    weights = window_weight(window, np.arange(len(products))[:, None] / np.maximum(bandwidth, 1e-8))
    return 2.0 * (weights * products).sum(axis=0) - products[0]


@in_numpy(_windowed_in_numpy)
@kernel
def windowed_sum(series: Vector, window: int, bandwidth: float, max_lag: int) -> float:
    """Return the sum of K(|t - s| / bandwidth) e_t e_s over |t - s| <= max_lag."""
    if bandwidth <= (1e-8 if window == QS else 1.0):
        return dot(series, series)
    reach = min(max_lag, series.size - 1)
    if window != QS:
        reach = min(reach, int(np.ceil(bandwidth)) - 1)
    products = lagged_products(series, reach)
    return 2.0 * dot(window_weights(window, bandwidth, reach + 1), products) - products[0]
