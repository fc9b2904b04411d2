"""Tables 1a-4e and 5."""

from collections.abc import Callable
from typing import Any

import numpy as np

from tsbreaks.core.compile import Matrix
from tsbreaks.data.checks import regime_size
from tsbreaks.errors import whole_number
from tsbreaks.montecarlo import Experiment
from tsbreaks.null import NullDistribution, Simulated
from tsbreaks.null.break_laws import Case
from tsbreaks.null.sequential import regimes_are_independent
from tsbreaks.null.sup_f import Largest, limit_statistics, partition_ssrs
from tsbreaks.replication.declarations import Cell, Table
from tsbreaks.replication.estimates import Quantile, Rate
from tsbreaks.replication.kejriwal_perron_2008.as_run import Variant, statistics_as_run, variant_of
from tsbreaks.replication.kejriwal_perron_2008.experiments import stable_cointegration
from tsbreaks.replication.kejriwal_perron_2008.sequential import sequential_limits
from tsbreaks.replication.run import Run

REPLICATIONS = 2_000
_ENOUGH_TO_COMPARE = 5_000  # beyond this, the paper's own noise is what counts
_QUICK_SEQUENTIAL = 250  # each of these draws has six regimes, and 80 models need them
# The paper's first case, with one I(1) regressor.
PLAIN = {"q_f": 0, "q_b": 1, "p_b": 0, "intercept_breaks": True, "trending": False}


class SequentialQuantile(Quantile):
    """A critical value of SEQ(k+1|k) by Corollary 1(b): that of the largest of k + 1 sup-F(1)."""

    def __init__(self, sup_f_1: Simulated, level: float, k: int) -> None:
        super().__init__(sup_f_1, 1.0 - (1.0 - level) ** (1.0 / (k + 1)))
        self._segments = k + 1

    def real_size(self, printed: str) -> float:
        return 1.0 - (1.0 - super().real_size(printed)) ** self._segments


def most_breaks(trim: float, steps: int) -> int:
    """Return how many breaks leave the dates some freedom, up to the paper's 9."""
    return min((steps - 1) // regime_size(trim, steps, 1, least=2) - 1, 9)


def limit_law(
    run: Run,
    model: dict[str, Any],
    k: int | None,
    trim: float | None = None,
    sampler: Callable[..., Matrix] = partition_ssrs,
) -> Simulated:
    """Return the limiting distribution of sup-F(k), or of UDmax for k = None."""
    steps, trim = whole_number("steps", run.design["steps"], 50), trim or run.design["trim"]
    most = min(most_breaks(trim, steps), run.design.get("max_breaks", 9))
    parameters = {
        "model": model | {"nobs": steps},
        "min_size": regime_size(trim, steps, 1, least=model["q_b"] + model["p_b"] + 2),
        "max_breaks": min(most, 9 if (k or 0) > 5 else 5),
    }
    draws = run.draws(Experiment(sampler, parameters), REPLICATIONS)
    statistics = draws if sampler is statistics_as_run else limit_statistics(draws)
    return Simulated(statistics.max(axis=1) if k is None else statistics[:, k - 1])


def sequential_limit(run: Run, model: dict[str, Any], k: int) -> NullDistribution:
    """Return the limit of SEQ(k+1|k) itself, when the k true breaks are evenly spaced.

    Each regime has as many steps as the whole sample of sup-F(1), as Corollary 1(b) assumes.
    """
    if regimes_are_independent(Case(**model, x_mean=0.0)):
        return Largest(limit_law(run, model, 1), k + 1)
    lengths = [whole_number("steps", run.design["steps"], 50)] * (max(k, 5) + 1)
    parameters = {"model": model, "lengths": lengths, "trim": run.design["trim"]}
    if run.profile == "quick" and not run.replications:
        run = run.at_most(_QUICK_SEQUENTIAL, REPLICATIONS)
    return run.null(Experiment(sequential_limits, parameters), REPLICATIONS, k - 1)


def model_of(cell: Cell) -> dict[str, Any]:
    """Return the keys of a cell that describe its regression."""
    return {key: getattr(cell, key) for key in PLAIN}


def corollary_fails(cell: Cell) -> bool:
    return cell.test == "SEQ" and not regimes_are_independent(Case(**model_of(cell), x_mean=0.0))


def critical_value(
    run: Run, cell: Cell, sampler: Callable[..., Matrix] = partition_ssrs
) -> Quantile:
    model = model_of(cell)
    if cell.test == "SEQ":
        return SequentialQuantile(limit_law(run, model, 1, sampler=sampler), cell.level, cell.k)
    return Quantile(limit_law(run, model, cell.k, sampler=sampler), cell.level)


def variant(cell: Cell) -> Variant:
    return variant_of(**model_of(cell))


def by_other_route(run: Run, cell: Cell, sampler: Callable[..., Matrix]) -> Quantile:
    """Return a cell from a computation that only serves to compare with the paper."""
    return critical_value(run.at_most(_ENOUGH_TO_COMPARE, REPLICATIONS), cell, sampler)


def _as_run(run: Run, cell: Cell) -> Quantile | None:
    return by_other_route(run, cell, statistics_as_run) if any(variant(cell)) else None


def _simulated(run: Run, cell: Cell) -> Quantile | None:
    if not corollary_fails(cell):
        return None
    return Quantile(sequential_limit(run, model_of(cell), cell.k), cell.level)


def _fits(run: Run, cell: Cell) -> bool:
    k = 1 if cell.k is None else whole_number("break_counts", cell.k, 1)
    return cell.test == "SEQ" or k <= most_breaks(run.design["trim"], run.design["steps"])


def _size(run: Run, cell: Cell) -> Rate:
    data = {"nobs": whole_number("sample_sizes", cell.nobs, 50), "dgp": cell.dgp}
    options = {"corrected": cell.serial_correction, "dols": cell.endogeneity_correction}
    draws = run.draws(Experiment(stable_cointegration, data | options, repr(data)), 1_000)
    statistics = np.max(draws, axis=1) if cell.k is None else draws[:, cell.k - 1]
    return Rate.against(statistics, limit_law(run, PLAIN, cell.k, 0.2), 0.05, REPLICATIONS)


TABLES = (
    *(
        Table(
            f"table_{number}{letter}",
            critical_value,
            ("trending", "test", "k") if number < 3 else ("trending", "k"),
            admits=_fits,
            depends_on=("trim", "steps"),
            shared=("test", "k", "level"),
            as_run=_as_run,
            simulated=_simulated,
        )
        for number in (1, 2, 3, 4)
        for letter in "abcde"
    ),
    Table(
        "table_5",
        _size,
        ("nobs", "dgp"),
        admits=lambda run, cell: (cell.k or 1) <= 3,
        shared=("test", "k", "serial_correction", "endogeneity_correction"),
    ),
)
