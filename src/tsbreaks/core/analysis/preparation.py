"""Find what every description of a series must allow for: seasons, and changes of variance."""

import math
from itertools import pairwise

import numpy as np
import scipy

from tsbreaks.core.compile import Matrix, Vector

_PERIODS = (4, 5, 7, 12, 24, 52)
_SEASONAL_LEVEL = 0.0005
# The log likelihood ratio that a change of variance must reach.
_CLEAR_CHANGE = 6.0
# For Gaussian values, the squared mean of the absolute values divided by their variance.
_PRECISION_OF_SIZES = 2 / (math.pi - 2)
_LAGS = 3


def seasonal_dummies(period: int, nobs: int) -> Matrix:
    """Return a dummy for each season but the last, coded so that the effects sum to zero."""
    seasons = np.arange(nobs) % period
    return (seasons == np.arange(period - 1)[:, None]) - 1.0 * (seasons == period - 1)


def seasonal_period(values: Vector, regressors: Matrix) -> int:
    """Return the length of a fixed seasonal pattern that `regressors` leave, or 1 if there is none.

    The changes are examined, since a trend, a unit root or a step would swamp the levels.
    """
    nobs, changes = values.size, np.diff(values)
    centre = np.median(changes)
    reach = 3 * np.quantile(np.abs(changes - centre), 0.95)
    changes = changes.clip(centre - reach, centre + reach)

    def ssr(period: int) -> float:
        rows = np.diff(np.vstack([regressors, seasonal_dummies(period, nobs)]))
        rest = residuals(np.vstack([np.ones(nobs - 1), rows]), changes)
        lagged = np.array([rest[_LAGS - lag : -lag] for lag in range(1, _LAGS + 1)])
        return float(np.sum(residuals(lagged, rest[_LAGS:]) ** 2)) + 1e-300

    # Each period gets an F test against the best shorter one, or against none.
    chosen, least = 1, ssr(1)
    for period in (own for own in _PERIODS if nobs >= 3 * own + len(regressors) + 6):
        own, freedom = ssr(period), nobs - 1 - 2 * _LAGS - len(regressors) - period
        ratio = (least / own - 1) * freedom / (period - chosen)
        if scipy.special.fdtrc(period - chosen, freedom, max(ratio, 0.0)) < _SEASONAL_LEVEL:
            chosen, least = period, own
    return chosen


def innovation_scale(sizes: Vector) -> Vector:
    """Return the relative standard deviation of innovations that have these absolute values.

    Each change is blurred over the dates at which it may have come, and the result is rounded so
    that it is constant in stretches.
    """
    sizes = sizes.clip(1e-3 * sizes.mean(), 2 * np.quantile(sizes, 0.97))
    shortest = max(sizes.size // 12, 10)
    bounds, log_scale = [0, *_changes(sizes, shortest), sizes.size], np.zeros(sizes.size)
    for (start, change), (_, stop) in pairwise(pairwise(bounds)):
        odds = _log_odds_of_change(sizes[start:stop], shortest)
        dates = np.zeros(sizes.size)
        dates[start + shortest : stop - shortest + 1] = np.exp(odds - odds.max())
        size = math.log(sizes[change:stop].mean() / sizes[start:change].mean())
        log_scale += size * dates.cumsum() / dates.sum()
    return np.exp(log_scale.round(1))


def _changes(sizes: Vector, shortest: int) -> list[int]:
    """Return the counts before each clear change in the mean of `sizes`, by repeated splitting."""
    odds = _log_odds_of_change(sizes, shortest)
    if not odds.size or odds.max() < _CLEAR_CHANGE:
        return []
    count = shortest + int(odds.argmax())
    later = [count + own for own in _changes(sizes[count:], shortest)]
    return [*_changes(sizes[:count], shortest), count, *later]


def _log_odds_of_change(sizes: Vector, shortest: int) -> Vector:
    """Return the log likelihood ratio of a change after each count from `shortest` on."""
    nobs, counts = sizes.size, np.arange(shortest, sizes.size - shortest + 1)
    early, total, rest = sizes.cumsum()[counts - 1], sizes.sum(), nobs - counts
    split = counts * np.log(early / counts) + rest * np.log((total - early) / rest)
    return _PRECISION_OF_SIZES * (nobs * math.log(total / nobs) - split)


def residuals(rows: Matrix, values: Vector) -> Vector:
    return values - np.linalg.lstsq(rows.T, values)[0] @ rows
