"""What every null distribution offers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from copy import copy
from typing import Any, Protocol, Self, overload

import numpy as np
from numpy.typing import ArrayLike

from tsbreaks.errors import InputError


class _Elementwise(Protocol):
    @overload
    def __call__(self, values: float, /) -> float: ...
    @overload
    def __call__(self, values: ArrayLike, /) -> np.ndarray: ...


def _elementwise(method: Callable[..., Any]) -> _Elementwise:
    """Tell a type checker that the method returns a number for a number, and else an array."""
    return method


class NullDistribution(ABC):
    """A statistic's null distribution. Its methods take a number or an array, as in SciPy.

    Attributes
    ----------
    replications : int
        The number of replications from which it was simulated, or 0 if it is exact.
    method : str
        How it was obtained, in words.
    warnings : tuple of str
        Reasons to doubt that it fits the data.
    """

    replications: int = 0
    method: str
    warnings: tuple[str, ...] = ()

    @_elementwise
    def sf(self, x: ArrayLike) -> Any:
        """Return P(statistic > x)."""
        return _apply(self._sf, x)

    @_elementwise
    def cdf(self, x: ArrayLike) -> Any:
        """Return P(statistic <= x)."""
        return _apply(self._cdf, x)

    @_elementwise
    def ppf(self, q: ArrayLike) -> Any:
        """Return the value that the statistic stays below with probability q."""
        return _apply(self._ppf, _probabilities(q))

    @_elementwise
    def isf(self, q: ArrayLike) -> Any:
        """Return the value that the statistic exceeds with probability q."""
        return _apply(self._isf, _probabilities(q))

    def pvalue(self, statistic: float, lower_tail: bool = False) -> float:
        """Return the probability of a statistic at least as extreme."""
        return self.cdf(statistic) if lower_tail else self.sf(statistic)

    def critical_value(self, level: float, lower_tail: bool = False) -> float:
        """Return the value beyond which a test at `level` rejects."""
        known = self.__dict__.setdefault("_critical_values", {})
        if (level, lower_tail) not in known:
            known[level, lower_tail] = self.ppf(level) if lower_tail else self.isf(level)
        return known[level, lower_tail]

    def probability_se(self, probability: float) -> float:
        """Return the Monte Carlo standard error of a tail probability."""
        if not self.replications:
            return 0.0
        return float(np.sqrt(probability * (1.0 - probability) / self.replications))

    def quantile_se(self, q: float) -> float:
        """Return the Monte Carlo standard error of `ppf(q)`."""
        if not self.replications:
            return 0.0
        # Half the distribution-free interval, which needs no estimate of the density.
        spread = 2.0 * self.probability_se(q)
        low, high = max(q - spread, 0.0), min(q + spread, 1.0)
        return (self.ppf(high) - self.ppf(low)) / (high - low) * spread / 2.0

    def with_warnings(self, warnings: Sequence[str]) -> Self:
        """Return a copy that has these warnings too."""
        result = copy(self)
        result.warnings = (*self.warnings, *warnings)
        return result

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.method}>"

    @abstractmethod
    def _cdf(self, x: float) -> float: ...

    @abstractmethod
    def _ppf(self, q: float) -> float: ...

    def _sf(self, x: float) -> float:
        return 1.0 - self._cdf(x)

    def _isf(self, q: float) -> float:
        return self._ppf(1.0 - q)


def _apply(function: Callable[[float], float], values: ArrayLike) -> Any:
    if isinstance(values, float):
        return np.nan if math.isnan(values) else float(function(float(values)))
    array = np.asarray(values, dtype=float)
    results = [np.nan if np.isnan(value) else function(float(value)) for value in array.flat]
    return float(results[0]) if array.ndim == 0 else np.reshape(results, array.shape)


def _probabilities(q: ArrayLike) -> np.ndarray:
    array = np.asarray(q, dtype=float)
    if not np.all((array >= 0.0) & (array <= 1.0)):
        raise InputError(f"A probability must lie between 0 and 1; got {q!r}.")
    return array
