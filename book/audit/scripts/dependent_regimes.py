"""Checks SEQ(2|1) in Kejriwal and Perron's Table 3b, for four fixed regressors.

Only the intercept breaks, and the four I(1) regressors have no drift. The paper's
Corollary 1(b) treats SEQ(2|1) as the larger of two independent copies of sup-F(1).
We compare that formula with a simulation of the statistic itself. The error
variance is known to be one, so each statistic is a fall in the sum of squared
residuals (SSR).
"""

import numpy as np

rng = np.random.default_rng(0)
length, replications, published = 500, 4000, 11.59  # length is a regime's
# A further break must leave 15% of its regime on each side. Rows count from 0.
rows_in_regime = np.arange(74, 425)


def best_further_break(regimes):
    """Simulate a sample, and return the largest fall in SSR from one more break."""
    T = regimes * length
    walks = rng.normal(size=(T, 4)).cumsum(axis=0)
    errors = rng.normal(size=T)

    # The null model has the four regressors, and an intercept for each regime.
    intercepts = np.repeat(np.eye(regimes), length, axis=0)
    basis = np.linalg.qr(np.column_stack([intercepts, walks])).Q
    residuals = errors - basis @ (basis.T @ errors)

    # A further break adds a dummy d that is one up to its date. By the Frisch-Waugh
    # theorem the SSR falls by (d'residuals)^2 / d'Md, where M removes the null
    # model. Cumulative sums give both terms for every date at once.
    d_residuals = residuals.cumsum()
    d_m_d = np.arange(1, T + 1) - np.sum(basis.cumsum(axis=0) ** 2, axis=1)
    allowed = np.add.outer(length * np.arange(regimes), rows_in_regime)
    return np.max(d_residuals[allowed] ** 2 / d_m_d[allowed])


sup_f, sequential = np.empty((2, replications))
for i in range(replications):
    sup_f[i] = best_further_break(regimes=1)
    sequential[i] = best_further_break(regimes=2)

critical_values = {
    "published": published,
    # The larger of two independent copies is below x with probability G(x)^2.
    "Corollary 1(b)": np.quantile(sup_f, 0.95**0.5),
    "simulated": np.quantile(sequential, 0.95),
}
print("                5% value  size of SEQ(2|1)")
for name, value in critical_values.items():
    print(f"{name:14} {value:9.2f} {np.mean(sequential > value):17.3f}")
