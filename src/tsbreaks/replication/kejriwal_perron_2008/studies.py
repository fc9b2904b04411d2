"""Figures 1-2, and the evidence on the published critical values."""

from itertools import product

import numpy as np
import pandas as pd

from tsbreaks.core.compile import Matrix
from tsbreaks.core.search.partitions import search_batch
from tsbreaks.core.search.regimes import batch_residuals
from tsbreaks.montecarlo import Experiment
from tsbreaks.null.sup_f import draw_batch, lm_limits
from tsbreaks.replication.grid import listed
from tsbreaks.replication.kejriwal_perron_2008.experiments import broken_cointegration
from tsbreaks.replication.kejriwal_perron_2008.literal import literal_ssrs
from tsbreaks.replication.kejriwal_perron_2008.tables import PLAIN, REPLICATIONS, limit_law
from tsbreaks.replication.run import Run

_EXAMPLES = {
    "1a, trending, q_b = 2": PLAIN | {"q_b": 2, "trending": True},
    "2b, q_b = 1, p_b = 1": PLAIN | {"p_b": 1},
    "2b, q_b = 1, p_b = 2": PLAIN | {"p_b": 2},
    "2c, q_f = 1, p_b = 1": PLAIN | {"q_f": 1, "q_b": 0, "p_b": 1},
}


def ssrs_at_partial_dates(
    rng: np.random.Generator, size: int, *, model: dict, min_size: int, max_breaks: int
) -> Matrix:
    """Draw SSRs at dates found without the I(0) regressors or, if there are none, the trend."""
    batch, p = draw_batch(rng, size, **model)
    omitted = list(range(p - model["p_b"], p)) or [1]
    fewer = np.delete(batch, omitted, axis=1)
    partitions = search_batch(fewer, p - len(omitted), min_size, max_breaks)[0]
    return np.column_stack([np.sum(batch_residuals(batch, p, d) ** 2, axis=1) for d in partitions])


def evidence(run: Run, cells: pd.DataFrame) -> pd.DataFrame:
    """Set published 5% values beside ours and two others. A released notebook calls this."""
    rows = {}
    for name, model in _EXAMPLES.items():
        own = cells[(cells[list(model)] == pd.Series(model)).all(axis=1)]
        own = own.query("test == 'supF' and level == 0.05 and k <= 5").set_index("k")
        own.index = own.index.astype(int)
        rows[name, "printed"], rows[name, "ours"] = own["printed"], own["value"]
        for label, sampler in (
            ("literal bound", literal_ssrs),
            ("partial search", ssrs_at_partial_dates),
        ):
            values = [limit_law(run, model, k, sampler=sampler).isf(0.05) for k in own.index]
            rows[name, label] = pd.Series(values, own.index)
        rows[name, "size of the published value (%)"] = 100 * own["real_size"]
    return pd.DataFrame(rows).T


def power_curves(run: Run, n_breaks: int, deltas: list[float]) -> pd.DataFrame:
    """Return the rejection rates at 5% of Figure 1 or 2."""
    lm = Experiment(lm_limits, {"nobs": 500, "q": 1, "trending": False, "min_size": 75})
    laws = {"sup-F(1)": limit_law(run, PLAIN, 1, 0.15), "UDmax": limit_law(run, PLAIN, None, 0.15)}
    laws |= {f"{n}-LM": run.null(lm, REPLICATIONS, i) for i, n in enumerate(["sup", "mean", "exp"])}
    rows = []
    for (dgp, errors), delta in product(
        {2: "AR(1) errors", 3: "MA(1) errors"}.items(), listed(deltas)
    ):
        design = {"dgp": dgp, "n_breaks": n_breaks, "delta": delta}
        draws = run.draws(Experiment(broken_cointegration, design, f"power {dgp}"), 1_000)
        for (name, law), statistics in zip(laws.items(), draws.T, strict=True):
            rows.append((errors, delta, name, np.mean(statistics > law.critical_value(0.05))))
    return pd.DataFrame(rows, columns=["errors", "δ", "test", "power"])
