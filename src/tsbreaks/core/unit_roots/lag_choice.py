"""A Dickey-Fuller regression from its cross-products, with a rule that chooses the lags.

Row i regresses changes[i] on deterministic terms, changes[i - 1], ..., changes[i - k] and level[i],
where level[i + 1] = level[i] + changes[i]. The variables of `gram`, an upper triangle, are in that
order, with the dependent one last. It starts from the rows that have all K lags.

A t ratio is held as its signed square, which has the same order and needs no root.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from tsbreaks.core import simd
from tsbreaks.core.batches import by_slices
from tsbreaks.core.compile import Integers, Matrix, bare, interpreted_if_short, interpreting
from tsbreaks.core.simd import if_positive

# The last lag is kept if its t ratio exceeds this, the two-sided 10% critical value.
LAST_LAG = 1.645
LAG_RULES = {"t": "the last lag's t ratio", "aic": "AIC", "bic": "BIC", "maic": "MAIC"}
_AIC, _BIC, _MAIC = range(1, 4)
# The statistic, its lags and two dates.
_FIGURES = 4
# Loading numba and compiling a search take about this many times as long as a small kernel does.
_SLOW_TO_COMPILE = 3


def rule_code(rule: str) -> int | None:
    """Return the number by which a kernel knows one of `LAG_RULES`.

    The t ratio has None, for which numba need not compile the information criteria.
    """
    return list(LAG_RULES).index(rule) or None


def run_search(
    search: Callable[..., None],
    batch: np.ndarray,
    shapes: Sequence[tuple[int, ...]],
    *options: Any,
    squared: bool = True,
    path: bool = False,
) -> Matrix:
    """Return a row for each replication: the smallest statistic, its lags, and two dates.

    The kernel `search` gets the batch in lanes, room for the rows, a working array of each of
    `shapes`, and `options`. With `path`, each row goes on with the statistic for a break after
    each observation, which is NaN outside the search.
    """
    count, width = len(batch), simd.lane_width(len(batch))
    lanes = simd.to_lanes(batch.reshape(count, -1, batch.shape[-1]), width)
    found = simd.in_lanes(len(lanes), (_FIGURES + path * batch.shape[-1],), width)
    found.fill(np.nan)
    data = simd.packed(lanes[:, :, 0] if batch.ndim == 2 else lanes)
    search(data, simd.packed(found), *simd.working_arrays(width, *shapes), *options)
    rows = simd.from_lanes(found, count).copy()
    if squared:
        for ratios in (rows[:, 0], rows[:, _FIGURES:]):
            ratios[:] = _signed_root(ratios)
    return rows


def search_if_short(
    search: Callable[..., None],
    in_numpy: Callable[[np.ndarray], Matrix],
    batch: np.ndarray,
    microseconds: float,
    weight: int,
    *,
    path: bool,
) -> Matrix | None:
    """Return the rows of `run_search` from `in_numpy`, or None if `search` is worth compiling.

    The batch takes so many `microseconds` in NumPy, and its `weight` is as in `by_slices`.
    """
    with interpreted_if_short(search, lambda: microseconds, _SLOW_TO_COMPILE):
        if not interpreting():
            return None
        return by_slices(in_numpy, batch, weight)[:, : None if path else _FIGURES]


def rows_with_paths(
    values: Matrix, lags: Matrix, dates: Integers, nobs: int, *, squared: bool = True
) -> Matrix:
    """Return rows as in `run_search`, from each replication's statistics and lags at `dates`."""
    paths = np.full((len(values), nobs), np.nan)
    paths[:, dates - 1] = values = _signed_root(values) if squared else values
    values = np.where(np.isnan(values), np.inf, values)
    best = np.arange(len(values)), values.argmin(axis=1)
    return np.column_stack([values[best], lags[best], dates[best[1]], dates[best[1]], paths])


def _signed_root(squares: np.ndarray) -> np.ndarray:
    """Return t ratios from their signed squares."""
    return np.sign(squares) * np.sqrt(np.abs(squares))


def without_line(batch: Matrix) -> Matrix:
    """Subtract the line through the two ends. That changes no t ratio, and reduces rounding."""
    nobs = batch.shape[1]
    return batch - batch[:, :1] - (batch[:, -1:] - batch[:, :1]) * (np.arange(nobs) / (nobs - 1))


