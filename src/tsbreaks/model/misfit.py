"""Signs that a model with breaks is the wrong description of a series."""

import math

import numpy as np
import pandas as pd

from tsbreaks.caveats import Caveat, Concern
from tsbreaks.core.compile import Integers, Matrix, Vector
from tsbreaks.core.linear import residuals_on, stack
from tsbreaks.core.longrun.autoregression import choose_order
from tsbreaks.core.stationarity.unit_root import dickey_fuller
from tsbreaks.data.calendar import label
from tsbreaks.model.shocks import median, whitened
from tsbreaks.null.bootstrap.scheme import bic_with_lags

# The least t ratio, and the fewest observations, of a shift near an end that draws a warning.
_CLEAR, _SHORTEST_SHIFT = 5.0, 3
# Near the 1% value of Dickey and Fuller's t ratio, around a constant.
_STATIONARY = -3.5


def shift_beyond_trimming(residuals: Vector, dates: Integers, min_size: int) -> int | None:
    """Return the count before a clear shift in level that is too near an end to be a date."""
    if min_size <= _SHORTEST_SHIFT:
        return None
    nobs = residuals.size
    first, last = min(dates, default=nobs), nobs - max(dates, default=0)
    early_ratio, early = _shift_near_start(residuals, first, min_size)
    late_ratio, late = _shift_near_start(residuals[::-1], last, min_size)
    if max(early_ratio, late_ratio) <= _CLEAR:
        return None
    return early if early_ratio > late_ratio else nobs - late


def beyond_trimming_warning(index: pd.Index, count: int) -> Caveat:
    share = min(count, index.size - count) / index.size
    text = (
        f"The residuals shift clearly after {label(index[count - 1])}, which is too near an end of "
        f"the sample for the search to reach. To allow a break there, `trim` must be below "
        f"{share:.2g}."
    )
    return Caveat(text, Concern.MODEL)


def _shift_near_start(residuals: Vector, regime: int, min_size: int) -> tuple[float, int]:
    """Split the first `regime` residuals before `min_size`. Return the t ratio and the count."""
    counts = np.arange(_SHORTEST_SHIFT, min(min_size, regime))
    if not counts.size:
        return 0.0, 0
    own = residuals[:regime] - residuals[:regime].sum() / regime
    count = int(counts[np.argmax(own.cumsum()[counts - 1] ** 2 / (counts * (regime - counts)))])
    step = (np.arange(regime) < count) - count / regime
    shift = float(step @ own) / float(step @ step)
    # Medians ignore an outlier, which would move a mean.
    if (median(own[:count]) - median(own[count:])) * shift < 0.6 * shift**2:
        return 0.0, count
    # Quasi-differences allow for persistence, which the fitted steps understate.
    rho, innovations = whitened(np.concatenate([own - shift * step, residuals[regime:]]))
    bias = 3 * (1 + 3 * max(rho, 0.0)) / residuals.size
    rho = min(rho + bias, 1.0)
    y, x = own[1:] - rho * own[:-1], step[1:] - rho * step[:-1]
    x -= x.mean()
    # The variance near this end may be larger than elsewhere.
    variance = max(float(np.mean(innovations[:end] ** 2)) for end in (min_size, None)) + 1e-300
    return abs(float(x @ y)) / math.sqrt(variance * float(x @ x)), count


def staircase_warnings(
    values: Vector, unbroken: Matrix, broken: Matrix, n_breaks: int, remedy: str
) -> list[str]:
    """Warn if a linear trend describes the series better than the fitted breaks do.

    `unbroken` and `broken` are the regressors without and with the breaks.
    """

    def bic(regressors: Matrix) -> float:
        return bic_with_lags(residuals_on(regressors.copy(), values), len(regressors))

    time, penalty = np.arange(float(values.size))[None], math.log(values.size)
    trend, steps = bic(stack(unbroken, time)), bic(broken)
    # Each date after the first counts as a parameter. The trend must also beat no change at all.
    in_their_place = trend < min(steps + (n_breaks - 1) * penalty, bic(unbroken) - penalty)
    if not in_their_place and bic(stack(broken, time)) >= steps - 2 * penalty:
        return []
    text = (
        "The series seems to have a trend, which this model lacks. The fitted breaks then "
        "imitate the trend like the steps of a staircase, and their dates have no meaning. "
        f"{remedy}"
    )
    return [Caveat(text, Concern.MODEL)]


def looks_stationary(values: Vector) -> bool:
    """Whether the augmented Dickey-Fuller test, with BIC's lags, clearly rejects a unit root."""
    nobs, centred = values.size, values - values.mean()
    order = choose_order(centred, 1, min(nobs // 10, 4) + 1, math.log(nobs))
    return bool(dickey_fuller(centred[None], order - 1)[0] < _STATIONARY)
