"""Global least-squares dates for one or two breaks in a trend.

Each regime gets its own line from prefix sums. A level break then ties the slopes of its two
lines, and a slope break makes them meet; the cost of those restrictions is a Wald form of order
at most two. So every candidate costs O(1), and no nearly singular matrix arises.
"""

from typing import Any, NamedTuple

import numpy as np

from tsbreaks.core.compile import Integers, Matrix, Vector, in_numpy, inlined, kernel, takes
from tsbreaks.core.linear import residual_rows, residuals_on
from tsbreaks.core.trend.broken import BOTH, LEVEL, sample_trend

# A bound must fall short of the best fit by more than any rounding error.
_NEARLY = 1.0 - 1e-6


class Line(NamedTuple):
    """A regime's fit. Its mean and slope are uncorrelated; variances are per unit of noise."""

    centre: float
    mean: float
    slope: float
    mean_variance: float
    slope_variance: float
    explained: float


def _dates_time(batch: Matrix, linear: bool, kinds: Integers, min_size: int) -> float:
    return (
        150 + batch.size / 20
        if kinds.size == 1
        else 130 * len(batch) + batch.size * batch.shape[1] / 20
    )


def _dates_in_numpy(batch: Matrix, linear: bool, kinds: Integers, min_size: int) -> Integers:
    if kinds.size == 2:
        return np.array([least_squares_dates(own, linear, kinds, min_size) for own in batch])
    # The series stand end to end, so that one set of sums serves them all.
    (count, nobs), kind = batch.shape, kinds[0] if linear else BOTH
    residuals = residual_rows(sample_trend(nobs, linear, kinds[:0], kinds[:0]), batch)
    starts, dates = nobs * np.arange(count)[:, None], np.arange(min_size, nobs - min_size + 1)
    sums = _prefix_sums(residuals.ravel())
    gains = _gain_of_date(sums, linear, kind, starts, starts + dates, starts + nobs)
    return dates[np.fmax(gains, -np.inf).argmax(axis=1, keepdims=True)]


@takes(_dates_time)
@in_numpy(_dates_in_numpy)
@kernel
def dates_by_row(batch: Matrix, linear: bool, kinds: Integers, min_size: int) -> Integers:
    """Return `least_squares_dates` for each row of `batch`."""
    dates = np.empty((batch.shape[0], kinds.size), np.int64)
    for row in range(batch.shape[0]):
        found = least_squares_dates(batch[row], linear, kinds, min_size)
        for index in range(kinds.size):
            dates[row, index] = found[index]
    return dates


@kernel
def least_squares_dates(series: Vector, linear: bool, kinds: Integers, min_size: int) -> Integers:
    """Return the dates that minimise the SSR, paired with `kinds`, whichever comes first."""
    nobs = series.size
    dates = np.empty(kinds.size, np.int64)
    residuals = residuals_on(sample_trend(nobs, linear, kinds[:0], dates[:0]), series)
    sums = _prefix_sums(residuals)
    # Without a linear trend the regimes' means are free, as their lines are under BOTH.
    first, second = (kinds[0], kinds[-1]) if linear else (BOTH, BOTH)
    if kinds.size == 1:
        dates[0] = _best_date(sums, linear, first, min_size)
        return dates
    explained, dates[0], dates[1] = _best_pair(sums, linear, first, second, min_size)
    if first != second:
        swapped, early, late = _best_pair(sums, linear, second, first, min_size)
        if swapped > explained:
            dates[0], dates[1] = late, early
    return dates


def _prefix_sums_in_numpy(residuals: Vector) -> Matrix:
    padded = np.append(0.0, residuals)
    return np.cumsum([padded, np.arange(padded.size) * padded], axis=1)


@in_numpy(_prefix_sums_in_numpy)
@kernel
def _prefix_sums(residuals: Vector) -> Matrix:
    sums = np.empty((2, residuals.size + 1))
    sums[0, 0] = sums[1, 0] = 0.0
    for t in range(residuals.size):
        sums[0, t + 1] = sums[0, t] + residuals[t]
        sums[1, t + 1] = sums[1, t] + (t + 1) * residuals[t]
    return sums


@inlined
def _line(sums: Matrix, linear: bool, start: Any, stop: Any) -> Line:
    """Fit observations start + 1 .. stop."""
    size = 1.0 * (stop - start)
    centre = (start + stop + 1) / 2
    low, high = np.uint64(start), np.uint64(stop)  # unsigned indices need no wrap-around check
    total = sums[0, high] - sums[0, low]
    moment = sums[1, high] - sums[1, low] - centre * total
    mean_variance = 1.0 / size
    slope_variance = 12.0 / (size * (size * size - 1.0)) if linear else 0.0
    mean, slope = total * mean_variance, moment * slope_variance
    return Line(centre, mean, slope, mean_variance, slope_variance, mean * total + slope * moment)


@inlined
def _tied(line: Line, kind: int, date: int) -> tuple[float, float]:
    """Return the weights on mean and slope of the quantity that a break leaves continuous."""
    if kind == BOTH:
        return 0.0, 0.0
    return (0.0, 1.0) if kind == LEVEL else (1.0, date - line.centre)


