"""Made-up files in the shapes that statistics offices serve, and the options for the rest."""

import gzip

import pandas as pd
import pytest

import tsbreaks as tb
from tsbreaks.data import dates

pytestmark = pytest.mark.filterwarnings("ignore::tsbreaks.DataWarning")
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
WINTER = {"2019-11": 1.5, "2019-12": 2.5, "2020-01": 3.5, "2020-02": 4.5}
QUARTERS = {"2019Q3": 1.5, "2019Q4": 2.5, "2020Q1": 3.5, "2020Q2": 4.5}
YEARS = {"2017": 1.5, "2018": 2.5, "2019": 3.5, "2020": 4.5}
TWO_YEARS = {str(pd.Period("2019-01") + n): n + 0.5 for n in range(24)}


@pytest.fixture
def read(tmp_path):
    def read(content, *column, **options):
        path = tmp_path / "data.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return tb.read_series(path, *column, **options).rename(str).to_dict()

    return read


def grid(delimiter, names=MONTHS, repeat=False):
    heading = delimiter.join(["Year", *names, "J-D", "DJF"]) + "\n"
    rows = [
        delimiter.join([str(2019 + n), *(str(12 * n + m + 0.5) for m in range(12)), ".77", "***"])
        for n in range(2)
    ]
    late = delimiter.join(["2021", *["***"] * 14])
    return f"Anomalies\n{heading}{rows[0]}\n{heading if repeat else ''}{rows[1]}\n{late}\n"


def column(dates, name="when"):
    return f"{name};x\n" + "".join(f"{d};{n + 1},5\n" for n, d in enumerate(dates.split("|")))


BEA = r""""Table 1.1.5. Gross Domestic Product"
"[Billions of dollars] Seasonally adjusted at annual rates"
"Last Revised on: May 30, 2024 - Next Release Date June 27, 2024"

Line,,2019,2019,2020,2020
Line,,Q3,Q4,Q1,Q2
1,"        Gross domestic product","21,717.2","21,933.2","21,727.7","19,935.4"
2,Exports\1\,1.5,2.5,3.5,4.5
3,"  Goods",9,9,8,8
,Addenda:,,,,
4,Imports,---,7,6,5
5,"  Goods",1.5,2.5,3.5,4.5
"Legend / Footnotes:"
"1. Exports of 2019 exclude gold."
"""
DESTATIS = """GENESIS-Tabelle: 61111-0002
Verbraucherpreisindex: Deutschland, Monate;;;;
Deutschland;;;;
;;Verbraucherpreisindex;Veränderung zum Vorjahresmonat;Veränderung zum Vormonat
;;2020=100;in (%);in (%)
2019;November;99,5;x;+1,5
;Dezember;100,0;x;+2,5
2020;Januar;99,8;-;+3,5
;Februar;100,1;+1,8;+4,5
;März;...;...;...
__________
"Dezember 2019:
Die Werte sind vorläufig."
© Statistisches Bundesamt (Destatis), 2020
Stand: 12.03.2020 / 10:11:12
"""
DESTATIS_WIDE = """Volkswirtschaftliche Gesamtrechnungen;;;;;
;;2019;;2020;
;;3. Quartal;4. Quartal;1. Quartal;2. Quartal
Originalwerte;Bruttoinlandsprodukt;9,1;9,2;9,3;9,4
;Konsum;1,5;2,5;3,5;4,5
__________
"""
NOAA = """# Contact: "the station, since 1958
# Missing months are -99.99
#
#            decimal     monthly    de-season  #days  st.dev  unc. of
#             date       average     alized          of days  mon mean
 2019   10   2019.7917    -99.99      314.44     -1   -9.99   -0.99
 2019   11   2019.8750      1.50      315.16     -1   -9.99   -0.99
 2019   12   2019.9583      2.50      314.69     27    0.31    0.11
 2020    1   2020.0417      3.50      315.15     29    0.32    0.12
 2020    2   2020.1250      4.50      315.20     28    0.33    0.13
"""
EUROSTAT = (
    "freq,unit,geo\\TIME_PERIOD\t2020-Q3 \t2020-Q2 \t2020-Q1 \t2019-Q4 \t2019-Q3 \n"
    "Q,PC,AT\t9 p\t9 \t8 \t7 \t: \nQ,PC,BE\t: c\t4.5 p\t3.5 be\t2.5 \t1.5 \n"
)
SDMX = "DATAFLOW,LAST UPDATE,geo,TIME_PERIOD,OBS_VALUE,UNIT_MULT,OBS_FLAG\n" + "".join(
    f"ESTAT:X(1.0),12/03/24 23:00:00,{geo},{date},{value + shift},0,\n"
    for geo, shift in [("AT", 7), ("BE", 0)]
    for date, value in WINTER.items()
)
BLS = """series_id        \tyear\tperiod\t       value\tfootnote_codes
CUUR0000SA0      \t2019\tM11\t         1.5\t
CUUR0000SA0      \t2019\tM12\t         2.5\t
CUUR0000SA0      \t2019\tM13\t         9.9\t
CUUR0000SA0      \t2020\tM01\t         3.5\t
CUUR0000SA0      \t2020\tM02\t         4.5\tP
"""
FRENCH = """This file was created using the 202003 database.
Missing data are indicated by -99.99 or -999.

  Average Value Weighted Returns -- Monthly
,NoDur,Durbl
201911,   9.1,   9.2
201912,   9.3,   9.4
202001,   9.5,   9.6
202002,   9.7,   9.8

  Average Equal Weighted Returns -- Monthly
,NoDur,Durbl
201911,   1.5,   8.2
201912,   2.5,   8.4
202001,   3.5,   8.6
202002,   4.5,   8.8

  Average Equal Weighted Returns -- Annual
,NoDur,Durbl
  2017,   1.5,   7.2
  2018,   2.5,   7.4
  2019,   3.5,   7.6
  2020,   4.5,   7.8

Copyright 2020 A. Author
"""
STACKED_WIDE = (
    "Levels\nname,2016,2017,2018,2019\na,9,8,7,6\n\n"
    "Rates\nname,2017,2018,2019,2020\nb,1.5,2.5,3.5,4.5\n"
)
SIDE_BY_SIDE = "date,a,,date,b\n" + "".join(f"{int(y) - 3},9,,{y},{v}\n" for y, v in YEARS.items())
PLAIN = "".join(f"{year},9,{value}\n" for year, value in YEARS.items())

