"""The dissertation's grids. Cells on a grid share one experiment."""

from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")

RATIOS = (0.02, 0.04, 0.06, 0.08, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1)
TRIMS = (0.05, 0.1, 0.2)
LIMIT_REPLICATIONS = 50_000
SIZE_REPLICATIONS = 2_500


def among(grid: Sequence[T], value: T) -> tuple[Sequence[T], int]:
    """Return the grid to simulate and the index of `value`. A value off the grid runs alone."""
    return (grid, grid.index(value)) if value in grid else ((value,), 0)
