"""The published tests beside an analysis: their table, their sources, and where they disagree."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import pandas as pd

from tsbreaks.results.crossing import CANNOT_TELL, STATIONARY, UNIT_ROOT
from tsbreaks.results.single import TestResult

NO_BREAK = "no break"
HYPOTHESES = {
    STATIONARY: "stationarity",
    UNIT_ROOT: "a unit root",
    NO_BREAK: "the absence of a break",
}
# By the keys of the book's bibliography: how a text cites each work, and its entry.
SOURCES = {
    "bai1998": (
        "Bai and Perron, 1998",
        "Bai, J. and P. Perron (1998). Estimating and testing linear models with multiple "
        "structural changes. Econometrica 66, 47-78.",
    ),
    "busetti2001": (
        "Busetti and Harvey, 2001",
        "Busetti, F. and A. Harvey (2001). Testing for the presence of a random walk in series "
        "with structural breaks. Journal of Time Series Analysis 22, 127-150.",
    ),
    "carrion2007": (
        "Carrion-i-Silvestre and Sansó, 2007",
        "Carrion-i-Silvestre, J. L. and A. Sansó (2007). The KPSS test with two structural breaks. "
        "Spanish Economic Review 9, 105-127.",
    ),
    "ckp2009": (
        "Carrion-i-Silvestre, Kim and Perron, 2009",
        "Carrion-i-Silvestre, J. L., D. Kim and P. Perron (2009). GLS-based unit root tests with "
        "multiple structural breaks under both the null and the alternative hypotheses. "
        "Econometric Theory 25, 1754-1792.",
    ),
    "ers1996": (
        "Elliott, Rothenberg and Stock, 1996",
        "Elliott, G., T. J. Rothenberg and J. H. Stock (1996). Efficient tests for an "
        "autoregressive unit root. Econometrica 64, 813-836.",
    ),
    "kpss1992": (
        "Kwiatkowski, Phillips, Schmidt and Shin, 1992",
        "Kwiatkowski, D., P. C. B. Phillips, P. Schmidt and Y. Shin (1992). Testing the null "
        "hypothesis of stationarity against the alternative of a unit root. Journal of "
        "Econometrics 54, 159-178.",
    ),
    "ngperron2001": (
        "Ng and Perron, 2001",
        "Ng, S. and P. Perron (2001). Lag length selection and the construction of unit root tests "
        "with good size and power. Econometrica 69, 1519-1554.",
    ),
    "perronyabu2009": (
        "Perron and Yabu, 2009",
        "Perron, P. and T. Yabu (2009). Testing for shifts in trend with an integrated or "
        "stationary noise component. Journal of Business and Economic Statistics 27, 369-396.",
    ),
    "zivot1992": (
        "Zivot and Andrews, 1992",
        "Zivot, E. and D. W. K. Andrews (1992). Further evidence on the Great Crash, the oil-price "
        "shock, and the unit-root hypothesis. Journal of Business and Economic Statistics 10, "
        "251-270.",
    ),
}
# Why a test can disagree, by its null hypothesis and by whether it rejects.
_REASONS = {
    (STATIONARY, True): (
        "A test can reject for a stationary series if the errors are very persistent or a "
        "small break is left out. It also does so by chance in one sample out of twenty."
    ),
    (STATIONARY, False): (
        "A failure to reject is weak evidence. The KPSS test often misses a unit root, "
        "especially when breaks are allowed or the sample is short."
    ),
    (
        UNIT_ROOT,
        True,
    ): (
        "The largest root may lie a little below one, and the verdict includes that case. "
        "Unit-root tests also reject too often when much of each shock is soon reversed, when a "
        "break is left out, or when dates chosen from the data are treated as known."
    ),
    (UNIT_ROOT, False): (
        "A failure to reject is weak evidence. Unit-root tests have little power when the "
        "errors are persistent, and they lose more with each lag and each break that they "
        "allow. Their bootstrap also allows for a small random walk hidden by much larger "
        "noise, which is very hard to rule out."
    ),
    (NO_BREAK, True): (
        "The analysis asks for stronger evidence than a 5% test does. It also allows for "
        "persistence and for changes in variance, both of which can be mistaken for a break."
    ),
    (NO_BREAK, False): (
        "This test loses power when the errors are persistent or there are several breaks, "
        "and it does not search for a break in the first or last 15% of the sample."
    ),
}
_TIPS_THE_BALANCE = (
    "This evidence favours one side. But a test assumes one kind of trend and one number of "
    "breaks, whereas the analysis weighs all of them."
)


class PublishedTest(NamedTuple):
    """A test's short name, its null hypothesis, its key in `SOURCES`, and its result or refusal."""

    name: str
    null: str
    source: str
    result: TestResult | None
    refusal: str = ""


def table_of(tests: Iterable[PublishedTest]) -> pd.DataFrame:
    rows = [
        [name, null, own.statistic, own.critical_values[0.05], own.pvalue]
        for name, null, _, own, _ in tests
        if own is not None
    ]
    return pd.DataFrame(
        rows, columns=["test", "null hypothesis", "statistic", "5% value", "p-value"]
    )


def disagreements(tests: list[PublishedTest], verdict: str, *, breaks: bool) -> list[str]:
    """Return a short paragraph for each finding at the 5% level that goes against the answer."""
    paragraphs = []
    for (null, rejects), reason in _REASONS.items():
        held = not breaks if null == NO_BREAK else null == verdict
        names = [
            own.name
            for own in tests
            if own.null == null and own.result is not None and own.result.rejects() == rejects
        ]
        if verdict == CANNOT_TELL and null != NO_BREAK:
            held, reason = True, _TIPS_THE_BALANCE
        if names and held == rejects:
            verb = ("rejects", "reject") if rejects else ("does not reject", "do not reject")
            subject = f"The {listing(names)} test{'s' * (len(names) > 1)} {verb[len(names) > 1]}"
            paragraphs.append(f"{subject} {HYPOTHESES[null]} at the 5% level. {reason}")
    return paragraphs


def listing(words: Sequence[str]) -> str:
    """Join words as a sentence would: a, b and c."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
