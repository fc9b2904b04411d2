"""Tables 1-3, of critical values, and Tables 4-7, of size, power and estimated dates."""

import math
from typing import Any

from tsbreaks.core.compile import Matrix
from tsbreaks.errors import whole_number
from tsbreaks.montecarlo import Experiment
from tsbreaks.replication.declarations import Cell, Table
from tsbreaks.replication.estimates import Mean, Quantile, Rate
from tsbreaks.replication.harvey_mills_2004 import critical_values
from tsbreaks.replication.harvey_mills_2004.critical_values import REPLICATIONS
from tsbreaks.replication.harvey_mills_2004.experiments import one_change_kpss
from tsbreaks.replication.run import Run

LIMIT_STEPS = 500


def sample_size(cell: Cell) -> int:
    return LIMIT_STEPS if cell.nobs == math.inf else whole_number("sample_sizes", cell.nobs, 20)


def process(cell: Cell) -> dict[str, Any]:
    """Return the arguments of `draw_series` for a cell of Tables 4-7."""
    keys = vars(cell)
    walk = keys.get("sigma2_eta", 0)
    # Footnote 9: the break is theta times the standard deviation of the differences over sqrt(2).
    level = cell.theta * math.sqrt((walk + 2) / 2) if "theta" in keys else cell.delta_mu
    return {
        "nobs": sample_size(cell),
        "fraction": cell.lambda_ or 0.5,
        "level": float(level or 0),
        "slope": float(keys.get("delta_beta") or 0),
        "speed": keys.get("gamma"),
        "walk_variance": walk,
    }


def _fits(run: Run, cell: Cell, test: str) -> Matrix:
    design = {"model": cell.model, "process": process(cell)}
    own = {"test": test, "min_size": critical_values.min_size(run, sample_size(cell))}
    return run.draws(Experiment(one_change_kpss, design | own, stream=repr(design)), REPLICATIONS)


def _unconditional(run: Run, cell: Cell) -> Quantile:
    null = critical_values.unconditional(run, cell.model, cell.test, sample_size(cell))
    return Quantile(null, cell.level)


def _conditional(run: Run, cell: Cell) -> Quantile:
    null = critical_values.known_transition(cell.model, sample_size(cell), cell.lambda_, cell.gamma)
    return Quantile(null, cell.level)


def _rejections(run: Run, cell: Cell) -> Rate:
    nobs, fits = sample_size(cell), _fits(run, cell, cell.test)
    statistics = fits[:, 0]
    if cell.conditional:
        # Each replication has its own critical value. Rescale them all to one typical
        # distribution, which is used to allow for the noise in the paper's critical values.
        null = critical_values.known_break(cell.model, nobs, nobs // 3)
        own = critical_values.conditional(cell.model, cell.test, nobs, fits)
        statistics = statistics * null.critical_value(0.05) / own
    else:
        null = critical_values.unconditional(run, cell.model, cell.test, nobs)
    return Rate.against(statistics, null, 0.05, theirs=REPLICATIONS)


def _date_moment(run: Run, cell: Cell) -> Mean:
    fractions = _fits(run, cell, cell.criterion)[:, 1] / sample_size(cell)
    return Mean(fractions if cell.moment == "mean" else (fractions - fractions.mean()) ** 2)


_TESTS, _TRIM = ("test", "conditional"), ("trim",)
TABLES = (
    Table("table_1", _unconditional, ("model", "level"), depends_on=_TRIM),
    Table("table_2", _unconditional, ("model", "level")),
    Table("table_3", _conditional, ("gamma",)),
    Table("table_4", _rejections, _TESTS, ("model", "delta_beta"), depends_on=_TRIM, shared=_TESTS),
    Table(
        "table_5", _date_moment, ("lambda", "criterion"), depends_on=_TRIM, shared=("criterion",)
    ),
    Table("table_6", _rejections, _TESTS, depends_on=_TRIM, shared=_TESTS),
    Table("table_7", _rejections, _TESTS, depends_on=_TRIM, shared=_TESTS),
)
