"""A regression with one break, fitted at every date from running sums.

Arrays are in lanes, as in `simd`; the axes named here are those between the group and the lane.
An observation's features are the products of each pair of its variables, but for y squared.
"""

from typing import NamedTuple

import numpy as np

from tsbreaks.core.compile import Matrix, bare, interpreting
from tsbreaks.core.simd import dates_last, elements, in_lanes, packed, packed_dates, working_arrays


class Fits(NamedTuple):
    """The fits by date.

    Attributes
    ----------
    contrast
        R (beta_1 - beta_2), at [date, restriction].
    coefficients
        At [date, regime, regressor].
    influence
        The weights on x_t with which an observation enters the contrast, at
        [date, regime, restriction, regressor].
    """

    contrast: np.ndarray
    coefficients: np.ndarray
    influence: np.ndarray


def feature_count(n: int) -> int:
    """Return the number of features of a regression on `n` regressors."""
    return n * (n + 3) // 2


def features(variables: np.ndarray) -> np.ndarray:
    """Return [time, feature] from [time, variable]."""
    groups, nobs, count, width = variables.shape
    products = in_lanes(groups, (nobs, feature_count(count - 1)), width)
    _features(packed_dates(variables), packed_dates(products))
    return products


def regime_fits(products: np.ndarray, n: int, p: int, restrictions: Matrix, first: int) -> Fits:
    """Fit `n` regressors, of which `p` break, at the dates from `first` to T - `first`."""
    groups, nobs, m, width = products.shape
    dates, rows = nobs - 2 * first + 1, len(restrictions)
    shapes = (dates, rows), (dates, 2, n), (dates, 2, rows, n)
    fits = Fits(*(in_lanes(groups, shape, width) for shape in shapes))
    # Unknowns: regime 1's, the fixed, regime 2's. Right-hand sides: X'y, then R'.
    equations = n + p, n + p + 1 + rows
    if interpreting():
        totals = products.cumsum(axis=1)
        both = np.broadcast_arrays(totals[:, first - 1 : nobs - first], totals[:, -1:])
        sums, system = (
            np.stack([*map(dates_last, both)]),
            np.empty((*equations, groups, dates, width)),
        )
        _fit_at_date(sums, restrictions, system, *map(dates_last, fits))
    else:
        rooms = working_arrays(width, equations, (2, m))
        _fit(packed(products), restrictions, first, *map(packed, fits), *rooms)
    return fits


def score_maps(fits: Fits, extra: int = 0) -> np.ndarray:
    """Return the features' weights in the score (influence' x_t) (y_t - coefficients' x_t).

    They are at [date, regime, restriction, feature]. `extra` further features get a weight of one.
    """
    groups, dates, _, rows, n, width = fits.influence.shape
    maps = in_lanes(groups, (dates, 2, rows, feature_count(n) + extra), width)
    _score_maps(*map(packed_dates, (fits.coefficients, fits.influence, maps)))
    return maps


@bare
def _features(variables: np.ndarray, out: np.ndarray) -> None:
    values, products = elements(variables), elements(out)
    groups, nobs, count = values.shape[:3]
    for group in range(groups):
        feature = 0
        for i in range(count - 1):
            for j in range(i, count):
                for t in range(nobs):
                    products[group, t, feature] = values[group, t, i] * values[group, t, j]
                feature += 1


@bare
def _score_maps(coefficients: np.ndarray, influence: np.ndarray, out: np.ndarray) -> None:
    beta, weights, maps = elements(coefficients), elements(influence), elements(out)
    groups, dates, _, rows, n = weights.shape[:5]
    for group in range(groups):
        for date in range(dates):
            for regime in range(2):
                for r in range(rows):
                    feature = 0
                    for i in range(n):
                        own, slope = (
                            weights[group, date, regime, r, i],
                            beta[group, date, regime, i],
                        )
                        maps[group, date, regime, r, feature] = 0.0 - own * slope
                        for j in range(i + 1, n):
                            pair = own * beta[group, date, regime, j]
                            pair += weights[group, date, regime, r, j] * slope
                            maps[group, date, regime, r, feature + j - i] = 0.0 - pair
                        maps[group, date, regime, r, feature + n - i] = own
                        feature += n - i + 1
                    for further in range(feature, maps.shape[4]):
                        maps[group, date, regime, r, further] = 1.0