READABLE = {
    "years with a point": (
        "year,month,x\n2019.0,12.0,1\n2020.0,1.0,2\n",
        None,
        {},
        {"2019-12": 1, "2020-01": 2},
    ),
    "as many words as columns": (
        "#         a      b Real rate\n"
        + "".join(f"{y}    9.5    {v}   1997.39\n" for y, v in YEARS.items()),
        "b",
        {},
        YEARS,
    ),
    "a code in a long name": ("Date,a,Rate  [a]  IUMABEDR\n" + PLAIN, "IUMABEDR", {}, YEARS),
    "wide digits": ("year,x\n2019,－１．５\n2020,２\n", None, {}, {"2019": -1.5, "2020": 2}),
    "bea": (BEA, "exports", {}, QUARTERS),
    "bea, a repeated name": (BEA, "5 Goods", {}, QUARTERS),
    "destatis": (DESTATIS.encode("cp1252"), "Veränderung zum Vormonat", {}, WINTER),
    "destatis, joined": (DESTATIS, "Veränderung zum Vormonat in (%)", {}, WINTER),
    "destatis, wide": (DESTATIS_WIDE, "Konsum", {}, QUARTERS),
    "noaa": (NOAA, "average", {"missing": "-99.99"}, WINTER),
    "noaa, joined": (NOAA, "monthly average", {"missing": -99.99}, WINTER),
    "giss": (grid(","), None, {}, TWO_YEARS),
    "giss, text": (grid("  ", repeat=True), None, {"frequency": "M"}, TWO_YEARS),
    "giss, one column": (grid(","), "Feb", {}, {"2019": 1.5, "2020": 13.5}),
    "grid, turned": (
        "Month,2019,2020,2021\n"
        + "".join(f"{m},{n}.5,{n + 12}.5,\n" for n, m in enumerate(MONTHS)),
        None,
        {},
        TWO_YEARS,
    ),
    "eurostat": (EUROSTAT, "Q,PC,BE", {}, QUARTERS),
    "eurostat, by code": (gzip.compress(EUROSTAT.encode()), "BE", {}, QUARTERS),
    "eurostat, where": (EUROSTAT, None, {"where": {"geo": "BE"}}, QUARTERS),
    "sdmx": (SDMX, None, {"where": {"geo": "BE"}}, WINTER),
    "bls": (BLS, None, {"frequency": "M"}, WINTER),
    "block by title": (FRENCH, "NoDur", {"block": "equal weighted", "frequency": "M"}, WINTER),
    "block by number": (FRENCH, "NoDur", {"block": 3}, YEARS),
    "block by frequency": (FRENCH, "NoDur", {"frequency": "A"}, YEARS),
    "block in text": (
        FRENCH.replace(",N", "         N").replace(",", " "),
        "NoDur",
        {"block": 2},
        WINTER,
    ),
    "wide block": (STACKED_WIDE, None, {"block": "Rates"}, YEARS),
    "side by side": (SIDE_BY_SIDE, "b", {"date_column": "column 4"}, YEARS),
    "fiscal": (column("2017/18|2018/19|2019/20|2020/21"), None, {}, YEARS),
    "fiscal, in full": (column("2017–2018|2018-19|FY2019|FY 2020/21"), None, {}, YEARS),
    "year written once": (column("2019 Nov|Dec|2020 Jan|Feb"), None, {}, WINTER),
    "year on its own row": (
        "p,x\n2019,\nQ3,1.5\nQ4,2.5\n2020,\nQ1,3.5\nQ2,4.5\n",
        None,
        {},
        QUARTERS,
    ),
    "short years": (column("Nov-19|Dec-19|Jan-20|Feb-20"), None, {"first_year": 1950}, WINTER),
    "pattern": (
        column("3|19|4|19|1|20|2|20".replace("|19", "~19").replace("|20", "~20")),
        None,
        {"date_format": "%q~%y"},
        QUARTERS,
    ),
    "day numbers": (column("43770|43800|43831|43862"), None, {"date_format": "excel"}, WINTER),
    "two columns": (
        "Rok,Mesic,x\n2019,11,1.5\n2019,12,2.5\n2020,1,3.5\n2020,2,4.5\n",
        None,
        {"date_column": ["Rok", "Mesic"]},
        WINTER,
    ),
    "day, month and year": (
        "day,month,year,x\n30,11,2019,1.5\n31,12,2019,2.5\n31,1,2020,3.5\n29,2,2020,4.5\n",
        None,
        {},
        WINTER,
    ),
    "no dates": (column("b1c2|b1c3"), None, {"date_format": False}, {"1": 1.5, "2": 2.5}),
    "names": (PLAIN, "b", {"names": ["year", "a", "b"]}, YEARS),
    "names for a short heading": ("b,a\n" + PLAIN, "b", {"names": ["t", "a", "b"]}, YEARS),
    "no heading": ("year,b,a\n" + PLAIN, "column 3", {"header": False}, YEARS),
    "header": ("title\n\nyear,a,b\ndate,b,a\n" + PLAIN, "b", {"header": 1}, YEARS),
    "header of numbers": ("0,1,2\n" + PLAIN, "2", {"header": 0}, YEARS),
    "headers": ("t\n,p,\nyear,a,b\n" + PLAIN, "p b", {"skip": 1, "header": [0, 1]}, YEARS),
    "headers across": (BEA, "exports", {"header": [3, 4]}, QUARTERS),
    "skip": ("2016,5,5\nyear,a,b\n" + PLAIN, "b", {"skip": 1}, YEARS),
    "across": ("n,2019,2020\nx,1.5,2.5\n", None, {"across": True}, {"2019": 1.5, "2020": 2.5}),
    "delimiter": (("t,a,b\n" + PLAIN).replace(",", "~"), "b", {"delimiter": "~"}, YEARS),
    "code by value": (
        "t;a;b\n2016;1;-999,00\n" + PLAIN.replace(",", ";").replace(".", ","),
        "b",
        {"missing": "-999"},
        YEARS,
    ),
}


