"""From a column of written dates to an index."""

import contextlib
import datetime
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tsbreaks.data.dates.forms import Written, split
from tsbreaks.errors import InputError

FREQUENCIES = {
    "A": "annual",
    "S": "half-yearly",
    "Q": "quarterly",
    "M": "monthly",
    "W": "weekly",
    "D": "daily",
}
_MONTHS_IN = {"A": 12, "S": 6, "Q": 3, "M": 1}
_EPOCH = datetime.date(1970, 1, 1).toordinal()
# Clocks that change, so that times with two offsets can keep the labels that the file gave them.
_ZONES = ["CET", "Europe/London", "EET", "EST5EDT", "CST6CDT", "MST7MDT", "PST8PDT"]
_ZONES += ["Australia/Sydney", "Pacific/Auckland"]


@dataclass(frozen=True)
class Places:
    """Where each row of a table is in the file, for messages."""

    unit: str
    numbers: np.ndarray

    def __getitem__(self, row: int) -> str:
        return f"{self.unit} {self.numbers[row]}"

    def take(self, rows: Any) -> "Places":
        return Places(self.unit, self.numbers[rows])


def readings(
    labels: Iterable[str | float], read: Callable[[Any], Written | None] = split
) -> list[pd.PeriodIndex | pd.DatetimeIndex]:
    """Return labels as dates, once for each order of day and month that fits them all."""
    written = []
    for date in map(read, labels):
        if date is None or date.kind in ("fiscal M", "fiscal Q"):
            return []
        written.append(date)
    places, found = Places("Label", np.arange(len(written))), []
    for dayfirst in (False, True) if written[0].kind in ("either", "dotted") else (False,):
        with contextlib.suppress(InputError):
            found.append(to_index(written, places, None, [], dayfirst=dayfirst)[0])
    return found


def to_index(
    written: list[Written],
    places: Places,
    frequency: str | None,
    notes: list[str],
    *,
    dayfirst: bool | None,
) -> tuple[pd.Index, np.ndarray]:
    """Return the dates of one frequency, and which rows they belong to."""
    if not {date.kind for date in written} <= FREQUENCIES.keys():
        written = _settle_order(written, places, notes, dayfirst=dayfirst)
        written = _settle_parts(_settle_fiscal(written, frequency, notes), frequency)
    written = _settle_turn(written, frequency, notes)
    kinds = {date.kind for date in written}
    present = [kind for kind in FREQUENCIES if kind in kinds]
    found = " and ".join(FREQUENCIES[kind] for kind in present)
    if len(present) > 1 and frequency is None:
        raise InputError(
            f"The file stacks {found} data. Choose with `frequency`: {', '.join(present)}."
        )
    kind = frequency if frequency in present else present[0]
    if frequency not in (None, kind) and present not in (["D"], ["M"]):
        raise InputError(f"`frequency` is {frequency}, but the file holds {found} data.")
    rows = [row for row, date in enumerate(written) if date.kind == kind]
    if kind == "W" and _are_statas([written[row] for row in rows]):
        notes.append(
            "The weeks were read as Stata's, 52 a year from 1 January, and each is labelled by its "
            'first day. For ISO weeks, give a `date_format` with %V, such as "%Yw%V".'
        )
        starts = [stata_week(written[row]).ordinal for row in rows]
        return pd.PeriodIndex.from_ordinals(starts, freq="D"), np.array(rows)
    ordinals = [_first_day(written[row], places, row) for row in rows]
    days = np.array(ordinals).astype("datetime64[D]")
    if present == ["M"]:
        kind = _frequency_of_months(days, frequency, notes)
    if kind != "D":
        return _periods(days, kind, notes), np.array(rows)

    moments = [written[row] for row in rows]
    time_on = dict(zip(ordinals, (date.time for date in moments), strict=True))
    intraday = any(time_on[day] != d.time for day, d in zip(ordinals, moments, strict=True))
    if frequency is None and intraday:
        return _timestamps(days, moments, notes), np.array(rows)
    spacing = _spacing(days)
    if frequency in _MONTHS_IN and _MONTHS_IN[frequency] < _MONTHS_IN.get(spacing, 0):
        raise InputError(f"`frequency` is {frequency}, but the dates are {FREQUENCIES[spacing]}.")
    return _periods(days, frequency or spacing, notes), np.array(rows)


def stata_week(date: Written) -> pd.Period:
    """Return the first day of a week that is counted from 1 January."""
    return pd.Period(year=date.year, month=1, day=1, freq="D") + 7 * (int(date.part) - 1)


def _are_statas(weeks: list[Written]) -> bool:
    """Whether weeks have Stata's spelling, or skip a 53rd that ISO has. ISO writes a capital W."""
    if not all(date.text.islower() and 1 <= int(date.part) <= 52 for date in weeks):
        return False
    seen = {(date.year, int(date.part)) for date in weeks}
    turns = [year for year, week in seen if week == 52 and (year + 1, 1) in seen]
    skips = any(datetime.date(year, 12, 28).isocalendar().week == 53 for year in turns)
    return skips or all(re.fullmatch(r"\d{4}w\d+", date.text) for date in weeks)


