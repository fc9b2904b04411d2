"""Chapter 2: Table 2.1, and the four critical values of section 2.4."""

from tsbreaks.core.longrun.windows import BARTLETT
from tsbreaks.data.checks import regime_size
from tsbreaks.errors import number_between, whole_number
from tsbreaks.montecarlo import Experiment
from tsbreaks.null import Simulated
from tsbreaks.null.fixed_b_wald import SCAN_STEPS, moment_shift_limit
from tsbreaks.replication.cho_2014 import unknown_date
from tsbreaks.replication.cho_2014.grids import LIMIT_REPLICATIONS, SIZE_REPLICATIONS, among
from tsbreaks.replication.cho_2014.wald_experiments import SHIFT_FRACTION, wald_with_moment_shift
from tsbreaks.replication.declarations import Cell, Table
from tsbreaks.replication.estimates import Quantile, Rate
from tsbreaks.replication.run import UNSTATED_REPLICATIONS, Run

_RATIOS = (0.1, 0.5)


def limit_law(run: Run, cell: Cell) -> Simulated:
    if cell.statistic.startswith("sup"):
        return unknown_date.limit_law(run, "sup", "bartlett", cell.b, cell.trim, restrictions=1)
    ratios, place = among(_RATIOS, number_between("ratios", cell.b, 0))
    parameters = {
        "nobs": SCAN_STEPS,
        "shift": round(SHIFT_FRACTION * SCAN_STEPS),
        "full": cell.statistic.endswith("f"),
        "min_size": regime_size(cell.trim, SCAN_STEPS, 1, least=3),
        "window": BARTLETT,
        "b": ratios,
    }
    return run.null(Experiment(moment_shift_limit, parameters), LIMIT_REPLICATIONS, place)


def depends_on_moments(statistic: str, fraction: float | None) -> bool:
    """Whether a statistic depends on the regressor's moments after their shift.

    T1 and T1(F) see only the standardised regressor and each side's residuals. Those are the same
    in every specification, unless the slope breaks after the shift. So one simulation serves all.
    """
    return not statistic.startswith("t1") or (fraction or 0) > SHIFT_FRACTION


def depends_on_break(statistic: str, fraction: float | None) -> bool:
    """Whether a statistic depends on a break after this `fraction` of the sample.

    Only SupW can see a break at the shift. The others fit each side of it separately.
    """
    return fraction is not None and (statistic.startswith("sup") or fraction != SHIFT_FRACTION)


def rejections(
    run: Run, cell: Cell, stated: int = UNSTATED_REPLICATIONS, *, estimated: bool = False
) -> Rate:
    ratios, place = among(_RATIOS, cell.b)
    data = {
        "nobs": whole_number("sample_sizes", cell.nobs, 50),
        "rho": number_between("rhos", cell.rho, -1, 1),
    }
    spec = cell.spec if depends_on_moments(cell.statistic, cell.lambda0) else 0
    fraction = cell.lambda0 if depends_on_break(cell.statistic, cell.lambda0) else None
    design = {"spec": spec, "fraction": fraction, "statistic": cell.statistic, "b": ratios}
    design |= {"min_size": regime_size(cell.trim, cell.nobs, 1, least=3), "estimated": estimated}
    draws = run.draws(Experiment(wald_with_moment_shift, data | design, repr(data)), stated)
    return Rate.against(draws[:, place], limit_law(run, cell), cell.level, LIMIT_REPLICATIONS)


def _as_run(run: Run, cell: Cell) -> Rate | None:
    if cell.statistic != "sup" or cell.spec == 0:
        return None
    return rejections(run, Cell(**vars(cell) | {"statistic": "sup_scaled"}), SIZE_REPLICATIONS)


def _critical_value(run: Run, cell: Cell) -> Quantile:
    return Quantile(limit_law(run, cell), cell.level)


TABLES = (
    Table("table_2_cv", _critical_value, ("b",), assumed_replications=LIMIT_REPLICATIONS),
    Table(
        "table_2_1",
        rejections,
        ("nobs", "rho", "b"),
        ("statistic", "lambda0"),
        assumed_replications=SIZE_REPLICATIONS,
        shared=("b", "spec"),
        as_run=_as_run,
    ),
)
