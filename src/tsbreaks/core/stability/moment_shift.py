"""Cho's T1 and T2: Wald statistics for a break on either side of a shift in x's moments."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from tsbreaks.core.compile import Matrix
from tsbreaks.core.simd import from_lanes, in_lanes, lane_width, to_lanes
from tsbreaks.core.stability.regime_fits import Fits, features, regime_fits, score_maps
from tsbreaks.core.stability.wald_scan import uncompiled_if_short, wald_paths


class Side(NamedTuple):
    """The observations on one side of the shift, with x's mean and standard deviation there.

    Each moment is a number, or a column with one for each replication.
    """

    rows: slice
    mean: Any
    sd: Any


def standardise_sides(x: np.ndarray, sides: Sequence[Side]) -> np.ndarray:
    """Return x in standard units, by each side's own moments."""
    return np.concatenate([(x[..., side.rows] - side.mean) / side.sd for side in sides], axis=-1)


def candidate_dates(nobs: int, shift: int, min_size: int) -> np.ndarray:
    """Return the dates that keep `min_size` observations from the ends and from the shift."""
    return np.r_[min_size : shift - min_size + 1, shift + min_size : nobs - min_size + 1]


def shift_paths(
    y: Matrix,
    standard: Matrix,
    sides: Sequence[Side],
    min_size: int,
    window: int,
    bandwidths: Sequence[float],
    *,
    slope: bool,
    full: bool,
) -> np.ndarray:
    """Return the statistic at [replication, bandwidth, date], for `candidate_dates`.

    `standard` is x standardised on each side. `full` selects T1(F) or T2(F).
    """
    count, nobs = y.shape

    def by_lane(value: Any, width: int) -> np.ndarray:
        """Return one number for each replication, at [group, 1, lane]."""
        return to_lanes(np.broadcast_to(value, (count, 1))[..., None].astype(float), width)[:, 0]

    def on_side(side: Side, other: Side, variables: np.ndarray, products: np.ndarray) -> np.ndarray:
        own, first, width = (
            np.ascontiguousarray(products[:, side.rows]),
            min_size,
            products.shape[3],
        )
        # The weights of the tested coefficient on those of the constant and of standardised x.
        on_constant, on_x = (0.0, 1.0) if slope else (1.0, by_lane(-side.mean / side.sd, width))
        fits = _slope_fits(own, min_size) if slope else _intercept_fits(own, min_size, on_x)
        if not full:  # Cho's (2.12) and (2.23) give all scores the same weight.
            for regime in range(2):
                fits.influence[:, :, regime, 0, 0] = on_constant / nobs
                fits.influence[:, :, regime, 0, 1] = on_x / nobs
            # They also take in the other side, whose scores are the same at every date.
            x, errors = variables[:, other.rows, 1], variables[:, other.rows, 2]
            weights = on_constant * by_lane(side.sd / other.sd, width) + on_x * x
            own, first = in_lanes(len(own), (nobs, 6), width), side.rows.start + min_size
            own[:] = 0.0
            own[:, side.rows, :-1] = products[:, side.rows]
            own[:, other.rows, -1] = weights * errors / nobs
        elif slope:  # (2.14) centres x at its known mean, not at each regime's
            fits.influence[..., 0, :] = 0.0
        maps = score_maps(fits, extra=0 if full else 1)
        return wald_paths(own, fits.contrast, maps, first, window, bandwidths)

    batch = np.stack([np.ones_like(y), standard, _residuals(y, standard, sides)], 1)
    with uncompiled_if_short(y.size * (2 - full), 5, 1, len(bandwidths)):
        variables = to_lanes(batch, lane_width(count, 12 * nobs))
        products = features(variables)
        paths = [
            on_side(side, other, variables, products)
            for side, other in (sides, sides[::-1])
            if y[0, side.rows].size >= 2 * min_size
        ]
    return from_lanes(np.concatenate(paths, axis=2), count)


def _residuals(y: Matrix, standard: Matrix, sides: Sequence[Side]) -> Matrix:
    """Return each side's own residuals. They give the same statistics as y, with less rounding."""
    residuals = np.empty_like(y)
    for side in sides:
        x, own = (a[:, side.rows] - a[:, side.rows].mean(1, keepdims=True) for a in (standard, y))
        residuals[:, side.rows] = own - (np.vecdot(x, own) / np.vecdot(x, x))[:, None] * x
    return residuals


def _slope_fits(products: np.ndarray, min_size: int) -> Fits:
    return regime_fits(products, 2, 2, np.array([[0.0, 1.0]]), min_size)


def _intercept_fits(products: np.ndarray, min_size: int, on_x: Any) -> Fits:
    """The intercept for x in its own units combines both coefficients, by each lane's moments."""
    contrast, coefficients, influence = regime_fits(products, 2, 2, np.eye(2), min_size)
    return Fits(
        contrast[:, :, :1] + on_x[:, None] * contrast[:, :, 1:],
        coefficients,
        influence[:, :, :, :1] + on_x[:, None, None, None] * influence[:, :, :, 1:],
    )
