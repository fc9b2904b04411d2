"""Tail probabilities of Q = sum(w_i chi2_1), to full relative accuracy in either tail.

The moment generating function M is inverted along a contour through the saddle point of
M(s) exp(-s x) / s. There the integrand has the size of the answer, so a p-value of 1e-100 is as
accurate as one of 0.05. The trapezoid rule on the contour converges geometrically.
"""

from typing import Any

import numpy as np

from tsbreaks.core.compile import Vector, in_numpy, kernel, takes

_STEP = 0.06
_MAX_STEPS, _BLOCK = 2000, 80
_NEGLIGIBLE = 1e-16
# With x > 0 the contour leans to the right, where exp(-s x) damps the oscillation.
_LEAN = 0.4


@takes(lambda weights, x: 200 + 12 * weights.size)
@kernel
def tail_probabilities(weights: Vector, x: float) -> tuple[float, float]:
    """Return P(Q <= x) and P(Q > x). Either x is zero, or no weight is negative."""
    mean, largest, smallest = 0.0, 0.0, 0.0
    for weight in weights:
        mean += weight
        largest, smallest = max(largest, weight), min(smallest, weight)
    if smallest == 0.0 and x <= 1e-100 * largest and largest > 0.0:
        return 0.0, 1.0
    if largest == 0.0 or x > 3000.0 * largest + 2.0 * abs(mean):
        return 1.0, 0.0

    upper = x >= mean
    if upper:
        edge = 0.5 / largest
    else:
        edge = 0.5 / smallest if smallest < 0.0 else -(weights.size + 2.0) / x
    tail = min(max(_contour_integral(weights, x, _saddle_point(weights, x, edge)), 0.0), 1.0)
    return (1.0 - tail, tail) if upper else (tail, 1.0 - tail)


@kernel
def _saddle_point(weights: Vector, x: float, edge: float) -> float:
    """Bisect between zero and `edge`. The integral is exact near the saddle point too."""
    inner, outer = 0.0, edge
    for _ in range(1100):
        point = 0.5 * (inner + outer)
        if abs(outer - inner) < 1e-3 * min(abs(point), abs(edge - point)):
            break
        slope = -x - 1.0 / point
        for weight in weights:
            slope += weight / (1.0 - 2.0 * weight * point)
        if slope * edge > 0.0:
            outer = point
        else:
            inner = point
    return point


@kernel
def _contour_integral(weights: Vector, x: float, saddle: float) -> float:
    """Return the tail on the saddle point's side: upper if it is positive."""
    # Offsets along the contour are in units of |saddle|.
    tilted = np.empty(weights.size)
    curvature, log_height = 1.0, -saddle * x
    for index in range(weights.size):
        factor = 1.0 - 2.0 * weights[index] * saddle
        tilted[index] = 2.0 * weights[index] * abs(saddle) / factor
        curvature += 0.5 * tilted[index] ** 2
        log_height -= 0.5 * np.log(factor)
    width = 1.0 / np.sqrt(curvature)
    lean = _LEAN if x > 0.0 else 0.0

    total = _trapezoid_sum(tilted, x, saddle, width, lean)
    return np.exp(log_height) * total * width * _STEP / np.pi


def _sum_in_numpy(tilted: Vector, *contour: float) -> float:
    total = 0.5
    for start in range(1, _MAX_STEPS, _BLOCK):
        terms = _term(np.arange(start, min(start + _BLOCK, _MAX_STEPS)), tilted, *contour)
        if (small := np.abs(terms) < _NEGLIGIBLE).any():
            return total + terms[: small.argmax() + 1].real.sum()
        total += terms.real.sum()
    return total


@in_numpy(_sum_in_numpy)
@kernel
def _trapezoid_sum(tilted: Vector, x: float, saddle: float, width: float, lean: float) -> float:
    total = 0.5
    for step in range(1, _MAX_STEPS):
        term = _term(step, tilted, x, saddle, width, lean)
        total += term.real
        if abs(term) < _NEGLIGIBLE:
            break
    return total


@kernel
def _term(step: Any, tilted: Vector, x: float, saddle: float, width: float, lean: float) -> Any:
    """Return the integrand at one step along the contour. In NumPy, `step` may hold many."""
    cosh, sinh = np.cosh(step * _STEP), np.sinh(step * _STEP)
    offset = width * (lean * (cosh - 1.0) + 1j * sinh)
    exponent = -0.5 * _log_product(tilted, offset) - offset * abs(saddle) * x
    return np.exp(exponent) * (cosh - 1j * lean * sinh) / (1.0 + offset * np.sign(saddle))


def _log_product_in_numpy(tilted: Vector, offset: np.ndarray) -> np.ndarray:
    real, imaginary = 1.0 - np.outer(offset.real, tilted), np.outer(-offset.imag, tilted)
    return np.log(real**2 + imaginary**2).sum(1) / 2 + 1j * np.arctan2(imaginary, real).sum(1)


@in_numpy(_log_product_in_numpy)
@kernel
def _log_product(tilted: Vector, offset: complex) -> complex:
    """Return sum(log(1 - a_i z)) with one logarithm, by counting the product's turns."""
    product, log_scale, turns = complex(1.0, 0.0), 0.0, 0
    for weight in tilted:
        was_below = product.imag < 0.0
        product *= complex(1.0 - weight * offset.real, -weight * offset.imag)
        if was_below != (product.imag < 0.0) and was_below == (weight > 0.0):
            turns += -1 if was_below else 1
        size = abs(product.real) + abs(product.imag)
        if not 1e-100 < size < 1e100:
            product /= size
            log_scale += np.log(size)
    angle = np.arctan2(product.imag + 0.0, product.real) + 2.0 * np.pi * turns
    return complex(log_scale + np.log(abs(product)), angle)
