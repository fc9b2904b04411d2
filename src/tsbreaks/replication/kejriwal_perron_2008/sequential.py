"""The limit of SEQ(k + 1 | k) itself, with k true breaks. It does not rest on Corollary 1(b)."""

from typing import Any

import numpy as np

from tsbreaks.core.batches import in_batches
from tsbreaks.core.compile import Integers, Matrix, integer, kernel
from tsbreaks.core.search.partial_change import best_addition
from tsbreaks.core.search.segments import Routines, Sums, eliminate, fit_segments, whitened_sums
from tsbreaks.core.search.unrolled import address
from tsbreaks.null.sup_f import draw_batch


def sequential_limits(
    rng: np.random.Generator, size: int, *, model: dict[str, Any], lengths: list[int], trim: float
) -> Matrix:
    """Draw SEQ(2|1), SEQ(3|2), ... with the variance known, for regimes of these `lengths`.

    The limit does not depend on the sample's length. So the first k + 1 regimes of one sample
    serve as the whole sample for SEQ(k + 1 | k), and all the statistics share their draws.
    """
    bounds = np.cumsum([0, *lengths])

    def draw(count: int) -> Matrix:
        batch, p = draw_batch(rng, count, int(bounds[-1]), **model)
        routines = address(batch.shape[1], p), address(batch.shape[1], p, pooled=True)
        return _gains(batch, p, bounds, trim, routines)

    return in_batches(draw, size, int(bounds[-1]) // 4)


@kernel
def _gains(batch: np.ndarray, p: int, bounds: Integers, trim: float, routines: Routines) -> Matrix:
    """Return the fall in the SSR from the best further break, in the first 2, 3, ... regimes."""
    count, size, nobs = batch.shape
    gains = np.empty((count, bounds.size - 2))
    for row in range(count):
        table, scale = whitened_sums(batch[row])
        sums = Sums(table, nobs, p, routines[0], routines[1])
        work, spare = np.empty(table.shape), np.empty(table.shape)
        pooled = np.zeros((size, size, 1))
        for k in range(bounds.size - 1):
            fit_segments(sums, bounds[k], bounds[k + 1], integer(1), work)
            for i in range(p, size):
                for j in range(i, size):
                    pooled[i, j, 0] += work[i, j, 0]
            if k > 0:
                null = pooled.copy()
                eliminate(null, p, integer(1))
                least = best_addition(sums, bounds[: k + 2], p + 1, trim, work, spare)[0]
                gains[row, k - 1] = scale * (null[size - 1, size - 1, 0] - least)
    return gains
