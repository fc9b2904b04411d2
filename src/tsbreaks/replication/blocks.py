"""Judge cells that share their draws together.

Their gaps are correlated, so the mean of twenty is far noisier than twenty independent ones would
be. Our own replications show by how much.
"""

import math
from typing import Any

import numpy as np

from tsbreaks.replication.estimates import Estimate


class CellBlock:
    """The sum of some cells' gaps, and the variance that it has if the paper's table is right."""

    def __init__(self) -> None:
        self._total = 0.0
        self._by_replication: Any = 0.0
        self._elsewhere = 0.0

    def add(self, estimate: Estimate, deviation: float, stated: int) -> None:
        parts = estimate.contributions(stated)
        if parts is not None:
            self._total += deviation
            self._by_replication = self._by_replication + parts
            # The rest comes from simulated critical values, which may be the same for every cell.
            self._elsewhere += math.sqrt(max(1.0 - parts @ parts / parts.size, 0.0))

    @property
    def deviation(self) -> float:
        """The mean gap, in its own standard errors. NaN if no cell could be added."""
        variance = float(np.mean(np.square(self._by_replication))) + self._elsewhere**2
        return self._total / math.sqrt(variance) if variance else math.nan
