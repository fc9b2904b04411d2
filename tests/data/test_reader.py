from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import tsbreaks as tb
from tsbreaks.data.reader import sheets

pytestmark = pytest.mark.filterwarnings("ignore::tsbreaks.DataWarning")
WILD = Path(__file__).parents[3] / "shared/wild"
CLEAN = "date,gdp\n1999Q1,1001.5\n1999Q2,-2.25\n1999Q3,30\n1999Q4,1234567.5\n"
VALUES = [1001.5, -2.25, 30, 1234567.5]


@pytest.fixture
def read(tmp_path):
    def read(content, *column, **options):
        path = tmp_path / "data.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return tb.read_series(path, *column, **options)

    return read


def labels(series):
    return [str(date) for date in series.index]


def dated(*dates):
    return "when,x\n" + "".join(f'"{date}",{n}.5\n' for n, date in enumerate(dates))


SHAPES = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "code page": ("Größe in €\n" + CLEAN).encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "german": "date;GDP\n1999Q1;1.001,5\n1999Q2;-2,25\n1999Q3;30\n1999Q4;1.234.567,5\n",
    "french": "date;gdp\n1999Q1;1\u202f001,5\n1999Q2;−2,25\n1999Q3;30\n1999Q4;1 234 567,5\n",
    "thousands": 'date,gdp\n1999Q1,"1,001.5"\n1999Q2,(2.25)\n1999Q3,$30\n1999Q4,"1,234,567.5"\n',
    "flags": CLEAN.replace("30", "30 p").replace("1999Q4", "1999Q4*"),
    "aligned": "date     gdp\n1999 Q1  1001.5\n1999 Q2 -2.25\n1999 Q3  30\n1999 Q4 1234567.5\n",
    "titles": f'Output, 1999\n"Updated","2020-01-02"\nDecimals,2\n\n{CLEAN}\n,\nSource: us, 2020\n',
    "empty rows": CLEAN.replace("\n", "\n,\n\n"),
    "newest first": "\n".join(CLEAN.split()[:1] + CLEAN.split()[:0:-1]),
    "wide": "name,code,1999Q1,1999Q2,1999Q3,1999Q4\nx,A,1,2,3,4\nGDP,B,1001.5,-2.25,30,1234567.5\n",
    "spaces": CLEAN.replace("date,gdp", " DATE ,  Gdp ").replace(",", " , "),
    "ends": CLEAN.replace("gdp\n", "gdp\n1998Q3,..\n1998Q4,:\n") + "2000Q1,.\n2000Q2,NA\n",
    "two date columns": CLEAN.replace("date", "year,quarter").replace("Q", ","),
    "row numbers": "\n".join(f"{n or ''},{line}" for n, line in enumerate(CLEAN.split())),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_reads_like_the_clean_file(read, shape):
    series = read(SHAPES[shape], "gdp")
    assert labels(series) == ["1999Q1", "1999Q2", "1999Q3", "1999Q4"]
    assert_array_equal(series, VALUES)


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("1999|2000|2001", "1999 2000 2001"),
        ("1209|1210|1211", "1209 1210 1211"),
        ("1600 Q4|1601q1|Q2 1601", "1600Q4 1601Q1 1601Q2"),
        ("1999M11|1999m12|2000m1", "1999-11 1999-12 2000-01"),
        ("1999-01|1999-02|1999-03", "1999-01 1999-02 1999-03"),
        ("1999 JAN|1999Feb|March 1999", "1999-01 1999-02 1999-03"),
        ("1871.09|1871.1|1871.11", "1871-09 1871-10 1871-11"),
        ("1999.3|1999.4|2000.1", "1999Q3 1999Q4 2000Q1"),
        ("1999.5|1999.75|2000", "1999Q3 1999Q4 2000Q1"),
        ("199912|200001|200002", "1999-12 2000-01 2000-02"),
        ("1999-03-31|1999-06-30|1999-09-30", "1999Q1 1999Q2 1999Q3"),
        ("1650-01-01|1651-01-01|1652-01-01", "1650 1651 1652"),
        ("12/01/2003|13/01/2003|14/01/2003", "2003-01-12 2003-01-13 2003-01-14"),
        ("1/12/2003|1/13/2003|Jan 14, 2003", "2003-01-12 2003-01-13 2003-01-14"),
    ],
)
def test_dates(read, written, expected):
    assert labels(read(dated(*written.split("|")))) == expected.split()


@pytest.mark.parametrize(
    "content", ["x\n1,5\n2,5\n1,25\n", "1.5\n2.5\n1.25", "t,x\n1,1.5\n2,2.5\n3,1.25"]
)
def test_a_file_without_dates_is_numbered_from_one(read, content):
    assert read(content).to_dict() == {1: 1.5, 2: 2.5, 3: 1.25}


def test_values_that_look_like_years_are_not_dates(read):
    assert list(read("a,b\n1950,1\n2011,2\n1873,3\n1990,4\n", "a")) == [1950, 2011, 1873, 1990]


STACKED = dated("1998", "1999", "1999 Q1", "1999 Q2")
PANEL = "land,year,x\nA,2000,1\nA,2001,2\nB,2000,3\nB,2001,4\n"


