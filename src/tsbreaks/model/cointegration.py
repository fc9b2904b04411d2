"""A user's regression on I(1) series, with one of four kinds of break."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tsbreaks.caveats import Caveat, Concern
from tsbreaks.core.compile import Integers
from tsbreaks.core.search.regimes import residuals_at
from tsbreaks.data import checks
from tsbreaks.errors import InputError, one_of
from tsbreaks.model.dynamic_ols import require_distinct_changes
from tsbreaks.model.misfit import looks_stationary
from tsbreaks.model.regression import Regression
from tsbreaks.null.procedure import Sampling
from tsbreaks.null.unit_root_laws import SHIFTS

_BREAKING = {
    "level": "its intercept",
    "trend": "its intercept, beside a trend",
    "regime": "its intercept and slopes",
    "regime_trend": "its intercept, trend and slopes",
}
# A regressor drifts if its mean change has a larger t ratio.
_DRIFT = 3.0
# The I(1) regressors explain little if they leave over this share of the series' variance.
_LEFT_BY_Z = 0.6


@dataclass(frozen=True)
class Cointegration:
    """`integrated` names the I(1) regressors of `model`."""

    model: Regression
    shift: str
    integrated: list[str]

    @classmethod
    def of(cls, y: Any, z: Any, shift: Any, limit: int) -> "Cointegration":
        series = checks.as_series(y, limit)
        regressors = checks.as_regressors(z, "z", series)
        if not regressors[1]:
            raise InputError("`z` must hold at least one I(1) regressor.")
        trend, trend_breaks, slopes_break = SHIFTS[one_of("shift", shift, SHIFTS)]
        blocks: dict[bool, list] = {True: [], False: []}
        if trend:
            blocks[trend_breaks].append((np.arange(1.0, series.size + 1)[None], ["the trend"]))
        blocks[slopes_break].append(regressors)
        model = Regression.of(series, blocks[True], blocks[False])
        require_distinct_changes(model, regressors[1])
        return cls(model, shift, regressors[1])

    @property
    def breaking(self) -> str:
        return _BREAKING[self.shift]

    def drift_warnings(self, sampling: Sampling) -> list[str]:
        """Warn of a drifting regressor. It changes the null distribution of a trendless model."""
        model = self.model
        changes = np.diff(model.variables[[model.names.index(name) for name in self.integrated]])
        ratios = changes.mean(axis=1) / changes.std(axis=1) * np.sqrt(changes.shape[1])
        if sampling.bootstrap or SHIFTS[self.shift][0] or np.abs(ratios).max() <= _DRIFT:
            return []
        return [
            f"`{self.integrated[np.abs(ratios).argmax()]}` drifts, but the standard p-value "
            'assumes regressors without drift. Use inference="bootstrap", or choose a `shift` '
            "that includes a trend."
        ]

    def stationarity_warnings(self, dates: Integers) -> list[str]:
        """Warn if a series looks stationary by itself, in which case nothing is cointegrated."""
        model = self.model
        rows = [model.names.index(name) for name in self.integrated]
        names = [model.names[row] for row in rows if looks_stationary(model.variables[row])]
        # Noise makes a cointegrated y look stationary too, but then z explains most of it.
        deterministic = np.delete(model.variables, rows, axis=0)
        p = model.p - sum(row < model.p for row in rows)
        alone, given_z = residuals_at(deterministic, p, dates), model.residuals(dates)
        if given_z @ given_z > _LEFT_BY_Z * (alone @ alone) and looks_stationary(alone):
            names.insert(0, str(model.series.name))
        if not names:
            return []
        text = (
            f"`{names[0]}` looks stationary by itself, but only I(1) series can be cointegrated. "
            "Test each series for a unit root first. For a regression among stationary series, "
            "use multiple_breaks with `x`."
        )
        return [Caveat(text, Concern.MODEL)]
