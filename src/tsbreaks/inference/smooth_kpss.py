"""The KPSS test of stationarity around a logistic smooth transition."""

import math
from typing import Literal

from tsbreaks.aliases import ArrayLike, EstimatorName, Inference, Seed, TrendName
from tsbreaks.errors import InputError, flag
from tsbreaks.model.trend import TrendModel
from tsbreaks.model.variance import LongRunVariance
from tsbreaks.null.procedure import DEFAULT_REPLICATIONS, DEFAULT_SEED, Sampling
from tsbreaks.results import SmoothKpssResult

# In Harvey and Mills' Table 7, the size is wrong at speeds of 3 or less, and about right from 15.
SLOW = 7.5
_OUTSIDE = (
    "The transition's midpoint is outside the sample, so the fitted trend is a smooth curve and "
    "not a change of regime. If you gave `midpoint` yourself, note that it is a fraction of the "
    "sample and not a date."
)
_SLOW = (
    "The transition is slow, and a slow transition can imitate a unit root. The test then "
    "rejects too seldom, so a failure to reject is weak evidence of stationarity."
)


def smooth_kpss(
    y: ArrayLike,
    *,
    trend: TrendName = "ct",
    shift: Literal["level", "both"] = "both",
    fixed: ArrayLike | None = None,
    conditional: bool = True,
    lags: int | None = None,
    lrv: LongRunVariance | EstimatorName | None = None,
    midpoint: float | None = None,
    speed: float | None = None,
    inference: Inference = "standard",
    replications: int = DEFAULT_REPLICATIONS,
    seed: Seed = DEFAULT_SEED,
) -> SmoothKpssResult:
    """Test stationarity around a trend that changes gradually, against a unit root.

    This is the test of Harvey and Mills (2004). The trend moves from one regime to the next along a
    logistic curve, and the KPSS statistic is computed from the residuals around that trend.

    Parameters
    ----------
    y, trend, fixed, lags, lrv, inference, replications, seed
        As in `kpss`.
    shift : {"level", "both"}
        What changes: the level, or every coefficient of the trend.
    conditional : bool
        True takes the p-value from the exact limiting distribution at the fitted transition. That
        suits a real and fairly fast transition. False simulates the fit on series without one.
    midpoint, speed : float, optional
        A known transition: its midpoint as a fraction of the sample, and its speed. If left out,
        both are fitted by a local search from the best point of a grid.

    Returns
    -------
    SmoothKpssResult
        Its `estimates` has the intercept and slope long before and long after the transition, and
        the changes at its midpoint.

    References
    ----------
    Harvey and Mills (2004), section III.

    Examples
    --------
    >>> result = tb.smooth_kpss(tb.example("usd_gbp"), trend="c", lags=4)
    >>> result.break_dates, round(result.statistic, 2)
    ((Period('1992-09', 'M'),), 0.18)
    """
    sampling = Sampling.of(inference, replications, seed)
    model = TrendModel.of(y, trend, fixed, lags, lrv)
    family = model.smooth(shift, midpoint, speed)
    if not flag("conditional", conditional) and family.known is not None:
        raise InputError("A known transition is not searched for, so it needs conditional=True.")
    fit = model.fit(family)
    middle, pace = fit.shape.tolist()
    count = math.floor(middle * family.nobs + 1e-9)
    inside = 1 <= count < family.nobs
    warnings = [] if inside else [_OUTSIDE]
    if pace < SLOW:
        warnings.append(_SLOW)

    origin = "fitted" if family.known is None else "given"
    return SmoothKpssResult(
        **fit.figures(fit.procedure(sampling, conditional=conditional), warnings),
        title="KPSS test with a smooth transition",
        breaks=("both" if family.tilt else "level",) if inside else (),
        break_obs=(count,) if inside else (),
        midpoint=middle,
        speed=pace,
        settings=fit.settings(transition=f"midpoint {middle:.4g}, speed {pace:.4g} ({origin})"),
    )
