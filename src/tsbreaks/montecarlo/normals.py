"""NumPy's normal draws, made faster in long simulations.

NumPy draws them by Marsaglia and Tsang's (2000) ziggurat method, from O'Neill's (2014) PCG64
generator. Most of its time goes on a function call for each number, and on a branch for the sign.
The loop here avoids both. It gives the same draws up to rounding, and leaves the same state.
"""

import math
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tsbreaks.core.compile import Matrix, Vector, bare, interpreted_if_short, interpreting

Words = NDArray[np.uint64]
# Fewer draws than this do not repay the time that it takes to read and write the state.
_FEWEST = 2_000
_NUMPY_MICROSECONDS = 0.008  # what NumPy needs for one draw, beyond what the loop needs
_LAYERS = 256
_TAIL = 3.6541528853610088  # where the lowest layer ends
_MULTIPLIER_HIGH, _MULTIPLIER_LOW = np.uint64(0x2360ED051FC65DA4), np.uint64(0x4385DF649FCCF645)
_HALF, _LOW_HALF = np.uint64(32), np.uint64(2**32 - 1)


class Generator(np.random.Generator):
    """A NumPy generator on PCG64, whose `standard_normal` is compiled if a job is long."""

    def standard_normal(self, size: Any = None, dtype: Any = np.float64, out: Any = None) -> Any:
        plain = size is not None and dtype is np.float64 and out is None
        if plain and (draws := np.empty(size)).size >= _FEWEST:
            with interpreted_if_short(_fill, lambda: draws.size * _NUMPY_MICROSECONDS):
                compiled = not interpreting()
            if compiled:
                return self._filled(draws)
        return super().standard_normal(size, dtype, out)

    def _filled(self, draws: np.ndarray) -> np.ndarray:
        whole: Any = self.bit_generator.state
        own = whole["state"]
        words = np.array([*divmod(own["state"], 2**64), *divmod(own["inc"], 2**64)], np.uint64)
        _fill(words, _layers(), draws.reshape(-1))
        own["state"] = words.item(0) * 2**64 + words.item(1)
        self.bit_generator.state = whole
        return draws


@cache
def _layers() -> Matrix:
    """Cover exp(-x^2 / 2) by layers of equal area. Layer 0 is the lowest, and layer 1 the highest.

    The rows hold each layer's width, the width that lies wholly under the curve, and the curve's
    height at the layer's outer edge.
    """
    height = math.exp(-(_TAIL**2) / 2)
    area = _TAIL * height + math.sqrt(math.pi / 2) * math.erfc(_TAIL / math.sqrt(2))
    edges = [_TAIL]
    while len(edges) < _LAYERS - 1:
        edges.append(math.sqrt(-2 * math.log(area / edges[-1] + math.exp(-(edges[-1] ** 2) / 2))))
    rising = np.array([0.0, *reversed(edges)])
    return np.array([[area / height, *rising[1:]], np.roll(rising, 1), np.exp(-(rising**2) / 2)])


@bare
def _fill(words: Words, layers: Matrix, draws: Vector) -> None:
    """`words` holds the two halves of the generator's state, and then those of its increment."""
    state, increment = (words[0], words[1]), (words[2], words[3])
    for t in range(draws.size):
        while True:
            state, bits = _next(state, increment)
            layer, position = bits & np.uint64(255), (bits << np.uint64(3)) >> np.uint64(12)
            x = np.int64(position) * 2.0**-52 * layers[0, layer]
            negative = bits >> np.uint64(8)
            if x < layers[1, layer]:
                break
            if layer == 0:
                state, x = _in_tail(state, increment)
                negative = position >> np.uint64(8)
                break
            state, uniform = _uniform(state, increment)
            bottom, top = layers[2, layer], layers[2, np.int64(layer) - 1]
            if bottom + (top - bottom) * uniform < math.exp(-0.5 * x * x):
                break
        draws[t] = x * (1 - 2 * np.int64(negative & np.uint64(1)))
    words[0], words[1] = state


@bare
def _in_tail(state: Any, increment: Any) -> tuple[Any, float]:
    while True:
        state, first = _uniform(state, increment)
        state, second = _uniform(state, increment)
        beyond = -math.log1p(-first) / _TAIL
        if -2.0 * math.log1p(-second) > beyond * beyond:
            return state, _TAIL + beyond


@bare
def _uniform(state: Any, increment: Any) -> tuple[Any, float]:
    state, bits = _next(state, increment)
    return state, np.int64(bits >> np.uint64(11)) * 2.0**-53


@bare
def _next(state: Any, increment: Any) -> tuple[Any, Any]:
    """Take one step of the 128-bit linear congruence, and return the state and 64 random bits."""
    high, low = state
    high = _carried(low, _MULTIPLIER_LOW) + low * _MULTIPLIER_HIGH + high * _MULTIPLIER_LOW
    low = low * _MULTIPLIER_LOW + increment[1]
    high += increment[0] + np.uint64(low < increment[1])
    mixed, turn = high ^ low, high >> np.uint64(58)
    return (high, low), (mixed >> turn) | (mixed << (-turn & np.uint64(63)))


@bare
def _carried(left: Any, right: Any) -> Any:
    """Return the upper 64 bits of a product."""
    a, b, c, d = left >> _HALF, left & _LOW_HALF, right >> _HALF, right & _LOW_HALF
    middle = a * d + (b * d >> _HALF)
    return a * c + (middle >> _HALF) + (b * c + (middle & _LOW_HALF) >> _HALF)
