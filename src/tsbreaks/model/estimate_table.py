"""The table of a result's coefficients, and the fits that fill it.

Dates count the observations up to each break. Every builder is a module-level function, so that
``functools.partial`` of it can be a result's `estimator`.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple

import numpy as np
import pandas as pd
import scipy

from tsbreaks.core.compile import Integers, Matrix, Vector
from tsbreaks.core.trend.broken import BREAK_KINDS, LEVEL, SLOPE, sample_trend
from tsbreaks.data import checks
from tsbreaks.data.calendar import label
from tsbreaks.display.summary import CaptionedTable, number
from tsbreaks.errors import InputError, counted, number_between
from tsbreaks.model.standard_errors import (
    Precision,
    influence_of,
    ordinary_precision,
    robust_precision,
)

if TYPE_CHECKING:
    from tsbreaks.model.regression import Regression

SEARCHED = (
    "The standard errors treat the estimated break dates as known, and assume that the breaks "
    "exist."
)
_PICKED = (
    "A change at an estimated date has no p-value, because the search chose the date at which "
    "the change looks largest."
)
_JOINED = (
    "Where only the slope breaks, the standard errors allow for the estimation of the break "
    "date. They treat any other date as known, and assume that the breaks exist."
)
_SPURIOUS = (
    "The table gives no p-values. If the series has a unit root, a search finds breaks where "
    "there are none, and the confidence intervals are then too narrow."
)
_UNIT_ROOT = (
    "The standard errors assume that the errors have a unit root. The level of such a series "
    "cannot be estimated consistently, so the intercept has no standard error."
)


class Estimates(pd.DataFrame):
    """A DataFrame of coefficients, with the columns term, regime, estimate, se, t and pvalue.

    A regime is 1, 2, ... or "all". A standard error or p-value that would not be valid is NaN.
    A selection from the table is a plain DataFrame.

    Attributes
    ----------
    notes : tuple of str
        How the standard errors were computed, and where they are not valid.
    degrees : numpy.ndarray
        The degrees of freedom of each t ratio. They are infinite if it is taken to be normal.
    """

    _metadata: ClassVar[list[str]] = ["notes", "degrees"]
    notes: tuple[str, ...] = ()
    degrees: Any = np.inf

    def conf_int(self, alpha: float = 0.05) -> pd.DataFrame:
        """Return each coefficient's confidence interval of level 1 - `alpha`."""
        margin = self["se"] * scipy.special.stdtrit(
            self.degrees, 1 - number_between("alpha", alpha, 0, 1) / 2
        )
        bounds = {"lower": self["estimate"] - margin, "upper": self["estimate"] + margin}
        return self[["term", "regime"]].assign(**bounds)

    def by_regime(self) -> pd.DataFrame:
        """Return one row a term and one column a regime, as "estimate (standard error)"."""
        cells = [
            number(estimate) + ("" if np.isnan(se) else f" ({number(se)})")
            for estimate, se in zip(self["estimate"], self["se"], strict=True)
        ]
        columns = ["all regimes" if own == "all" else f"regime {own}" for own in self["regime"]]
        table = pd.DataFrame("", self["term"].unique(), list(dict.fromkeys(columns)))
        for term, column, cell in zip(self["term"], columns, cells, strict=True):
            table.loc[term, column] = cell
        return table.reset_index(names="term")

    def to_latex(self, *args: Any, by_regime: bool = False, **options: Any) -> Any:
        """Return the table and its notes as LaTeX that needs no package.

        With `by_regime`, each regime has a column. With any other argument, pandas does the work.
        """
        if args or options:
            return (self.by_regime() if by_regime else pd.DataFrame(self)).to_latex(
                *args, **options
            )
        return (
            CaptionedTable(self.by_regime() if by_regime else self, notes=self.notes).latex() + "\n"
        )

    def with_notes(self, *notes: str) -> "Estimates":
        """Return a copy that has these notes too."""
        table = Estimates(self.copy())
        table.notes, table.degrees = (*self.notes, *notes), self.degrees
        return table

    def without_pvalues(self, reason: str, terms: Iterable[str] | None = None) -> "Estimates":
        """Return a copy without p-values for `terms`, or for any term, and with the `reason`."""
        table = self.with_notes(reason)
        invalid = self["term"].isin(self["term"] if terms is None else list(terms))
        table["pvalue"] = self["pvalue"].mask(invalid)
        return table

    def without_errors(self, reason: str) -> "Estimates":
        """Return the estimates alone, with the `reason` that their standard errors are invalid."""
        return from_arrays(self["term"], self["regime"], self["estimate"], np.nan, notes=[reason])

    def shown(self, heading: str) -> CaptionedTable:
        """Return the table of a summary, with statsmodels' headings and 95% intervals."""
        names = {"estimate": "coef", "se": "std err", "pvalue": "P>|t|"}
        bounds = self.conf_int()
        frame = self.rename(columns=names).assign(
            **{"[0.025": bounds["lower"], "0.975]": bounds["upper"]}
        )
        return CaptionedTable(frame, heading, self.notes)


