"""Turn what a user passes into clean float arrays with labels, or say why that cannot be done."""

import math
from typing import Any

import numpy as np
import pandas as pd

from tsbreaks.data.calendar import label, require_time_order
from tsbreaks.data.columns import Columns, subject
from tsbreaks.data.limits import MAX_OBSERVATIONS, require_few_regressors
from tsbreaks.errors import InputError, counted, number_between

MIN_OBSERVATIONS = 10


def as_series(y: Any, limit: int = MAX_OBSERVATIONS) -> pd.Series:
    """Return `y` as a finite, non-constant float Series. A bare array is labelled 1..T."""
    given = Columns.of(y, "y")
    if len(given.names) != 1:
        raise InputError(
            f"`y` must be one series, but it has {len(given.names)} columns. Choose one, and put "
            "any column of dates in the index."
        )
    values, name = given.values[:, 0], given.names[0]
    if values.size < MIN_OBSERVATIONS:
        raise InputError(
            f"`{name}` has too few observations: {values.size}. At least {MIN_OBSERVATIONS} are "
            "needed."
        )
    if values.size > limit:
        raise InputError(
            f"`{name}` has {values.size:,} observations, over this test's limit of {limit:,}. "
            "Shorten the sample or lower its frequency."
        )
    index = pd.RangeIndex(1, values.size + 1) if given.index is None else given.index
    require_time_order(index, name)
    _require_finite(values, index, f"`{name}`")
    if is_constant(values):
        raise InputError(f"`{name}` is constant, so there is nothing to test.")
    return pd.Series(values, index=index, name=name, copy=False)


def as_regressors(x: Any, argument: str, y: pd.Series) -> tuple[np.ndarray, list[str]]:
    """Return regressors, one a row, and their names. Their labels, if any, must be those of `y`."""
    if x is None:
        return np.empty((0, y.size)), []
    given = Columns.of(x, argument, dummies=True)
    _require_same_dates(given, argument, y)
    require_few_regressors(len(given.names), y.size)
    for column, name in zip(given.values.T, given.names, strict=True):
        _require_finite(column, y.index, subject(name, argument))
        if is_constant(column):
            raise InputError(
                f"{subject(name, argument)} is constant. An intercept is always included: drop it."
            )
    return np.ascontiguousarray(given.values.T), given.names


def standardise(values: np.ndarray) -> tuple[np.ndarray, float, float]:
    """Return (values - centre) / scale, the centre and the scale, safe from overflow."""
    low, high = _extremes(values)
    centre = high / 2 + low / 2
    scale = max(high - centre, centre - low)
    return (values - centre) / scale, centre, scale


def is_constant(values: np.ndarray) -> bool:
    """Whether the values differ by rounding error at most."""
    low, high = _extremes(values)
    return high / 2 - low / 2 <= 1e-15 * max(high, -low)


def is_exact_fit(y: np.ndarray, residuals: np.ndarray) -> bool:
    """Whether residuals, in the units of `y`, are no more than its rounding error."""
    (low, high), (below, above) = _extremes(y), _extremes(residuals)
    return max(above, -below) <= 1e-14 * max(high, -low) + 1e-10 * (high / 2 - low / 2)


def require_noise(y: pd.Series, residuals: np.ndarray, model: str) -> None:
    """Refuse a series that `model` fits exactly."""
    if is_exact_fit(y.to_numpy(), residuals):
        raise InputError(
            f"`{y.name}` is fitted exactly by {model}. Only rounding error is left to test."
        )


def flat_stretch_warnings(y: pd.Series) -> tuple[str, ...]:
    """Warn if the series stands still for 10 observations and a tenth of the sample."""
    values = y.to_numpy()
    moves = values[1:] != values[:-1]
    if values.size - np.count_nonzero(moves) < 10:
        return ()
    starts = np.r_[0, np.flatnonzero(moves) + 1, values.size]
    longest = np.argmax(np.diff(starts))
    start, stop = starts[longest : longest + 2]
    if stop - start < max(10, values.size / 10):
        return ()
    span = f"from {label(y.index[start])} to {label(y.index[stop - 1])}"
    return (
        f"The series does not vary {span}, but the tests assume random errors throughout. Check "
        "the data, or shorten the sample.",
    )


def regime_size(trim: Any, nobs: int, n_breaks: int, least: int, argument: str = "") -> int:
    """Return h = floor(trim T), if `n_breaks` + 1 regimes of h >= `least` observations fit.

    `argument` is the one that sets the number of breaks, if any does.
    """
    size = trimmed(number_between("trim", trim, 0.0, 0.5), nobs)
    if size < least:
        raise InputError(
            f"Too few observations: trim={trim:g} of {nobs} allows regimes of {size}, but this "
            f"model needs {least} in each. Raise `trim` or use a longer sample."
        )
    if (n_breaks + 1) * size > nobs:
        fewer = f", or allow at most {nobs // size - 1} in `{argument}`" if argument else ""
        raise InputError(
            f"Too many breaks: {n_breaks + 1} regimes of {size} observations (trim={trim:g}) do "
            f"not fit into {nobs}. Lower `trim`{fewer}."
        )
    return size


def trimmed(fraction: float, nobs: int) -> int:
    """Return floor(fraction T). In floating point 0.29 * 100 falls short of 29."""
    return math.floor(fraction * nobs + 1e-9)


def _extremes(values: np.ndarray) -> tuple[float, float]:
    """On a short series this takes a quarter of the time of `min` and `max`."""
    return values.item(values.argmin()), values.item(values.argmax())


def _require_same_dates(given: Columns, argument: str, y: pd.Series) -> None:
    index, rows = given.index, len(given.values)
    if index is not None and not y.index.equals(index) and not _both_numbered(index, y.index):
        for ours, theirs in zip(y.index, index, strict=False):
            if type(ours) is not type(theirs) or ours != theirs:
                raise InputError(
                    f"The indexes of `{argument}` and `y` do not match: where `y` has "
                    f"{_describe(ours, theirs)}, `{argument}` has {_describe(theirs, ours)}. "
                    "Align them first, say with pd.concat([y, x], axis=1).dropna()."
                )
    if rows != y.size:
        raise InputError(
            f"`{argument}` has {rows} rows and `y` has {y.size}. "
            "Give one row an observation, over the same dates."
        )


def _both_numbered(theirs: pd.Index, ours: pd.Index) -> bool:
    """Whether pandas numbered one from 0, and we the other from 1."""
    return ours.equals(pd.RangeIndex(1, ours.size + 1)) and theirs.equals(
        pd.RangeIndex(theirs.size)
    )


def _describe(date: Any, other: Any) -> str:
    """Return a label, with its type if that is how it differs from the other."""
    return label(date) if type(date) is type(other) else f"{label(date)} ({type(date).__name__})"


def _require_finite(values: np.ndarray, index: pd.Index, what: str) -> None:
    if np.isfinite(values).all():
        return
    missing = np.isnan(values)
    where = index[missing if missing.any() else np.isinf(values)]
    kind = "missing (NaN) value" if missing.any() else "infinite value"
    listing = ", ".join(label(date) for date in where[:4])
    if len(where) > 4:
        listing += f", ... {label(where[-1])}"
    advice = "fill the gaps, shorten the sample, or drop those dates"
    if missing[: len(where)].all():
        advice = "drop those first dates, which a lag or a difference leaves empty, from all series"
    raise InputError(
        f"{what} has {counted(len(where), kind)}, at {listing}. Tests need an unbroken series: "
        f"{advice}."
    )
