"""The result of a single test."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pandas as pd

from tsbreaks.aliases import Seed
from tsbreaks.data.calendar import label
from tsbreaks.display.summary import number
from tsbreaks.errors import (
    InputError,
    number_between,
    require_enough_draws,
    significance_level,
    whole_number,
)
from tsbreaks.model.estimate_table import Estimates, from_arrays
from tsbreaks.montecarlo import DEFAULT_SEED
from tsbreaks.null import NullDistribution
from tsbreaks.null.procedure import Procedure, integer_seed
from tsbreaks.results.base import Result

if TYPE_CHECKING:
    from altair import TopLevelMixin

LEVELS = (0.1, 0.05, 0.025, 0.01)


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class TestResult(Result):
    """The result of one test. It also has all that a `Result` has.

    Attributes
    ----------
    statistic : float
        The test statistic.
    pvalue : float
        The probability, under the null, of a statistic at least as extreme.
    critical_values : dict
        The critical values at the significance levels 0.1, 0.05, 0.025 and 0.01.
    null : NullDistribution
        The statistic's distribution under the null, with `sf`, `cdf` and `ppf`.
    lower_tail : bool
        Whether small values of the statistic lead to rejection.
    """

    __test__ = False  # pytest would collect it by its name

    null_hypothesis: str
    alternative: str
    statistic: float
    null: NullDistribution
    lower_tail: bool = False
    procedure: Procedure | None = None  # what `power` runs again
    pvalue: float = field(init=False)
    critical_values: dict[float, float] = field(init=False)
    _exported: ClassVar[tuple[str, ...]] = ()  # the attributes that a subclass adds to `to_dict`

    def __post_init__(self) -> None:
        super().__post_init__()
        critical = {level: self.null.critical_value(level, self.lower_tail) for level in LEVELS}
        object.__setattr__(self, "statistic", float(self.statistic))
        object.__setattr__(self, "pvalue", self.null.pvalue(self.statistic, self.lower_tail))
        object.__setattr__(self, "critical_values", critical)

    @property
    def pvalue_se(self) -> float:
        """The Monte Carlo standard error of the p-value; zero if it is exact."""
        return self.null.probability_se(self.pvalue)

    def rejects(self, level: float = 0.05) -> bool:
        """Whether the null hypothesis is rejected at the significance level `level`."""
        level = significance_level(level)
        if self.procedure and self.procedure.sampling.bootstrap:
            require_enough_draws(self.null.replications, level, "can never reject")
        return self.pvalue <= level

    def power(
        self,
        level: float = 0.05,
        shift: float | None = None,
        *,
        replications: int | None = None,
        seed: Seed = DEFAULT_SEED,
    ) -> float:
        """Return the test's power: how often it rejects under an alternative, at this sample size.

        A test of stationarity is run on Gaussian random walks, and a test of a unit root on an
        AR(1) with a root of 0.8. A test for a break is run on the fitted regression, with errors
        like its residuals and a break at mid-sample. For `wald_break` the break is at the tested
        date, for `moment_shift_scan` in the middle of the longer side, and for a sequential test
        in the middle of the longest regime.

        Parameters
        ----------
        level : float
            The significance level.
        shift : float, optional
            The break's size in residual standard deviations; by default 1. It moves the
            intercept or, if that is not tested, the first coefficient that is.
        replications : int, optional
            The number of simulated samples. The default is 1,000, or 200 if each needs a bootstrap
            of its own.
        seed : int or numpy.random.Generator
            The seed for those samples.
        """
        if self.procedure is None:
            raise InputError(f"The power is not available for this test ({self.title}).")
        if shift is not None and self.procedure.shifted is None:
            raise InputError("This test's alternative is not a break, so it takes no `shift`.")
        size = 1.0 if shift is None else number_between("shift", shift)
        if replications is None:
            replications = 200 if self.procedure.sampling.bootstrap else 1000
        level, seed = significance_level(level), whole_number("seed", integer_seed(seed))
        return self.procedure.power(self.null, level, size, replications, seed)

    @property
    def conclusion(self) -> str:
        if self.rejects():
            return (
                "The null hypothesis is rejected at the 5% level. The evidence is that "
                f"{self.alternative}."
            )
        return (
            "The test does not reject at the 5% level. The data are consistent with the "
            f"hypothesis that {self.null_hypothesis}."
        )

    def to_frame(self) -> pd.DataFrame:
        row: dict[str, Any] = {"statistic": self.statistic, "pvalue": self.pvalue}
        row |= {f"cv_{level:g}": value for level, value in self.critical_values.items()}
        row |= {"nobs": self.nobs, "break_dates": ", ".join(map(label, self.break_dates))}
        return pd.DataFrame([row], index=[self.series.name])

    def _warnings_of_parts(self) -> tuple[str, ...]:
        return self.null.warnings

    def _figures(self) -> dict[str, Any]:
        return {
            "null_hypothesis": self.null_hypothesis,
            "alternative": self.alternative,
            "statistic": self.statistic,
            "pvalue": self.pvalue,
            "pvalue_se": self.pvalue_se,
            "pvalue_method": self.null.method,
            "replications": self.null.replications,
            "critical_values": self.critical_values,
            "tail": "lower" if self.lower_tail else "upper",
            **{name: getattr(self, name) for name in self._exported},
        }

    def _facts(self) -> dict[str, str]:
        critical = [f"{number(x)} ({100 * level:g}%)" for level, x in self.critical_values.items()]
        hypotheses = {"Null": self.null_hypothesis, "Alternative": self.alternative}
        side = " (small values reject)" if self.lower_tail else ""
        figures = {
            "Statistic": number(self.statistic) + side,
            "p-value": self.describe_pvalue(),
            "Critical values": ", ".join(critical),
        }
        return hypotheses | super()._facts() | figures

    def describe_pvalue(self) -> str:
        """Return the p-value in words, with how it was obtained."""
        if not self.null.replications:
            shown = f"{self.pvalue:.3g}" if self.pvalue > 1e-300 else "below 1e-300"
            return f"{shown} ({self.null.method})"
        error = f"{self.null.replications:,} draws, standard error {self.pvalue_se:.2g}"
        if self.pvalue <= self.null.pvalue(-np.inf if self.lower_tail else np.inf, self.lower_tail):
            error += "; no draw was as extreme, so the true p-value may be far smaller"
        return f"{self.pvalue:.3g} ({self.null.method}; {error})"


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ScanResult(TestResult):
    """A `TestResult` that summarises a statistic over all candidate dates.

    Its one break is the date at which the path peaks, whether or not the test rejects.

    Attributes
    ----------
    path : pandas.Series
        The statistic by date.
    threshold : float
        The 5% critical value for the maximum of the path.
    """

    path: pd.Series
    threshold: float
    _dates_heading = "Maximum at"

    def plot(self) -> "TopLevelMixin":
        """Return an Altair chart of the path against its critical value."""
        from tsbreaks.display.charts import over_time

        path = self.path.reindex(self.series.index)
        curves = {"statistic": path, "5% critical value for the maximum": path * 0 + self.threshold}
        return over_time(curves, self.title, "statistic", self.break_dates)


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class WaldResult(TestResult):
    """The result of `wald_break`: a `TestResult` with these further attributes.

    Attributes
    ----------
    restrictions : int
        The number of restrictions tested.
    chi2_pvalue : float
        The chi-squared p-value, which ignores the sampling error in the HAC estimate.
    """

    restrictions: int
    chi2_pvalue: float
    _exported = ("restrictions", "chi2_pvalue")

    def _facts(self) -> dict[str, str]:
        return super()._facts() | {"Chi-square p": f"{self.chi2_pvalue:.3g} (for comparison only)"}


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class DickeyFullerResult(TestResult):
    """A `TestResult` that rests on a regression of a series' changes on its lagged level.

    Attributes
    ----------
    regression : pandas.DataFrame
        The test regression, in the same form as `estimates`. It is computed on first use.
    """

    fit_regression: Callable[[], Estimates] | None = None  # it must pickle

    @cached_property
    def regression(self) -> Estimates:
        if self.fit_regression is None:
            return from_arrays([], [], [], [], notes=["This result has no test regression."])
        return self.fit_regression()

    def _coefficients(self) -> dict[str, Estimates]:
        return super()._coefficients() | {"Test regression": self.regression}


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class UnitRootResult(DickeyFullerResult):
    """A `TestResult` whose null is a unit root. Small values reject.

    Its break dates minimise the statistic, and are not the best estimates of the true dates.

    Attributes
    ----------
    lags : int
        The lags used at those dates.
    path : pandas.Series or None
        If one date was searched for, the statistic at each candidate.
    regression : pandas.DataFrame
        The test regression at those dates and lags, in the same form as `estimates`.
    """

    lags: int
    path: pd.Series | None = None
    lower_tail: bool = True
    _dates_heading = "Minimum at"
    _exported = ("lags",)

    @property
    def conclusion(self) -> str:
        if not self.rejects():
            return super().conclusion
        return f"{super().conclusion} This test does not show whether there is a break."
