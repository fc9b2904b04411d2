"""Where the tables differ from our results, and the settings that the paper leaves open."""

from tsbreaks.replication.declarations import Finding

FINDINGS = (
    Finding(
        "choice",
        "The optimiser behind the smooth tests",
        "The paper fits the transition by the BFGS algorithm, starting from the best point of a "
        "grid. It does not state the algorithm's stopping rule or line search. We use the same "
        "grid and algorithm, and minimise the logarithm of the sum of squared residuals.",
        ("table_2", "table_4", "table_6", "table_7"),
    ),
    Finding(
        "choice",
        "Critical values inside the simulations",
        "For the conditional tests, the paper interpolates simulated critical values on a grid "
        "that it does not report. We compute exact critical values for the sample size instead. "
        "For a break we compute them at every date, and for a transition we interpolate them on "
        "a fine grid. We simulate the critical values of the smallest statistic, which the paper "
        "takes from an earlier article. Like the paper, we approximate the limit in Table 1 with "
        "500 steps.",
        ("table_1", "table_4", "table_6", "table_7"),
    ),
    Finding(
        "open",
        "Table 5's variances with few replications",
        "Some of these variances come mostly from rare samples in which the estimated date is "
        "far from the true one. A few hundred replications often include no such sample, and "
        "then understate both the variance and its standard error. To compare these cells with "
        "the published ones, build the book with the `paper` profile.",
        ("table_5",),
        covers=lambda cell: cell.moment == "variance",
    ),
    Finding(
        "open",
        "Table 7 under slow transitions",
        "At speeds of 1.5 and 3, the smooth tests reject less often in our simulations than in "
        "the paper's. We do not know why. The sum of squared residuals is nearly flat at such "
        "speeds, so the details of the optimiser matter. The gap is largest where many estimated "
        "speeds are close to zero. In those samples the authors' program, which uses a "
        "generalised inverse, may have dropped the transition from the regression. Both sets of "
        "results show that the tests are unreliable for slow transitions.",
        ("table_7",),
        covers=lambda cell: cell.test == "smooth" and cell.gamma <= 3,
    ),
    Finding(
        "open",
        "Table 8's transitions outside the sample",
        "For the S&P 500 in models 1 and 2a, the published transition is very slow, and its "
        "midpoint lies far beyond the end of the sample. Many combinations of midpoint and speed "
        "then give almost the same fitted trend. Our statistics agree with the published ones, "
        "but our optimiser stops at a different combination.",
        ("table_8",),
        covers=lambda cell: cell.series == "sp500" and cell.quantity in ("lambda", "gamma"),
    ),
)
