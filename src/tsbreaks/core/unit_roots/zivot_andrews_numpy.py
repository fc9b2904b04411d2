"""Zivot and Andrews' search on many series at once, for jobs that do not repay compiling.

Only the break's regressors change with the date. So the trend and all lags but the last are taken
out once for each number of lags, and a regression on three or four variables is left at each date.
"""

import numpy as np

from tsbreaks.core.compile import Matrix, unless_large
from tsbreaks.core.trend.broken import BOTH, break_terms
from tsbreaks.core.unit_roots.lag_choice import LAST_LAG, rows_with_paths, t_ratios


def microseconds(batch: Matrix, kind: int, first: int, last: int, fewest: int, most: int) -> float:
    """Estimate the time of `least_ratios`."""
    (count, nobs), choices = batch.shape, most - fewest + 1
    columns = (last - first + 1) * (1 + (kind == BOTH))
    each = columns * (most + 4) * (choices + nobs / 100) / 200
    return unless_large(200 * choices + count * each, columns * nobs)


def least_ratios(batch: Matrix, kind: int, first: int, last: int, fewest: int, most: int) -> Matrix:
    """Return rows with paths, as in `run_search`. The last lag's t ratio chooses the lags."""
    count, nobs = batch.shape
    variables, dates = _variables(batch, most), np.arange(last, first - 1, -1)
    since = np.arange(2.0, nobs + 1) - dates[:, None]
    dummies = np.array(break_terms(since, kind), float)
    with_dummies = variables.reshape(-1, nobs - 1) @ dummies.mT
    with_dummies = with_dummies.reshape(len(dummies), count, -1, dates.size)
    among_dummies = np.einsum("adt,bdt->abd", dummies, dummies)
    gram = np.moveaxis(variables[..., most:] @ variables[..., most:].mT, 0, -1).copy()

    lags = np.full((count, dates.size), most)
    ratios, undecided = np.zeros(lags.shape), np.ones(lags.shape, bool)
    for k in range(most, fewest - 1, -1):
        if k < most:
            row = variables[..., k].T.copy()
            gram += row * row[:, None]
        small = _reduced(gram, with_dummies, among_dummies, k)
        freedom, kept = nobs - 2 * k - 4 - len(dummies), len(dummies) + (k > 0)
        own, last_lag = t_ratios(small, kept, k > 0, float(freedom), np.empty_like(small))
        taken = undecided & (last_lag > LAST_LAG**2) if k > fewest else undecided
        ratios = np.where(taken, own, ratios)
        undecided = undecided ^ taken
        lags -= undecided
    return rows_with_paths(ratios, lags, dates, nobs)


def _variables(batch: Matrix, most: int) -> np.ndarray:
    """Return 1, time, the lags, the level and its change, at [series, variable, row]."""
    changes = np.diff(batch)
    variables = np.zeros((len(batch), most + 4, changes.shape[1]))
    variables[:, 0], variables[:, 1] = 1.0, np.arange(changes.shape[1])
    for lag in range(1, most + 1):
        variables[:, 1 + lag, lag:] = changes[:, :-lag]
    variables[:, -2], variables[:, -1] = batch[:, :-1], changes
    return variables


def _reduced(
    gram: np.ndarray, with_dummies: np.ndarray, among_dummies: np.ndarray, lags: int
) -> np.ndarray:
    """Return the cross-products of the dummies, the last lag, the level and its change.

    The other regressors are taken out. The result is an upper triangle, by series and date.
    """
    size, count = gram.shape[1:]
    used, pivots = np.r_[: lags + 2, size - 2, size - 1], max(lags + 1, 2)
    # The identity matrix beside the cross-products records the steps of the elimination.
    system = np.zeros((used.size, used.size + size, count))
    system[:, : used.size] = gram[used[:, None], used]
    system[np.arange(used.size), used.size + used] = 1.0
    for pivot in range(pivots):
        end = used.size + pivot + 1
        row = system[pivot, pivot:end]
        row /= np.sqrt(row[0])
        system[pivot + 1 :, pivot + 1 : end] -= row[1 : used.size - pivot, None] * row[1:]
    swept = np.moveaxis(system[:, used.size :], -1, 0).copy() @ with_dummies

    terms, explained = len(swept), swept[:, :, :pivots]
    small = np.empty((terms + used.size - pivots,) * 2, object)
    for a, b in zip(*np.triu_indices(len(small)), strict=True):
        if b < terms:
            small[a, b] = among_dummies[a, b] - np.einsum("npd,npd->nd", explained[a], explained[b])
        elif a < terms:
            small[a, b] = swept[a, :, pivots + b - terms]
        else:
            small[a, b] = system[pivots + a - terms, pivots + b - terms, :, None]
    return small