@pytest.mark.parametrize(
    ("content", "option", "value", "expected"),
    [
        (dated("01/02/2003", "01/03/2003"), "dayfirst", True, {"2003-02": 0.5, "2003-03": 1.5}),
        (
            dated("01/02/2003", "01/03/2003"),
            "dayfirst",
            False,
            {"2003-01-02": 0.5, "2003-01-03": 1.5},
        ),
        (STACKED, "frequency", "A", {"1998": 0.5, "1999": 1.5}),
        (STACKED, "frequency", "Q", {"1999Q1": 2.5, "1999Q2": 3.5}),
        ("year,a,b\n2000,1,2\n2001,3,4\n", "column", "B", {"2000": 2, "2001": 4}),
        (PANEL, "duplicates", "first", {"2000": 1, "2001": 2}),
        (PANEL, "where", {"land": "b"}, {"2000": 3, "2001": 4}),
        ("year;x\n2000;1.234\n2001;2.500\n", "decimal", ",", {"2000": 1234, "2001": 2500}),
        ("year,x\n2000,1\n2001,2\n2002,tbc\n", "missing", "tbc", {"2000": 1, "2001": 2}),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(read, content, option, value, expected):
    with pytest.raises(tb.InputError, match=f"`{option}`"):
        read(content)
    assert read(content, **{option: value}).rename(str).to_dict() == expected


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no data"),
        ("date,x\n", "no column of numbers"),
        (b"\x1f\x8b\x08\x00" + bytes(range(256)), "not text"),
        (b"PK\x03\x04junk", "damaged"),
        (CLEAN.replace("30", "3\x000"), "Line 4 holds a NUL"),
        (CLEAN.replace("1001.5", "1,001.5"), "Line 2 has 3 cells"),
        (CLEAN.replace("1999Q2", "199Q2"), "Line 3 .* as a date"),
        (CLEAN.replace("1999Q1", "199Q1"), "Line 2 .* as a date"),
        (CLEAN.replace("1999Q4", "1999Q4ish"), "Line 5 .* as a date"),
        (CLEAN.replace("Q4", "Q5"), "Line 5 has an impossible date"),
        (CLEAN.replace("-2.25", '"-2,25"'), "decimal mark"),
        (CLEAN.replace("1001.5", '"1001.5'), "never closed"),
        (dated("Jan-99", "Feb-99"), "century"),
        ("date,x\n36161,1\n36192,2\n", "cannot read as a date"),
    ],
)
def test_faults_are_named(read, content, cause):
    with pytest.raises(tb.InputError, match=cause):
        read(content)


def test_ends_are_trimmed_aloud_and_gaps_stay(read):
    with pytest.warns(tb.DataWarning, match="Trimmed 1 date at the start because"):
        series = read("year,x\n1998,\n1999,1\n2000,..\n2002,4\n")
    assert_array_equal(series, [1, np.nan, np.nan, 4])


def test_a_file_over_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(sheets, "MAX_BYTES", 10)
    with pytest.raises(tb.InputError, match="100 MB"):
        read(CLEAN)


WRITERS = {
    "a.csv": lambda frame, path: frame.to_csv(path),
    "b.csv": lambda frame, path: frame[::-1].to_csv(path, sep=";", decimal=",", encoding="utf-16"),
    "c.tsv": lambda frame, path: frame.T.to_csv(path, sep="\t", na_rep=".."),
    "d.xlsx": lambda frame, path: frame.to_timestamp().to_excel(path, startrow=2, startcol=1),
    "e.dta": lambda frame, path: frame.to_timestamp().to_stata(path, convert_dates={"date": "td"}),
    "f.parquet": lambda frame, path: frame.to_parquet(path),
}


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("frequency", ["Y", "Q", "M", "D"])
def test_what_was_written_reads_back(rng, tmp_path, name, frequency):
    for nobs in rng.integers(5, 90, 3):
        index = pd.period_range(
            str(rng.integers(1901, 2000)), periods=nobs, freq=frequency, name="date"
        )
        frame = pd.DataFrame(
            rng.standard_normal((nobs, 2)) * 10.0 ** rng.integers(-9, 9, 2), index, ["a", "b"]
        )
        frame.iloc[2, 0] = np.nan
        WRITERS[name](frame, tmp_path / name)
        pd.testing.assert_frame_equal(tb.read_frame(tmp_path / name), frame, rtol=1e-14, atol=0)


@pytest.mark.skipif(not WILD.exists(), reason="these downloads are not distributed")
def test_real_downloads():
    for row in pd.read_csv(WILD / "expected.csv", dtype={"first_date": str}).itertuples():
        stacked = {4: "A", 6: "Q", 7: "M"}[len(row.first_date)] if "ons_" in row.file else None
        series = tb.read_series(WILD / row.file, row.column, frequency=stacked)
        assert (series.count(), series.isna().sum()) == (row.nobs, row.interior_missing), row.file
        assert row.first_date.startswith(labels(series)[0])
        assert row.last_date.startswith(labels(series)[-1])
        assert_allclose(series.iloc[[0, -1]], [row.first_value, row.last_value])
        assert series.name == row.column
