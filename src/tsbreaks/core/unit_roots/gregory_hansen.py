"""Gregory and Hansen's statistics, from the residuals of a regression with one break."""

from functools import partial
from typing import Any

import numpy as np

from tsbreaks.core.compile import (
    Integers,
    Matrix,
    Vector,
    bare,
    in_numpy,
    integer,
    kernel,
    unless_large,
)
from tsbreaks.core.linear import dot_in_numpy
from tsbreaks.core.longrun.variance import VarianceRule, long_run_variance
from tsbreaks.core.search.regimes import batch_residuals
from tsbreaks.core.simd import elements, if_positive
from tsbreaks.core.unit_roots.lag_choice import (
    complete,
    keep_least,
    ratio_at_chosen_lags,
    rows_with_paths,
    rule_code,
    run_search,
    search_if_short,
)

STATISTICS = ("adf", "zt", "za")
# For None, numba compiles only the branch of ADF, and otherwise only that of Phillips' statistics.
_STUDENTISED = {"adf": None, "zt": True, "za": False}
_LAST_LAG = 1.96


def least_statistics(
    variables: np.ndarray,
    p: int,
    statistic: str,
    first: int,
    last: int,
    fewest: int,
    most: int,
    *,
    rule: str = "t",
    lrv: VarianceRule | None = None,
    path: bool = False,
) -> Matrix:
    """Return rows as in `run_search`. `variables` is a batch as in `search.regimes`.

    ADF has `fewest` to `most` lags. For Zt and Za, `most` is the number of Bartlett lags, unless
    there is another estimator, `lrv`.
    """
    if lrv is not None:
        rows = _least_with_estimator(variables, p, statistic == "zt", first, last, lrv)
        return rows if path else rows[:, :4]
    (_, size, nobs), terms = variables.shape, most + 2
    # Orthonormal variables span the same regressions, and keep the normal equations accurate.
    basis = np.linalg.qr(variables.mT)[0].mT
    sources = np.r_[:p, :size]  # The first p regressors are multiplied by the break dummy.
    studentised, options = _STUDENTISED[statistic], (first, last, fewest, rule_code(rule))
    dates, choices = last - first + 1, (most - fewest + 1) * (statistic == "adf")
    estimate = _microseconds(basis, p, dates, terms, choices)
    uncompiled = partial(_search_in_numpy, sources, studentised, options, most)
    found = search_if_short(_search, uncompiled, basis, estimate, dates * nobs // 64, path=path)
    if found is not None:
        return found
    shapes = (2, size, size), (size + p, size + p), (2, nobs), (2, terms, terms), (terms,)
    return run_search(
        _search, basis, shapes, sources, studentised, options, squared=statistic != "za", path=path
    )


def _least_with_estimator(
    variables: np.ndarray, p: int, studentised: bool, first: int, last: int, lrv: VarianceRule
) -> Matrix:
    """Return rows with paths, as in `run_search`. The lags are those within the bandwidth.

    Each series and date has its own bandwidth and filter, so this search cannot run in lanes.
    """
    count, _, nobs = variables.shape
    paths, bandwidths = np.full((2, count, nobs), np.nan)
    for date in range(first, last + 1):
        residuals = batch_residuals(variables, p, np.full((count, 1), date))
        lagged, current = residuals[:, :-1], residuals[:, 1:]
        with np.errstate(all="ignore"):  # An exact fit gives NaN, which the caller handles.
            energy = np.vecdot(lagged, lagged)
            root = np.vecdot(lagged, current) / energy
            errors = current - root[:, None] * lagged
            sums, bandwidths[:, date - 1] = _long_run_sums(errors, lrv)
            divisor = nobs - lrv.adjust_dof
            one_sided = (sums - np.vecdot(errors, errors)) / (2 * divisor)
            gap = root - (nobs - 1) * one_sided / energy - 1.0
            paths[:, date - 1] = gap * (np.sqrt(energy * divisor / sums) if studentised else nobs)
    best = np.arange(count), np.where(np.isnan(paths), np.inf, paths).argmin(axis=1)
    lags = np.fmax(np.ceil(bandwidths[best]) - 1, 0)
    return np.column_stack([paths[best], lags, best[1] + 1, best[1] + 1, paths])


@kernel
def _long_run_sums(errors: Matrix, lrv: VarianceRule) -> tuple[Vector, Vector]:
    """Return each row's long-run variance before the division by its length, and its bandwidth."""
    count, size = errors.shape
    sums, bandwidths = np.empty(count), np.empty(count)
    for row in range(count):
        variance, bandwidths[row], _ = long_run_variance(errors[row], integer(1), lrv)
        sums[row] = variance * (size - lrv.adjust_dof)
    return sums, bandwidths


def _microseconds(variables: np.ndarray, p: int, dates: int, terms: int, choices: int) -> float:
    """Estimate the time of `_search_in_numpy`, which tries so many `choices` of lags at a date."""
    count, size, nobs = variables.shape
    operations = (size + p) ** 3 + choices * (terms**3 / 8 + 40)
    each_date = (operations + nobs * (terms + size + 4) / 2) / 1000
    return unless_large(operations + count * dates * each_date, 4 * dates * nobs)


def _search_in_numpy(
    sources: Integers,
    studentised: bool | None,
    options: tuple[int, int, int, int | None],
    most: int,
    variables: np.ndarray,
) -> Matrix:
    """Return rows with paths. Each number in the kernels is here an array, by series and date."""
    (first, last, fewest, rule), (count, size, nobs) = options, variables.shape
    dates, p = np.arange(last, first - 1, -1), sources.size - size
    later = np.arange(nobs)[:, None] >= dates
    products = np.einsum("nat,nbt->abnt", variables, variables)
    sums = np.stack(np.broadcast_arrays(products.sum(axis=3, keepdims=True), products @ later))
    system = np.empty((sources.size, sources.size, count, dates.size))
    _solve(sums, sources, system)
    system[-1, -1] = -1.0  # The residual gives y a weight of one.
    weights, by_time = -system[:, -1].swapaxes(0, 1), variables.mT
    residuals = by_time @ weights[:, p:] + later * (by_time[..., :p] @ weights[:, :p])
    residuals = np.ascontiguousarray(residuals.swapaxes(0, 1))

    changes, terms = np.empty_like(residuals[1:]), most + 2
    gram, work = np.empty((2, terms, terms, count, dates.size))
    value, lags = _at_date(
        residuals, studentised, fewest, rule, changes, gram, work, work[0].copy()
    )
    return rows_with_paths(value, lags, dates, nobs, squared=studentised is not False)


@bare
def _search(
    variables_in: np.ndarray,
    out: np.ndarray,
    sums_room: np.ndarray,
    system_room: np.ndarray,
    paths_room: np.ndarray,
    squares_room: np.ndarray,
    row_room: np.ndarray,
    sources: Integers,
    studentised: bool | None,
    options: tuple[int, int, int, int | None],
) -> None:
    variables, found, sums = elements(variables_in), elements(out), elements(sums_room)
    system, paths = elements(system_room), elements(paths_room)
    squares, row = elements(squares_room), elements(row_room)
    changes, residuals, gram, work = paths[0, :-1], paths[1], squares[0], squares[1]
    (first, last, fewest, rule), (groups, nobs, size) = options, variables.shape
    for group in range(groups):
        own, best = variables[group], found[group]
        for a in range(size):
            for b in range(size):
                sums[0, a, b], sums[1, a, b] = 0.0, 0.0  # The whole sample, and after the date.
                for t in range(nobs):
                    sums[0, a, b] += own[t, a] * own[t, b]
        best[0] = np.inf
        for date in range(nobs - 1, first - 1, -1):
            for a in range(size):
                for b in range(size):
                    sums[1, a, b] += own[date, a] * own[date, b]
            if date > last:
                continue
            _solve(sums, sources, system)
            _residuals(own, sources, date, system, residuals)
            value, lags = _at_date(residuals, studentised, fewest, rule, changes, gram, work, row)
            keep_least(best, value, lags, date, date)


@bare
def _at_date(
    residuals: np.ndarray,
    studentised: bool | None,
    fewest: int,
    rule: int | None,
    changes: np.ndarray,
    gram: np.ndarray,
    work: np.ndarray,
    row: np.ndarray,
) -> tuple[Any, Any]:
    """Return the statistic and its lags. The last four arrays are overwritten."""
    if studentised is None:
        _cross_products(residuals, changes, gram)
        return ratio_at_chosen_lags(
            gram, 0, changes, residuals, fewest, 0, rule, _LAST_LAG, work, row
        )
    lags = len(row) - 2
    return _phillips(residuals, lags, studentised, changes), 0.0 * residuals[0] + float(lags)


@bare
def _solve(sums: np.ndarray, sources: Integers, system: np.ndarray) -> None:
    """Leave the regression's coefficients in the last column of `system`."""
    y = sources.size - 1
    p = sources.size - sums.shape[1]
    for a in range(y):
        for b in range(a, y + 1):
            system[a, b] = sums[int(a < p), sources[a], sources[b]]
    for pivot in range(y):
        for a in range(pivot + 1, y):
            factor = system[pivot, a] / system[pivot, pivot]
            for b in range(a, y + 1):
                system[a, b] -= factor * system[pivot, b]
    for a in range(y - 1, -1, -1):
        for b in range(a + 1, y):
            system[a, y] -= system[a, b] * system[b, y]
        system[a, y] = system[a, y] / system[a, a]


@bare
def _residuals(
    variables: np.ndarray, sources: Integers, date: int, system: np.ndarray, residuals: np.ndarray
) -> None:
    y, p = sources.size - 1, sources.size - variables.shape[1]
    for t in range(residuals.size):
        residuals[t] = variables[t, sources[y]]
    for a in range(y - 1, -1, -1):
        slope = system[a, y]
        for t in range(date if a < p else 0, residuals.size):
            residuals[t] -= slope * variables[t, sources[a]]


@bare
def _cross_products(level: np.ndarray, changes: np.ndarray, gram: np.ndarray) -> None:
    most, count = gram.shape[0] - 2, len(changes)
    for i in range(count):
        changes[i] = level[i + 1] - level[i]
    gram[most, most] = _inner(level[most:count], level[most:])
    for lag in range(most + 1):
        gram[lag - 1 if lag else most + 1, most + 1] = _inner(changes[most:], changes[most - lag :])
    complete(gram, 0, changes, level)


@bare
def _phillips(level: np.ndarray, lags: int, studentised: bool, errors: np.ndarray) -> float:
    """Return Zt, as a signed square, or Za."""
    nobs, energy = len(level), _inner(level[:-1], level)
    root = _inner(level[1:], level) / energy
    for t in range(nobs - 1):
        errors[t] = level[t + 1] - root * level[t]
    one_sided = 0.0 * energy
    for lag in range(1, lags + 1):
        one_sided += (1.0 - lag / (lags + 1)) / nobs * _inner(errors[lag:], errors)
    gap = root - float(nobs - 1) * one_sided / energy - 1.0
    if not studentised:
        return float(nobs) * gap
    variance = _inner(errors, errors) / float(nobs) + 2.0 * one_sided
    return gap * if_positive(gap, gap, 0.0 - gap) * energy / variance


@in_numpy(dot_in_numpy)
@bare
def _inner(left: np.ndarray, right: np.ndarray) -> float:
    """Return the inner product over the length of `left`. Two partial sums run in parallel."""
    even, odd = 0.0 * left[0], 0.0 * left[0]
    for t in range(0, left.size - 1, 2):
        even += left[t] * right[t]
        odd += left[t + 1] * right[t + 1]
    return even + odd + left[-1] * right[left.size - 1] if left.size % 2 else even + odd
