"""The single tests behind `multiple_breaks` and `bai_perron`, and the number that they choose."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from tsbreaks.caveats import Caveat, Concern
from tsbreaks.core.compile import Integers
from tsbreaks.errors import InputError, counted
from tsbreaks.model.diagnostics import Tolerance
from tsbreaks.model.estimate_table import Estimates
from tsbreaks.model.estimates import early_stop_warnings
from tsbreaks.model.multiple import MultipleProblem
from tsbreaks.model.paths import f_path
from tsbreaks.model.regime_estimates import stationary_estimates
from tsbreaks.null import NullDistribution, Simulated
from tsbreaks.null.break_laws import sup_f_laws
from tsbreaks.null.procedure import Procedure, Sampling
from tsbreaks.null.sequential import regimes_are_independent, sequential_distribution
from tsbreaks.null.sup_f import Largest
from tsbreaks.results.breaks import BaiPerronResult, MultipleBreaksResult, SupFResult
from tsbreaks.results.quiet import warn
from tsbreaks.results.single import TestResult
from tsbreaks.statistic.sup_f import RegimeSupF, Sequential, SupF, WeightedMax

_HYBRID_SPAN = 0.03
_AT_MAXIMUM = Caveat(
    "The number of breaks chosen is the most allowed, so there may be more. A spurious "
    "regression also seems to have many breaks. Check whether the errors have a unit root, or "
    "the model lacks a trend.",
    Concern.MODEL,
)
_NONZERO_MEAN = (
    "When the intercept is held fixed, the null distribution depends on the means of the I(0) "
    "regressors whose coefficients may break. The simulation uses their sample means, so the "
    "p-values are approximate."
)
# This warning cannot depend on the residuals: the test fails on just those samples that hide it.
_MARGINAL = (
    "UDmax's p-value is between 0.01 and 0.05, which is weak evidence in this test. If the "
    "errors are the sum of a persistent component and noise, the bootstrap of this test can "
    "reject a true null hypothesis 12% of the time at the 5% level. Check the result with "
    "`multiple_breaks`, whose bootstrap does so less often."
)


@dataclass(frozen=True)
class BreakTests:
    """The tests on one regression. `laws` holds the null distributions of sup-F(k) and UDmax."""

    problem: MultipleProblem
    statistic: SupF
    procedure: Procedure
    partitions: list[Integers]
    laws: Sequence[Any]
    trim: float

    @classmethod
    def of(
        cls, problem: MultipleProblem, statistic: SupF, trim: float, sampling: Sampling
    ) -> "BreakTests":
        partitions = problem.search(statistic)
        procedure = problem.procedure(statistic, sampling)
        laws = procedure.distributions(partial(sup_f_laws, statistic, problem.case))
        return cls(problem, statistic, procedure, partitions, laws, trim)

    def choose(self, level: float, *, every_test: bool = True) -> Any:
        """Run the tests, and return them with the number of breaks that they choose.

        Unless `every_test`, the sequential tests stop once that number is known.
        """
        problem = self.problem
        sup_f, udmax = self.against_none()
        chosen, sequential = 1 if udmax.rejects(level) else 0, dict[int, TestResult]()
        for k in range(1, self.statistic.max_breaks):
            if (every_test or chosen == k) and (test := self.sequential(k)) is not None:
                sequential[k] = test
                chosen += chosen == k and test.rejects(level)
        if chosen == self.statistic.max_breaks:
            warn(_AT_MAXIMUM, stacklevel=3)
        doubts = tuple(self.data_warnings(chosen))
        result: Any = partial(MultipleBreaksResult, title="Tests for multiple breaks")
        if self._by_regime:
            if self.procedure.sampling.bootstrap and 0.01 < udmax.pvalue <= 0.05:
                doubts += (_MARGINAL,)
            wdmax = self.weighted(sup_f, udmax, level).with_warnings(doubts)
            result = partial(BaiPerronResult, title="Bai-Perron tests for breaks", wdmax=wdmax)
        sup_f[1] = replace(sup_f[1], scan=partial(f_path, problem.model, self.statistic))
        return result(
            sup_f={k: test.with_warnings(doubts) for k, test in sup_f.items()},
            udmax=udmax.with_warnings(doubts),
            sequential={k: test.with_warnings(doubts) for k, test in sequential.items()},
            level=level,
            leads_lags=problem.leads_lags,
            series=problem.series,
            lost=problem.lost,
            break_obs=problem.break_obs(self.partitions[chosen]),
            fitted=problem.fitted(self.partitions[chosen]),
            estimator=self._estimator(self.partitions[chosen]),
            settings=udmax.settings,
            warnings=(*self.partition_warnings(chosen), *doubts),
        )

    def weighted(self, sup_f: dict[int, SupFResult], udmax: TestResult, level: float) -> TestResult:
        """Return WDmax, whose weights give every sup-F(k) the same critical value at `level`."""
        laws = self.laws[:-1]
        weights = np.array([laws[0].isf(level) / law.isf(level) for law in laws])
        values = weights * [test.statistic for test in sup_f.values()]
        draws = np.max([w * law.as_drawn for w, law in zip(weights, laws, strict=True)], axis=0)
        return replace(
            sup_f[1 + int(values.argmax())],
            title="WDmax",
            alternative=udmax.alternative,
            statistic=values.max(),
            null=Simulated(draws, laws[0].method, laws[0].warnings),
            procedure=replace(
                self.procedure, statistic=WeightedMax(self.statistic, weights), column=0
            ),
        )

    def against_none(self) -> tuple[dict[int, SupFResult], TestResult]:
        """Return sup-F(k) by k, and UDmax."""
        most = self.statistic.max_breaks
        found = [dates[None] for dates in self.partitions]
        values = self.statistic.at(self.problem.model.variables[None], found)[0]
        _require_sound(values)
        sup_f = {}
        for column, dates in enumerate(self.partitions[1:]):
            k, procedure = column + 1, replace(self.procedure, column=column)
            law = self.laws[column]
            sup_f[k] = self._result(f"sup-F({k})", 0, dates, values[column], law, procedure)
        udmax = replace(
            max(sup_f.values(), key=lambda result: result.statistic),
            title="UDmax",
            alternative=f"the regression has between 1 and {most} breaks",
            null=self.laws[-1],
            procedure=self.procedure,
        )
        return sup_f, udmax

    def sequential(self, k: int) -> TestResult | None:
        """Return SEQ(k + 1 | k), or None if no regime has room for another break."""
        model = self.problem.model
        statistic, kept = self.statistic.sequential(k, self.trim), self.partitions[k]
        (value,), (dates,) = statistic.at(model.variables[None], kept[None])
        if dates.min() <= 0 and not self._by_regime:  # mbreaks prints zero where there is no room.
            return None
        dates = dates[dates > 0]
        model.require_noise(model.residuals(dates), k + 1)
        _require_sound(value)
        procedure = self.problem.with_breaks_kept(self.procedure, statistic, kept)
        (law,) = procedure.distributions(partial(self._sequential_limit, statistic, kept))
        return self._result(f"SEQ({k + 1}|{k})", k, dates, value, law, procedure)

    def _sequential_limit(
        self, statistic: Sequential, kept: Integers, replications: int, seed: int
    ) -> NullDistribution:
        case = self.problem.case
        if not (self._by_regime or regimes_are_independent(case)):
            return sequential_distribution(statistic, case, kept, replications, seed)
        return Largest(sup_f_laws(self.statistic, case, replications, seed)[0], statistic.k + 1)

    def partition_warnings(self, chosen: int) -> list[str]:
        model, dates = self.problem.model, self.partitions[chosen]
        found: list[str] = [_AT_MAXIMUM] if chosen == self.statistic.max_breaks else []
        found += early_stop_warnings(model, self.partitions, chosen)
        return found + model.regime_warnings(dates, model.residuals(dates), self.statistic.min_size)

    def data_warnings(self, chosen: int) -> list[str]:
        """Return the warnings that concern every single test."""
        model, sampling = self.problem.model, self.procedure.sampling
        dates = self.partitions[chosen]
        residuals = model.residuals(dates)
        found = self.problem.rank_warnings(self.partitions, self.statistic.min_size)
        hybrid = self.statistic.corrected and not self._by_regime
        tolerance = Tolerance(_HYBRID_SPAN if hybrid else 0.0)
        integrated, min_size = self.problem.integrated, self.statistic.min_size
        found += model.data_warnings(dates, residuals, sampling, tolerance, integrated, min_size)
        if self.problem.case.x_mean > 0.5:
            found += sampling.if_standard(_NONZERO_MEAN)
        return [*found, *self.laws[-1].warnings]

    @property
    def _by_regime(self) -> bool:
        return isinstance(self.statistic, RegimeSupF)

    def _settings(self) -> dict[str, Any]:
        model, corrected = self.problem.model, self.statistic.corrected
        settings = {
            "may_break": ", ".join(model.names[: model.p]),
            "trimming": self.trim,
            "variance": "hybrid, quadratic spectral" if corrected else "no serial correlation",
        }
        if isinstance(self.statistic, RegimeSupF):
            settings["variance"] = self.statistic.describe_variance()
        if self.problem.leads_lags is not None:
            settings["leads_and_lags"] = self.problem.leads_lags
        return settings

    def _estimator(self, dates: Integers) -> Callable[[], Estimates]:
        if isinstance(self.statistic, RegimeSupF):
            own = self.statistic.covariance
            assumed = {"serial": own.serial_correction, "by_regime": own.by_regime}
            return partial(stationary_estimates, self.problem.model, dates, **assumed)
        return partial(self.problem.estimates, dates, robust=self.statistic.corrected)

    def _result(
        self,
        title: str,
        kept: int,
        dates: Integers,
        value: float,
        law: NullDistribution,
        procedure: Procedure,
    ) -> SupFResult:
        return SupFResult(
            title=title,
            null_hypothesis=f"the regression has {counted(kept, 'break')}",
            alternative=f"the regression has {counted(max(len(dates), kept + 1), 'break')}",
            statistic=value,
            null=law,
            procedure=procedure,
            series=self.problem.series,
            lost=self.problem.lost,
            break_obs=self.problem.break_obs(dates),
            fitted=self.problem.fitted(dates),
            estimator=self._estimator(dates),
            settings=self._settings(),
        )


def _require_sound(values: Any) -> None:
    if not np.all(np.abs(values) < 1e20):
        raise InputError(
            "A regime is fitted exactly, or a regressor is constant within it, so its variance "
            "cannot be estimated. Raise `trim`, or hold that regressor fixed."
        )