@bare
def keep_least(best: np.ndarray, value: float, lags: float, first: int, second: int) -> None:
    gain = best[0] - value
    best[1] = if_positive(gain, lags, best[1])
    best[2] = if_positive(gain, float(first), best[2])
    best[3] = if_positive(gain, float(second), best[3])
    best[0] = if_positive(gain, value, best[0])
    if best.size > _FIGURES:
        best[_FIGURES + first - 1] = value


@bare
def write_row(i: int, terms: int, changes: np.ndarray, level: np.ndarray, row: np.ndarray) -> None:
    """Write row i. Its `terms` are 1, then i, then those of a break, which are left at zero."""
    most = len(row) - terms - 2
    for term in range(terms):
        row[term] = 1.0 if term == 0 else float(i) if term == 1 else 0.0
    for lag in range(1, most + 1):
        row[terms + lag - 1] = changes[i - lag] if lag <= i else 0.0
    row[terms + most], row[terms + most + 1] = level[i], changes[i]


@bare
def add_outer(gram: np.ndarray, row: np.ndarray, weight: float) -> None:
    for a in range(row.size):
        scaled = weight * row[a]
        for b in range(a, row.size):
            gram[a, b] += scaled * row[b]


@bare
def complete(gram: np.ndarray, terms: int, changes: np.ndarray, level: np.ndarray) -> None:
    """Fill in the cross-products of the lags with each other and with the level.

    Those of the changes with their lags must be there. Each new sum is a known one, shifted a row.
    """
    most, count = gram.shape[0] - terms - 2, len(changes)
    own, last = terms + most, terms + most + 1
    for a in range(most):
        for b in range(a, most):
            shifted = gram[terms + a - 1, terms + b - 1] if a else gram[terms + b - 1, last]
            gained = changes[most - 1 - a] * changes[most - 1 - b]
            lost = changes[count - 1 - a] * changes[count - 1 - b]
            gram[terms + a, terms + b] = (shifted if b else gram[last, last]) + gained - lost
    cross = 0.5 * (level[count] * level[count] - level[most] * level[most] - gram[last, last])
    gram[own, last] = cross
    for a in range(most):
        cross += gram[terms + a - 1, last] if a else gram[last, last]
        cross += level[most] * changes[most - 1 - a] - level[count] * changes[count - 1 - a]
        gram[terms + a, own] = cross


@bare
def ratio_at_chosen_lags(
    gram: np.ndarray,
    terms: int,
    changes: np.ndarray,
    level: np.ndarray,
    fewest: int,
    swept: int,
    rule: int | None,
    threshold: float,
    work: np.ndarray,
    row: np.ndarray,
) -> tuple[float, float]:
    """Return the level's t ratio and the lags. `gram` is overwritten.

    Lags are dropped, down to `fewest`, until the last one's t ratio passes `threshold`, or until
    as many are left as the `rule`'s criterion prefers. Each one dropped gains a row. `swept`
    further regressors have already been taken out.
    """
    most = gram.shape[0] - terms - 2
    ratio, lags, undecided = 0.0 * level[0], 0.0 * level[0], 1.0 + 0.0 * level[0]
    preferred = 0.0 * level[0]
    if rule is not None:
        preferred = _least_criterion(gram, terms, float(len(changes) - most), rule, work)
    for k in range(most, fewest - 1, -1):
        if k < most:
            write_row(k, terms, changes, level, row[: terms + k + 2])
            _drop_lag(gram, terms + k, row)
        freedom = len(changes) - k - (terms + swept + k + 1)
        own, last_lag = t_ratios(gram, terms + k, k > 0, float(freedom), work)
        taken = undecided
        if k > fewest:
            margin = last_lag - threshold * threshold if rule is None else preferred - (k - 0.5)
            taken = if_positive(margin, undecided, 0.0)
        ratio, lags = if_positive(taken, own, ratio), if_positive(taken, float(k), lags)
        undecided -= taken
    return ratio, lags


