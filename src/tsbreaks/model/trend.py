"""A user's series around a trend, checked and fitted for the KPSS tests."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from tsbreaks.core.compile import Integers, Matrix, Vector
from tsbreaks.core.linear import orthonormalise
from tsbreaks.core.longrun.variance import long_run_variance
from tsbreaks.core.trend.broken import BREAK_KINDS
from tsbreaks.data import checks
from tsbreaks.data.calendar import label
from tsbreaks.data.labels import count_up_to, dates_at
from tsbreaks.data.limits import (
    MAX_SEARCH_OBSERVATIONS,
    MAX_SEARCH_REGRESSORS,
    require_few_regressors,
)
from tsbreaks.deferred import later
from tsbreaks.errors import InputError, counted, number_between, one_of
from tsbreaks.model.diagnostics import Tolerance, residual_warnings
from tsbreaks.model.estimate_table import Estimates
from tsbreaks.model.kpss_estimates import kpss_estimates
from tsbreaks.model.misfit import staircase_warnings
from tsbreaks.model.variance import LongRunVariance, choose_estimator
from tsbreaks.null import NullDistribution
from tsbreaks.null.bootstrap.scheme import STATIONARY_SUM, Scheme
from tsbreaks.null.kpss_laws import conditional_law, unconditional_law
from tsbreaks.null.procedure import Procedure, Sampling
from tsbreaks.statistic.base import Statistic
from tsbreaks.statistic.kpss import (
    BrokenTrend,
    FourierTrend,
    KnownDates,
    Kpss,
    LeastStatisticDates,
    SearchedDates,
    SmoothTrend,
    TrendFamily,
)

TRENDS = {"c": "a constant", "ct": "a linear trend"}
SHIFT_NAMES = {BREAK_KINDS["level"]: "level", BREAK_KINDS["slope"]: "slope"}
SHIFT_NAMES[BREAK_KINDS["both"]] = "level and slope"
# Minimising the statistic takes a whole regression for each date, or each pair of dates.
_MINIMUM_LIMITS = {1: 20_000, 2: 1_000}
_PREWHITENED_SPAN = 0.05
# The limit is accurate with this many observations per coefficient, and per coefficient and lag.
_PER_COEFFICIENT, _PER_LAG = 50, 10
_WIDE = (
    "The bandwidth is so wide for this trend that even white noise would often be rejected. Use "
    'fewer lags, the default estimator of the long-run variance, or inference="bootstrap".'
)


@dataclass(frozen=True)
class TrendModel:
    """A series, its standardised `values`, and its estimator of the long-run variance.

    `fixed` is standardised too, and `given` holds the same regressors as the user gave them.
    """

    series: pd.Series
    values: Vector
    scale: float
    linear: bool
    fixed: Matrix
    fixed_names: list[str]
    estimator: LongRunVariance
    given: tuple[Matrix, list[str]]

    @classmethod
    def of(cls, y: Any, trend: Any, fixed: Any, lags: Any, lrv: Any) -> "TrendModel":
        series = checks.as_series(y)
        values, _, scale = checks.standardise(series.to_numpy())
        linear = one_of("trend", trend, TRENDS) == "ct"
        rows, names = given = checks.as_regressors(fixed, "fixed", series)
        if names:
            from tsbreaks.model.regression import Regression  # slow to import

            time = (np.arange(series.size, dtype=float)[None], ["the trend"])
            whole = Regression.of(series, [time] if linear else [], [(rows, names)])
            for own in whole.design.own_lags:
                raise InputError(
                    f"`{whole.names[own.row]}` is a lag of the series, and would absorb the unit "
                    "root that the test looks for. Drop it from `fixed`."
                )
            rows = whole.variables[whole.p : -1]
        return cls(series, values, scale, linear, rows, names, choose_estimator(lags, lrv), given)

    @property
    def trend_name(self) -> str:
        return TRENDS["ct" if self.linear else "c"]

    def broken(self, breaks: tuple[str, ...], dates: Any, select: Any, trim: Any) -> BrokenTrend:
        """Return the trend with these breaks: at `dates`, or else wherever `select` puts them."""
        kinds = np.array([BREAK_KINDS[name] for name in breaks], dtype=np.int64)
        least_statistic = one_of("select", select, ["ssr", "statistic"]) == "statistic"
        if dates is not None or not breaks:
            return KnownDates(self.linear, self.fixed, kinds, self._counts(dates, kinds.size))
        if kinds.size > 2:
            raise InputError(
                "At most two breaks can be searched for. For more, estimate the dates with "
                "find_breaks and pass them as `dates`."
            )
        nobs = self.series.size
        min_size = checks.regime_size(trim, nobs, kinds.size, least=2, argument="breaks")
        require_few_regressors(len(self.fixed), nobs, MAX_SEARCH_REGRESSORS)
        if least_statistic:
            checks.as_series(self.series, _MINIMUM_LIMITS[kinds.size])
            rule = self.estimator.rule(nobs)
            return LeastStatisticDates(self.linear, self.fixed, kinds, min_size, rule)
        if kinds.size == 2:
            checks.as_series(self.series, MAX_SEARCH_OBSERVATIONS)
        return SearchedDates(self.linear, self.fixed, kinds, min_size)

    def smooth(self, shift: Any, midpoint: Any, speed: Any) -> SmoothTrend:
        """Return the trend with a transition, which is fitted unless it is given."""
        tilt = one_of("shift", shift, ["level", "both"]) == "both" and self.linear
        if midpoint is None and speed is None:
            return SmoothTrend(self.linear, self.fixed, tilt, None)
        if midpoint is None or speed is None:
            raise InputError("A known transition needs both `midpoint` and `speed`.")
        known = np.array([number_between("midpoint", midpoint), number_between("speed", speed, 0)])
        return SmoothTrend(self.linear, self.fixed, tilt, known)

    def fourier(self, frequency: Any) -> FourierTrend:
        """Return the Fourier trend. Unless given, its frequency is the best of 1 to 5."""
        highest = self.series.size / 2
        if frequency is None:
            frequencies = np.arange(1.0, min(6.0, highest))
        else:
            frequencies = np.array([number_between("frequency", frequency, 0.05, highest)])
        return FourierTrend(self.linear, self.fixed, frequencies)

    def fit(self, trend: TrendFamily) -> "TrendFit":
        """Fit `trend`, and refuse a fit that leaves nothing to test."""
        statistic = Kpss(trend, self.estimator.rule(self.series.size))
        count = trend.n_parameters
        if self.series.size < count + 5:
            raise InputError(f"Too few observations: {self.series.size} for {count} coefficients.")
        (residuals,), (shape,) = trend.fit(self.values[None])
        broken = isinstance(trend, BrokenTrend) and shape.size
        if broken and orthonormalise(trend.design(shape)) < count:
            cause = "leave a regime too short for its own level and slope"
            if self.fixed_names:
                cause += ", or a regressor in `fixed` already marks one of them"
            raise InputError(f"These dates {cause}.")
        description = self.describe(trend, shape)
        checks.require_noise(self.series, self.scale * residuals, description)
        variance, bandwidth, order = long_run_variance(residuals, count, statistic.rule)
        if not variance > 1e-12 * (residuals @ residuals) / residuals.size:
            raise InputError(
                f"The long-run variance of `{self.series.name}` is estimated as zero or less. "
                "Either its deviations from trend are exactly predictable, or the bandwidth is "
                "too wide and should be reduced."
            )
        return TrendFit(self, statistic, shape, description, residuals, variance, bandwidth, order)

    def _counts(self, dates: Any, n_breaks: int) -> np.ndarray:
        counts = [count_up_to(self.series.index, date) for date in listed(dates)]
        if len(counts) != n_breaks:
            raise InputError(
                f"`dates` has {counted(len(counts), 'date')} and `breaks` has "
                f'{counted(n_breaks, "break")}. Give one kind ("level", "slope" or "both") for '
                "each date."
            )
        if len(set(counts)) < n_breaks:
            raise InputError('Two breaks share a date. For level and slope at once, use "both".')
        return np.array(counts, dtype=np.int64)

    def describe(self, trend: TrendFamily, shape: np.ndarray) -> str:
        text = self.trend_name
        if isinstance(trend, SmoothTrend):
            text += f" with a smooth change of {'level and slope' if trend.tilt else 'level'}"
        elif isinstance(trend, FourierTrend):
            text += f" and a Fourier term of frequency {shape[0]:g}"
        elif isinstance(trend, BrokenTrend) and shape.size:
            breaks = zip(shape, trend.kinds, dates_at(self.series.index, shape), strict=True)
            shifts = [
                f"in {SHIFT_NAMES[kind]} after {label(date)}" for _, kind, date in sorted(breaks)
            ]
            text += " that shifts " + " and ".join(shifts)
        if self.fixed_names:
            text += ", given the fixed regressors"
        return text


@dataclass(frozen=True)
class TrendFit:
    """A model with one trend fitted. `residuals` and `variance` are in standardised units."""

    model: TrendModel
    statistic: Kpss
    shape: np.ndarray
    description: str
    residuals: Vector
    variance: float
    bandwidth: float
    order: int

    def settings(self, **own: str) -> dict[str, str]:
        variance = self.model.estimator.describe(self.bandwidth, self.order)
        if self.model.fixed_names:
            own["fixed"] = ", ".join(self.model.fixed_names)
        return {"trend": self.model.trend_name, **own, "variance": variance}

    def procedure(self, sampling: Sampling, *, conditional: bool = True) -> Procedure:
        """Return the test. Unless `conditional`, its bootstrap simulates an unbroken trend."""
        trend = self.statistic.trend
        null = trend if conditional else trend.without_change()
        scheme = Scheme(null, (trend,), stationarity=True)
        values = self.model.values
        test = Procedure(self.statistic, scheme, values, sampling, at_fitted_trend=conditional)
        if not conditional:  # This distribution is simulated, and needs no short-sample check.
            return test
        held = Kpss(trend.at(self.shape), self.statistic.rule)
        return checked_kpss(test, held, trend.n_parameters, self.bandwidth)

    def figures(self, procedure: Procedure, warnings: Sequence[str] = ()) -> dict[str, Any]:
        """Run the test, and return the fields that every `KpssResult` has."""

        def standard(replications: int, seed: int) -> NullDistribution:
            if procedure.at_fitted_trend:
                return conditional_law(self.statistic.trend, self.shape)
            return unconditional_law(self.statistic, replications, seed)

        (null,) = procedure.distributions(standard)
        hypothesis, root = f"the series is stationary around {self.description}", "a unit root"
        if procedure.sampling.bootstrap:
            hypothesis += f", with autoregressive coefficients that sum to at most {STATIONARY_SUM}"
            root = "a root at or near one"
        series, scale = self.model.series, self.model.scale
        value = self.statistic.of_residuals(self.residuals[None])[0]
        fitted = self.model, self.statistic.trend, self.shape
        return {
            "null_hypothesis": hypothesis,
            "alternative": f"the series has {root}, or a trend that this model misses",
            "statistic": value,
            "estimator": partial(_estimates, null, value, *fitted),
            "null": null,
            "procedure": procedure,
            "series": series,
            "fitted": later(self.fitted),
            "long_run_variance": self.variance * scale * scale,
            "bandwidth": self.bandwidth,
            "warnings": later(self.warnings, null, procedure.sampling, warnings),
        }

    def fitted(self) -> pd.Series:
        return self.model.series - self.model.scale * self.residuals

    def bandwidth_warnings(self, null: NullDistribution) -> list[str]:
        """Warn if the bandwidth alone would cause a rejection.

        With many lags the statistic approaches b / 2, whatever the data.
        """
        b = self.bandwidth / self.residuals.size
        return [_WIDE] if not null.replications and b >= 1.5 * null.critical_value(0.05) else []

    def warnings(
        self, null: NullDistribution, sampling: Sampling, known: Sequence[str] = ()
    ) -> list[str]:
        warnings = [*known, *self.bandwidth_warnings(null)]
        # Prewhitening allows for persistence up to its bound. A kernel alone allows for little.
        span = _PREWHITENED_SPAN / self.statistic.trend.size**0.5 if self.order else 0.0
        trend, index = self.statistic.trend, self.model.series.index
        min_size = trend.min_size if isinstance(trend, SearchedDates) else 0
        steps, unbroken = self._steps(), trend.without_change()
        plain = unbroken.residuals(self.model.values[None])[0] if steps.size else None
        warnings += residual_warnings(
            index, self.residuals, steps, sampling, Tolerance(span), min_size, plain
        )
        if isinstance(trend, BrokenTrend) and steps.size and not trend.linear:
            designs = unbroken.design(unbroken.dates), trend.design(self.shape)
            remedy = 'Use trend="ct".'
            warnings += staircase_warnings(self.model.values, *designs, steps.size, remedy)
        return warnings

    def _steps(self) -> Integers:
        """Return the positions at which the fitted trend may jump."""
        trend = self.statistic.trend
        if isinstance(trend, SmoothTrend):  # a fast transition takes a step or two
            return round(self.shape[0] * trend.nobs) + np.array([-1, 0])
        return self.shape if isinstance(trend, BrokenTrend) else np.empty(0, dtype=np.int64)


def _estimates(null: NullDistribution, value: float, *fitted: Any) -> Estimates:
    return kpss_estimates(*fitted, rejected=null.pvalue(value) <= 0.05)


def checked_kpss(test: Procedure, held: Statistic, size: int, bandwidth: float) -> Procedure:
    """Return a KPSS test with `size` coefficients, whose limit is checked in a short sample."""
    nobs = test.series.size
    needed = size * max(_PER_COEFFICIENT, _PER_LAG * bandwidth)
    return test.checked(nobs / needed, nobs * (2 + size / 5), held)


def break_names(breaks: Any, *, linear: bool) -> tuple[str, ...]:
    """Return valid kinds of break."""
    if isinstance(breaks, int | np.integer):
        raise InputError('`breaks` lists the kind of each break, as in ["level", "level"].')
    names = tuple(one_of("kind of break", kind, BREAK_KINDS) for kind in listed(breaks))
    for name in names:
        if name != "level" and not linear:
            raise InputError(f'A "{name}" break changes the slope, so it needs trend="ct".')
    return names


def listed(value: Any) -> list[Any]:
    if value is None:
        return []
    return list(value) if pd.api.types.is_list_like(value) else [value]
