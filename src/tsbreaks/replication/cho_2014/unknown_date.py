"""Tables 1.26-1.36: a break at an unknown date."""

from collections.abc import Sequence

from tsbreaks.core.longrun.windows import BARTLETT, WINDOWS
from tsbreaks.core.stability.wald_scan import SUMMARIES
from tsbreaks.data.checks import regime_size
from tsbreaks.errors import number_between, one_of, whole_number
from tsbreaks.montecarlo import Experiment
from tsbreaks.null import Simulated
from tsbreaks.null.fixed_b_wald import SCAN_STEPS, scan_limit
from tsbreaks.replication.cho_2014.grids import (
    LIMIT_REPLICATIONS,
    RATIOS,
    SIZE_REPLICATIONS,
    TRIMS,
    among,
)
from tsbreaks.replication.cho_2014.wald_experiments import wald_over_dates
from tsbreaks.replication.declarations import Cell, Table
from tsbreaks.replication.estimates import Quantile, Rate
from tsbreaks.replication.run import Run

# The replications behind the tables of Andrews, and of Andrews and Ploberger, that the paper uses.
_TRADITIONAL_REPLICATIONS = 10_000


def limit_law(
    run: Run,
    summary: str,
    kernel: str,
    b: float,
    trim: float,
    restrictions: int = 2,
    stated: int = LIMIT_REPLICATIONS,
) -> Simulated:
    """Return the fixed-b limiting distribution, or the traditional limit if b = 0."""
    # A b of 0.0 and a b of 0 must name one experiment.
    (ratios, row), (trims, column) = among(RATIOS, b or 0), among(TRIMS, trim)
    parameters = {
        "nobs": SCAN_STEPS,
        "restrictions": restrictions,
        "window": WINDOWS[one_of("kernel", kernel, WINDOWS)] if b else BARTLETT,
        "b": ratios,
        "min_sizes": _min_sizes(trims, SCAN_STEPS),
    }
    experiment = Experiment(scan_limit, parameters, f"scan limit {restrictions}")
    return run.null(experiment, stated, row, column, SUMMARIES.index(summary))


def _min_sizes(trims: Sequence[float], nobs: int) -> list[int]:
    return [regime_size(trim, nobs, 1, least=3) for trim in trims]


def _critical_value(run: Run, cell: Cell) -> Quantile:
    b = number_between("ratios", cell.b, 0)
    return Quantile(limit_law(run, cell.statistic, cell.kernel, b, cell.trim), cell.level)


def _size(run: Run, cell: Cell) -> Rate:
    (ratios, row), (trims, column) = among(RATIOS, cell.b), among(TRIMS, cell.trim)
    data = {"nobs": whole_number("sample_sizes", cell.nobs, 60), "dgp": cell.dgp}
    design = {
        "window": WINDOWS[cell.kernel],
        "b": ratios,
        "min_sizes": _min_sizes(trims, cell.nobs),
    }
    draws = run.draws(Experiment(wald_over_dates, data | design, repr(data)), SIZE_REPLICATIONS)
    fixed_b = cell.inference == "fixed_b"
    law = limit_law(run, cell.statistic, cell.kernel, cell.b * fixed_b, cell.trim)
    theirs = LIMIT_REPLICATIONS if fixed_b else _TRADITIONAL_REPLICATIONS
    return Rate.against(
        draws[:, row, column, SUMMARIES.index(cell.statistic)], law, cell.level, theirs
    )


_ON_ONE_SAMPLE = ("kernel", "inference", "trim", "b")
TABLES = (
    *(
        Table(
            f"table_1_{n}",
            _critical_value,
            ("trim", "statistic"),
            assumed_replications=LIMIT_REPLICATIONS,
            shared=("statistic", "trim", "b"),
        )
        for n in (26, 27)
    ),
    *(
        Table(
            f"table_1_{n}", _size, ("inference", "kernel", "trim"), ("nobs",), shared=_ON_ONE_SAMPLE
        )
        for n in range(28, 37)
    ),
)