@bare
def _drop_lag(gram: np.ndarray, kept: int, row: np.ndarray) -> None:
    """Remove the variable after the first `kept`, and add a row of those that remain."""
    for a in range(kept + 2):
        own, source = row[a], a + (a >= kept)
        for b in range(a, kept):
            gram[a, np.uint64(b)] += own * row[np.uint64(b)]
        for b in range(max(a, kept), kept + 2):
            gram[a, np.uint64(b)] = gram[source, np.uint64(b + 1)] + own * row[np.uint64(b)]


@bare
def _least_criterion(
    gram: np.ndarray, terms: int, rows: float, rule: int, work: np.ndarray
) -> float:
    """Return the lags with the least ln(SSR) + penalty. All regressions use the same `rows`.

    MAIC's penalty takes the level's sum of squares after the deterministic terms are removed.
    """
    size = gram.shape[0]
    own, last = size - 2, size - 1
    for a in range(size):
        for b in range(a, size):
            work[a, b] = gram[a, b]
    for pivot in range(terms):
        _eliminate(work, pivot, size)
    energy = 1.0 * work[own, own]  # Uncompiled, the product is a copy, which outlasts `work`.
    price = (np.log(rows) if rule == _BIC else 2.0) / rows
    lags, best_ssr, best_penalty = 0.0 * energy, 0.0 * energy, 0.0 * energy
    for k in range(own - terms + 1):
        if k:
            _eliminate(work, terms + k - 1, size)
        slope = work[own, last] / work[own, own]
        ssr, penalty = work[last, last] - slope * work[own, last], 0.0 * energy + k * price
        if rule == _MAIC:
            penalty += 2.0 * slope * slope * energy / ssr
        gain = best_ssr - ssr * _exp(penalty - best_penalty) if k else 1.0 + 0.0 * energy
        lags, best_ssr = if_positive(gain, float(k), lags), if_positive(gain, ssr, best_ssr)
        best_penalty = if_positive(gain, penalty, best_penalty)
    return lags


@bare
def _exp(x: float) -> float:
    """Return exp(x) by arithmetic, which is all that lanes have. Below -100, x counts as -100."""
    small = if_positive(x + 100.0, x, -100.0) * (1.0 / 1024)
    value = 1.0 + small * (1.0 + small * (1.0 / 2 + small * (1.0 / 6 + small * (1.0 / 24))))
    for _ in range(10):
        value *= value
    return value


@bare
def _eliminate(work: np.ndarray, pivot: int, size: int) -> None:
    """Take one variable out of those that follow it, up to `size`."""
    inverse = 1.0 / work[pivot, pivot]
    for a in range(pivot + 1, size):
        factor = work[pivot, a] * inverse
        for b in range(a, size):
            work[a, b] -= factor * work[pivot, b]


@bare
def t_ratios(
    gram: np.ndarray, kept: int, has_lag: bool, freedom: float, work: np.ndarray
) -> tuple[float, float]:
    """Regress on the first `kept` variables and the level. Return the level's and last lag's t."""
    size, pivots = kept + 2, kept - has_lag
    for a in range(size):  # The lower triangle of `work` holds the multipliers.
        row, done = np.uint64(a), min(a, pivots)
        for b in range(a, size):
            column = np.uint64(b)
            rest = gram[row, column]
            for pivot in range(done):
                rest = rest - work[row, pivot] * work[pivot, column]
            work[row, column] = rest
        if a < pivots:
            inverse = 1.0 / work[row, row]
            for b in range(a + 1, size):
                work[np.uint64(b), row] = work[row, np.uint64(b)] * inverse

    energy, cross, total = work[kept, kept], work[kept, kept + 1], work[kept + 1, kept + 1]
    lag_energy, overlap, lag_cross = 1.0, 0.0, 0.0
    if has_lag:
        lag_energy, overlap = work[kept - 1, kept - 1], work[kept - 1, kept]
        lag_cross = work[kept - 1, kept + 1]
    determinant = lag_energy * energy - overlap * overlap
    # These are the two coefficients, each times the determinant.
    slope = cross * lag_energy - overlap * lag_cross
    lag_slope = lag_cross * energy - overlap * cross
    scale = freedom / (total * determinant - slope * cross - lag_slope * lag_cross)
    size_of_slope = if_positive(slope, slope, 0.0 - slope)
    return scale * slope * size_of_slope / lag_energy, scale * lag_slope * lag_slope / energy
