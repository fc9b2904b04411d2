"""Checks sup-F(1) in Kejriwal and Perron's Table 1a, for two drifting regressors.

In a long sample, two drifting regressors behave like a linear trend and a random
walk. As the paper describes the test, the date maximises the F statistic. In the
variant, the search for the date omits the random walk. The error variance is known
to be one, so F is the fall in the sum of squared residuals.
"""

import numpy as np

rng = np.random.default_rng(0)
T, replications, published = 500, 3000, 13.63
dates = slice(74, 425)  # with a trimming of 0.15, regime 1 has 75 to 425 rows
intercept, trend = np.ones(T), np.arange(1, T + 1) / T


def explained(xx, xy):
    """Return the sum of squares that a regression explains, y'X (X'X)^-1 X'y."""
    return np.sum(xy * np.linalg.solve(xx, xy), axis=(-2, -1))


def f_by_date(x, y):
    """Return F at each date, when the coefficients of all columns of x break."""
    # Entry t holds X'X and X'y for the rows up to t. The last entry has all rows.
    xx = np.cumsum(x[:, :, None] * x[:, None], axis=0)
    xy = np.cumsum(x * y[:, None], axis=0)[:, :, None]
    before = explained(xx[dates], xy[dates])
    after = explained(xx[-1] - xx[dates], xy[-1] - xy[dates])
    return before + after - explained(xx[-1], xy[-1])


described, variant = [], []
for _ in range(replications):
    y = rng.normal(size=T)  # under the null, only the errors matter for F
    walk = rng.normal(size=T).cumsum()
    f = f_by_date(np.column_stack([intercept, trend, walk]), y)
    f_without_walk = f_by_date(np.column_stack([intercept, trend]), y)
    described.append(f.max())
    variant.append(f[f_without_walk.argmax()])

print("                5% value  share above the published value")
print(f"published    {published:11.2f}")
for name, draws in ("as described", described), ("variant", variant):
    share = np.mean(np.array(draws) > published)
    print(f"{name:14} {np.quantile(draws, 0.95):9.2f} {share:32.3f}")
