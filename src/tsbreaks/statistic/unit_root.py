"""Unit-root statistics that search for break dates."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import NamedTuple

from tsbreaks.core.compile import Matrix
from tsbreaks.core.longrun.variance import VarianceRule
from tsbreaks.core.unit_roots import gregory_hansen, lee_strazicich, zivot_andrews
from tsbreaks.statistic.regression import Design


class Search(NamedTuple):
    """The first and last candidate date, and the fewest and most lags."""

    first: int
    last: int
    fewest: int
    most: int


@dataclass(frozen=True, eq=False)
class LeastOverDates(ABC):
    """A statistic that is minimised over the dates, with lags chosen by `rule`.

    Small values reject, so a call returns their negatives.
    """

    search: Search
    rule: str = field(default="t", kw_only=True)

    def __call__(self, batch: Matrix) -> Matrix:
        return -self.details(batch)[:, :1]

    @abstractmethod
    def details(self, batch: Matrix, *, path: bool = False) -> Matrix:
        """Return a row for each series: the smallest statistic, its lags, and its two dates.

        With `path`, a search for one date adds the statistic for a break after each observation.
        """


@dataclass(frozen=True, eq=False)
class ZivotAndrews(LeastOverDates):
    kind: int

    def details(self, batch: Matrix, *, path: bool = False) -> Matrix:
        return zivot_andrews.least_ratios(batch, self.kind, *self.search, rule=self.rule, path=path)


@dataclass(frozen=True, eq=False)
class LeeStrazicich(LeastOverDates):
    slopes: bool
    n_breaks: int

    def details(self, batch: Matrix, *, path: bool = False) -> Matrix:
        return lee_strazicich.least_ratios(
            batch, self.n_breaks, *self.search, slopes=self.slopes, rule=self.rule, path=path
        )


@dataclass(frozen=True, eq=False)
class GregoryHansen(LeastOverDates):
    design: Design
    name: str
    lrv: VarianceRule | None = None

    def details(self, batch: Matrix, *, path: bool = False) -> Matrix:
        variables = self.design.variables(batch)
        return gregory_hansen.least_statistics(
            variables,
            self.design.p,
            self.name,
            *self.search,
            rule=self.rule,
            lrv=self.lrv,
            path=path,
        )
