"""Checks sup-F(2) in Kejriwal and Perron's Table 1c, for one drifting regressor.

The slope breaks and the intercept is fixed. In a long sample, the regressor behaves
like a linear trend. As the paper describes the test, the two dates maximise the F
statistic. In the variant, the search for the dates uses a random walk in place of
the trend. The error variance is known to be one, so F is the fall in the sum of
squared residuals (SSR), divided by the number of breaks.
"""

import numpy as np

rng = np.random.default_rng(0)
T, replications, published = 500, 1000, 6.32
trend = np.arange(1, T + 1) / T
# Every pair of dates that leaves 75 rows or more in each regime. Rows count from 0.
early, late = np.add(np.triu_indices(276), [[74], [149]])


def f_by_pair(z, y):
    """Return F for each pair of dates at which the slope on z may break."""
    basis = np.linalg.qr(np.column_stack([np.ones(T), z])).Q  # orthonormal
    residuals = y - basis @ (basis.T @ y)  # of the model without a break

    # A break adds a regressor d, which equals z up to the date and is zero after
    # it. M removes the model without a break. Cumulative sums give d'residuals and
    # d'Md for every date, and the cross product d1'M d2 for every pair of dates.
    d_residuals = np.cumsum(z * residuals)
    d_basis1, d_basis2 = np.cumsum(z * basis.T, axis=1)
    d_d = np.cumsum(z**2)
    d_m_d = d_d - d_basis1**2 - d_basis2**2
    cross = d_d[early] - d_basis1[early] * d_basis1[late]
    cross -= d_basis2[early] * d_basis2[late]

    # By the Frisch-Waugh theorem, d1 lowers the SSR by (d1'residuals)^2 / d1'M d1.
    first_fall = d_residuals[early] ** 2 / d_m_d[early]
    # The same formula holds for d2, once d2 is cleared of its regression on d1.
    slope = cross / d_m_d[early]
    cleared = d_residuals[late] - slope * d_residuals[early]
    second_fall = cleared**2 / (d_m_d[late] - slope * cross)
    return (first_fall + second_fall) / 2


described, variant = [], []
for _ in range(replications):
    y = rng.normal(size=T)  # under the null, only the errors matter for F
    walk = rng.normal(size=T).cumsum()
    f = f_by_pair(trend, y)
    described.append(f.max())
    variant.append(f[f_by_pair(walk, y).argmax()])

print("                5% value  share above the published value")
print(f"published    {published:11.2f}")
for name, draws in ("as described", described), ("variant", variant):
    share = np.mean(np.array(draws) > published)
    print(f"{name:14} {np.quantile(draws, 0.95):9.2f} {share:32.3f}")
