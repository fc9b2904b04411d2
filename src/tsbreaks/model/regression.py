"""A user's regression, checked and rescaled for the kernels."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from tsbreaks.caveats import Caveat, Concern
from tsbreaks.core.compile import Integers, Matrix, Vector
from tsbreaks.core.linear import orthonormalise
from tsbreaks.core.search import partitions
from tsbreaks.core.search.regimes import regime_design, residuals_at
from tsbreaks.data import checks
from tsbreaks.data.limits import MAX_SEARCH_REGRESSORS, require_few_regressors, require_room
from tsbreaks.errors import InputError, counted
from tsbreaks.model import diagnostics
from tsbreaks.model.diagnostics import Tolerance
from tsbreaks.model.misfit import staircase_warnings
from tsbreaks.model.own_lags import find_own_lags
from tsbreaks.model.standard_errors import influence_of
from tsbreaks.null.bootstrap import Scheme
from tsbreaks.null.procedure import Sampling
from tsbreaks.statistic.base import Fit
from tsbreaks.statistic.regression import Design

INTERCEPT = "const"
Regressors = tuple[Matrix, list[str]]
# Observations per coefficient in a regime. With the first number, the limiting distribution is
# accurate. With the second or fewer, the bootstrap cannot use random signs.
_PER_COEFFICIENT, _VERY_FEW = 50, 7
_SHORT = Caveat(
    "A regime is as short as `trim` allows, so the true break may lie outside the dates that "
    "were searched. Try a smaller `trim`.",
    Concern.READING,
)
_EXACT = Caveat(
    "A regime is fitted exactly, but the tests assume that the errors have the same variance "
    "throughout the sample. Check the data in that regime.",
    Concern.DATA,
)


@dataclass(frozen=True)
class Regression:
    """Rows of `variables` are (original - centre) / scale: breaking regressors, fixed ones, y.

    Attributes
    ----------
    p
        The number of breaking regressors. The intercept comes first in its group.
    """

    series: pd.Series
    variables: Matrix
    p: int
    names: list[str]
    centres: Vector
    scales: Vector

    @classmethod
    def of(
        cls,
        series: pd.Series,
        breaking: list[Regressors],
        fixed: list[Regressors],
        *,
        intercept_breaks: bool = True,
    ) -> "Regression":
        """Assemble a regression from checked blocks of regressors, adding the intercept."""
        intercept = (np.ones((1, series.size)), [INTERCEPT])
        if intercept_breaks:
            breaking = [intercept, *breaking]
        else:
            fixed = [intercept, *fixed]
        p = sum(len(names) for _, names in breaking)
        names = [name for _, block in breaking + fixed for name in block]
        if len(set(names)) < len(names):
            twice = next(name for name in names if names.count(name) > 1)
            raise InputError(f"Two regressors are named `{twice}`. Drop or rename one.")
        require_few_regressors(len(names) - 1, series.size)
        variables = np.concatenate([*(rows for rows, _ in breaking + fixed), [series.to_numpy()]])
        if series.size < len(names) + 5:
            raise InputError(f"Too few observations: {series.size} for {len(names)} coefficients.")

        centres, scales = np.zeros(len(variables)), np.ones(len(variables))
        for row, values in enumerate(variables):
            # Centring the regressors would make the intercept break after all.
            if row < p and not intercept_breaks:
                scales[row] = np.abs(values).max()
                values /= scales[row]
            elif row != names.index(INTERCEPT):
                values[:], centres[row], scales[row] = checks.standardise(values)
        regression = cls(series, variables, p, names, centres, scales)
        regression.require_full_rank()
        return regression

    @property
    def values(self) -> Vector:
        """The standardised series."""
        return self.variables[-1]

    @property
    def intercept(self) -> int:
        """The intercept's row."""
        return self.names.index(INTERCEPT)

    @cached_property
    def design(self) -> Design:
        regressors = self.variables[:-1]
        own_lags = find_own_lags(regressors, self.values) if len(regressors) > 1 else ()
        return Design(regressors, self.p, own_lags)

    def shift_after(self, count: int, row: int = 0) -> Vector:
        """Return how y moves when one coefficient breaks, to a root mean square of one."""
        regressor = self.variables[row] + self.centres[row] / self.scales[row]
        return regressor / np.sqrt(np.mean(regressor**2)) * (np.arange(regressor.size) >= count)

    def adequacy(self, shortest: int) -> float:
        """Return the `shortest` regime's length, as a share of what an accurate limit needs."""
        return shortest / (_PER_COEFFICIENT * self.p)

    def scheme(self, null: Fit, alternatives: tuple[Fit, ...], shortest: int) -> Scheme:
        """Return the bootstrap of a test for breaks whose regimes can be as short as `shortest`."""
        return Scheme(null, alternatives, short_regimes=shortest <= _VERY_FEW * self.p)

    def usual_max_breaks(self, trim: Any) -> int:
        """Return five, or else as many breaks as fit."""
        nobs = self.series.size
        return min(nobs // checks.regime_size(trim, nobs, 1, self.p + 1) - 1, 5)

    def require_searchable(self, floats: float) -> None:
        """Refuse a search over dates with too many regressors, or that would hold `floats`."""
        count = len(self.names) - 1
        require_few_regressors(count, self.series.size, MAX_SEARCH_REGRESSORS)
        require_room(floats, count, self.series.size)

    def search(self, min_size: int, max_breaks: int) -> tuple[list[Integers], Vector]:
        """Return the best dates and the standardised SSR for each number of breaks."""
        regressors = len(self.variables) + max_breaks * self.p
        sums = 4 * len(self.variables) ** 2
        self.require_searchable(self.series.size * max(sums, 6 * regressors))
        return partitions.search(self.variables, self.p, min_size, max_breaks)

    def residuals(self, dates: Integers) -> Vector:
        """Return the standardised residuals of a partition."""
        return residuals_at(self.variables, self.p, dates)

    def influence(self, dates: Integers) -> tuple[np.ndarray, Matrix]:
        """Return the coefficients' weights on y at [regime, regressor, time], and a basis.

        The coefficients are those of the regressors as scaled, but not centred. A regressor that
        the others determine within a regime has weights of zero.
        """
        influence, basis = influence_of(regime_design(self.variables, self.p, dates))
        regimes, p = len(dates) + 1, self.p
        shared = range(regimes * p, len(influence))
        weights = influence[[[*range(r * p, (r + 1) * p), *shared] for r in range(regimes)]]
        weights[:, self.intercept] -= (self.centres / self.scales)[:-1] @ weights
        return weights, basis

    def fits_exactly(self, residuals: Vector) -> bool:
        return checks.is_exact_fit(self.series.to_numpy(), self.scales[-1] * residuals)

    def fitted(self, residuals: Vector) -> pd.Series:
        values = self.series.to_numpy() - self.scales[-1] * residuals
        return pd.Series(values, self.series.index, name=self.series.name, copy=False)

    def regime_warnings(self, dates: Integers, residuals: Vector, min_size: int = 0) -> list[str]:
        """Warn of a regime as short as the trimming allows, and of one without noise."""
        bounds = [0, *dates.tolist(), residuals.size]
        warnings: list[str] = []
        if min(stop - start for start, stop in pairwise(bounds)) == min_size:
            warnings.append(_SHORT)
        largest_by_regime = np.maximum.reduceat(np.abs(residuals), bounds[:-1])
        if self.fits_exactly(largest_by_regime.min(keepdims=True)):
            warnings.append(_EXACT)
        return warnings

    def data_warnings(
        self,
        dates: Integers,
        residuals: Vector,
        sampling: Sampling,
        tolerance: Tolerance,
        integrated: Collection[str] = (),
        min_size: int = 0,
    ) -> list[str]:
        """Warn of errors, and of regressors not known to be I(1), that would spoil the result."""
        index = self.series.index
        warnings = diagnostics.residual_warnings(
            index, residuals, dates, sampling, tolerance, min_size
        )
        if dates.size and not integrated and tolerance.argument:
            remedy = f"Pass the time index to `{tolerance.argument}`, or test the differences."
            designs = self.variables[:-1], regime_design(self.variables, self.p, dates)
            warnings += staircase_warnings(self.values, *designs, dates.size, remedy)
        rows = [row for row, name in enumerate(self.names) if name not in (INTERCEPT, *integrated)]
        drifts = diagnostics.drift_warnings(self.variables[rows], [self.names[r] for r in rows])
        return warnings + sampling.if_standard(*drifts)

    def require_noise(self, residuals: Vector, n_breaks: int) -> None:
        model = "its regressors"
        if n_breaks:
            model += f" with {counted(n_breaks, 'break')}"
        checks.require_noise(self.series, self.scales[-1] * residuals, model)

    def require_precision(self, residuals: Vector, searched_ssr: float) -> None:
        """Refuse dates that the search's running sums were too coarse to tell apart."""
        if abs(searched_ssr - residuals @ residuals) > 1e-4 * (residuals @ residuals):
            raise InputError(
                "The data span too many orders of magnitude for the dates to be reliable: a "
                "regressor or a break dwarfs the rest. Take logarithms, or split the sample."
            )

    def require_identified(self, *spans: tuple[int, int]) -> None:
        """Refuse if the observations start..stop of any span would be a singular regime."""
        index = self.series.index
        for start, stop in spans:
            if stop - start <= self.p:
                raise InputError(
                    f"Too few observations: a regime of length {stop - start} is singular, since "
                    f"it must estimate {counted(self.p, 'coefficient')} and the error variance."
                )
            block = self.variables[: self.p, start:stop]
            basis = block.copy()
            orthonormalise(basis)
            own = np.einsum("it,it->i", basis, block)
            for name in np.array(self.names[: self.p])[own <= 1e-9 * np.sqrt(stop - start)]:
                raise InputError(
                    f"`{name}` is constant, or collinear with other regressors, from "
                    f"{checks.label(index[start])} to {checks.label(index[stop - 1])}. The "
                    "regression in that regime is singular. Hold the regressor's coefficient "
                    "fixed, drop the regressor, or keep the breaks further from those dates."
                )

    def require_full_rank(self) -> None:
        """Refuse a collinear regressor, and a series that needs no break to fit exactly."""
        basis = self.variables.copy()
        orthonormalise(basis)
        own = np.einsum("it,it->i", basis, self.variables)
        # A regressor's rounding error grows with its distance from zero.
        noise = (1e-9 + 1e-14 * np.abs(self.centres) / self.scales) * np.sqrt(self.series.size)
        for name in np.array(self.names)[own[:-1] <= noise[:-1].cumsum()]:
            raise InputError(f"`{name}` is collinear with the other regressors. Drop it.")
        self.require_noise(own[-1] * basis[-1], 0)
