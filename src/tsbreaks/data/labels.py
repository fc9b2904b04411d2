"""From a date to its observation, by one rule: a date names the observation whose period holds it.

A break's date is the label of the old regime's last observation, and its count is the number of
observations up to it.
"""

import contextlib
import datetime
import numbers
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from tsbreaks.data import dates
from tsbreaks.data.calendar import as_calendar, label, own_periods
from tsbreaks.errors import InputError


def count_up_to(index: pd.Index, date: Any) -> int:
    """Return the number of observations up to and including a break date."""
    count = position(index, date) + 1
    if count == index.size:
        raise InputError(
            f"The date {label(date)} ends the sample ({_extent(index)}), which leaves the new "
            "regime empty. A break's date is the last observation of the old regime."
        )
    return count


def dates_at(index: pd.Index, counts: Iterable[int]) -> tuple[Any, ...]:
    """Return the labels of the observations with these counts."""
    found = (index[count - 1] for count in counts)
    return tuple(date.item() if isinstance(date, np.generic) else date for date in found)


def position(index: pd.Index, date: Any) -> int:
    """Return the position of the one observation that `date` names."""
    start, stop = _locate(index, date)
    if stop == start + 1:
        return start
    if stop > start:
        raise InputError(
            f"The date {label(date)} covers {stop - start} observations. Name one, such as "
            f"{label(index[stop - 1])}."
        )
    if start in (0, index.size):
        raise InputError(
            f"The date {label(date)} is outside the sample, which runs from {_extent(index)}."
        )
    raise InputError(
        f"The date {label(date)} is not one of the labels. The nearest are "
        f"{label(index[start - 1])} before it and {label(index[start])} after it."
    )


def between(index: pd.Index, start: Any, end: Any) -> slice:
    """Return the positions from `start` to `end`, both included. None leaves a side open."""
    first = 0 if start is None else _locate(index, start)[0]
    return slice(first, index.size if end is None else _locate(index, end)[1])


def require_unambiguous(date: Any) -> None:
    """Refuse a date like 01/02/2003, which pandas would read month first."""
    match = re.match(r"(\d\d?)[/.-](\d\d?)[/.-](\d{2,4})", date) if isinstance(date, str) else None
    if match is None:
        return
    first, second = int(match[1]), int(match[2])
    if len(match[3]) < 4 or (first != second and max(first, second) <= 12):
        raise InputError(f"The date {date} is ambiguous. Write the year first, as in 2003-02-01.")


def _extent(index: pd.Index) -> str:
    return f"{label(index[0])} to {label(index[-1])}"


def _locate(index: pd.Index, date: Any) -> tuple[int, int]:
    """Return how many observations lie before `date`, and how many before or within it."""
    if pd.api.types.is_scalar(date) and not pd.isna(date) and not isinstance(date, bool | np.bool_):
        if index.dtype.kind in "iuf" and (number := _number(date)) is not None:
            # A decimal year such as 1999.083 is seldom typed to its last digit.
            slack = 0.01 * np.diff(index).min(initial=1.0) if index.dtype.kind == "f" else 0.0
            values = index.to_numpy()
            return int(np.sum(values < number - slack)), int(np.sum(values <= number + slack))
        if _has_early_years(index) and re.fullmatch(r"-?\d+", str(date)):
            return int(np.sum(index.year < int(date))), int(np.sum(index.year <= int(date)))
        if not isinstance(index, pd.PeriodIndex | pd.DatetimeIndex):
            for own in np.flatnonzero([entry == date for entry in index]):
                return int(own), int(own) + 1
        require_unambiguous(date)
        if (calendar := as_calendar(index)) is not None and (span := _span(calendar, date)):
            return _overlap(calendar, *span)
    raise InputError(
        f"The date {label(date)} is not understood, or is not one of the labels. The labels run "
        f"from {_extent(index)}. Write the date in the same form."
    )


def _has_early_years(index: pd.Index) -> bool:
    """Whether years start before 100, so that a date such as 50 cannot be short for 1950."""
    return isinstance(index, pd.PeriodIndex) and index.freqstr[0] == "Y" and index[0].year < 100


def _number(date: Any) -> float | None:
    if isinstance(date, numbers.Real | str):
        with contextlib.suppress(ValueError):
            return float(date)
    return None


def _overlap(calendar: Any, first: pd.Timestamp, last: pd.Timestamp) -> tuple[int, int]:
    """Locate the stretch of time from `first` to `last` among the labels, then their periods."""
    if isinstance(calendar, pd.DatetimeIndex):
        times = calendar
        if calendar.tz is None or first.tz is None:  # a time without a zone is the wall clock's
            times, first, last = (t.tz_localize(None) for t in (calendar, first, last))
        found = int(np.sum(times < first)), int(np.sum(times <= last))
        if found[0] < found[1] or (periods := own_periods(calendar)) is None:
            return found
        if first.tz is not None:
            first, last = first.tz_convert(calendar.tz), last.tz_convert(calendar.tz)
        calendar = periods
    low, high = (pd.Period(t.tz_localize(None), calendar.freq) for t in (first, last))
    # A period of several units, such as five years, reaches that far beyond its ordinal.
    ends = calendar.asi8 + (calendar.freq.n - 1)
    return int(np.sum(ends < low.ordinal)), int(np.sum(calendar.asi8 <= high.ordinal))


