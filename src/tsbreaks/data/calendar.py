"""What an index says about time: each observation's period, their order, and any gaps."""

import contextlib

import numpy as np
import pandas as pd

from tsbreaks.data import dates
from tsbreaks.errors import InputError

_MONTHS_IN = {"Y": 12, "Q": 3, "M": 1}
_DAY = 86_400
# Markets and offices close for up to this many days.
_LONGEST_HOLIDAY = 10


def label(date: object) -> str:
    """Return a date as text, without a time of day that says nothing."""
    return str(date).removesuffix(" 00:00:00")


def as_calendar(index: pd.Index) -> pd.PeriodIndex | pd.DatetimeIndex | None:
    """Return the labels as periods or times, or None if they are not dates beyond doubt."""
    if isinstance(index, pd.CategoricalIndex):
        index = pd.Index(index.tolist())
    if isinstance(index, pd.PeriodIndex | pd.DatetimeIndex):
        return index
    if index.inferred_type in ("date", "datetime", "datetime64"):
        with contextlib.suppress(ValueError):
            return pd.DatetimeIndex(index)
        with contextlib.suppress(ValueError):  # Before pandas 3, dates before 1677 need this unit.
            return pd.DatetimeIndex(index, dtype="datetime64[us]")
        return pd.to_datetime(index, utc=True)  # offsets that change with the season
    if index.inferred_type == "period":
        return pd.PeriodIndex(index)
    if index.dtype.kind in "iuf" and index.min() < 1000:  # row numbers, most likely
        return None
    readings = [r for r in _readings(index) if r.is_monotonic_increasing and r.is_unique]
    if readings and all(reading.equals(readings[0]) for reading in readings):
        return readings[0]
    return None


def own_periods(times: pd.DatetimeIndex) -> pd.PeriodIndex | None:
    """Return the calendar year, quarter, month or day that each time stands for, if one does.

    A week's label may open or close it, and so may a year's that falls in June: they have none.
    """
    times = times.tz_localize(None)
    months = _months_apart(times)
    for frequency, length in _MONTHS_IN.items():
        position = (times.month - 1) % length
        opens = (position == 0) & (times.day <= 7)
        closes = (position == length - 1) & (times.day > 21)
        if months == length and (length == 1 or opens.all() or closes.all()):
            return times.to_period(frequency)
    days = times.to_period("D")
    return days if days.is_unique else None


def require_time_order(index: pd.Index, name: str) -> None:
    """Refuse an index that repeats a date or does not run forwards."""
    if isinstance(index, pd.MultiIndex):
        raise InputError(f"`{name}` has a MultiIndex. Select one series, indexed by date.")
    if isinstance(index, pd.RangeIndex) and index.step > 0:
        return
    if index.hasnans:
        raise InputError(f"`{name}` has no date in row {np.argmax(index.isna()) + 1}.")
    if not index.is_unique:
        raise InputError(f"`{name}` repeats the date {label(index[index.duplicated()][0])}.")
    if isinstance(index, pd.CategoricalIndex):
        index = pd.Index(index.tolist())
    if index.inferred_type == "string":
        if not _text_runs_forwards(index):
            raise InputError(
                f"`{name}` is not in time order: its dates are text, from {index[0]} to "
                f"{index[-1]}. Convert them with pd.to_datetime, and then call sort_index()."
            )
    elif not index.is_monotonic_increasing:
        raise InputError(f"`{name}` is not in time order. Call sort_index() first.")


def index_warnings(index: pd.Index) -> list[str]:
    """Warn of skipped periods, and of text labels whose order could not be checked."""
    if isinstance(index, pd.RangeIndex):
        return []
    calendar = as_calendar(index)
    if calendar is None and index.inferred_type == "string":
        if _readings(index) or not index.str.contains(r"\d\d").all():
            return []
        return [
            f"Labels like {index[0]} were not understood as dates, so the observations are "
            "taken to run from the oldest to the newest, without gaps."
        ]
    if calendar is None and index.dtype.kind not in "iu":
        return []
    skipped = _skipped(index if calendar is None else calendar)
    if not skipped.any():
        return []
    widest, total = np.argmax(skipped), int(skipped.sum())
    return [
        f"The dates skip {total} {'period' if total == 1 else 'periods'}, with the widest gap "
        f"between {label(index[widest])} and {label(index[widest + 1])}. The test takes the "
        "observations as consecutive, so a gap can be mistaken for a break."
    ]


def _skipped(index: pd.Index) -> np.ndarray:
    """Return how many observations are absent after each one, at the usual spacing."""
    if isinstance(index, pd.DatetimeIndex) and _months_apart(index):
        index = index.tz_localize(None).to_period("M")
    if isinstance(index, pd.PeriodIndex) and index.freqstr[0] in "YAQMW":
        index = pd.Index(index.asi8)
    holiday = 0
    if isinstance(index, pd.PeriodIndex | pd.DatetimeIndex):
        if (index.day_of_week < 5).mean() > 0.78:  # closed on some day of the week
            holiday = _LONGEST_HOLIDAY * _DAY
        # Before pandas 3, `to_timestamp` fails for dates before 1677.
        is_period = isinstance(index, pd.PeriodIndex)
        times = index.asfreq("us", "start") if is_period else index.as_unit("us")
        index = pd.Index(times.asi8 / 1e6)
    steps = np.diff(index.to_numpy())
    usual = np.quantile(steps, 0.5, method="lower")
    skipped = np.maximum(np.round(steps / usual) - 1, 0)
    return np.where(steps > holiday, skipped, 0)


def _months_apart(times: pd.DatetimeIndex) -> int:
    """Return the least number of months between labels: zero if two share a month."""
    steps = np.diff(12 * times.year + times.month)
    return int(steps.min()) if steps.size else 0


def _readings(index: pd.Index) -> list[pd.PeriodIndex | pd.DatetimeIndex]:
    """Return the labels as dates, once for each order of day and month that fits them."""
    if index.dtype.kind not in "iuf" and index.inferred_type != "string":
        return []
    if index.dtype.kind in "iu" and index.min() >= 1000 and index.max() < 3000:
        return [pd.PeriodIndex.from_ordinals(index.to_numpy(np.int64) - 1970, freq="Y")]
    return dates.readings(index.astype(float) if index.dtype.kind in "iuf" else index)


def _text_runs_forwards(index: pd.Index) -> bool:
    """Whether some reading of these dates is in order. Labels that are not dates always are."""
    if readings := _readings(index):
        return any(reading.is_monotonic_increasing for reading in readings)
    if not index.str.contains(r"\d\d").all():
        return True
    # Other spellings, and years of two digits, which step back once at the turn of a century.
    steps_back = []
    for dayfirst in (False, True):
        times = pd.to_datetime(index, format="mixed", dayfirst=dayfirst, errors="coerce", utc=True)
        if not times.hasnans:
            steps_back.append(np.mean(np.diff(times.asi8) < 0))
    return min(steps_back, default=0.0) < 0.5
