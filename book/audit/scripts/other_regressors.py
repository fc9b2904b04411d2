"""Checks sup-F(1) in Kejriwal and Perron's Table 2c, for two I(0) regressors.

The intercept and the two I(0) coefficients break. One I(1) regressor, without
drift, has a fixed coefficient. As the paper describes the test, the date maximises
the F statistic. In the variant, the search for the date uses other, independent
I(0) regressors. The error variance is known to be one, so F is the fall in the sum
of squared residuals (SSR).
"""

import numpy as np

rng = np.random.default_rng(0)
T, replications, published = 500, 2000, 11.58
dates = slice(74, 425)  # with a trimming of 0.15, regime 1 has 75 to 425 rows
intercept = np.ones(T)


def sums_up_to_dates(a, b):
    """Return the matrix a'b over the rows up to each date."""
    return np.cumsum(a[:, :, None] * b[:, None], axis=0)[dates]


def f_by_date(breaking, fixed, y):
    """Return F at each date, when only the coefficients of `breaking` break."""
    basis = np.linalg.qr(np.column_stack([breaking, fixed])).Q  # orthonormal
    residuals = y - basis @ (basis.T @ y)  # of the model without a break

    # A break adds the columns D, which equal `breaking` up to the date and are zero
    # after it. By the Frisch-Waugh theorem the SSR falls by s' (D'MD)^-1 s. Here
    # s = D'residuals, and M removes the model without a break.
    s = sums_up_to_dates(breaking, residuals[:, None])
    d_basis = sums_up_to_dates(breaking, basis)
    d_m_d = sums_up_to_dates(breaking, breaking) - d_basis @ d_basis.mT
    return np.sum(s * np.linalg.solve(d_m_d, s), axis=(1, 2))


described, variant = [], []
for _ in range(replications):
    y = rng.normal(size=T)  # under the null, only the errors matter for F
    walk = rng.normal(size=T).cumsum()
    x, other_x = rng.normal(size=(2, T, 2))  # two sets of I(0) regressors
    f = f_by_date(np.column_stack([intercept, x]), walk, y)
    f_with_other_x = f_by_date(np.column_stack([intercept, other_x]), walk, y)
    described.append(f.max())
    variant.append(f[f_with_other_x.argmax()])

print("                5% value  share above the published value")
print(f"published    {published:11.2f}")
for name, draws in ("as described", described), ("variant", variant):
    share = np.mean(np.array(draws) > published)
    print(f"{name:14} {np.quantile(draws, 0.95):9.2f} {share:32.3f}")
