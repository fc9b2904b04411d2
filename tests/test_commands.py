import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tsbreaks as tb
from tsbreaks.cli import main, parser


@pytest.fixture
def frame(rng):
    x, noise = rng.standard_normal((2, 80))
    columns = {"GDP": np.exp(x + noise + 3 * (np.arange(80) >= 30)), "Rate": x}
    return pd.DataFrame(columns, pd.period_range("1990Q1", periods=80, freq="Q"))


@pytest.fixture
def path(frame, tmp_path):
    frame.to_csv(tmp_path / "data.csv")
    return str(tmp_path / "data.csv")


@pytest.mark.parametrize(
    ("words", "options"),
    [
        (
            "kpss --trend ct --breaks level both --lags 2",
            {"trend": "ct", "breaks": ["level", "both"], "lags": 2},
        ),
        ("kpss --breaks level --dates 1997Q2", {"breaks": "level", "dates": "1997Q2"}),
        ("smooth-kpss --shift level", {"shift": "level"}),
        ("double-kpss --diff-lags 1", {"diff_lags": 1}),
        ("find-breaks --x rate --n-breaks bic", {"x": 0, "n_breaks": "bic"}),
        (
            "multiple-breaks --x-fixed rate --no-serial-correction",
            {"x_fixed": 0, "serial_correction": False},
        ),
        (
            "wald-break --x rate --restrictions rate --date 1997Q2 --b 0.2 0.3 --variance split",
            {
                "x": 0,
                "restrictions": "Rate",
                "date": "1997Q2",
                "b": (0.2, 0.3),
                "variance": "split",
            },
        ),
        ("wald-scan --b 0.2 --summary mean", {"b": 0.2, "summary": "mean"}),
        ("moment-shift-scan --x rate --shift-date 2000Q1", {"x": 0, "shift_date": "2000Q1"}),
    ],
)
def test_a_command_gives_the_librarys_result(frame, path, capsys, words, options):
    name, *rest = words.split()
    assert main(["test", name, path, "--column", "gdp", "--log", "--json", *rest]) == 0
    options = {k: frame["Rate"] if k.startswith("x") else v for k, v in options.items()}
    expected = getattr(tb, name.replace("-", "_"))(
        np.log(frame["GDP"]).rename("log GDP"), **options
    )
    assert json.loads(capsys.readouterr().out) == expected.to_dict()


