"""Checks the power of the test on differences in Cho's Table 3.6, at T = 50.

The test rejects a unit root when its statistic is small. We apply it to white
noise, so the share of rejections is its power. The critical value depends on b,
the bandwidth as a share of the sample. With l lags the text has
b = (l + 1) / (T - 1). The variant has b = l / (T - 1), and it divides the
autocovariances by T in place of T - 1. Equation numbers are the dissertation's.
"""

import numpy as np

rng = np.random.default_rng(0)
T, replications = 50, 50_000

# The lower 5% critical values of Table 3.2, at b = 0, 0.02, ..., 0.22.
RATIOS = np.arange(12) * 0.02
CRITICAL = np.array([56, 60, 63, 67, 71, 75, 78, 82, 86, 90, 95, 99]) / 1000

changes = np.diff(rng.standard_normal((replications, T)))  # by row
numerator = np.sum(changes.cumsum(axis=1) ** 2, axis=1) / T**2  # (2.20)


def power(lags, b, divisor):
    """Return the share of the samples in which the test rejects."""
    products = np.sum(changes**2, axis=1)
    for j in range(1, lags + 1):
        weight = 1 - j / (lags + 1)  # Bartlett's kernel
        products += 2 * weight * np.sum(changes[:, j:] * changes[:, :-j], axis=1)
    long_run_variance = products / divisor
    critical_value = np.interp(b, RATIOS, CRITICAL)
    return np.mean(numerator / long_run_variance < critical_value)


print("lags  published  as described  variant's b only  variant")
for rule, published in (0, 0.959), (4, 0.597), (12, 0.085):
    lags = int(rule * (T / 100) ** 0.25)  # equation (2.36)
    described = power(lags, b=(lags + 1) / (T - 1), divisor=T - 1)
    b_only = power(lags, b=lags / (T - 1), divisor=T - 1)
    variant = power(lags, b=lags / (T - 1), divisor=T)
    print(f"{lags:4}{published:11.3f}{described:14.3f}{b_only:18.3f}{variant:9.3f}")
