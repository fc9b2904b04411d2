"""Least-squares break dates in a regression, with coefficients and confidence intervals."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, Literal

import numpy as np
import pandas as pd

from tsbreaks.aliases import ArrayLike, Inference, Seed
from tsbreaks.caveats import Caveat, Concern
from tsbreaks.core.compile import Integers, Vector
from tsbreaks.data import checks
from tsbreaks.data.labels import dates_at
from tsbreaks.deferred import later
from tsbreaks.errors import flag, number_between, one_of, whole_number
from tsbreaks.model.diagnostics import Tolerance
from tsbreaks.model.estimate_table import Estimates, RegimeFit, dynamic_ols_note, robust_method
from tsbreaks.model.estimates import (
    Uncertainty,
    bootstrap_estimates,
    information_criteria,
    kernel_precision,
    limit_intervals,
)
from tsbreaks.model.multiple import MultipleProblem
from tsbreaks.model.paths import ssr_path
from tsbreaks.model.regression import Regression
from tsbreaks.model.standard_errors import ordinary_precision
from tsbreaks.null.procedure import DEFAULT_REPLICATIONS, DEFAULT_SEED, Sampling
from tsbreaks.results import BreaksResult

_BOOTSTRAP = (
    "The standard errors come from a bootstrap. It repeats any search for the break dates, and "
    "allows for persistent errors and a changing variance."
)
_ROUGH_DATES = Caveat(
    "With I(1) regressors, the break dates' confidence intervals are approximate. They are too "
    "narrow if the sample is short or the errors are persistent. Compare them with the intervals "
    'from inference="bootstrap".',
    Concern.READING,
)
_STATIC = (
    "The table gives no p-values, because the standard errors are valid only if the I(1) "
    "regressors are strictly exogenous. To estimate by dynamic OLS, which does not need that "
    'assumption, pass leads_lags="bic".'
)


def find_breaks(
    y: ArrayLike,
    x: ArrayLike | None = None,
    *,
    n_breaks: int | Literal["bic", "lwz"],
    fixed: ArrayLike | None = None,
    z: ArrayLike | None = None,
    z_fixed: ArrayLike | None = None,
    intercept_breaks: bool = True,
    leads_lags: int | Literal["bic"] | None = None,
    trim: float = 0.15,
    max_breaks: int | None = None,
    confidence: float = 0.95,
    serial_correction: bool = False,
    inference: Inference = "standard",
    replications: int = DEFAULT_REPLICATIONS,
    seed: Seed = DEFAULT_SEED,
) -> BreaksResult:
    """Date the breaks in a regression by least squares.

    The dates minimise the sum of squared residuals, as in Bai and Perron (2003), and their
    confidence intervals follow Bai (1997). The search finds the global minimum, with one exception.
    If there are three or more breaks and some coefficients are fixed, the search is iterative and
    can stop at a local minimum.

    Parameters
    ----------
    y : array_like
        The dependent series, in time order.
    x : array_like, optional
        Stationary regressors whose coefficients break. An intercept is always included.
    n_breaks : int or {"bic", "lwz"}
        The number of breaks, or the criterion that chooses it.
    fixed : array_like, optional
        Stationary regressors whose coefficients do not break.
    z, z_fixed, intercept_breaks, leads_lags
        As in `multiple_breaks`. The coefficients of the leads and lags are not reported.
    trim : float
        Each regime has at least ``floor(trim * T)`` observations.
    max_breaks : int, optional
        The largest number of breaks that a criterion may choose. By default 5, or as many as fit.
    confidence : float
        The confidence level of the dates' intervals. These let the regressors' moments and the
        error variance differ between regimes. With I(1) regressors they are approximate.
    serial_correction : bool
        Make the standard errors and intervals robust to serial correlation and heteroskedasticity.
        The errors of dynamic OLS are usually serially correlated.
    inference : {"standard", "bootstrap"}
        "standard" gives Bai's intervals and least-squares standard errors. "bootstrap" takes both
        from a bootstrap that repeats the search, and allows for persistent errors and a changing
        variance.
    replications, seed : int
        The number of replications and the seed for the bootstrap.

    Returns
    -------
    BreaksResult

    References
    ----------
    Bai (1997); Bai and Perron (2003).

    Examples
    --------
    >>> result = tb.find_breaks(tb.example("nile"), n_breaks="bic")
    >>> result.break_dates, result.confidence_intervals
    ((1898,), ((1895, 1902),))
    """
    sampling = Sampling.of(inference, replications, seed)
    given = {"z": z, "x": x, "z_fixed": z_fixed, "fixed": fixed}
    problem = MultipleProblem.of(y, given, leads_lags, intercept_breaks=intercept_breaks)
    model = problem.model
    confidence = number_between("confidence", confidence, 0.0, 1.0)
    robust = flag("serial_correction", serial_correction)
    settings: dict[str, Any] = {"trimming": trim, "confidence": confidence}

    most, min_size = _room(model, n_breaks, max_breaks, trim)
    partitions, ssrs = model.search(min_size, max(most, 1))
    chosen, criteria = most, {}
    if isinstance(n_breaks, str):
        criteria = information_criteria(model, ssrs, n_breaks)
        chosen = min(criteria, key=criteria.__getitem__)
        settings["number_of_breaks"] = f"chosen by {n_breaks.upper()} from 0 to {most}"
    dates, residuals = partitions[chosen], _residuals(model, partitions, ssrs, chosen)

    fit = _Fit(problem, dates, residuals, min_size, confidence, sampling, robust)
    if problem.leads_lags is not None:
        settings["leads_and_lags"] = problem.leads_lags
    settings["standard_errors"] = fit.method()
    scale = float(model.scales[-1])
    return BreaksResult(
        title="Least-squares break dates",
        series=problem.series,
        lost=problem.lost,
        break_obs=problem.break_obs(dates),
        fitted=later(fit.fitted),
        ssr=float(residuals @ residuals) * scale * scale,
        coefficients=later(fit.by_regime, "coefficients"),
        standard_errors=later(fit.by_regime, "errors"),
        estimator=fit.estimates,
        scan=partial(ssr_path, model, min_size) if chosen == 1 else None,
        confidence_intervals=later(fit.intervals),
        criteria=criteria,
        settings=settings,
        warnings=later(fit.warnings),
    )


@dataclass(frozen=True)
class _Fit:
    """The regression at the chosen dates. Its figures are computed when they are first needed."""

    problem: MultipleProblem
    dates: Integers
    residuals: Vector
    min_size: int
    confidence: float
    sampling: Sampling
    robust: bool

    def method(self) -> str:
        """Say how the standard errors are made. A bootstrap runs now, under the user's options."""
        if self._bootstraps():
            return self._figures[1].method
        return "HAC" if self.robust else "ordinary"

    def fitted(self) -> pd.Series:
        return self.problem.model.fitted(self.residuals).reindex(self.problem.series.index)

    def by_regime(self, figure: str) -> pd.DataFrame:
        regimes = pd.RangeIndex(1, self.dates.size + 2, name="regime")
        names = pd.Index(self.problem.static.names, object)
        return pd.DataFrame(getattr(self._figures[0], figure), regimes, names)

    def intervals(self) -> tuple[tuple[Any, ...], ...]:
        index = self.problem.model.series.index
        return tuple(dates_at(index, own) for own in self._figures[1].intervals)

    def estimates(self) -> Estimates:
        problem, searched = self.problem, not self.sampling.bootstrap
        table = self._figures[0].table(problem.model, self.dates, searched=searched)
        if problem.leads_lags is not None:
            return table.with_notes(dynamic_ols_note(problem.leads_lags))
        return table.without_pvalues(_STATIC) if problem.integrated else table

    def warnings(self) -> list[str]:
        model, fit = self.problem.model, (self.dates, self.residuals)
        tolerance, integrated = Tolerance(0.005 if self.robust else 0.0), self.problem.integrated
        return [
            *model.regime_warnings(*fit, self.min_size),
            *self._figures[1].warnings,
            *model.data_warnings(*fit, self.sampling, tolerance, integrated, self.min_size),
        ]

    def _bootstraps(self) -> bool:
        return self.sampling.bootstrap and bool(self.residuals.any())

    @cached_property
    def _figures(self) -> tuple[RegimeFit, Uncertainty]:
        """The coefficients with their standard errors, and the dates' intervals."""
        model, dates, residuals = self.problem.model, self.dates, self.residuals
        integrated, shown = bool(self.problem.integrated), len(self.problem.static.names)
        if self._bootstraps():
            fit = RegimeFit.of(model, dates, residuals, ordinary_precision, shown)
            doubt = bootstrap_estimates(model, dates, self.min_size, self.confidence, self.sampling)
            errors = np.where(np.isnan(fit.errors), np.nan, doubt.errors[:, :shown])
            return RegimeFit(fit.coefficients, errors, fit.degrees, _BOOTSTRAP), doubt
        hac = robust_method(model) if integrated else kernel_precision
        precision = hac if self.robust else ordinary_precision
        fit = RegimeFit.of(model, dates, residuals, precision, shown)
        options = {"robust": self.robust, "integrated": integrated}
        intervals = limit_intervals(model, dates, residuals, self.confidence, **options)
        warnings: list[str] = [_ROUGH_DATES] if integrated and intervals else []
        return fit, Uncertainty(fit.errors, intervals, self.method(), warnings)


def _room(model: Regression, n_breaks: Any, max_breaks: Any, trim: Any) -> tuple[int, int]:
    """Return the most breaks to search for, and the least length of a regime."""
    nobs, least, argument = model.series.size, model.p + 1, "max_breaks"
    if not isinstance(n_breaks, str):
        most, argument = whole_number("n_breaks", n_breaks), "n_breaks"
    elif one_of("criterion in `n_breaks`", n_breaks, ["bic", "lwz"]) and max_breaks is None:
        most = model.usual_max_breaks(trim)
    else:
        most = whole_number("max_breaks", max_breaks, 1)
    return most, checks.regime_size(trim, nobs, most, least, argument)


def _residuals(model: Regression, partitions: list[Integers], ssrs: Vector, chosen: int) -> Vector:
    """Return the residuals of the chosen partition, unless rounding error placed its dates."""
    residuals = model.residuals(partitions[chosen])
    if not model.fits_exactly(residuals):
        model.require_precision(residuals, ssrs[chosen])
        return residuals
    # An exact fit has meaningful dates, unless a fit with one break fewer is exact too.
    model.require_noise(model.residuals(partitions[chosen - 1]), chosen - 1)
    return 0.0 * residuals
