"""A user's regression with I(1) and I(0) regressors, made ready for tests of multiple breaks."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from tsbreaks.core.compile import Integers, Matrix
from tsbreaks.data import checks
from tsbreaks.data.limits import MAX_SEARCH_OBSERVATIONS
from tsbreaks.errors import InputError, counted, flag, whole_number
from tsbreaks.model.dynamic_ols import dynamic_ols, endogenous_design
from tsbreaks.model.estimate_table import Estimates, cointegrating_estimates, regression_estimates
from tsbreaks.model.regression import Regression, Regressors
from tsbreaks.null.bootstrap import Scheme
from tsbreaks.null.break_laws import Case
from tsbreaks.null.procedure import Procedure, Sampling
from tsbreaks.statistic.base import Statistic
from tsbreaks.statistic.regression import KnownBreaks, SearchedBreaks
from tsbreaks.statistic.sup_f import AtKeptDates, RegimeSupF, Sequential, SupF


@dataclass(frozen=True)
class MultipleProblem:
    """`series` and `static` have the whole sample. `model` adds any leads and lags."""

    series: pd.Series
    static: Regression
    model: Regression
    case: Case
    integrated: list[str]
    leads_lags: int | None
    order_given: bool  # by the user, and not by BIC

    @classmethod
    def of(
        cls,
        y: Any,
        given: dict[str, Any],
        leads_lags: Any = None,
        *,
        intercept_breaks: bool = True,
        trending: bool = False,
        all_break: bool = False,
    ) -> "MultipleProblem":
        """`given` holds the user's z, x, z_fixed and fixed, in this order and by their names."""
        series = checks.as_series(y, MAX_SEARCH_OBSERVATIONS)
        z, x, z_fixed, x_fixed = (checks.as_regressors(v, k, series) for k, v in given.items())
        intercept_breaks = flag("intercept_breaks", intercept_breaks)
        if flag("two_step", all_break):
            dummies = _are_dummies(x_fixed[0])
            z, z_fixed, intercept_breaks = _joined(z, z_fixed), _some(z_fixed, False), True
            x, x_fixed = _joined(x, _some(x_fixed, ~dummies)), _some(x_fixed, dummies)
        trending, integrated = flag("trending", trending), z[1] + z_fixed[1]
        if not (intercept_breaks or z[1] or x[1]):
            raise InputError(
                "Nothing may break, since every coefficient is held fixed. Pass `z` or `x`, or "
                "let the intercept break."
            )
        if not integrated and (trending or leads_lags is not None):
            raise InputError(
                "`trending` and `leads_lags` concern I(1) regressors: pass `z` or `z_fixed`."
            )
        static = Regression.of(
            series, [z, x], [z_fixed, x_fixed], intercept_breaks=intercept_breaks
        )
        model, order = static, None
        if leads_lags is not None:
            model, order = dynamic_ols(static, integrated, leads_lags)
        x_mean = 0.0 if intercept_breaks else _standardised_mean(x[0])
        case = Case(len(z_fixed[1]), len(z[1]), len(x[1]), intercept_breaks, trending, x_mean)
        return cls(series, static, model, case, integrated, order, leads_lags != "bic")

    @property
    def lost(self) -> tuple[int, int]:
        return (0, 0) if self.leads_lags is None else (self.leads_lags + 1, self.leads_lags)

    @property
    def holds_some_fixed(self) -> bool:
        """Whether a coefficient may not break, other than a dummy's or that of a lead or lag."""
        added = 0 if self.leads_lags is None else (2 * self.leads_lags + 1) * len(self.integrated)
        fixed = self.model.variables[self.model.p : -1 - added]
        return not (self.case.intercept_breaks and _are_dummies(fixed).all())

    def statistic(self, max_breaks: Any, trim: Any, *, corrected: bool) -> SupF:
        model, nobs = self.model, self.model.series.size
        estimable = (nobs - len(model.names) - 5) // model.p
        if max_breaks is None:
            max_breaks = max(min(model.usual_max_breaks(trim), estimable), 1)
        most = whole_number("max_breaks", max_breaks, 1)
        min_size = checks.regime_size(trim, nobs, most, model.p + 1, "max_breaks")
        if most > estimable:
            advice = "Lower `max_breaks`." if most > 1 else "Drop a regressor."
            raise InputError(f"Too few observations for {counted(most, 'break')}. {advice}")
        case = self.case
        return SupF(model.design, min_size, most, case.intercept_breaks, corrected, case.p_b)

    def search(self, statistic: SupF) -> list[Integers]:
        """Return the best dates for each number of breaks, unless rounding error placed them."""
        partitions, ssrs = self.model.search(statistic.min_size, statistic.max_breaks)
        for k in range(1, statistic.max_breaks + 1):
            residuals = self.model.residuals(partitions[k])
            self.model.require_noise(residuals, k)
            self.model.require_precision(residuals, ssrs[k])
        return partitions

    def procedure(self, statistic: SupF, sampling: Sampling) -> Procedure:
        """Return the tests of no break, with UDmax as the one that decides."""
        model, design = self.model, self.model.design
        if self.leads_lags is None:
            design = endogenous_design(model, self.integrated)
        counts = range(1, statistic.max_breaks + 1)
        alternatives = tuple(SearchedBreaks(design, k, statistic.min_size) for k in counts)
        scheme = model.scheme(KnownBreaks(design), alternatives, statistic.min_size)
        shifted = model.shift_after(design.nobs // 2)
        test = Procedure(statistic, scheme, model.values, sampling, statistic.max_breaks, shifted)
        return self._checked(test, statistic, statistic, statistic.max_breaks)

    def with_breaks_kept(
        self, no_break: Procedure, statistic: Sequential, kept: Integers
    ) -> Procedure:
        """Return a sequential test, whose bootstrap simulates from the fit with k breaks."""
        assert isinstance(no_break.scheme, Scheme)
        fits = no_break.scheme.alternatives
        scheme = replace(
            no_break.scheme, null=fits[statistic.k - 1], alternatives=fits[statistic.k :]
        )
        regimes = pairwise([0, *kept, self.model.series.size])
        start, stop = max(regimes, key=lambda regime: regime[1] - regime[0])
        shifted = self.model.shift_after((start + stop) // 2)
        test = replace(no_break, statistic=statistic, scheme=scheme, column=0, shifted=shifted)
        return self._checked(test, statistic.sup_f, AtKeptDates(statistic, kept), 2)

    def _checked(self, test: Procedure, sup_f: SupF, held: Statistic, fits: int) -> Procedure:
        """Add a short-sample check to Bai and Perron's test. The other test is conservative."""
        if not isinstance(sup_f, RegimeSupF):
            return test
        model = self.model
        cost = 8 * fits * model.series.size * len(model.names)
        return test.checked(model.adequacy(sup_f.min_size), cost, held)

    def break_obs(self, dates: Integers) -> tuple[int, ...]:
        """Return dates as counts from the start of the whole sample."""
        return tuple((dates + self.lost[0]).tolist())

    def fitted(self, dates: Integers) -> pd.Series:
        return self.model.fitted(self.model.residuals(dates)).reindex(self.series.index)

    def estimates(self, dates: Integers, *, robust: bool) -> Estimates:
        """Return the coefficients. With I(1) regressors they are by dynamic OLS, and robust."""
        if not self.integrated:
            return regression_estimates(self.model, dates, robust=robust)
        order = self.leads_lags if self.order_given else None
        return cointegrating_estimates(
            self.static, self.integrated, dates=self.break_obs(dates), leads_lags=order
        )

    def rank_warnings(self, partitions: list[Integers], min_size: int) -> list[str]:
        """Warn of collinearity within a regime, which the null distribution rules out."""
        model, nobs = self.model, self.model.series.size
        shortest_ends = np.array([min_size, nobs - min_size])
        bounds = ([0, *dates, nobs] for dates in [shortest_ends, *partitions])
        spans = [span for own in bounds for span in pairwise(own) if span[1] - span[0] > model.p]
        try:
            model.require_identified(*spans)
        except InputError as error:
            return [
                f"{error} As the model stands, the break dates are right, but the p-values "
                "are too large."
            ]
        return []


def _are_dummies(rows: Matrix) -> np.ndarray:
    return np.array([np.unique(row).size == 2 for row in rows], dtype=bool)


def _joined(first: Regressors, second: Regressors) -> Regressors:
    return np.concatenate([first[0], second[0]]), first[1] + second[1]


def _some(block: Regressors, kept: Any) -> Regressors:
    rows = np.flatnonzero(np.broadcast_to(kept, len(block[1])))
    return block[0][rows], [block[1][row] for row in rows]


def _standardised_mean(x: Matrix) -> float:
    """Return the Mahalanobis distance of the regressors' mean from zero, to three digits."""
    if not len(x):
        return 0.0
    x = x / np.abs(x).max(axis=1, keepdims=True)
    mean = x.mean(axis=1)
    return float(f"{np.sqrt(mean @ np.linalg.solve(np.atleast_2d(np.cov(x)), mean)):.3g}")
