"""Calendars that are not plain years and months, and the aligned files of climate offices."""

import numpy as np
import pandas as pd
import pytest

import tsbreaks as tb
from tsbreaks.data import calendar, labels

pytestmark = pytest.mark.filterwarnings("ignore::tsbreaks.DataWarning")
MONTHS = pd.period_range("2001-01", periods=24, freq="M")
FROM_APRIL = MONTHS + 3
QUARTERS = pd.period_range("2001Q1", periods=16, freq="Q")
YEARS = pd.period_range("1995", periods=20, freq="Y")
SEASONS = ["DJF", "JFM", "FMA", "MAM", "AMJ", "MJJ", "JJA", "JAS", "ASO", "SON", "OND", "NDJ"]


@pytest.fixture
def read(tmp_path):
    def read(content, *column, **options):
        path = tmp_path / "data.txt"
        path.write_text(content, encoding="utf-8")
        return tb.read_series(path, *column, **options)

    return read


def listed(heading, periods, row):
    """Return a file in which `row` writes each period with its value: 0.5, 1.5 and so on."""
    return "\n".join([heading, *(row(p, n + 0.5) for n, p in enumerate(periods))]) + "\n"


def grid(heading, years, delimiter=","):
    rows = [[year, *(f"{12 * n + m + 0.5:4}" for m in range(12))] for n, year in enumerate(years)]
    return "\n".join([heading, *map(delimiter.join, rows)]) + "\n"


def fiscal(year):
    return f"{year}-{(year + 1) % 100:02d}"


APRIL_FIRST = "Year," + ",".join(FROM_APRIL[:12].strftime("%b"))
UNDER_END_YEAR = listed(
    "Year,Month,x", FROM_APRIL, lambda p, v: f"FY{(p + 9).year},{p.strftime('%b')},{v}"
)
BARE_GRID = grid("2001  2002", ["2001", "2002"], "  ") + "  -99.9\n  An index, version 5\n"
FILES = {
    "fiscal grid": (grid(APRIL_FIRST, ["2001-02", "2002-03"]), {}, FROM_APRIL),
    "grid by start": (grid(APRIL_FIRST, ["2001", "2002"]), {"fiscal_year": "start"}, FROM_APRIL),
    "rows by end": (UNDER_END_YEAR, {"fiscal_year": "end"}, FROM_APRIL),
    "fiscal rows": (
        listed(
            "Year,Month,x",
            FROM_APRIL,
            lambda p, v: f"{fiscal((p - 3).year)},{p.strftime('%b')},{v}",
        ),
        {},
        FROM_APRIL,
    ),
    "fiscal quarters": (
        listed("Year,Quarter,x", QUARTERS, lambda p, v: f"{fiscal(p.year)},Q{p.quarter},{v}"),
        {},
        QUARTERS,
    ),
    "a month a quarter": (
        listed("date,x", QUARTERS, lambda p, v: f"{p.start_time:%Y-%m},{v}"),
        {},
        QUARTERS,
    ),
    "a month a year": (listed("date,x", YEARS, lambda p, v: f"{p}12,{v}"), {}, YEARS),
    "month first": (listed("date,x", MONTHS, lambda p, v: f"{p.month}/1/{p.year},{v}"), {}, MONTHS),
    "day first": (
        listed("date,x", QUARTERS, lambda p, v: f"{p.start_time:%d/%m/%Y},{v}"),
        {},
        QUARTERS,
    ),
    "roman quarters": (
        listed(
            "okres,x",
            QUARTERS,
            lambda p, v: f"{['I', 'II', 'III', 'IV'][p.quarter - 1]} kw. {p.year},{v}",
        ),
        {},
        QUARTERS,
    ),
    "running seasons": (
        listed(
            " SEAS  YR   TOTAL   ANOM",
            MONTHS,
            lambda p, v: f"  {SEASONS[p.month - 1]} {p.year}  {v + 20:5.2f}  {v:5.2f}",
        ),
        {"column": "ANOM"},
        MONTHS,
    ),
    "grid of seasons": (grid("Year," + ",".join(SEASONS), ["2001", "2002"]), {}, MONTHS),
    "grid under its extent": (BARE_GRID, {"frequency": "M"}, MONTHS),
    "names out of line": (
        listed("YR MON  EAST", MONTHS, lambda p, v: f"{p.year}  {p.month:2}  {v:4}"),
        {"column": "EAST"},
        MONTHS,
    ),
    "numbers in names": (
        listed("       Lo 30  Hi 30", MONTHS, lambda p, v: f"{p.strftime('%Y%m')}  {v:4}   {-v:4}"),
        {"column": "Lo 30"},
        MONTHS,
    ),
    "commas in names": (
        listed("% Year, Mean, Unc.", YEARS, lambda p, v: f"  {p}   {v:4}  0.12"),
        {"column": "Mean"},
        YEARS,
    ),
    "value among codes": (
        listed("date,UOM_ID,VALUE,DECIMALS", MONTHS, lambda p, v: f"{p},17,{v},1"),
        {},
        MONTHS,
    ),
    "footnote and average": (
        listed("year,x", YEARS, lambda p, v: f"{p} 1),{v}") + "1995-2014,10\n",
        {},
        YEARS,
    ),
}


