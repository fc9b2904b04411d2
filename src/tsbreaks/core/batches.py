"""Work on a few replications at a time, so that their arrays stay in the processor's cache."""

from collections.abc import Callable

import numpy as np

_WEIGHT = 8000
_LANES = 8
_HEAVIEST_IN_LANES = 100_000


def in_batches(draw: Callable[[int], np.ndarray], size: int, weight: int) -> np.ndarray:
    """Join `size` draws. A replication's `weight` is about its number of observations."""
    batch = _batch_size(weight)
    return np.concatenate([draw(min(batch, size - done)) for done in range(0, size, batch)])


def by_slices(
    function: Callable[[np.ndarray], np.ndarray], rows: np.ndarray, weight: int
) -> np.ndarray:
    """Return `function(rows)`, for a function that treats each row alone."""
    batch = _batch_size(weight)
    starts = range(0, len(rows), batch)
    return np.concatenate([function(rows[start : start + batch]) for start in starts])


def _batch_size(weight: int) -> int:
    """Choose a batch that fills whole groups of lanes, unless one group takes too much memory."""
    if weight > _HEAVIEST_IN_LANES:
        return 1
    return max(_WEIGHT // max(weight, 1) // _LANES, 1) * _LANES
