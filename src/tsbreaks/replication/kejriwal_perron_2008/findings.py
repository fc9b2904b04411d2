"""What we found in the tables."""

from tsbreaks.replication.declarations import Advice, Cell, Finding
from tsbreaks.replication.estimates import Estimate, LowerBound
from tsbreaks.replication.kejriwal_perron_2008.literal import literal_ssrs
from tsbreaks.replication.kejriwal_perron_2008.tables import (
    by_other_route,
    corollary_fails,
    variant,
)
from tsbreaks.replication.run import Run


def _tables(numbers: str, letters: str) -> tuple[str, ...]:
    return tuple(f"table_{number}{letter}" for number in numbers for letter in letters)


def _lower_bound(run: Run, cell: Cell) -> Estimate:
    return LowerBound(by_other_route(run, cell, literal_ssrs))


def _only_iterated(cell: Cell) -> bool:
    own = variant(cell)
    return own.iterated and not (own.missing_walk or own.missing_trend)


def _errors_cancel(cell: Cell) -> bool:
    """Whether a value that is too low for Corollary 1(b) is right for the sequential test itself.

    The corollary overstates the critical value by more as k grows. In these models of Tables 3c and
    4d, that offsets the error in sup-F(1) from k = 2 on.
    """
    in_3c = not (cell.intercept_breaks or cell.q_f or cell.p_b)
    return corollary_fails(cell) and cell.k >= 2 and (in_3c or cell.q_b == cell.p_b == 1)


_CORRECT = "In a long sample, use the corrected tables or `multiple_breaks`"