def _settle_order(
    written: list[Written], places: Places, notes: list[str], *, dayfirst: bool | None
) -> list[Written]:
    """Decide, for the whole column, whether 01/02/2003 has its day or its month first."""
    for row, date in enumerate(written):
        if date.kind == "short":
            raise InputError(
                f"{places[row]} has a year of two digits, so its century is ambiguous. Set "
                "`first_year`: 1950 reads such years as 1950 to 2049."
            )
    unsure = [date for date in written if date.kind in ("either", "dotted")]
    differing = [date for date in unsure if date.day != int(date.part)]
    if dayfirst is None and differing:
        first = differing[0]
        if any(date.day > 12 or int(date.part) > 12 for date in unsure):
            dayfirst = any(date.day > 12 for date in unsure)
        elif first.kind == "dotted":
            dayfirst = True
            notes.append(
                "Dates like 01.02.2003 were read day first. To read them month first, set "
                "`dayfirst` to false."
            )
        elif (dayfirst := _order_by_spacing(unsure)) is not None:
            notes.append(
                f"The dates were read {'day' if dayfirst else 'month'} first, which spaces them "
                "evenly. If that is wrong, set `dayfirst`."
            )
        else:
            raise InputError(
                f"Dates like {first.day:02d}/{int(first.part):02d}/{first.year} are ambiguous: "
                "the day or the month may come first. Set `dayfirst` to true or false."
            )

    def settled(date: Written) -> Written:
        day, month = (date.day, date.part) if dayfirst else (int(date.part), str(date.day))
        return date._replace(kind="D", day=day, part=month)

    return [settled(date) if date.kind in ("either", "dotted") else date for date in written]


def _order_by_spacing(written: list[Written]) -> bool | None:
    """Return whether the day is first, if that alone gives over a year of months or quarters."""
    in_front = {(date.year, date.day) for date in written}
    behind = {(date.year, int(date.part)) for date in written}
    for dayfirst, months, days in ((True, behind, in_front), (False, in_front, behind)):
        steps = set(np.diff(sorted(12 * year + month for year, month in months)).tolist())
        if len(months) > 12 and steps in ({1}, {3}) and len({day for _, day in days}) == 1:
            return dayfirst
    return None


def _frequency_of_months(days: np.ndarray, frequency: str | None, notes: list[str]) -> str:
    """Return the frequency of dates written as months, which may be one a quarter or a year."""
    spacing = _spacing(days)
    if frequency not in (None, "M") and (frequency != spacing or spacing == "D"):
        raise InputError(f"`frequency` is {frequency}, but the file holds monthly data.")
    if frequency is None and spacing in ("A", "Q") and np.unique(days).size > 3:
        notes.append(
            f"The months were read as {FREQUENCIES[spacing]} dates. If that is wrong, set "
            "`frequency`."
        )
        return spacing
    return frequency or "M"


def _settle_fiscal(
    written: list[Written], frequency: str | None, notes: list[str]
) -> list[Written]:
    """Read 2000-01, 2001-02, 2002-03 as years, not as months that lie 13 apart."""
    pairs = {(date.year, date.part) for date in written if date.kind == "numbered"}
    fiscal = {"fiscal"} & {date.kind for date in written}
    follows = all(part == f"{(year + 1) % 100:02d}" for year, part in pairs)
    if follows and frequency != "M" and len(pairs) + len(fiscal) > 1:
        fiscal.add("numbered")
    if not fiscal:
        return written
    notes.append("A fiscal year such as 2000-01 is labelled by the year in which it starts.")
    return [d._replace(kind="A", part="") if d.kind in fiscal else d for d in written]


def _settle_parts(written: list[Written], frequency: str | None) -> list[Written]:
    """Decide what follows the year in 1999:1, 1871.1 and 1999.25."""
    unsure = {"numbered", "decimal"} & {date.kind for date in written}
    if not unsure:
        return written
    parts = {date.part for date in written if date.kind in unsure}
    shares = np.array([float("0." + part) for part in parts])
    numbers = {part: int(part) for part in parts}
    kind = "M"
    if frequency in ("S", "W") and "decimal" not in unsure:
        kind = frequency
    elif parts <= {"1", "2", "3", "4"} and frequency != "M":
        kind = "Q"
    elif "decimal" in unsure and not shares.any():
        kind = "A"
    elif "decimal" in unsure and parts <= {"1", *(f"{month:02d}" for month in range(1, 13))}:
        numbers["1"] = 10  # 1871.1 is October
    elif "decimal" in unsure and (shares.max() > 0.9 or "75" in {part[:2] for part in parts}):
        kind, length = ("M", 12) if (shares * 4 % 1).any() else ("Q", 4)
        numbers = {part: int(float("0." + part) * length + 0.1) + 1 for part in [*parts, ""]}
        unsure.add("A")  # 1999.0 is often saved as 1999
    return [
        d._replace(kind=kind, part=str(numbers[d.part])) if d.kind in unsure else d for d in written
    ]