@inlined
def _covariance(line: Line, one: tuple[float, float], other: tuple[float, float]) -> float:
    return one[0] * other[0] * line.mean_variance + one[1] * other[1] * line.slope_variance


@inlined
def _gap(before: Line, after: Line, kind: int, date: int) -> tuple[float, float]:
    """Return by how much two free lines miss a break's restriction, and the variance of that."""
    if kind == BOTH:
        return 0.0, 1.0
    old, new = _tied(before, kind, date), _tied(after, kind, date)
    gap = new[0] * after.mean + new[1] * after.slope - old[0] * before.mean - old[1] * before.slope
    return gap, _covariance(before, old, old) + _covariance(after, new, new)


@inlined
def _gain_of_date(sums: Matrix, linear: bool, kind: int, start: Any, date: Any, stop: Any) -> Any:
    """Return the explained sum of squares. In NumPy, the dates may be arrays."""
    before, after = _line(sums, linear, start, date), _line(sums, linear, date, stop)
    gap, variance = _gap(before, after, kind, date)
    return before.explained + after.explained - gap * gap / variance


@inlined
def _gain_of_pair(
    sums: Matrix, linear: bool, first: int, second: int, head: Line, early: Any, late: Any
) -> Any:
    """Do the same for two dates. `head` is the fit up to the early one."""
    middle, tail = _line(sums, linear, early, late), _line(sums, linear, late, sums.shape[1] - 1)
    gap1, variance1 = _gap(head, middle, first, early)
    gap2, variance2 = _gap(middle, tail, second, late)
    shared = _covariance(middle, _tied(middle, first, early), _tied(middle, second, late))
    cost = gap1 * gap1 * variance2 + 2.0 * gap1 * gap2 * shared + gap2 * gap2 * variance1
    cost = cost / (variance1 * variance2 - shared * shared)
    return head.explained + middle.explained + tail.explained - cost


@kernel
def _best_date(sums: Matrix, linear: bool, kind: int, min_size: int) -> int:
    best, best_date = -np.inf, min_size
    for date in range(min_size, sums.shape[1] - min_size):
        explained = _gain_of_date(sums, linear, kind, 0, date, sums.shape[1] - 1)
        if explained > best:
            best, best_date = explained, date
    return best_date


def _best_pair_in_numpy(
    sums: Matrix, linear: bool, first: int, second: int, min_size: int
) -> tuple[float, int, int]:
    rows, columns = np.triu_indices(sums.shape[1] - 3 * min_size)
    early, late = rows + min_size, columns + 2 * min_size
    head = _line(sums, linear, 0, early)
    gains = np.fmax(_gain_of_pair(sums, linear, first, second, head, early, late), -np.inf)
    best = gains.argmax()
    return gains[best], early[best], late[best]


@in_numpy(_best_pair_in_numpy)
@kernel
def _best_pair(
    sums: Matrix, linear: bool, first: int, second: int, min_size: int
) -> tuple[float, int, int]:
    nobs = sums.shape[1] - 1
    best = (-np.inf, min_size, 2 * min_size)
    gains, known = np.empty(nobs), _by_length(sums, linear)
    for early in range(min_size, nobs - 2 * min_size + 1):
        head = _line(sums, linear, 0, early)
        if not _can_explain(sums, known, early, min_size, _NEARLY * best[0] - head.explained):
            continue
        count = nobs - 2 * min_size - early + 1
        for step in range(count):  # This loop has no branches, so that it vectorises.
            late = early + min_size + step
            gains[step] = _gain_of_pair(sums, linear, first, second, head, early, late)
        for step in range(count):
            if gains[step] > best[0]:
                best = (gains[step], early, early + min_size + step)
    return best


@inlined
def _by_length(sums: Matrix, linear: bool) -> Matrix:
    """Return, at n, a `Line`'s centre and variances for n observations, and the fit after them."""
    nobs = sums.shape[1] - 1
    known = np.empty((4, nobs))
    for n in range(1, nobs):
        line = _line(sums, linear, 0, n)
        known[0, n], known[1, n], known[2, n] = line.centre, line.mean_variance, line.slope_variance
        known[3, n] = _line(sums, linear, n, nobs).explained
    return known


@inlined
def _can_explain(sums: Matrix, known: Matrix, early: int, min_size: int, needed: float) -> bool:
    """Whether two free lines after `early` can explain more than `needed`.

    Restricted lines explain no more than free ones, and this loop is faster, since it does not
    divide.
    """
    hopeful, first_total, first_moment = 0, sums[0, early], sums[1, early]
    for size in range(np.uint64(min_size), np.uint64(known.shape[1] - min_size - early + 1)):
        late = np.uint64(early) + size
        total = sums[0, late] - first_total
        moment = sums[1, late] - first_moment - (early + known[0, size]) * total
        explained = total * total * known[1, size] + moment * moment * known[2, size]
        hopeful += explained + known[3, late] > needed
    return hopeful > 0
