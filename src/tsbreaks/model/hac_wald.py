"""A user's regression made ready for Cho's Wald statistics, with guards against rounding noise."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from tsbreaks.core.compile import Integers, Matrix, Vector
from tsbreaks.core.linear import orthonormalise, orthonormalise_with
from tsbreaks.core.search.regimes import regime_design
from tsbreaks.core.stability.regime_fits import feature_count
from tsbreaks.core.stability.wald import wald_forms
from tsbreaks.core.stability.wald_scan import is_wide
from tsbreaks.data import checks
from tsbreaks.errors import InputError, counted, flag, number_between, one_of
from tsbreaks.model.diagnostics import Tolerance
from tsbreaks.model.regression import Regression
from tsbreaks.null.fixed_b_wald import usable_weights
from tsbreaks.null.procedure import Procedure, Sampling
from tsbreaks.statistic.base import Fit
from tsbreaks.statistic.regression import KnownBreaks, unknown_breaks
from tsbreaks.statistic.wald import Hypothesis, WaldAtDate, WaldScan

# Observations times dates that may be refitted one by one.
_REFIT_BUDGET = 50_000_000
TOLERANCE = Tolerance(span=0.01)


@dataclass(frozen=True)
class WaldProblem:
    """A regression with its restrictions. `variables` are its data, made orthonormal."""

    model: Regression
    hypothesis: Hypothesis
    variables: np.ndarray
    tested: str
    first_tested: int

    @classmethod
    def of(
        cls, y: Any, x: Any, fixed: Any, restrictions: Any, *, intercept_breaks: bool = True
    ) -> "WaldProblem":
        series = checks.as_series(y)
        blocks = checks.as_regressors(x, "x", series), checks.as_regressors(fixed, "fixed", series)
        intercept_breaks = flag("intercept_breaks", intercept_breaks)
        if not (intercept_breaks or blocks[0][1]):
            raise InputError(
                "Nothing may break, since every coefficient is held fixed. Pass `x`, or let the "
                "intercept break."
            )
        model = Regression.of(series, [blocks[0]], [blocks[1]], intercept_breaks=intercept_breaks)
        p, basis, whitening = model.p, model.variables.copy(), np.eye(len(model.variables))
        orthonormalise_with(basis, whitening)
        matrix, tested = _restrictions(restrictions, model.names[:p])
        first = int(np.argmax(matrix.any(axis=0)))
        if len(matrix) == p:
            matrix = np.eye(p)
        else:  # from the user's coefficients to the standardised ones, and on to the orthonormal
            matrix = (matrix - np.outer(matrix[:, 0], model.centres[:p])) / model.scales[:p]
            matrix = np.linalg.qr(whitening[:p, :p] @ matrix.T)[0].T.copy()
        return cls(model, Hypothesis(model.design, whitening, matrix), basis[None], tested, first)

    @property
    def n_restrictions(self) -> int:
        return len(self.hypothesis.restrictions)

    def procedure(
        self, statistic: WaldAtDate | WaldScan, sampling: Sampling, column: int = 0
    ) -> Procedure:
        model, design = self.model, self.model.design
        alternatives: tuple[Fit, ...]
        if isinstance(statistic, WaldAtDate):
            date, alternatives = statistic.date, (KnownBreaks(design, (statistic.date,)),)
            shortest = min(date, design.nobs - date)
        else:
            date, alternatives = design.nobs // 2, unknown_breaks(design, statistic.min_size)
            shortest = statistic.min_size
        scheme = model.scheme(KnownBreaks(design), alternatives, shortest)
        shifted = model.shift_after(date, self.first_tested)
        test = Procedure(statistic, scheme, model.values, sampling, column, shifted)
        cost = design.nobs * len(model.names) ** 2
        if isinstance(statistic, WaldAtDate):
            cost //= 2
        elif len(model.names) == 1:  # the standard distribution is that of the whole statistic
            return test
        held = replace(statistic, hypothesis=self._hypothesis_for_any_series())
        return test.checked(model.adequacy(shortest), cost, held)

    def _hypothesis_for_any_series(self) -> Hypothesis:
        """Whiten only the regressors, so that series with the same ones share a simulation."""
        if self.model.design.own_lags:
            return self.hypothesis
        whitening = self.hypothesis.whitening.copy()
        whitening[-1] = np.eye(len(whitening))[-1]
        return replace(self.hypothesis, whitening=whitening)

    def value(self, statistic: WaldAtDate) -> float:
        """Return the statistic of the user's own series, unless it is rounding noise."""
        model, dates = self.model, np.array([statistic.date])
        where = f"for a break after {checks.label(model.series.index[statistic.date - 1])}"
        design = regime_design(model.variables, model.p, dates)
        if orthonormalise(design) < len(design):
            names = [*model.names[: model.p], *model.names]
            name = names[int(np.argmin(design.any(axis=1)))]
            raise InputError(
                f"The regression is singular {where}: `{name}` marks that date. Drop the "
                "regressor, or test the samples before and after the date separately."
            )
        model.require_noise(model.residuals(dates), 1)

        contrast, scores = statistic.scores(self.variables)
        axes, lengths, unit_scores = np.linalg.svd(scores[0], full_matrices=False)
        variance = statistic.variances(unit_scores[None])
        widest = max(min(max(statistic.b), 1.0) * model.series.size, 1.0)
        if (
            lengths[-1] <= max(1e-9 * lengths[0], 1e-13)
            or np.linalg.eigvalsh(variance).min() <= 1e-12 * widest
        ):
            raise InputError(
                f"The HAC matrix is singular {where}. A regressor may vary at too few dates, or "
                "`b` may be too large for this kernel and this number of restrictions. Drop such "
                "a regressor, or lower `b`."
            )
        return float(wald_forms((axes / lengths).T @ contrast, variance)[0, 0])

    def scan(self, window: int, b: Any, trim: Any) -> WaldScan:
        """Return the scan over all dates, if its shortest regimes can be fitted."""
        nobs, b = self.model.series.size, number_between("b", b, 0.0)
        n, rows = len(self.model.names), self.n_restrictions
        sums = n * (n + 2 * rows) if is_wide(n, nobs) else feature_count(n) * (2 * rows + 4)
        self.model.require_searchable(nobs * sums)
        min_size = checks.regime_size(trim, nobs, 1, self.model.p + 1)
        self.model.require_identified((0, min_size), (nobs - min_size, nobs))
        usable_weights(window, min_size / nobs, (b,), self.n_restrictions)
        return WaldScan(self.hypothesis, min_size, window, b)

    def path(self, scan: WaldScan) -> Vector:
        """Return Wald(F) at every date.

        The scan runs forwards and backwards, which round differently. Dates at which the two
        disagree are refitted.
        """
        nobs = self.model.series.size
        path = scan.paths(self.variables)[0]
        again = scan.paths(self.variables[..., ::-1])[0, ::-1]
        with np.errstate(all="ignore"):
            error = np.nan_to_num(np.abs(path - again) / (path + 1e-3), nan=np.inf)
        error[self._unidentified(scan.min_size)] = np.inf
        doubtful = np.flatnonzero(error > 2e-10)
        if doubtful.size * nobs > _REFIT_BUDGET:
            doubtful = np.flatnonzero(error > 1e-5)
        if doubtful.size * nobs > _REFIT_BUDGET:
            raise InputError("The HAC matrix is nearly singular at many dates. Lower b.")
        for position in doubtful:
            path[position] = self.value(self._at(scan, position))
        self.value(self._at(scan, np.argmax(path)))  # This raises if the peak is rounding error.
        return path

    def _unidentified(self, min_size: int) -> Integers:
        """Return the places in a path at which a fixed regressor already makes the tested break.

        There the statistic is 0 / 0, and both scans may round it alike.
        """
        x, p, tested = self.variables[0, :-1], self.model.p, self.hypothesis.restrictions
        if len(x) == p:
            return np.empty(0, dtype=np.int64)
        sums = np.einsum("it,jt->tij", x[:p], x).cumsum(axis=0)[min_size - 1 : -min_size]
        information = sums[..., :p] - sums @ sums.mT + 1e-12 * np.eye(p)
        variances = np.einsum("ri,tij,rj->t", tested, np.linalg.inv(information), tested)
        return np.flatnonzero(variances > 1e8)

    def _at(self, scan: WaldScan, position: Any) -> WaldAtDate:
        return WaldAtDate(self.hypothesis, scan.min_size + int(position), scan.window, (scan.b,))


def _restrictions(given: Any, names: list[str]) -> tuple[Matrix, str]:
    """Return one row a restriction on the breaking coefficients, and a phrase for them."""
    given = names if given is None else given
    listed = list(given) if pd.api.types.is_list_like(given) else [given]
    if listed and all(isinstance(name, str) for name in listed):
        rows = list(dict.fromkeys(names.index(one_of("coefficient", n, names)) for n in listed))
        return np.eye(len(names))[rows], ", ".join(names[row] for row in rows)
    try:
        matrix = np.atleast_2d(np.asarray(given, dtype=float))
    except (TypeError, ValueError):
        matrix = np.empty((0, 0))
    if (
        matrix.ndim != 2
        or matrix.shape[1] != len(names)
        or not matrix.size
        or not np.isfinite(matrix).all()
    ):
        raise InputError(
            f"`restrictions` takes names, or a matrix with the columns {', '.join(names)}."
        )
    if orthonormalise(matrix.copy()) < len(matrix):
        raise InputError(
            "The rows of `restrictions` are linearly dependent. Drop the redundant one."
        )
    return matrix, f"{counted(len(matrix), 'combination')} of {', '.join(names)}"