@pytest.mark.parametrize(("content", "options", "periods"), FILES.values(), ids=FILES)
def test_each_value_has_its_own_date(read, content, options, periods):
    assert read(content, **options).to_dict() == {p: n + 0.5 for n, p in enumerate(periods)}


@pytest.mark.parametrize(
    ("content", "option"),
    [
        (grid(APRIL_FIRST, ["2001", "2002"]), "`fiscal_year`"),
        (UNDER_END_YEAR, "`fiscal_year`"),
        (BARE_GRID, '`frequency` to "M"'),
    ],
    ids=["grid", "rows", "bare grid"],
)
def test_an_unclear_year_names_its_option(read, content, option):
    with pytest.raises(tb.InputError, match=option):
        read(content)


def test_half_years_name_their_observations(read):
    index = read(listed("date,x", range(12), lambda n, v: f"{2015 + n // 2}H{n % 2 + 1},{v}")).index
    assert [labels.position(index, date) for date in ("2015H1", "2019H2", "2020-S1")] == [0, 9, 10]
    assert labels.between(MONTHS, "2001H2", "2002H1") == slice(6, 18)


def test_fiscal_years_name_their_observations(read):
    index = read(listed("year,x", YEARS, lambda p, v: f"{fiscal(p.year)},{v}")).index
    for n, year in enumerate(YEARS.year):
        for date in (fiscal(year), f"{year}/{year + 1}", f"FY{fiscal(year)}"):
            assert labels.position(index, date) == n
    to_june = pd.period_range("1995", periods=20, freq="Y-JUN")
    assert to_june[labels.position(to_june, "2003/2004")].year == 2004
    with pytest.raises(tb.InputError, match="Write the date in the same form"):
        labels.position(to_june, "2003-04")  # April 2003 lies in the year before


@pytest.mark.parametrize(
    "dates",
    [
        [f"{2000 + n // 2}-S{n % 2 + 1}" for n in range(60)],
        pd.date_range("2020-06-01", periods=60, freq="7D").strftime("%G-W%V"),
        pd.date_range("2020-06-05", periods=60, freq="7D").strftime("%Y-%m-%d"),
        pd.bdate_range("2020-12-01", periods=61).drop("2020-12-25").strftime("%Y-%m-%d"),
    ],
    ids=["half-years", "ISO weeks", "Fridays", "business days"],
)
def test_only_a_real_gap_draws_a_warning(read, dates):
    index = read(listed("date,x", dates, lambda date, v: f"{date},{v}")).index
    assert calendar.index_warnings(index) == []
    assert "skip" in calendar.index_warnings(index.delete(np.arange(30, 45)))[0]