def from_arrays(
    terms: Iterable[str],
    regimes: Iterable[int | str],
    estimates: Any,
    errors: Any,
    *,
    valid: Any = True,
    degrees: Any = np.inf,
    notes: Iterable[str] = (),
) -> Estimates:
    """Return the table. `valid` marks the rows that get a p-value, from Student's t."""
    values = np.asarray(estimates, dtype=float)
    errors = np.broadcast_to(np.asarray(errors, dtype=float), values.shape)
    degrees = np.broadcast_to(np.asarray(degrees, dtype=float), values.shape).copy()
    ratios = values / np.where(errors > 0.0, errors, np.nan)
    columns = {"term": list(terms), "regime": pd.Series(list(regimes), dtype=object)}
    columns |= {"estimate": values, "se": errors, "t": ratios}
    table = Estimates(
        columns
        | {"pvalue": np.where(valid, 2 * scipy.special.stdtr(degrees, -abs(ratios)), np.nan)}
    )
    table.notes, table.degrees = tuple(notes), degrees
    return table


class RegimeFit(NamedTuple):
    """Figures in the user's units, at [regime, regressor]. Fixed coefficients repeat."""

    coefficients: Matrix
    errors: Matrix
    degrees: Matrix
    note: str

    @classmethod
    def of(
        cls,
        model: "Regression",
        dates: Integers,
        residuals: Vector,
        method: Callable[[Matrix, Matrix, Vector], Precision],
        reported: int | None = None,
    ) -> "RegimeFit":
        """Fit at `dates`, and keep the first `reported` regressors."""
        weights, basis = model.influence(dates)
        weights = weights[:, :reported]
        shape = weights.shape[:2]
        precision = method(weights.reshape(-1, residuals.size), basis, residuals)
        units = np.where(weights.any(axis=2), model.scales[-1] / model.scales[: shape[1]], np.nan)
        coefficients = weights @ model.values * units
        coefficients[:, model.intercept] += model.centres[-1]
        errors = precision.errors.reshape(shape) * units
        return cls(coefficients, errors, precision.degrees.reshape(shape), precision.note)

    def table(self, model: "Regression", dates: Integers, *, searched: bool) -> Estimates:
        """Return each regime's own coefficients, and then the fixed ones."""
        regimes, count = self.coefficients.shape
        cells = [(row, column) for row in range(regimes) for column in range(model.p)]
        cells += [(0, column) for column in range(model.p, count)]
        at = tuple(np.transpose(cells))
        notes = [regime_spans(model.series.index, dates), self.note, SEARCHED]
        return from_arrays(
            [model.names[column] for _, column in cells],
            [row + 1 if column < model.p else "all" for row, column in cells],
            self.coefficients[at],
            self.errors[at],
            degrees=self.degrees[at],
            notes=notes[: 2 + searched] if dates.size else [self.note],
        )


def regression_estimates(
    model: "Regression",
    dates: Sequence[int] | np.ndarray = (),
    *,
    robust: bool = True,
    searched: bool = True,
    reported: int | None = None,
) -> Estimates:
    """Return the least-squares coefficients in each regime, in the user's units.

    `searched` says that the dates were estimated. Only the first `reported` regressors are listed.
    """
    counts = np.array(dates, dtype=np.int64)
    method = robust_method(model) if robust else ordinary_precision
    fit = RegimeFit.of(model, counts, model.residuals(counts), method, reported)
    return fit.table(model, counts, searched=searched)


def robust_method(model: "Regression") -> Callable[[Matrix, Matrix, Vector], Precision]:
    """Choose standard errors.

    If a regressor is a lag of y, least squares itself needs uncorrelated errors, so they allow only
    for heteroskedasticity.
    """
    return partial(robust_precision, serial=not model.design.own_lags)


def cointegrating_estimates(
    static: "Regression",
    integrated: list[str],
    *,
    n_breaks: int = 1,
    dates: Sequence[int] | None = None,
    searched: bool = True,
    trim: float = 0.15,
    leads_lags: int | Literal["bic"] | None = None,
) -> Estimates:
    """Return the cointegrating vector in each regime, by dynamic OLS.

    `static` has no leads and lags, and `integrated` names its I(1) regressors. `dates` count from
    its first observation. Without them, `n_breaks` dates are found by least squares. Unless
    `leads_lags` is a number, it is chosen in the regression with the breaks.
    """
    from tsbreaks.model.dynamic_ols import dynamic_ols_at  # slow to import

    if dates is None:
        least = checks.regime_size(trim, static.series.size, n_breaks, static.p + 1)
        dates = static.search(least, max(n_breaks, 1))[0][n_breaks].tolist()
    try:
        model, order = dynamic_ols_at(static, integrated, dates, leads_lags)
    except InputError:
        return regression_estimates(static, dates).without_errors(
            "These are static least-squares estimates, because dynamic OLS cannot be fitted to "
            "this sample. No standard errors are given, since they would not be valid."
        )
    counts = np.array(dates, dtype=np.int64) - order - 1
    table = regression_estimates(model, counts, searched=searched, reported=len(static.names))
    return table.with_notes(dynamic_ols_note(order))


