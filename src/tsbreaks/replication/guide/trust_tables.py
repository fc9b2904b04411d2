"""Pictures and summaries of the figures that `trust` measures."""

from typing import Any

import numpy as np
import pandas as pd

from tsbreaks.display import charts, notebook
from tsbreaks.replication.guide.trust import METHODS, WARNED
from tsbreaks.replication.guide.trust_study import Study

# A size above this many per cent counts as a failure of a 5% test.
_TOO_LARGE = 10


def announce(study: Study) -> None:
    """Prepare the notebook's display, and say where the figures come from."""
    notebook.prepare()
    origin = f"a <b>stored</b> run of commit {study.commit}" if study.commit else "a fresh run"
    error = 100 * (0.05 * 0.95 / study.samples) ** 0.5
    notebook.show_html(
        f'<p class="tsb-banner">The sizes and powers come from {origin}, with seed {study.seed} '
        f"and {study.samples:,} samples a point. A true rate of 5% has a standard error of "
        f"{error:.1f} percentage points.</p>"
    )


def picture(frame: pd.DataFrame, figure: str, title: str) -> Any:
    """Draw the size or the power, one panel a test."""
    shown = frame[(frame["figure"] == figure) & (frame["method"] != WARNED)]
    nominal = 5.0 if figure == "size" else None
    key = frame.columns[1]
    return charts.lines(
        shown,
        key,
        "percent",
        "method",
        title=title,
        dash="method",  # two packages can give the same line
        legend_at="top",
        panel="test",
        columns=3,
        rule=nominal,
        height=130,
    )


def side_by_side(frame: pd.DataFrame, key: str) -> pd.DataFrame:
    """Return the sizes as text, standard and then bootstrap, one row a test."""
    sizes = frame[frame["method"].isin(METHODS) & (frame["figure"] == "size")]
    text = sizes["percent"].map("{:.0f}".format).groupby([sizes["test"], sizes[key]], sort=False)
    table = text.agg(" → ".join).unstack()
    return table.loc[sizes["test"].unique(), sizes[key].unique()].rename_axis(None, axis="columns")


def worst_sizes(*frames: pd.DataFrame) -> pd.DataFrame:
    """Return each test's largest and mean size over all designs, by method."""
    sizes = pd.concat(frames).query("figure == 'size' and method in @METHODS")
    table = sizes.groupby(["test", "method"], sort=False)["percent"].agg(["max", "mean"])
    table = table.rename(columns={"max": "worst"}).unstack().loc[sizes["test"].unique()]
    return table.rename_axis([None, None], axis="columns")


def warning_rates(*frames: pd.DataFrame) -> tuple[float, int]:
    """Return how often a result warns where the standard size is over 10%, and how many such."""
    spoilt = []
    for frame in frames:
        sizes = frame[frame["figure"] == "size"]
        wide = sizes.pivot(index=list(frame.columns[:2]), columns="method", values="percent")
        spoilt += wide.loc[wide["standard"] > _TOO_LARGE, WARNED].dropna().tolist()
    return float(np.mean(spoilt or [np.nan])), len(spoilt)


def weak_spots(harder: pd.DataFrame) -> str:
    """Say how often each method fails on the harder errors, and where the bootstrap does worst."""
    standard, bootstrap = (harder[harder["method"] == method] for method in METHODS)
    failed = [(own["percent"] > _TOO_LARGE).sum() for own in (standard, bootstrap)]
    worst = bootstrap.nlargest(3, "percent").itertuples()
    cases = [f"{row.percent:.0f}% for `{row.test}` in the column {row.errors}" for row in worst]
    return (
        f"The standard size is above {_TOO_LARGE}% in {failed[0]} of {len(standard)} cases, and "
        f"the bootstrap's in {failed[1]} of {len(bootstrap)}. The bootstrap's largest sizes are "
        f"{'; '.join(cases)}."
    )


def warnings_in_words(by_rho: pd.DataFrame, *others: pd.DataFrame) -> str:
    """Say how often a standard result advises the bootstrap, with and without good reason."""
    share, cases = warning_rates(by_rho, *others)
    white = by_rho.query("ρ == 0 and figure == 'size' and method == @WARNED")["percent"]
    sentences = []
    if cases:
        sentences.append(
            f"Where a standard test's size is above {_TOO_LARGE}%, {share:.0f}% of its results "
            "carry a warning that advises the bootstrap."
        )
    if len(white):
        sentences.append(f"With white-noise errors, {white.mean():.0f}% of results advise it.")
    return " ".join(sentences)