FINDINGS = (
    Finding(
        "erratum",
        "Critical values are too low when I(0) coefficients break with the intercept",
        "In a long sample, a test that uses these values finds breaks too often, most of all with "
        "Table 2c. The following variant reproduces them. It searches for the dates with one "
        "simulated set of I(0) regressors, and then computes the statistic at those dates with a "
        "second, independent set. The dates are not the best ones for the second set, so the "
        "statistic falls short of its maximum. With drifting I(1) regressors, some models have a "
        "second fault. Those with $q_b = 2$ also have the fault of finding 2, and those in Tables "
        "2c and 4c also have the fault of finding 3. The models with $q_b = 1$ have no second "
        "fault.",
        _tables("24", "bcd"),
        covers=lambda cell: not _errors_cancel(cell),
        check=_lower_bound,
        advice=Advice(
            "2b-2d, 4b-4d",
            "anyone who lets the intercept and I(0) coefficients break",
            _CORRECT,
            "other_regressors.py",
        ),
    ),
    Finding(
        "erratum",
        "Critical values are too low for two or more drifting regressors",
        "In a long sample, $q_b$ drifting regressors behave like one linear trend and $q_b - 1$ "
        "random walks. We reproduce the published values if the search for the dates omits one of "
        "those random walks. The search then misses the best dates, and the statistic is too "
        "small. We see no such fault in Tables 2a and 2e. For Table 1c the evidence is mixed. With "
        "two drifting regressors, its values lie a few per cent below ours, but above those of the "
        "variant.",
        _tables("13", "ade"),
        covers=lambda cell: variant(cell).missing_walk,
        check=_lower_bound,
        advice=Advice(
            "1a, 1d, 1e, 3a, 3d and 3e, with drift and two or more breaking slopes",
            "anyone with several drifting regressors",
            _CORRECT,
            "missing_walk.py",
        ),
    ),
    Finding(
        "erratum",
        "Critical values are too low for one drifting regressor and a fixed intercept",
        "In a long sample, one drifting regressor behaves like a linear trend. We reproduce the "
        "published values if the search for the dates uses a random walk in place of the trend, as "
        "it should only when there is no drift. The statistic is then computed with the trend, at "
        "dates that do not maximise it. Table 3c inherits this fault, but the formula behind that "
        "table pushes its values up (finding 9). The two errors cancel from $k = 2$ on. For $k = "
        "1$, only the 10% value is clearly too low.",
        _tables("13", "c"),
        covers=lambda cell: variant(cell).missing_trend and not _errors_cancel(cell),
        check=_lower_bound,
        advice=Advice(
            "1c and 3c (k = 1), with drift and one slope",
            "anyone who tests one drifting regressor's slope alone",
            _CORRECT,
            "missing_trend.py",
        ),
    ),
    Finding(
        "explained",
        "Table 1b is right for the algorithm that the paper cites",
        "The paper defines the dates by the global minimum of the sum of squared residuals. It "
        "cites the algorithm of Bai and Perron (2003) as a way to find them, and mentions no "
        "iteration. But when some coefficients are fixed, that algorithm iterates. It estimates "
        "the fixed coefficients given the dates, and then the dates given those coefficients, "
        "until nothing changes. The iteration can stop before it finds the best dates, so its F "
        "statistic is smaller than the true maximum. The published values are correct for that "
        "smaller statistic. The difference grows with the number of fixed regressors, most of all "
        "when they drift. Our variants use the iteration in every table with fixed coefficients, "
        "but the iteration alone does not explain findings 1 to 3.",
        _tables("13", "bcde"),
        covers=_only_iterated,
        advice=Advice(
            "1b",
            "anyone whose software finds the global minimum, as ours does",
            "Use the corrected table, unless your software uses Bai and Perron's iteration",
            "iteration.py",
        ),
    ),
    Finding(
        "explained",
        "Tables 2a and 2e are right for the statistic in a sample of 500",
        "The published values are a few per cent above those of the limiting distribution, and "
        "further above with many breaks. We reproduce them by simulating the paper's equation (3), "
        "which estimates the error variance, in samples of 500 observations. In a longer sample, a "
        "test that uses them rejects slightly too seldom.",
        _tables("24", "ae"),
    ),
    Finding(
        "formula",
        "The sequential test is conservative with fixed I(1) regressors or a fixed intercept",
        "The paper's Corollary 1(b) says that SEQ($k+1|k$) is distributed as the largest of $k + "
        "1$ independent copies of sup-F(1), one for each regime. Tables 3 and 4 are computed from "
        "this formula. The formula is right when the intercept and all I(1) coefficients break, as "
        "in Tables 3a and 4b. In the other tables, all regimes share the estimates of the fixed "
        "coefficients, so their statistics are not such copies. We therefore simulate the "
        "sequential statistic itself, in samples with $k$ true and evenly spaced breaks. The "
        "formula's critical values are mostly too high, so a test that uses them misses breaks. "
        "Where findings 1 to 3 make a published value too low, the two errors can cancel. They do "
        "so from $k = 2$ on in Table 3c with one drifting regressor, and in Table 4d with $q_b = "
        "p_b = 1$. We do not advise against those cells. Any cell that differs from the formula's "
        "value, but is right for the statistic itself, counts as *explained*.",
        (*_tables("3", "bcde"), *_tables("4", "acde")),
        advice=Advice(
            "3b-3e, 4a, 4c-4e",
            "anyone who counts breaks with a fixed intercept or fixed I(1) coefficients",
            "Use `multiple_breaks`, which simulates at your dates, or the corrected tables",
            "dependent_regimes.py",
        ),
    ),
    Finding(
        "scan",
        "A likely misprint in Table 4d",
        "In the models without drift, the columns headed $k$ = 3, 4 and 5 appear to hold the "
        "values for $k$ = 4, 5 and 6. By Corollary 1(b), the 2.5% value for $k = 2$ should almost "
        "equal the 5% value for $k = 5$. The two are equal in all eight models with drift. In the "
        "eight models without drift, the matching number stands under $k = 4$. The paper has no "
        "column for $k = 6$, so a faulty scan could hardly cause this. We cannot check a second "
        "copy, and so we count the differing cells as *unreadable*.",
        ("table_4d",),
        covers=lambda cell: not cell.trending and cell.k >= 3,
    ),
    Finding(
        "choice",
        "What the limit tables simulate",
        "We treat the error variance as known, since its estimate is exact in the limit. When the "
        "regressors drift, we give them one common linear trend. The trend replaces a random walk "
        "whose coefficient breaks, if the model has one, and otherwise a random walk whose "
        "coefficient is fixed. The paper puts a trend into both groups, which would make the "
        "regressors collinear.",
        _tables("1234", "abcde"),
    ),
)
