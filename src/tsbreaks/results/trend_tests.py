"""The results of `gls_unit_root` and `perron_yabu`."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from tsbreaks.errors import counted
from tsbreaks.results.single import TestResult, UnitRootResult


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class GlsResult(UnitRootResult):
    """The result of `gls_unit_root`: a `UnitRootResult` with these further attributes.

    Its break dates are the given ones, or those that minimise the GLS sum of squares.

    Attributes
    ----------
    c : float
        The series was quasi-differenced by 1 + c / T.
    path : pandas.Series or None
        If one date was searched for, the statistic at each candidate. The test uses the date that
        fits best, which need not be the lowest point of the path.
    """

    c: float
    _dates_heading = "Allowed breaks"

    @property
    def conclusion(self) -> str:
        return super().conclusion if self.break_obs else super(UnitRootResult, self).conclusion

    def _figures(self) -> dict[str, Any]:
        return super()._figures() | {"c": self.c}


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class PerronYabuResult(TestResult):
    """The result of `perron_yabu`: a `TestResult` of no break against one, with further attributes.

    Its break dates are the least-squares ones for `n_breaks` breaks. If that number is zero, it
    still gives the date at which one break would fit best.

    Attributes
    ----------
    n_breaks : int
        The number of breaks that the sequence of tests finds, each at the 5% level.
    sequential : dict of TestResult
        By k from 1, the test of k breaks against k + 1. It lacks any k at which every regime is too
        short to test.
    path : pandas.Series
        The Wald statistic for one break, by date.
    """

    n_breaks: int
    sequential: dict[int, TestResult]
    path: pd.Series
    _dates_heading = "Best fit at"
    _exported = ("n_breaks",)

    @property
    def conclusion(self) -> str:
        if not (self.sequential and self.n_breaks):
            return super().conclusion
        return (
            f"{super().conclusion} The sequence of tests finds {counted(self.n_breaks, 'break')}."
        )

    def _figures(self) -> dict[str, Any]:
        return super()._figures() | {"sequential": self._sequence().to_dict("records")}

    def _tables(self) -> tuple[pd.DataFrame, ...]:
        return (self._sequence(),) if self.sequential else ()

    def _sequence(self) -> pd.DataFrame:
        rows = [
            [f"{k} against {k + 1}", test.statistic, test.critical_values[0.05], test.pvalue]
            for k, test in {0: self, **self.sequential}.items()
        ]
        return pd.DataFrame(rows, columns=["breaks", "statistic", "5% value", "p-value"])
