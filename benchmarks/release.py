"""This checkout against release 0.2.0, each in processes of its own and with its own caches."""

import os
import re
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path

import numpy as np
import pandas as pd

import tsbreaks as tb
from benchmarks.processes import Usage, measure
from tsbreaks.build import record
from tsbreaks.replication.papers import PAPERS

RELEASE = "43d517d"
ROOT = Path(__file__).parents[1]
CASES = str(Path(__file__).with_name("cases.py"))
README = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)[1]
# The release has no `analyse`, so it runs the other lines of the example.
RELEASED_README = re.sub(r".*analyse.*\n", "", README)
STATSMODELS = """
import warnings
from statsmodels.datasets import nile
from statsmodels.tsa.stattools import kpss, zivot_andrews
warnings.simplefilter("ignore")
flow = nile.load().data["volume"]
print(kpss(flow)[1], zivot_andrews(flow)[1])
"""
# Each test of the release, with its column and options. The file has 150 observations.
COMMANDS = [
    "bai-perron --column y",
    "kpss --column y",
    "kpss --column y --breaks level",
    "smooth-kpss --column y",
    "fourier-kpss --column y",
    "double-kpss --column y",
    "zivot-andrews --column z",
    "lee-strazicich --column z",
    "find-breaks --column y --n-breaks bic",
    "multiple-breaks --column y",
    "hansen-lm --column w --z z",
    "gregory-hansen --column w --z z",
    "cointegration-kpss --column w --z z",
    "wald-break --column y --x x --date 1945",
    "wald-scan --column y",
    "moment-shift-scan --column y --x x --shift-date 1945",
]

# Each peer, with our call and the fields of its result that are read.
WARM_CALLS = [
    ("statsmodels", "plain `kpss`", "pvalue"),
    ("statsmodels", "the same with its warnings and fit", "pvalue warnings fitted"),
    ("tsecon", "`find_breaks`, T = 500", "break_dates"),
    (
        "tsecon",
        "the same with its warnings, tables and intervals",
        "break_dates warnings fitted coefficients standard_errors confidence_intervals",
    ),
]


@dataclass(frozen=True)
class Version:
    source: Path
    scratch: Path

    def run(
        self,
        *arguments: str,
        caches: str = "shared",
        interval: float = 0.05,
        compiled: bool = False,
    ) -> Usage:
        """Run Python. A name for `caches` that was not used before means empty ones."""
        variables = {
            "PYTHONPATH": str(self.source / "src"),
            "TSBREAKS_CACHE": str(self.scratch / caches),
            "NUMBA_CACHE_DIR": str(self.scratch / caches / "code"),
            "TSBREAKS_QUIET": "1",
            "TSBREAKS_COMPILE": "1" if compiled else "",
        }
        return measure([sys.executable, *arguments], os.environ | variables, self.scratch, interval)


@contextmanager
def versions() -> Iterator[list[Version]]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        with tarfile.open(fileobj=BytesIO(archive)) as files:
            files.extractall(folder / "source", filter="data")
        both = [Version(folder / "source", folder / "then"), Version(ROOT, folder / "now")]
        for version in both:
            version.scratch.mkdir()
            version.run("-m", "compileall", "-q", str(version.source / "src"))
        print(f"\n| work | {RELEASE} | now | ratio |\n|---|--:|--:|--:|")
        yield both


def row(work: str, figures: list[float], unit: str, higher_is_better: bool = False) -> None:
    then, now = figures
    ratio = now / then if higher_is_better else then / now
    shown = [f"{x:,.0f}" if x >= 100 else f"{x:.3g}" for x in figures]
    print(f"| {work} | {shown[0]} {unit} | {shown[1]} {unit} | {ratio:.1f} |", flush=True)


def sample() -> pd.DataFrame:
    """Return a series with a break in mean, a regressor, a random walk, and their relation."""
    noise, x, steps = np.random.default_rng(0).standard_normal((3, 150))
    y, z = noise + (np.arange(150) >= 75), steps.cumsum()
    return pd.DataFrame(
        {"y": y, "x": x, "z": z, "w": y + z}, pd.RangeIndex(1871, 2021, name="year")
    )


def first_answers() -> None:
    """Time what a new user runs first, with empty caches."""
    with versions() as both:
        for version in both:
            sample().to_csv(version.scratch / "data.csv")
            tb.example("nile").to_csv(version.scratch / "nile.csv")
        peer = min(both[1].run("-c", STATSMODELS).wall for _ in range(2))
        programs = zip(both, [RELEASED_README, README], strict=True)
        times = [version.run("-c", program, caches="readme").wall for version, program in programs]
        row(f"the README's example, first run (statsmodels: {peer:.1f} s)", times, "s")
        for number, text in enumerate(COMMANDS):
            test, *options = text.split()
            command = ["-m", "tsbreaks", "test", test, "data.csv", *options]
            times = [version.run(*command, caches=f"test{number}").wall for version in both]
            row(f"first `{' '.join([test, *options[2:]])}`", times, "s")
        for work in ("first report", "later report"):
            command = ["-m", "tsbreaks", "report", "nile.csv"]
            row(work, [version.run(*command, caches="report").wall for version in both], "s")
        for peer, work, fields in WARM_CALLS:
            _against(both, peer, work, fields, compiled=True)
        _against(both, "statsmodels", "plain `kpss` before all of it is compiled", compiled=False)


def _against(
    both: list[Version], peer: str, work: str, fields: str = "", *, compiled: bool
) -> None:
    case, caches = [CASES, f"against_{peer}", *fields.split()], f"compiled-{compiled}"
    speeds = [float(v.run(*case, caches=caches, compiled=compiled).output) for v in both]
    row(f"{work}, against {peer}", speeds, "times", higher_is_better=True)


def _large_calls(both: list[Version]) -> None:
    def run(*case: str) -> list[Usage]:
        return [version.run(CASES, *case, compiled=True) for version in both]

    for test in ("multiple_breaks", "hansen_lm"):
        gains = [float(usage.output) for usage in run("two_workers", test)]
        row(f"`{test}`, T = 120, two workers against one", gains, "times", higher_is_better=True)
    for count in ("30", "50"):
        times = [float(usage.output) for usage in run("find_breaks", count)]
        row(f"`find_breaks`, T = 2,000, {count} regressors", times, "s")
    run("wald_scan")  # the compiler's memory is not the scan's
    scans = run("wald_scan")
    row("`wald_scan`, T = 2,000, 30 regressors, 99 draws", [float(s.output) for s in scans], "s")
    row("its peak memory", [scan.peak_bytes / 1e6 for scan in scans], "MB")


def large_calls() -> None:
    with versions() as both:
        _large_calls(both)


def table_minutes(build: Path) -> float:
    """Add up the processor time of the papers' chapters."""
    notebooks = record.read(build)["notebooks"]
    chapters = [entry for path, entry in notebooks.items() if Path(path).parent.name in PAPERS]
    return sum(entry["core_seconds"] for entry in chapters) / 60


def build(profile: str) -> None:
    """Build the book from empty caches."""
    with versions() as both:
        command = ["-m", "tsbreaks", "build", "--profile", profile, "--out", "book"]
        used = [version.run(*command, interval=1) for version in reversed(both)][::-1]
        row(f"the `{profile}` book", [usage.wall / 60 for usage in used], "min")
        row("its processor time", [usage.core / 60 for usage in used], "min")
        row("of which the 83 tables", [table_minutes(v.scratch / "book") for v in both], "min")
        row("its peak memory", [usage.peak_bytes / 1e6 for usage in used], "MB")
