"""Results of the tests of stationarity."""

from dataclasses import dataclass
from typing import Any, ClassVar

import pandas as pd

from tsbreaks.model.estimate_table import Estimates
from tsbreaks.results.base import Result, SearchResult
from tsbreaks.results.single import DickeyFullerResult, TestResult

_FAIR_POWER = 0.5
_OUTCOMES = {
    (False, True): ("I(0)", "Only the unit root is rejected, so the series appears to be I(0)."),
    (True, False): ("I(1)", "Only short memory is rejected, so the series appears to be I(1)."),
    (True, True): (
        "fractional",
        "Both short memory and a unit root are rejected, so the series appears to be "
        "fractionally integrated. Breaks in its mean could give the same result.",
    ),
    (False, False): (
        "inconclusive",
        "Neither short memory nor a unit root is rejected, so the data cannot distinguish I(0) "
        "from I(1).",
    ),
}


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class StationarityResult(TestResult, SearchResult):
    """A `TestResult` whose alternative is a unit root. It says so when its power is low.

    Attributes
    ----------
    path : pandas.Series or None
        If one date was searched for, the statistic at each candidate. It is computed on first use,
        for at most 20,000 observations.
    """

    @property
    def conclusion(self) -> str:
        """The finding. If the test does not reject, a small simulation checks its power."""
        if self.rejects() or self.procedure is None:
            return super().conclusion
        if not self.procedure.power_is_quick:
            return (
                f"{super().conclusion} Call power() to see how often the test would reject a "
                "random walk."
            )
        chance = self.power(replications=100 if self.procedure.sampling.bootstrap else 300)
        if chance >= _FAIR_POWER:
            return super().conclusion
        rounded = f"only about {5 * round(20 * chance)}%" if chance >= 0.025 else "less than 5%"
        return (
            "The test does not reject at the 5% level, but this is weak evidence of "
            "stationarity. With these settings the test has low power: it rejects a pure random "
            f"walk of this length {rounded} of the time."
        )


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class KpssResult(StationarityResult):
    """The result of `kpss`: a `TestResult` with these further attributes.

    Attributes
    ----------
    breaks : tuple of str
        The kind of each break. Kinds and `break_dates` pair up by position.
    long_run_variance : float
        The statistic's denominator, in the squared units of the series.
    bandwidth : float
        The bandwidth used.
    """

    breaks: tuple[str, ...] = ()
    long_run_variance: float
    bandwidth: float
    _exported: ClassVar[tuple[str, ...]] = ("breaks", "long_run_variance", "bandwidth")


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class SmoothKpssResult(KpssResult):
    """The result of `smooth_kpss`: a `KpssResult` with these further attributes.

    Its one break is the last observation up to the midpoint, if that lies within the sample.

    Attributes
    ----------
    midpoint : float
        Where the transition is half done, as a fraction of the sample.
    speed : float
        The speed of the transition. The middle 80% of the change takes about ``1.27 / speed`` of
        the sample.
    """

    midpoint: float
    speed: float
    _exported = (*KpssResult._exported, "midpoint", "speed")


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class FourierKpssResult(KpssResult):
    """The result of `fourier_kpss`: a `KpssResult` with this further attribute.

    Attributes
    ----------
    frequency : float
        The number of cycles that the sine and cosine terms complete in the sample.
    """

    frequency: float
    _exported = (*KpssResult._exported, "frequency")


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class DoubleKpssResult(Result):
    """The result of `double_kpss`: a `Result` with these further attributes.

    Attributes
    ----------
    level_test, unit_root_test : TestResult
        The tests of I(0) and of I(1).
    pvalue : float
        The larger of their p-values, for the null that the series is I(0) or I(1).
    outcome : {"I(0)", "I(1)", "fractional", "inconclusive"}
        The conclusion at the 5% level.
    regression : pandas.DataFrame
        The Dickey-Fuller regression, in the same form as `estimates`. It is empty for the KPSS
        test on differences.
    """

    level_test: TestResult
    unit_root_test: DickeyFullerResult

    @property
    def regression(self) -> Estimates:
        return self.unit_root_test.regression

    def _coefficients(self) -> dict[str, Estimates]:
        return super()._coefficients() | {"Test regression": self.regression}

    @property
    def pvalue(self) -> float:
        return max(self.level_test.pvalue, self.unit_root_test.pvalue)

    def power(self, level: float = 0.05, **options: Any) -> float:
        """Return the power of the test of I(0) against a random walk: see `TestResult.power`."""
        return self.level_test.power(level, **options)

    @property
    def outcome(self) -> str:
        return _OUTCOMES[self.level_test.rejects(), self.unit_root_test.rejects()][0]

    @property
    def conclusion(self) -> str:
        reading = _OUTCOMES[self.level_test.rejects(), self.unit_root_test.rejects()][1]
        return f"At the 5% level, {reading[0].lower()}{reading[1:]}"

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each of the two tests."""
        tests = self.level_test, self.unit_root_test
        return pd.concat([test.to_frame().set_axis([test.title]) for test in tests])

    def _figures(self) -> dict[str, Any]:
        tests = {"level_test": self.level_test, "unit_root_test": self.unit_root_test}
        return {"pvalue": self.pvalue, "outcome": self.outcome} | {
            n: t.to_dict() for n, t in tests.items()
        }

    def _facts(self) -> dict[str, str]:
        hypotheses = {"Null": "the series is I(0) or I(1)", "Alternative": "it is I(d), 0 < d < 1"}
        figures = {
            f"Test of I({order})": f"statistic {test.statistic:.4g}, p = {test.describe_pvalue()}"
            for order, test in enumerate([self.level_test, self.unit_root_test])
        }
        return (
            hypotheses | super()._facts() | figures | {"p-value": f"{self.pvalue:.3g} (the larger)"}
        )