def dynamic_ols_note(order: int) -> str:
    """Return the note on the leads and lags."""
    shifts = f", with {counted(order, 'lead')} and {counted(order, 'lag')}" if order else ""
    return (
        "The estimates are by dynamic OLS, and assume that the series are cointegrated. The "
        f"regression also has the I(1) regressors' current differences{shifts}."
    )


def trend_estimates(
    series: pd.Series,
    breaks: Sequence[str] = (),
    dates: Sequence[int] = (),
    *,
    linear: bool,
    fixed: tuple[Matrix, list[str]] | None = None,
    searched: bool = True,
    unit_root: bool = False,
) -> Estimates:
    """Return each regime's intercept and slope, and the changes at each break, by least squares.

    Each of `breaks` is "level", "slope" or "both". Time counts from 1. `fixed` holds regressors in
    the user's units, one a row, and their names. `unit_root` says whether the errors may have a
    unit root.
    """
    order = np.argsort(dates)
    counts = np.array(dates, dtype=np.int64)[order]
    kinds = np.array([BREAK_KINDS[name] for name in breaks], dtype=np.int64)[order]
    design = sample_trend(series.size, linear, kinds, counts)
    unit = iter(np.eye(len(design)))
    intercept, slope = next(unit), next(unit) if linear else np.zeros(len(design))
    bends = bool((kinds & SLOPE).any()) or not counts.size
    rows: list[tuple[str, int | str, Vector]] = [("const", 1, intercept)]
    rows += [("trend", 1, slope)] * bends
    for regime, (kind, count) in enumerate(zip(kinds, counts, strict=True), 2):
        step, bend = (next(unit) if kind & own else 0.0 * slope for own in (LEVEL, SLOPE))
        intercept, slope = intercept + step - count * bend, slope + bend
        rows += [("const", regime, intercept)] + [("trend", regime, slope)] * bends
        rows += [("change in level", regime, step), ("change in slope", regime, bend)]
    rows += [("trend", "all", slope)] * (not bends)
    rows = [row for row in rows if row[2].any()]
    # Where the two lines meet, the estimated date is too imprecise to be taken as known.
    joints = counts[(kinds == SLOPE) & searched]
    steps = (np.arange(series.size) >= joints[:, None]).astype(float)
    table = combination_estimates(
        series, design, rows, fixed, unit_root=unit_root, derivatives=steps
    )
    if not counts.size:
        return table
    table.notes = (regime_spans(series.index, counts), *table.notes)
    if not searched:
        return table
    table = table.with_notes(_JOINED if joints.size else SEARCHED)
    if unit_root:
        return table.without_pvalues(_SPURIOUS)
    return table.without_pvalues(_PICKED, ["change in level", "change in slope"])


def combination_estimates(
    series: pd.Series,
    design: Matrix,
    rows: Sequence[tuple[str, int | str, Vector]],
    fixed: tuple[Matrix, list[str]] | None = None,
    *,
    unit_root: bool = False,
    derivatives: Matrix | None = None,
) -> Estimates:
    """Return linear combinations of a trend's coefficients, and the coefficients of `fixed`.

    The first regressor in `design` is the intercept. Each of `rows` has a term, a regime, and the
    combination's weight on each regressor. `derivatives` are those of the trend by any nonlinear
    parameters, whose estimation then counts in the standard errors.
    """
    others, names = fixed or (np.empty((0, series.size)), [])
    terms, regimes, on_trend = (list(own) for own in zip(*rows, strict=True))
    values, centre, scale = checks.standardise(series.to_numpy())
    sizes = np.abs(others).max(axis=1)
    design = np.vstack([design, others / sizes[:, None]])
    combinations = np.eye(len(design))[len(design) - len(names) :]
    combinations = np.vstack([np.pad(on_trend, [(0, 0), (0, len(names))]), combinations])
    units, on_level = scale / np.append(np.ones(len(terms)), sizes), combinations[:, 0]
    estimates = combinations @ influence_of(design)[0] @ values * units + centre * on_level

    linearised = design if derivatives is None else np.vstack([design, derivatives])
    influence, basis = influence_of(linearised)
    weights = combinations @ influence[: len(design)]
    if unit_root:  # A weighted sum of the errors is a weighted sum of their differences.
        tails = np.cumsum(weights[:, :0:-1], axis=1)[:, ::-1]
        precision = robust_precision(tails, influence_of(np.diff(linearised))[1], np.diff(values))
    else:
        precision = robust_precision(weights, basis, values)
    return from_arrays(
        terms + names,
        regimes + ["all"] * len(names),
        estimates,
        np.where(unit_root & (on_level != 0.0), np.nan, precision.errors * units),
        degrees=precision.degrees,
        notes=[precision.note, *[_UNIT_ROOT] * unit_root],
    )


def regime_spans(index: pd.Index, dates: Iterable[int]) -> str:
    """Return the note that gives each regime's first and last date."""
    starts, stops = [0, *dates], [*dates, index.size]
    spans = [
        f"{number} is {label(index[start])} to {label(index[stop - 1])}"
        for number, (start, stop) in enumerate(zip(starts, stops, strict=True), 1)
    ]
    return f"Regime {'; regime '.join(spans)}."