def _span(calendar: Any, date: Any) -> tuple[pd.Timestamp, pd.Timestamp] | None:
    """Return the first and last instant of a date, or None if it is not one."""
    with contextlib.suppress(ValueError, OverflowError):
        if isinstance(date, str | numbers.Real):
            date = _parse(calendar, date.strip() if isinstance(date, str) else f"{date:.10g}")
        elif type(date) is datetime.date:
            date = pd.Period(date, "D")
        elif isinstance(date, np.datetime64) and np.datetime_data(date.dtype)[0] in ("Y", "M", "D"):
            date = pd.Period(str(date))
        if isinstance(date, pd.Period):
            # Before pandas 3, `start_time` and `end_time` fail for dates before 1677.
            first, last = (date.asfreq("us", side).ordinal for side in ("start", "end"))
            return pd.Timestamp(np.datetime64(first, "us")), pd.Timestamp(np.datetime64(last, "us"))
        if isinstance(date, datetime.datetime | np.datetime64):
            return pd.Timestamp(date), pd.Timestamp(date)
    return None


def _parse(calendar: Any, text: str) -> pd.Period | pd.Timestamp | None:
    """Read a date. The index settles whether 2002:2 is a quarter or a month, and whose year."""
    if week := re.fullmatch(r"(\d{4}-\d\d-\d\d)/(\d{4}-\d\d-\d\d)", text):
        return pd.Period(week[2], "W-" + pd.Timestamp(week[2]).day_name()[:3].upper())
    if re.search(r"\d[ T]+\d\d?:\d\d", text):
        return pd.Timestamp(text)
    if (date := dates.split(text)) is None:
        return None
    periods = own_periods(calendar) if isinstance(calendar, pd.DatetimeIndex) else calendar
    frequency = "" if periods is None else periods.freqstr.lstrip("0123456789")
    kind, part = date.kind, int(date.part or 0)
    if frequency[:1] == "Y" and (year := dates.fiscal_start(text)):
        return _fiscal_year(text, year, frequency)
    if kind in ("numbered", "decimal"):
        kind, part = _settle(text, date, frequency[:1])
    if kind in ("either", "dotted"):
        month, day = sorted((part, date.day))  # only a day can exceed 12
        return pd.Period(datetime.date(date.year, month, day), "D")
    if kind == "A":
        return pd.Period(f"{date.year:04d}", frequency if frequency[:1] == "Y" else "Y")
    if kind == "Q":
        return pd.Period(f"{date.year:04d}Q{part}", frequency if frequency[:1] == "Q" else "Q")
    if kind == "S":
        return pd.Period(datetime.date(date.year, 6 * part - 5, 1), "6M")
    if kind == "W" and text.islower() and part <= 52 and _has_statas_weeks(periods):
        return dates.stata_week(date)
    if kind == "W":
        return pd.Period(datetime.date.fromisocalendar(date.year, part, 1), "W")
    if kind in ("M", "D"):
        return pd.Period(datetime.date(date.year, part, date.day), kind)
    return None


def _has_statas_weeks(periods: pd.PeriodIndex | None) -> bool:
    """Whether every label is the first day of a week that is counted from 1 January."""
    return periods is not None and periods.freqstr == "D" and all(periods.day_of_year % 7 == 1)


def _fiscal_year(text: str, year: int, frequency: str) -> pd.Period | None:
    """Return the period of a fiscal year, or None if `text` can be a month of another one."""
    period = pd.Period(datetime.date(year, 12, 31), frequency)
    could_be_month = re.fullmatch(r"\d{4}[-/](0[1-9]|1[0-2])", text)
    if could_be_month and pd.Period(datetime.date(year, int(text[-2:]), 1), frequency) != period:
        return None
    return period


def _settle(text: str, date: dates.Written, frequency: str) -> tuple[str, int]:
    """Return the kind and number of what follows the year in 2002:2, 2002-02 or 2002.25."""
    part = int(date.part)
    if date.kind == "numbered":
        if frequency == "Q" and part <= 4 and (":" in text or len(date.part) == 1):
            return "Q", part
        return "M", part
    if frequency == "Q" and date.part in ("1", "2", "3", "4"):
        return "Q", part
    if frequency == "Q" and (quarters := 4 * float("0." + date.part)) % 1 == 0:
        return "Q", int(quarters) + 1
    if frequency == "M" and len(date.part) == 2 and 1 <= part <= 12:
        return "M", part
    return "", part  # 2002.1 may be January, October or a tenth of the year
