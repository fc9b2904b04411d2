"""Fixed-b distributions of the Wald statistics for a break."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from tsbreaks.core.batches import in_batches
from tsbreaks.core.compile import Matrix, Vector
from tsbreaks.core.simd import from_lanes, in_lanes, lane_width, to_lanes
from tsbreaks.core.stability.moment_shift import Side, shift_paths
from tsbreaks.core.stability.wald_scan import summaries_by_trim, uncompiled_if_short, wald_paths
from tsbreaks.errors import InputError
from tsbreaks.montecarlo import Experiment
from tsbreaks.montecarlo.blas import serial_blas
from tsbreaks.null import spectral
from tsbreaks.null.exact import Form, QuadraticRatio

SCAN_STEPS = 1000
_LEAST_FRACTION = 0.0005


@lru_cache(maxsize=2048)
@serial_blas()
def variance_weights(window: int, fraction: float, b: tuple[float, ...]) -> Vector:
    """Return w, falling, such that the estimated over the true variance tends to sum(w_i chi2_1).

    `b` is (b,) for Wald(F) and (b1, b2) for Wald(S).
    """
    if len(b) == 2:  # Corollary 3: the regimes contribute independent parts
        parts = [(1 - fraction) * variance_weights(window, 0.0, b[:1])]
        return -np.sort(-np.concatenate([*parts, fraction * variance_weights(window, 0.0, b[1:])]))
    if fraction > 0.5:
        return variance_weights(window, round(1.0 - fraction, 12), b)
    if 0.0 < fraction < _LEAST_FRACTION:
        raise InputError(f"A regime must hold at least {_LEAST_FRACTION:.2%} of the sample.")
    # A grid on which the date falls, with enough steps in the shorter regime.
    date = max(round(fraction * spectral.STEPS), 20) if fraction else 0
    steps = round(date / fraction) if fraction else spectral.STEPS
    bounds = [0, date, steps] if date else [0, steps]
    blocks = spectral.cosines(bounds, spectral.terms_for(b[0]))
    scale = np.repeat([1.0, -1.0][: len(blocks)] / np.diff(bounds), np.diff(bounds))
    form, rest = spectral.window_form(
        np.concatenate(blocks), scale / np.linalg.norm(scale), window, b[0]
    )
    varying = np.concatenate([np.arange(len(block)) > 0 for block in blocks])
    weights = np.linalg.eigvalsh(form[varying][:, varying])
    return -np.sort(-np.r_[weights[weights > 1e-15], rest])


def one_restriction_law(window: int, fraction: float, b: tuple[float, ...]) -> QuadraticRatio:
    """Return the exact distribution of Z^2 / sum(w_i chi2_1)."""
    weights = usable_weights(window, fraction, b, 1)
    return QuadraticRatio(
        numerator=Form.diagonal(np.r_[1.0, np.zeros(weights.size)]),
        denominator=Form.diagonal(np.r_[0.0, weights]),
        typical=1 / weights.sum(),
        method="exact fixed-b limiting distribution",
    )


def known_date_experiment(
    window: int,
    fraction: float,
    b: tuple[float, ...],
    restrictions: int,
    shifts: Sequence[float] = (0,),
) -> Experiment:
    """Return the experiment that draws the limit, one column for each local alternative."""
    usable_weights(window, fraction, b, restrictions)
    parameters = {"window": window, "fraction": fraction, "b": b, "restrictions": restrictions}
    stream = repr(parameters)
    return Experiment(wald_limit, parameters | {"shifts": shifts}, stream, 2500, keep=False)


def wald_limit(
    rng: np.random.Generator,
    size: int,
    *,
    window: int,
    fraction: float,
    b: Sequence[float],
    restrictions: int,
    shifts: Sequence[float],
) -> Matrix:
    """Draw Z' (sum w_i xi_i xi_i')^-1 Z, which needs no sample path."""
    weights = variance_weights(window, fraction, tuple(b))
    # Weights whose sum hardly varies are replaced by their mean.
    spread = np.cumsum(weights[::-1] ** 2)[::-1] / weights[restrictions - 1 :].sum() ** 2
    count = int(np.sum(spread > 1e-4 / restrictions))
    variance = weights[count:].sum() * np.eye(restrictions)
    for part in np.array_split(weights[:count], count // 64 + 1):
        shocks = rng.standard_normal((size, restrictions, part.size))
        variance = variance + (shocks * part) @ shocks.mT
    means = np.multiply(shifts, np.sqrt(fraction * (1.0 - fraction)))
    contrast = rng.standard_normal((size, restrictions, 1)) + means
    return (contrast * np.linalg.solve(variance, contrast)).sum(axis=1)


def scan_limit(
    rng: np.random.Generator,
    size: int,
    *,
    nobs: int,
    restrictions: int,
    window: int,
    b: Sequence[float],
    min_sizes: Sequence[int],
) -> np.ndarray:
    """Draw SupW, MeanW and ExpW at [b, trimming], from a shift in the mean of vector noise.

    For b = [0] the variance is known, which is the traditional limit.
    """
    first = min(min_sizes)
    dates, rows = np.arange(first, nobs - first + 1), np.arange(restrictions)
    lengths = np.column_stack([dates, dates - nobs])[..., None, None]  # regime 2 subtracts
    # A restriction's score is its own noise less that noise's mean, times the constant.
    support = np.column_stack([rows, np.full(restrictions, restrictions)])

    def scan(variables: np.ndarray) -> np.ndarray:
        width = lane_width(len(variables))
        products = to_lanes(variables, width)
        sums = products[:, :, :-1].cumsum(axis=1)
        early = sums[:, first - 1 : nobs - first]
        means = np.stack([early, early - sums[:, -1:]], axis=2) / lengths
        contrast = means[:, :, 0] - means[:, :, 1]
        if list(b) == [0]:
            paths = (contrast**2).sum(axis=2)[:, None] * (dates * (nobs - dates) / nobs)[:, None]
        else:
            maps = in_lanes(len(products), (dates.size, 2, restrictions, 2), width)
            maps[..., 0, :], maps[..., 1, :] = 1.0 / lengths, means / -lengths
            bandwidths = np.multiply(b, nobs).tolist()
            paths = wald_paths(products, contrast, maps, first, window, bandwidths, support)
        return from_lanes(paths, len(variables))

    def draw(count: int) -> np.ndarray:
        variables = np.ones((count, restrictions + 1, nobs))
        variables[:, :-1] = rng.standard_normal((count, restrictions, nobs))
        with uncompiled_if_short(count * nobs, restrictions + 1, restrictions, len(b)):
            paths = scan(variables)
        return summaries_by_trim(paths, min_sizes, nobs)

    return in_batches(draw, size, nobs * restrictions * len(b) // 8)


def moment_shift_limit(
    rng: np.random.Generator,
    size: int,
    *,
    nobs: int,
    shift: int,
    full: bool,
    min_size: int,
    window: int,
    b: Sequence[float],
) -> Matrix:
    """Draw the limit that T1 and T2 share. With x = 1, -1, 1, ... the scores are pure noise."""
    sides = Side(slice(0, shift), 0.0, 1.0), Side(slice(shift, nobs), 0.0, 1.0)

    def draw(count: int) -> Matrix:
        y, x = (
            rng.standard_normal((count, nobs)),
            np.resize([1.0, -1.0], (1, nobs)).repeat(count, 0),
        )
        options = min_size, window, [r * nobs for r in b]
        return shift_paths(y, x, sides, *options, slope=True, full=full).max(axis=2)

    return in_batches(draw, size, nobs)


def usable_weights(window: int, fraction: float, b: tuple[float, ...], restrictions: int) -> Vector:
    """Return `variance_weights`, if there are enough of them to invert the HAC matrix."""
    weights = variance_weights(window, fraction, b)
    if weights.size < restrictions or weights[restrictions - 1] < 1e-11:
        raise InputError(
            f"The HAC matrix is singular for {restrictions} restrictions with this kernel and b. "
            "Lower b, or use the Bartlett kernel."
        )
    return weights
