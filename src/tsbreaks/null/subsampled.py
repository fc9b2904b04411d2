"""A null distribution that is read from the sample itself."""

import math

import numpy as np

from tsbreaks.core.compile import Vector
from tsbreaks.null.base import NullDistribution


class Subsampled(NullDistribution):
    """The empirical distribution of a statistic over the subsamples of a stable period."""

    def __init__(self, values: Vector) -> None:
        self.values = np.sort(values)
        self.method = f"the share of {values.size:,} earlier subsamples at least as extreme"

    def pvalue(self, statistic: float, lower_tail: bool = False) -> float:  # noqa: FBT001, FBT002
        return float(np.mean(self.values <= statistic if lower_tail else self.values >= statistic))

    def _cdf(self, x: float) -> float:
        return float(np.mean(self.values <= x))

    def _ppf(self, q: float) -> float:
        return float(self.values[max(math.ceil(q * self.values.size - 1e-9) - 1, 0)])