def _settle_turn(written: list[Written], frequency: str | None, notes: list[str]) -> list[Written]:
    """Read 1957:01 as a quarter if the year turns after 04, or as a half if it turns after 02."""
    bare = {d for d in written if d.kind in "MQ" and re.fullmatch(r"[\W\d_]+", d.text)}
    parts = sorted({int(date.part) for date in bare})
    turns = len(bare) > 3 and len({date.year for date in bare}) > 1
    kind = frequency or {(1, 2): "S", (1, 2, 3, 4): "Q"}.get(tuple(parts) if turns else ())
    # 1957-01 and 1957-04 alone are the first months of two quarters.
    if kind not in ("S", "Q") or 1 not in np.diff(parts) or parts[-1] * _MONTHS_IN[kind] > 12:
        return written
    if frequency is None and any(date.kind != kind for date in bare):
        notes.append(
            f"Each year's dates stop at {parts[-1]}, so they were read as {FREQUENCIES[kind]}. If "
            'they are the first months of each year, set `frequency` to "M".'
        )
    return [date._replace(kind=kind) if date in bare else date for date in written]


def _first_day(date: Written, places: Places, row: int) -> int:
    """Return the day on which a date starts, counted from 1970."""
    if date.kind == "A" and date.year < 1:  # `datetime` starts in the year 1
        return int(np.datetime64(date.year - 1970, "Y").astype("datetime64[D]").astype(np.int64))
    try:
        if date.kind == "W":
            return datetime.date.fromisocalendar(date.year, int(date.part), 1).toordinal() - _EPOCH
        month = 1 if date.kind == "A" else (int(date.part) - 1) * _MONTHS_IN.get(date.kind, 1) + 1
        return datetime.date(date.year, month, date.day).toordinal() - _EPOCH
    except (ValueError, OverflowError) as error:
        raise InputError(
            f"{places[row]} has an impossible date: {error}. Correct it, or give the form of the "
            "dates in `date_format`."
        ) from None


def _timestamps(days: np.ndarray, written: list[Written], notes: list[str]) -> pd.DatetimeIndex:
    """Return times as the clock showed them, with a zone if the clock went back."""
    clock = {time: _since_midnight(time) for time in {date.time for date in written}}
    local = days + np.array([clock[date.time] for date in written], dtype="timedelta64[us]")
    offsets = {text: _minutes(text) for text in {date.offset for date in written}}
    if len(set(offsets.values())) == 1:
        return pd.DatetimeIndex(local)
    if "" in offsets:
        raise InputError(
            "Some times have an offset from UTC and some have none. Give an offset for all of "
            "them, or for none."
        )
    utc = local - np.array([offsets[date.offset] for date in written], dtype="timedelta64[m]")
    order = np.argsort(utc)
    if (np.sign(np.diff(local[order])) == np.sign(np.diff(utc[order]))).all():
        return pd.DatetimeIndex(local)
    index = pd.DatetimeIndex(utc, tz="UTC")
    for zone in _ZONES:
        if (index.tz_convert(zone).tz_localize(None) == local).all():
            return index.tz_convert(zone)
    notes.append("The times have several offsets, so they are labelled in UTC.")
    return index


def _since_midnight(time: str) -> int:
    """Return a time of day in microseconds."""
    hour, minute, second = [*map(float, re.findall(r"[\d.]+", time)), 0, 0, 0][:3]
    if hour > 24 or minute > 59 or second >= 61:
        raise InputError(f"{time} is an impossible time. Correct it, or set `date_format`.")
    if time.endswith("m"):
        hour = hour % 12 + (12 if time.endswith("pm") else 0)
    return round((hour * 3600 + minute * 60 + second) * 1e6)


def _minutes(offset: str) -> int:
    digits = re.sub(r"\D", "", offset).ljust(4, "0")
    minutes = 60 * int(digits[:2]) + int(digits[2:4])
    return -minutes if offset.startswith("-") else minutes


def _spacing(days: np.ndarray) -> str:
    """Return the frequency of full dates: the one whose periods they fill once each, or daily."""
    gaps: np.ndarray = np.diff(np.unique(days).astype("datetime64[M]").astype(np.int64))
    for kind in "AQM":
        months = _MONTHS_IN[kind]
        if gaps.size and gaps.min() == months and not (gaps % months).any():
            return kind
    return "D"


def _periods(days: np.ndarray, kind: str, notes: list[str]) -> pd.PeriodIndex:
    """Periods, unlike timestamps, reach back before 1677 in every version of pandas."""
    if kind in ("D", "W"):
        daily = pd.PeriodIndex.from_ordinals(days.astype(np.int64), freq="D")
        return daily if kind == "D" else daily.asfreq("W-SUN")
    counts = days.astype("datetime64[M]").astype(np.int64) // _MONTHS_IN[kind]
    if kind == "S":
        notes.append("A half-year is labelled by its first day.")
        return pd.PeriodIndex.from_ordinals(6 * counts, freq="M").asfreq("D", "start")
    return pd.PeriodIndex.from_ordinals(counts, freq=kind.replace("A", "Y"))
