"""Checks the size of SupW in Cho's Table 2.1, at T = 100, rho = 0.5 and b = 0.1.

The slope of y on x is stable, but the mean and the variance of x shift after 40% of
the sample. As the dissertation describes the test, y is regressed on x. In the
variant, y is regressed on x divided by its standard deviation on that side of the
shift. The slope on that regressor does break. Sizes are in per cent.
"""

import numpy as np

rng = np.random.default_rng(0)
T, b, rho = 100, 0.1, 0.5
t = np.arange(1, T + 1)
lag = abs(t[:, None] - t)
bartlett_weights = np.maximum(1 - lag / (b * T), 0)


def slope_and_scores(y, x):
    """Return a regime's slope, and the terms whose sum estimates its error."""
    x, y = x - x.mean(axis=0), y - y.mean(axis=0)
    weights = x / np.sum(x**2, axis=0)
    slope = np.sum(weights * y, axis=0)
    return slope, weights * (y - slope * x)


def sup_wald(y, x):
    """Return the largest Wald statistic for a change of slope, in each column."""
    largest = 0
    for date in range(10, 91):  # a trimming of 0.1
        old_slope, old_scores = slope_and_scores(y[:date], x[:date])
        new_slope, new_scores = slope_and_scores(y[date:], x[date:])
        # The HAC variance of the change in slope, from equation (1.14).
        scores = np.vstack([old_scores, -new_scores])
        variance = np.sum(scores * (bartlett_weights @ scores), axis=0)
        largest = np.maximum(largest, (old_slope - new_slope) ** 2 / variance)
    return largest


# The dissertation has no critical value for one restriction, so we simulate it. We
# regress white noise on alternating signs, a regressor whose moments are constant.
null_draws = sup_wald(rng.standard_normal((T, 4000)), (-1.0) ** t[:, None])
critical_value = np.quantile(null_draws, 0.95)

# Two sets of 1,000 AR(1) series, with one sample in each column.
u, errors = np.tril(rho**lag) @ rng.standard_normal((2, T, 1000))
after = t[:, None] > 0.4 * T

print("specification  published  as described  variant")
for name, new_mean, new_variance, published in (
    (2, 1, 2, 24.6),
    (3, 2, 4, 63.8),
):
    deviation = np.where(after, np.sqrt(new_variance), 1)
    x = deviation * np.sqrt(1 - rho**2) * u + new_mean * after
    y = x + errors
    described = 100 * np.mean(sup_wald(y, x) > critical_value)
    variant = 100 * np.mean(sup_wald(y, x / deviation) > critical_value)
    print(f"{name:13} {published:10.1f} {described:13.1f} {variant:8.1f}")
