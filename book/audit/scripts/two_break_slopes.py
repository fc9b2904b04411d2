"""Checks the power in Carrion-i-Silvestre and Sansó's Table 9, for design 2.

Each series is a random walk around a trend whose level and slope break twice, so
the KPSS test should reject. As the paper describes the data, a change of slope
adds gamma (t - T_b) after the date T_b. In the variant it adds gamma t, which also
makes the series jump at that date.
"""

import numpy as np

rng = np.random.default_rng(0)
replications = 800

# The 5% values of the paper's Table 5. The rows are first break fractions of 0.2 to
# 0.7, and the columns are second break fractions of 0.3 to 0.8.
CRITICAL = np.array(
    [
        [0.0763, 0.0591, 0.0470, 0.0424, 0.0466, 0.0586],
        [0, 0.0601, 0.0474, 0.0390, 0.0389, 0.0467],
        [0, 0, 0.0518, 0.0425, 0.0389, 0.0423],
        [0, 0, 0, 0.0521, 0.0466, 0.0470],
        [0, 0, 0, 0, 0.0615, 0.0586],
        [0, 0, 0, 0, 0, 0.0768],
    ]
)


def least_squares_dates(y, t):
    """Return the two dates at which three straight lines fit y best."""
    T = y.size
    # Take every regime start < t <= end that holds at least 15% of the sample.
    start, end = np.triu_indices(T + 1, round(0.15 * T))
    length = end - start
    sums = np.cumsum([np.r_[0, y], np.r_[0, t * y]], axis=1)
    sum_y, sum_ty = sums.take(end, axis=1) - sums.take(start, axis=1)
    centred = sum_ty - sum_y * (start + end + 1) / 2  # sum of (t - mean t) y

    # The sum of squares that the regime's mean and slope explain.
    fit = np.full((T + 1, T + 1), -np.inf)
    fit[start, end] = sum_y**2 / length + 12 * centred**2 / (length**3 - length)
    three_regimes = fit[0, :, None] + fit + fit[:, T]
    return np.unravel_index(three_regimes.argmax(), three_regimes.shape)


def ar1(series):
    """Return the slope in a regression of a series on its own lag."""
    return series[1:] @ series[:-1] / (series[:-1] @ series[:-1])


def long_run_variance(residuals, t):
    """Return the paper's estimate, with an AR(1) filter as in its equation (5)."""
    T, root = residuals.size, ar1(residuals)
    filtered = residuals[1:] - root * residuals[:-1]
    rho = ar1(filtered)
    bandwidth = 1.3221 * (4 * rho**2 * T / (1 - rho) ** 4) ** 0.2  # Andrews
    x = 1.2 * np.pi * t[:-2] / bandwidth
    kernel = 3 * (np.sin(x) / x - np.cos(x)) / x**2  # the quadratic spectral
    gamma = np.correlate(filtered, filtered, "full")[T - 2 :] / T
    # Undo the filter. The paper bounds this factor at 0.15 T.
    factor = min(0.15 * T, 1 / (1 - root) ** 2)
    return factor * (gamma[0] + 2 * kernel @ gamma[1:])


def rejects(y, t):
    """Return whether the KPSS test with two estimated breaks rejects at 5%."""
    T, dates = y.size, least_squares_dates(y, t)
    columns = [(t > date) * t**power for date in (0, *dates) for power in (0, 1)]
    trend = np.column_stack(columns)
    residuals = y - trend @ np.linalg.lstsq(trend, y)[0]
    numerator = np.sum(residuals.cumsum() ** 2) / T**2
    # Use the critical value of the nearest break fractions in the table.
    row, column = np.rint(10 * np.array(dates) / T).astype(int) - (2, 3)
    return numerator / long_run_variance(residuals, t) > CRITICAL[row, column]


print("  T  published  as described  variant")
for T, published in (100, 0.167), (200, 0.496):
    t, first, second = np.arange(1, T + 1), 0.2 * T, 0.6 * T
    walks = rng.standard_normal((replications, T)).cumsum(axis=1)
    powers = []
    for ramp1, ramp2 in (t - first, t - second), (t, t):  # text; variant
        trend = 1 + 0.2 * t + (t > first) * (-5 - 0.2 * ramp1)
        trend += (t > second) * (2 + 0.5 * ramp2)
        powers.append(np.mean([rejects(trend + walk, t) for walk in walks]))
    print(f"{T} {published:10.3f} {powers[0]:13.3f} {powers[1]:8.3f}")
