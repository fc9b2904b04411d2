"""Checks sup-F(2) in Kejriwal and Perron's Table 1b, for four fixed regressors.

Only the intercept breaks, and the four I(1) regressors have no drift. We find the
two dates in two ways: by trying every pair, and by the iteration of Bai and Perron
(2003). The error variance is known to be one, so F is the fall in the sum of
squared residuals (SSR), divided by the number of breaks.
"""

import numpy as np

rng = np.random.default_rng(0)
T, replications, published = 500, 600, 7.66
# Every pair of dates that leaves 75 observations or more in each regime.
early, late = np.add(np.triu_indices(276), [[75], [150]])
t = np.arange(T + 1)
# For speed, the iteration's starting point is sought at every 25th date only.
bounds = np.column_stack([0 * early, early, late, 0 * early + T])
coarse_bounds = bounds[(early % 25 == 0) & (late % 25 == 0)]


def partial_sums(terms):
    """Return an array whose row t is the sum of the first t terms."""
    return np.insert(terms.cumsum(axis=0), 0, 0, axis=0)


def f_by_pair(y, x):
    """Return F for each pair of dates at which the intercept may break."""
    basis = np.linalg.qr(x).Q  # orthonormal
    residuals = y - basis @ (basis.T @ y)  # of the model without a break

    # A break adds a dummy d that is one up to its date. M removes x. We need
    # d'residuals and d'Md for every date, and d1'M d2 for every pair of dates.
    d_residuals, d_basis = partial_sums(residuals), partial_sums(basis)
    d_m_d = t - np.sum(d_basis**2, axis=1)
    cross = early - (d_basis[: early.max() + 1] @ d_basis.T)[early, late]

    # By the Frisch-Waugh theorem, d1 lowers the SSR by (d1'residuals)^2 / d1'M d1.
    first_fall = d_residuals[early] ** 2 / d_m_d[early]
    # The same formula holds for d2, once d2 is cleared of its regression on d1.
    slope = cross / d_m_d[early]
    cleared = d_residuals[late] - slope * d_residuals[early]
    second_fall = cleared**2 / (d_m_d[late] - slope * cross)
    return (first_fall + second_fall) / 2


def starting_intercepts(y, x):
    """Return the intercept at each t, in the best fit with all of x breaking."""
    xx = np.diff(partial_sums(x[:, :, None] * x[:, None])[coarse_bounds], axis=1)
    xy = np.diff(partial_sums(x * y[:, None])[coarse_bounds], axis=1)[..., None]
    coefficients = np.linalg.solve(xx, xy)  # by pair of dates and regime
    best = np.sum(coefficients * xy, axis=(1, 2, 3)).argmax()
    return np.repeat(coefficients[best, :, 0, 0], np.diff(coarse_bounds[best]))


def best_pair_for_means(series):
    """Return the position of the pair of dates at which three means fit best."""
    # A regime's mean explains (its sum)^2 / (its length) of the sum of squares.
    sums = partial_sums(series)
    first = sums**2 / t.clip(1)
    second = (sums[late] - sums[early]) ** 2 / (late - early)
    third = (sums[-1] - sums) ** 2 / (T - t).clip(1)
    return np.argmax(first[early] + second + third[late])


def iterated_pair(y, x):
    """Estimate the dates and the slopes in turn, until a pair of dates recurs."""
    walks, seen = x[:, 1:], set()
    slopes = np.linalg.lstsq(walks, y - starting_intercepts(y, x))[0]
    while (pair := best_pair_for_means(y - walks @ slopes)) not in seen:
        seen.add(pair)
        dummies = t[1:, None] > [0, early[pair], late[pair]]
        slopes = np.linalg.lstsq(np.column_stack([walks, dummies]), y)[0][:4]
    return pair


every_pair, iterated = [], []
for walks in rng.normal(size=(replications, T, 4)).cumsum(axis=1):
    y = rng.normal(size=T)  # under the null, only the errors matter for F
    x = np.column_stack([np.ones(T), walks])
    f = f_by_pair(y, x)
    every_pair.append(f.max())
    iterated.append(f[iterated_pair(y, x)])

print("                5% value  share above the published value")
print(f"published    {published:11.2f}")
for name, draws in ("global minimum", every_pair), ("iteration", iterated):
    share = np.mean(np.array(draws) > published)
    print(f"{name:14} {np.quantile(draws, 0.95):9.2f} {share:32.3f}")
