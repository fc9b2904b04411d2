"""Where Table 9 differs from our results, and the settings that the paper leaves open."""

from tsbreaks.montecarlo import Experiment
from tsbreaks.replication.carrion_sanso_2005.literal import literal_two_break_kpss
from tsbreaks.replication.carrion_sanso_2005.tables import REPLICATIONS, rejections
from tsbreaks.replication.declarations import Advice, Cell, Finding
from tsbreaks.replication.estimates import Rate
from tsbreaks.replication.run import Run


def _literal(run: Run, cell: Cell) -> Rate:
    design = {"design": cell.design, "nobs": cell.nobs, "rho": cell.rho}
    return rejections(run.draws(Experiment(literal_two_break_kpss, design), REPLICATIONS))


FINDINGS = (
    Finding(
        "erratum",
        "Table 9 overstates the power when the slope breaks",
        "The paper defines a change of slope as a multiple of $t - T_b$ after the break date "
        "$T_b$. With that definition, the power in designs 2 and 3 can be as little as a third "
        "of the published value. We obtain the published power if the samples are generated with "
        "a multiple of $t$ instead. That adds a large jump in level at each break, which makes "
        "the dates easy to find. Some of the table's sizes still differ from ours, so this "
        "change does not explain the whole table.",
        ("table_9",),
        covers=lambda cell: cell.design == 2 or (cell.design == 3 and cell.rho == 1),
        check=_literal,
        advice=Advice(
            "9: design 2, and the power of design 3",
            "anyone who reads a failure to reject as evidence of stationarity",
            "Call `power()` on your own result",
            "two_break_slopes.py",
        ),
    ),
    Finding(
        "open",
        "Table 9's sizes",
        "When the errors are stationary but persistent, the test often rejects less in our "
        "simulations than in the paper's. We do not know why. The closest variant uses no "
        "trimming and looks up the critical values at rounded break fractions, but several of "
        "its sizes still differ. Since our sizes are the lower ones, the paper's conclusion that "
        "the test seldom rejects falsely still holds.",
        ("table_9",),
        covers=lambda cell: cell.rho < 1,
    ),
    Finding(
        "choice",
        "Settings that the paper does not state for Table 9",
        "We use a trimming of 0.15, the only value that the paper mentions. The Bayesian "
        "information criterion (BIC) chooses the order of the prewhitening filter, and the "
        "kernel is cut off at its bandwidth. Each sample is compared with the critical value for "
        "its estimated dates.",
        ("table_9",),
    ),
)
