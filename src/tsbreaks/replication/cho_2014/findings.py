"""Where our values differ from the dissertation's, and the choices that its text leaves open."""

from functools import partial

from tsbreaks.model.variance import schwert_lags
from tsbreaks.montecarlo import Experiment
from tsbreaks.replication.cho_2014 import long_memory, moment_shift
from tsbreaks.replication.cho_2014.grids import LIMIT_REPLICATIONS, SIZE_REPLICATIONS
from tsbreaks.replication.cho_2014.literal import literal_double_test, literal_sup_wald
from tsbreaks.replication.declarations import Advice, Cell, Finding
from tsbreaks.replication.estimates import Rate
from tsbreaks.replication.run import Run


def _literal_sup_wald(run: Run, cell: Cell) -> Rate:
    design = {"nobs": cell.nobs, "spec": cell.spec, "rho": cell.rho, "fraction": cell.lambda0}
    draws = run.draws(Experiment(literal_sup_wald, design | {"b": cell.b}), SIZE_REPLICATIONS)
    return Rate.against(draws, moment_shift.limit_law(run, cell), cell.level, LIMIT_REPLICATIONS)


def _literal_double_test(run: Run, cell: Cell) -> Rate:
    lags = [schwert_lags(rule or 0, cell.nobs) for rule in (cell.lag_rule, cell.lag_rule_diff)]
    design = {"nobs": cell.nobs, "process": cell.process, "parameter": cell.parameter}
    design |= {"lags": lags, "adf": "adf" in cell.statistic}
    draws = run.draws(Experiment(literal_double_test, design), long_memory.REPLICATIONS)
    return long_memory.rejections(run, cell, draws)


def _misplaced(table: str, cell: Cell) -> bool:
    return long_memory.true_heading(table, cell) is not None


FINDINGS = (
    Finding(
        "erratum",
        "Table 2.1 overstates the size distortion of SupW when the moments shift",
        "The table reports that SupW rejects a true null hypothesis up to 93% of the time when the "
        "mean and variance of $x$ shift. When we simulate the design that the text describes, the "
        "shift does raise the size, as the dissertation warns, but by far less. We obtain the "
        "published sizes and powers if $y$ is regressed on $x / s$, where $s$ is the standard "
        "deviation of $x$ on each side of the shift. The coefficient of that rescaled regressor "
        "really does break when the variance shifts, so its rejections are not false.",
        ("table_2_1",),
        covers=lambda cell: cell.statistic == "sup" and cell.spec > 0,
        check=_literal_sup_wald,
        advice=Advice(
            "2.1: SupW with a shift",
            "anyone who uses the table to choose between SupW and T1",
            "Keep using `wald_scan` unless the shift is large",
            "standardised_regressor.py",
        ),
    ),
    Finding(
        "erratum",
        "Table 3.6 does not follow the text's definition of the bandwidth",
        r"For the test on differences with $\ell'$ lags, the text takes critical values at "
        r"$b' = (\ell' + 1)/(T - 1)$. With those values the test rejects more often than the table "
        r"reports. We obtain the published rates if we set $b' = \ell'/(T - 1)$ and divide the "
        "autocovariances of the differences by $T$ instead of $T - 1$. The discrepancy matters "
        "only with 50 or 100 observations. There the test is better than the table suggests: its "
        "size is nearer 5%, and its power is higher.",
        ("table_3_6",),
        covers=lambda cell: cell.lag_rule_diff is not None,
        check=_literal_double_test,
        advice=Advice(
            "3.6: the test on differences",
            "anyone who quotes its size or power in short samples",
            "Use our values; the test itself is sound",
            "bandwidth_ratio.py",
        ),
    ),
    Finding(
        "explained",
        "Three columns of Table 3.9 have correct values under the wrong headings",
        "A heading such as l4 × p12 means that the KPSS test uses lag rule 4 and the Dickey-Fuller "
        "test uses lag rule 12. At every sample size, the column headed l4 × p4 holds the "
        "rejection rates of l4 × p12. Likewise, the column headed l12 × p12 holds the rates of "
        "l25 × p0, and the column headed l25 × p25 holds the rates of l50 × p12. The fault may "
        "lie in our scanned copy and not in the dissertation.",
        ("table_3_9",),
        covers=lambda cell: _misplaced("table_3_9", cell),
        advice=Advice(
            "3.9: KPSS and ADF together",
            "anyone who uses the table to compare the two joint tests",
            "Read the three columns under the corrected headings",
            "joint_headings.py",
        ),
    ),
    *(
        Finding(
            "explained",
            f"Columns out of place in Table {name[6:].replace('_', '.')}",
            "Some columns for the joint test with lag rules of 12 or more hold the rejection rates "
            "of a neighbouring column. The fault may lie in our scanned copy, which stacks these "
            "columns. In the CSV file, the column `as_run` gives our rate for the lag rules that "
            "match the published column.",
            (name,),
            covers=partial(_misplaced, name),
        )
        for name in ("table_3_6", "table_3_7")
    ),
    Finding(
        "open",
        "Isolated critical values for two restrictions differ from ours",
        "The limiting distribution is the same at the break fractions λ and 1 − λ. Yet the "
        "published values for late breaks are about 3% above those for the matching early breaks, "
        "as they could be if they shared one set of random draws. One or two cells then differ "
        "from ours by more than simulation error allows.",
        ("table_1_8", "table_1_12"),
        covers=lambda cell: (cell.lambda_, cell.b) in ((0.3, 0.1), (0.8, 0.9)),
    ),
    Finding(
        "scan",
        "Some published cells cannot be read",
        "In the scanned dissertation, some rows and panels are illegible, and some repeat another "
        "panel. We give our own value for every cell. A cell has the verdict `unreadable` if it "
        "is illegible, or if its reading is doubtful and differs from our value.",
        (*(f"table_1_{n}" for n in range(1, 37)), *(f"table_3_{n}" for n in range(2, 10))),
    ),
    Finding(
        "choice",
        "The lags and the Dickey-Fuller critical values of Tables 3.3-3.9",
        "We round the number of lags down to a whole number. The text does not say which "
        "Dickey-Fuller critical value it uses. We simulate that value at each sample size, from "
        "the test regression without lagged differences.",
        tuple(f"table_3_{number}" for number in range(3, 10)),
    ),
    Finding(
        "choice",
        "The hypothesis that SupW tests in Table 2.1",
        "We let SupW test the slope alone, as T1 does, with critical values for one restriction. "
        "A test of both coefficients does not reproduce the rows without a shift. The table does "
        "not state its number of replications, so we assume the 2,500 of the dissertation's "
        "first chapter.",
        ("table_2_1",),
    ),
    Finding(
        "choice",
        "The designs of Tables 1.14-1.25",
        "The text says that Tables 1.16-1.19 use DGPs D and E, but their headings say C and D. We "
        "follow the headings. The text gives no starting values, so we start the regressor and "
        "the errors from zero.",
        tuple(f"table_1_{number}" for number in range(14, 26)),
    ),
    Finding(
        "choice",
        "The traditional critical values for an unknown date",
        "The dissertation takes these values from Andrews (1993) and from Andrews and Ploberger "
        "(1994). We simulate them from the limit with a known long-run variance, and divide the "
        "sums in MeanW and ExpW by $T$, as the statistics do. Tables 1.26 and 1.27 do not state "
        "their number of replications, so we assume the 50,000 of the other critical values.",
        tuple(f"table_1_{number}" for number in range(26, 37)),
    ),
)
