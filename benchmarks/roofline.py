"""How far the three costliest samplers are from what one core can do.

The operations counted are those of each sampler's main loop, so the floor is a low one. It is their
time at the core's peak, plus the time that it takes to draw the normal numbers.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.timing import seconds
from tsbreaks.core.longrun.windows import BARTLETT
from tsbreaks.montecarlo.normals import Generator
from tsbreaks.null.fixed_b_wald import scan_limit
from tsbreaks.null.sup_f import partition_ssrs
from tsbreaks.replication.cho_2014.grids import RATIOS
from tsbreaks.replication.cho_2014.wald_experiments import wald_with_moment_shift

BATCH = 256
NOBS = 1000


def scan_operations(first: int, features: int, rows: int, used: int) -> float:
    """Count one Wald path's: the running sums, and each date's sandwich and quadratic form."""
    sums = NOBS * (18 * features + 2 * features**2)
    at_date = 4 * features**2 + 8 * rows * features * used + 4 * rows**2 * used + rows**3 / 3
    return sums + (NOBS - 2 * first + 1) * at_date


def search_operations(p: int, h: int, most: int) -> float:
    """Count a pure search's: each segment's elimination, and its place in the recursion."""
    fit = (p + 1) * (p + 2) / 2 + sum((left + 1) ** 2 for left in range(1, p + 1))
    starts = np.arange(h, NOBS - 2 * h + 1)
    return np.sum((NOBS - 2 * h - starts + 1) * (fit + 2 * np.minimum(starts // h, most - 1)))


def cases() -> list[tuple[str, Callable, float, int]]:
    """Return each sampler at a design of the tables, with its operations and normal numbers."""
    shift = {"spec": 1, "rho": 0.5, "fraction": None, "statistic": "sup", "estimated": False}
    limit = {"restrictions": 2, "window": BARTLETT, "b": RATIOS, "min_sizes": [50, 100, 200]}
    model = {
        "nobs": NOBS,
        "q_f": 0,
        "q_b": 2,
        "p_b": 0,
        "intercept_breaks": True,
        "trending": False,
    }
    return [
        (
            "`partition_ssrs`, 2 walks, 5 breaks",
            partial(partition_ssrs, model=model, min_size=150, max_breaks=5),
            search_operations(3, 150, 5),
            3 * NOBS,
        ),
        (
            "`wald_with_moment_shift`, 2 bandwidths",
            partial(wald_with_moment_shift, nobs=NOBS, b=[0.1, 0.5], min_size=100, **shift),
            2 * scan_operations(100, 5, 1, 5),
            2 * NOBS,
        ),
        (
            f"`scan_limit`, {len(RATIOS)} bandwidths",
            partial(scan_limit, nobs=NOBS, **limit),
            len(RATIOS) * scan_operations(50, 3, 2, 2),
            2 * NOBS,
        ),
    ]


def main() -> None:
    rng = Generator(np.random.PCG64(0))
    matrix = rng.standard_normal((1000, 1000))
    peak = 2 * 1000**3 / seconds(lambda: matrix @ matrix)
    rng.standard_normal(100_000)  # compiles
    normal = seconds(lambda: rng.standard_normal(100_000)) / 100_000
    print(f"\nPeak: {peak / 1e9:.0f} GFLOP/s. A normal number: {normal * 1e9:.1f} ns.\n")
    print("| one replication, T = 1,000 | operations | floor (µs) | measured (µs) | ratio |")
    print("|---|--:|--:|--:|--:|")
    for label, sampler, operations, normals in cases():
        sampler(rng, BATCH)  # compiles
        taken = seconds(partial(sampler, rng, BATCH)) / BATCH
        floor = operations / peak + normals * normal
        figures = f"{operations:,.0f} | {floor * 1e6:.0f} | {taken * 1e6:.0f} | {taken / floor:.1f}"
        print(f"| {label} | {figures} |", flush=True)
