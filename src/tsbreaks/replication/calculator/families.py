"""The families of tests that the calculator offers, in the order of its menu."""

from collections.abc import Iterator

from tsbreaks.replication.calculator import breaks, stationarity, unit_roots
from tsbreaks.replication.calculator.grid import Family
from tsbreaks.replication.run import Run


def every(run: Run) -> Iterator[Family]:
    """Yield the families. Nothing is simulated until a case is asked for its distribution."""
    yield stationarity.known_breaks()
    yield stationarity.estimated_break(run)
    yield stationarity.known_transition()
    yield stationarity.estimated_transition(run)
    yield stationarity.fixed_b()
    yield breaks.known_date(run)
    yield breaks.unknown_date(run)
    yield breaks.bai_perron(run)
    yield breaks.kejriwal_perron(run)
    yield unit_roots.gls(run)
    yield unit_roots.zivot_andrews(run)
    yield unit_roots.lee_strazicich(run)
    yield unit_roots.gregory_hansen(run)
