"""Checks two columns of Cho's Table 3.9, on KPSS and ADF together, at T = 100.

The joint test rejects when KPSS rejects stationarity and the augmented
Dickey-Fuller test (ADF) rejects a unit root. The simulated series have a unit root,
so the share of rejections is a size. A column's heading gives the lags of the two
tests. We compute each column with those lags, and with the lags that fit it.
"""

import numpy as np

rng = np.random.default_rng(0)
T, replications = 100, 5000  # at T = 100, the paper's lag rule k gives k lags
t = np.arange(T)

shocks = rng.standard_normal((replications, T))  # one sample in each row
walks = shocks.cumsum(axis=1)
# The differences of these series are e_t - 0.75 e_{t-1}, as in equation (2.34).
series = walks - 0.75 * (walks - shocks)


def kpss(y, lags):
    """Return the KPSS statistic of each row of y."""
    residuals = y - y.mean(axis=1, keepdims=True)
    bartlett_weights = np.maximum(1 - abs(t[:, None] - t) / (lags + 1), 0)
    long_run_variance = np.sum(residuals @ bartlett_weights * residuals, axis=1) / T
    return np.sum(residuals.cumsum(axis=1) ** 2, axis=1) / T**2 / long_run_variance


def adf(y, lags):
    """Return the t ratio of the lagged level in each row's ADF regression."""
    changes, level = np.diff(y), y[:, lags:-1]
    lagged_changes = [changes[:, lags - j : -j] for j in range(1, lags + 1)]
    x = np.stack([level, np.ones(level.shape), *lagged_changes], axis=2)
    inverse = np.linalg.inv(x.mT @ x)  # (X'X)^-1 for each sample
    slopes = inverse @ (x.mT @ changes[:, lags:, None])
    residuals = changes[:, lags:] - (x @ slopes)[:, :, 0]
    variance = np.sum(residuals**2, axis=1) / (x.shape[1] - x.shape[2])
    return slopes[:, 0, 0] / np.sqrt(variance * inverse[:, 0, 0])


# The paper gives the 5% value of KPSS. It gives none for ADF, so we simulate that.
kpss_critical, adf_critical = 0.463, np.quantile(adf(walks, 0), 0.05)


def size(kpss_lags, adf_lags):
    """Return the share of the samples in which both tests reject."""
    not_stationary = kpss(series, kpss_lags) > kpss_critical
    no_unit_root = adf(series, adf_lags) < adf_critical
    return np.mean(not_stationary & no_unit_root)


print("heading   published  size with its lags  other lags  size with those")
columns = ((4, 4), (4, 12), 0.016), ((12, 12), (25, 0), 0.170)
for heading, other, published in columns:
    print(
        f"{heading!s:9} {published:9.3f} {size(*heading):19.3f} "
        f"{other!s:>11} {size(*other):16.3f}"
    )