@pytest.mark.parametrize("case", READABLE)
def test_reads(read, case):
    content, name, options, expected = READABLE[case]
    assert read(content, name, **options) == expected


def times(*clock):
    return column("|".join(f"2021-10-31 {time}" for time in clock))


UNBALANCED = "geo,year,x\n" + "".join(
    f"{geo},{year},1.5\n"
    for geo, first in [("A", 2002), ("B", 2000)]
    for year in range(first, 2008)
)
MONTHLY = "rok,mesic,x\n" + "".join(f"{2019 + n // 12},{n % 12 + 1},{n}.5\n" for n in range(24))
REFUSED = {
    "uneven rows across": ("n 2018 2019 2020\nreal rate 1 2 3\nx 4 5 6\n", "x", {}, "cells"),
    "years beside months": (MONTHLY, "x", {"duplicates": "first"}, "`date_column` to 'rok,mesic'"),
    "values like decimal years": ("date,x\n43480,2001.25\n43511,2002.25\n", "x", {}, "excel"),
    "names out of place": (
        "when      a       b c\nrok 1956  0.80    20.48\nrok 1957  -0.21   20.35\n",
        "a",
        {},
        "`names`",
    ),
    "a repeated name": (BEA, "Goods", {}, "'3 Goods', '5 Goods'"),
    "a panel": (SDMX, None, {}, r"'geo' \(AT, BE\).*`where`"),
    "a patched panel": (UNBALANCED, None, {"duplicates": "first"}, "would mix.*`where`"),
    "blocks": (FRENCH, "NoDur", {}, "`block`.*2 'Average Equal"),
    "blocks, with duplicates": (FRENCH, "NoDur", {"duplicates": "last"}, "`block`"),
    "an unclear title": (FRENCH, "NoDur", {"block": "Equal"}, "Several tables"),
    "no such block": (FRENCH, "NoDur", {"block": 4}, "No table"),
    "wide blocks": (STACKED_WIDE, "b", {}, "`block`"),
    "other dates": (SIDE_BY_SIDE, "b", {}, "`date_column`.*column 4"),
    "an unknown month": (
        "Rok,M2,x\n2019,xi,1\n2019,xii,2\n2020,ja,3\n2020,un,4\n",
        None,
        {},
        "`date_column`",
    ),
    "unknown dates": (column("2020 úno|2020 led|2019 pro", "kdy"), None, {}, "`date_format`"),
    "months alone": (column("Mar|Feb|Jan", "m"), None, {}, "`date_format`"),
    "day numbers": (column("43862|43831|43800|43770|43739", "d"), "x", {}, "excel"),
    "week numbers": (column("201930|201929|201928|201927|201926", "w"), "x", {}, "`date_format`"),
    "a wrong pattern": (column("2019|2020"), None, {"date_format": "%Y-%m"}, "`date_format`"),
    "no pattern": (column("2019|2020"), None, {"date_format": "yyyy"}, "strptime"),
    "short years": (column("02 Mar 03|16 Oct 02"), None, {}, "`first_year`"),
    "a wrong century": (column("Dec-99|Jan-00|Feb-00"), None, {"first_year": 1900}, "`first_year`"),
    "a short year first": (
        column("13-01-30|13-01-31|13-02-01"),
        None,
        {"first_year": 1950},
        "`date_format`",
    ),
    "a repeated hour": (times("01:00", "02:00", "02:00", "03:00"), None, {}, "clock goes back"),
    "a clock going back": (times("02:25", "02:50", "02:15", "02:40"), None, {}, "go back"),
    "too few names": (PLAIN, None, {"names": ["a"]}, "1 name,.*3 columns"),
    "a header too far down": (PLAIN, None, {"header": 9}, "`header`"),
    "a short heading": ("b,a\n" + PLAIN, "b", {}, "`names`"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_refuses_and_names_the_way_out(read, case):
    content, name, options, advice = REFUSED[case]
    with pytest.raises(tb.InputError, match=advice):
        read(content, name, **options)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2020年3月", ("M", 2020, "3", 1)),
        ("2020年3月4日", ("D", 2020, "3", 4)),
        ("2020년 3월", ("M", 2020, "3", 1)),
        ("2020年第二季度", ("Q", 2020, "2", 1)),
        ("2. Quartal 2020", ("Q", 2020, "2", 1)),
        ("2020:IV", ("Q", 2020, "4", 1)),
        ("2019-W30", ("W", 2019, "30", 1)),
        ("2019H2", ("S", 2019, "2", 1)),
        ("2019M01D02", ("D", 2019, "01", 2)),
        ("02 Mar 49", ("D", 2049, "3", 2)),
        ("50Q1", ("Q", 1950, "1", 1)),
    ],
)
def test_forms_of_a_date(text, expected):
    assert dates.split(text, first_year=1950)[:4] == expected


def test_weeks_are_iso_weeks(read):
    expected = {"2020-12-28/2021-01-03": 1.5, "2021-01-04/2021-01-10": 2.5}
    assert read(column("2020W53|2021W01|2021W99")) == expected
    assert read(column("202053|202101"), date_format="%Y%V") == expected


def test_offsets_keep_the_order_and_the_labels(read):
    clock = ["02:25:00+02:00", "02:50:00+02:00", "02:15:00+01:00", "02:40:00+01:00"]
    expected = [(f"2021-10-31 {time}", n + 1.5) for n, time in enumerate(clock)]
    assert list(read(times(*clock)).items()) == expected


def test_a_likely_code_draws_a_warning(read):
    with pytest.warns(tb.DataWarning, match="-99.99, which looks like a code"):
        read(NOAA, "average")