@bare
def _fit(
    features: np.ndarray,
    restrictions: Matrix,
    first: int,
    contrast_out: np.ndarray,
    coefficients_out: np.ndarray,
    influence_out: np.ndarray,
    system_room: np.ndarray,
    sums_room: np.ndarray,
) -> None:
    products, contrast = elements(features), elements(contrast_out)
    coefficients, influence = elements(coefficients_out), elements(influence_out)
    system, sums = elements(system_room), elements(sums_room)  # sums: up to the date, and in all
    groups, nobs, m = products.shape
    for group in range(groups):
        for feature in range(m):
            sums[1, feature] = 0.0
            for t in range(nobs):
                if t == first - 1:
                    sums[0, feature] = sums[1, feature]
                sums[1, feature] += products[group, t, feature]
        for date in range(contrast.shape[1]):
            for feature in range(m):
                sums[0, feature] += products[group, first - 1 + date, feature]
            at = group, date
            _fit_at_date(sums, restrictions, system, contrast[at], coefficients[at], influence[at])


@bare
def _fit_at_date(
    sums: np.ndarray,
    restrictions: Matrix,
    system: np.ndarray,
    contrast: np.ndarray,
    coefficients: np.ndarray,
    influence: np.ndarray,
) -> None:
    (rows, p), n, size = restrictions.shape, coefficients.shape[1], system.shape[0]
    _set_up(system, sums, restrictions, n)
    _solve(system)
    for regime in range(2):
        for i in range(n):
            slot = i + n if regime == 1 and i < p else i
            coefficients[regime, i] = system[slot, size]
            for r in range(rows):
                influence[regime, r, i] = system[slot, size + 1 + r]
    for r in range(rows):
        change = restrictions[r, 0] * (system[0, size] - system[n, size])
        for i in range(1, p):
            change += restrictions[r, i] * (system[i, size] - system[n + i, size])
        contrast[r] = change


@bare
def _set_up(system: np.ndarray, sums: np.ndarray, restrictions: Matrix, n: int) -> None:
    """Write the upper triangle of the normal equations, and their right-hand sides."""
    (rows, p), size, feature = restrictions.shape, system.shape[0], 0
    for i in range(n):
        for j in range(i, n + 1):
            column = size if j == n else j
            early, whole = sums[0, feature], sums[1, feature]
            system[i, column] = early if i < p else whole
            if j < p:
                system[n + i, n + j] = whole - early
            elif i < p and j < n:
                system[j, n + i] = whole - early
            elif i < p:
                system[n + i, size] = whole - early
            feature += 1
        for r in range(rows):
            system[i, size + 1 + r] = restrictions[r, i] if i < p else 0.0
    for i in range(p):
        for j in range(p):
            system[i, n + j] = 0.0  # the two regimes share no observation
        for r in range(rows):
            system[n + i, size + 1 + r] = -restrictions[r, i]


@bare
def _solve(system: np.ndarray) -> None:
    """Solve in place a positive definite system given by its upper triangle."""
    size, width = system.shape[:2]
    for k in range(size):
        inverse = 1.0 / system[k, k]
        system[k, k] = inverse
        for i in range(k + 1, size):
            factor = system[k, i] * inverse
            for j in range(i, width):
                system[i, j] -= factor * system[k, j]
    for k in range(size - 1, -1, -1):
        for j in range(size, width):
            rest = system[k, j]
            for i in range(k + 1, size):
                rest -= system[k, i] * system[i, j]
            system[k, j] = rest * system[k, k]