def test_range_differences_and_gaps(frame, path, capsys):
    frame.iloc[20, 0] = np.nan
    frame.to_csv(path)
    words = ["test", "kpss", path, "--column", "gdp", "--diff", "--start", "1992", "--end", "2005"]
    assert main(words) == 2
    assert "1995Q1" in capsys.readouterr().err
    assert main([*words, "--drop-missing"]) == 0
    printed = capsys.readouterr()
    assert "change in GDP, 1992Q2 to 2005Q4 (54 observations)" in printed.out
    assert "Dropped 1" in printed.err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("kpss", "several value columns"),
        ("kpss --column gnp", "'GDP', 'Rate'"),
        ("kpss --column rate --log", "not positive"),
        ("kpss --column gdp --lags many", "invalid int"),
        ("kpss --column gdp --start 2050", "no dates"),
        ("kpss --column gdp --end soon", "Cannot read --end"),
        ("kpss --column gdp --start 01/06/1995", "ambiguous"),
        ("wald-break --column gdp", "--date"),
        ("wald-scan --column gdp --x gdp", "used twice"),
        ("adf", "double-kpss"),
    ],
)
def test_bad_input_gets_one_line(path, capsys, words, cause):
    name, *rest = words.split()
    assert main(["test", name, path, *rest]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


def test_a_column_that_is_passed_over_gets_a_note(path, capsys):
    assert main(["test", "kpss", path, "--column", "Rate", "--column", "GDP"]) == 0
    assert "Only the last --column, GDP" in capsys.readouterr().err


def test_advice_is_spelt_as_an_option(path, capsys):
    words = ["--column", "GDP", "--x", "trend", "--n-breaks", "1"]
    assert main(["test", "find-breaks", path, *words]) == 0
    assert "--inference bootstrap" in " ".join(capsys.readouterr().out.split())


def test_every_command_in_the_docs_is_understood():
    root = Path(__file__).parents[1]
    texts = [page.read_text("utf-8") for page in [root / "README.md", *root.glob("book/**/*.md")]]
    for page in root.glob("book/*/*.ipynb"):
        texts += ["".join(cell["source"]) for cell in json.loads(page.read_bytes())["cells"]]
    blocks = [block for text in texts for block in re.findall("```bash(.*?)```", text, re.S)]
    lines = [line for block in blocks for line in re.findall("^tsbreaks ([^#>\n]+)", block, re.M)]
    assert len(lines) > 20
    for line in lines:
        assert parser().parse_args(shlex.split(line)).run


def test_repeated_options_add_up(frame, path, capsys):
    frame.assign(Rate=np.exp(frame["Rate"])).to_csv(path)
    words = [
        "--column",
        "gdp",
        "--x",
        "rate",
        "--n-breaks",
        "1",
        "--log",
        "--log",
        "rate",
        "--json",
    ]
    assert main(["test", "find-breaks", path, *words]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["series"], list(result["coefficients"])) == ("log GDP", ["const", "log Rate"])


def test_terms_give_the_librarys_result(frame, path, capsys):
    words = "--column rate --x L.rate trend --fixed season dummy(2000Q1) --n-breaks 1 --json"
    assert main(["test", "find-breaks", path, *words.split()]) == 0
    y = frame["Rate"][1:]
    x = pd.DataFrame({"lag 1 of Rate": frame["Rate"].shift()[1:], "trend": np.arange(1.0, 80)})
    fixed = pd.DataFrame({f"season Q{q}": y.index.quarter == q for q in (2, 3, 4)}, y.index)
    fixed["dummy 2000Q1"] = y.index == "2000Q1"
    expected = tb.find_breaks(y, x, fixed=fixed.astype(float), n_breaks=1)
    assert json.loads(capsys.readouterr().out) == expected.to_dict()


def test_a_layout_can_be_spelled_out(tmp_path, capsys):
    rows = "".join(f"{50 + n // 4};{n % 4 + 1};{n % 7}\n" for n in range(40))
    (tmp_path / "odd.txt").write_text("1;2;3\n" + rows)
    words = "--skip 1 --header none --names a b y --date-column a,b --first-year 1950"
    command = ["test", "kpss", str(tmp_path / "odd.txt"), *words.split(), "--date-format", "%y %q"]
    assert main(command) == 0
    assert "y, 1950Q1 to 1959Q4" in capsys.readouterr().out


def test_all_columns_gives_a_row_for_each_over_its_own_span(tmp_path, capsys):
    frame = tb.example("nelson_plosser")[["real_gnp", "wages", "velocity"]]
    frame.assign(wages=frame["wages"] - 1000).to_csv(tmp_path / "us.csv")
    words = ["test", "zivot-andrews", str(tmp_path / "us.csv"), "--all-columns", "--log"]
    assert main([*words, "--lags", "8", "--replications", "99", "--json"]) == 0
    gnp, wages, velocity = json.loads(capsys.readouterr().out)
    assert (gnp["first"], round(gnp["statistic"], 3), velocity["nobs"]) == ("1909", -5.576, 102)
    assert "Cannot take logs" in wages["error"]


def test_a_short_kpss_test_needs_no_compiler(tmp_path):
    tb.example("nile").to_csv(tmp_path / "nile.csv")
    code = "import sys, tsbreaks.cli as c; c.main(sys.argv[1:]); assert 'numba' not in sys.modules"
    command = [sys.executable, "-c", code, "test", "kpss", tmp_path / "nile.csv", "--json"]
    printed = json.loads(
        subprocess.check_output(command, env=os.environ | {"TSBREAKS_COMPILE": ""})
    )
    assert printed["pvalue"] == pytest.approx(tb.kpss(tb.example("nile")).pvalue, rel=1e-10)


@pytest.fixture
def panel(rng):
    index = pd.MultiIndex.from_product(
        [["Chad", "Peru"], ["F", "M"], range(1980, 2010)], names=["land", "sex", "year"]
    )
    return pd.DataFrame({"y": rng.standard_normal(120)}, index)


def test_where_adds_up_over_columns_and_refuses_two_values_for_one(panel, tmp_path, capsys):
    panel.to_csv(tmp_path / "panel.csv")
    words = ["test", "kpss", str(tmp_path / "panel.csv"), "--json", "--where", "land=Chad"]
    assert main([*words, "--where", "sex=M", "--where", "Land=chad"]) == 0
    statistic = json.loads(capsys.readouterr().out)["statistic"]
    assert statistic == pytest.approx(tb.kpss(panel.loc["Chad", "M"]).statistic)
    assert main([*words, "--where", "sex=M", "--where", "land=Peru"]) == 2
    assert "'land' two values, 'Chad' and 'Peru'" in capsys.readouterr().err


def test_by_gives_each_unit_a_row(panel, tmp_path, capsys):
    panel = panel.assign(currency="franc", other=1.5).drop([("Peru", "F", 1990)])
    panel.to_csv(tmp_path / "panel.csv")
    words = ["test", "kpss", str(tmp_path / "panel.csv"), "--json", "--column", "y", "--diff"]
    assert main([*words, "--by", "land", "sex"]) == 0
    rows = {(row["land"], row["sex"]): row for row in json.loads(capsys.readouterr().out)}
    alone = tb.kpss(panel.loc[("Chad", "M"), "y"].diff().dropna())
    assert len(rows) == 4
    assert rows["Chad", "M"]["statistic"] == pytest.approx(alone.statistic)
    assert "1990" in rows["Peru", "F"]["error"]
    assert main([*words, "--by", "land"]) == 2
    assert "'sex'" in capsys.readouterr().err


@pytest.mark.parametrize(("name", "first"), [("year", 1980), ("t", 1)])
def test_all_columns_refuses_a_long_panel(panel, tmp_path, capsys, name, first):
    frame = panel.xs("F", level="sex").reset_index()
    frame[name] = frame.pop("year") - 1980 + first
    frame.to_csv(tmp_path / "panel.csv", index=False)
    words = ["test", "kpss", str(tmp_path / "panel.csv"), "--all-columns"]
    assert main(words) == 2
    assert re.search("'land'.*(--by.*where|where.*--by)", capsys.readouterr().err)
    assert main([*words, "--where", "land=Peru"]) == 0
