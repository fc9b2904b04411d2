"""A family of null distributions as the calculator holds it: quantiles on a grid, case by case."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any, Literal, NamedTuple

import numpy as np
import scipy
from scipy.special import ndtr, ndtri

from tsbreaks.core.compile import Vector
from tsbreaks.null import NullDistribution
from tsbreaks.null.exact import Exact

# The quantiles' normal scores. They hold those of the usual levels, in both tails.
_UPPER = ndtri([0.6, 0.7, 0.8, 0.9, 0.95, 0.975, 0.99, 0.996, 0.999])
SCORES = np.r_[-_UPPER[::-1], 0.0, _UPPER]
_CHECKS_A_CASE = 6


class Axis(NamedTuple):
    """A number that the reader types. Quantiles are interpolated between `nodes`, on `scale`.

    On a "mirrored" scale, x and 1 - x have the same distribution.
    """

    label: str
    nodes: Sequence[float]
    start: float
    scale: Literal["linear", "root", "log", "mirrored"] = "linear"


@dataclass
class Selection:
    """One choice from each of a family's lists.

    Attributes
    ----------
    distribution
        Takes one number for each of `axes`.
    signed
        The statistic can be negative. Its quantiles are then held as inverse hyperbolic sines,
        and otherwise as logarithms.
    two_dates
        The reader types two fractions, in either order. The axes are the earlier one, and the
        share of the rest of the sample that lies before the later one.
    published
        Rows of the typed numbers, a level, the published value, and whether an erratum covers it.
    source
        The authors of the published values.
    note
        What the reader must know about this case. It is shown under the answer.
    """

    choices: Sequence[str]
    distribution: Callable[..., NullDistribution]
    axes: Sequence[Axis] = ()
    lower_tail: bool = False
    signed: bool = False
    two_dates: bool = False
    published: list[list[Any]] = field(default_factory=list)
    source: str = ""
    note: str = ""

    @property
    def key(self) -> str:
        """The name under which the case is stored."""
        return " | ".join(self.choices)

    @property
    def points(self) -> list[tuple[float, ...]]:
        """The points of the grid, in the order in which their quantiles are held."""
        return list(product(*(axis.nodes for axis in self.axes)))

    def compute(self) -> dict[str, Any]:
        """Return the quantiles at each point, and what the page needs to state their accuracy."""
        nulls = [self.distribution(*point) for point in self.points]
        numbers: dict[str, Any] = {
            "quantiles": [self._quantiles(n).round(4).tolist() for n in nulls]
        }
        if nulls[0].replications:
            error = round(nulls[0].probability_se(0.05), 5)
            return numbers | {"replications": nulls[0].replications, "error": error}
        return numbers | {"checks": self._checks() if self.axes else []}

    def describe(self) -> dict[str, Any]:
        """Return all that the page needs besides the computed numbers."""
        return {
            "choices": self.choices,
            "axes": [axis._asdict() | {"nodes": list(axis.nodes)} for axis in self.axes],
            "lower": self.lower_tail,
            "signed": self.signed,
            "twoDates": self.two_dates,
            "published": self.published,
            "source": self.source,
            "note": self.note,
        }

    def _quantiles(self, null: NullDistribution) -> Vector:
        if isinstance(null, Exact):
            # Solving for each quantile would take five times as many evaluations.
            low, high = np.log(null.ppf(ndtr(SCORES[[0, -1]])))
            logs = np.linspace(low, high, 20)
            return scipy.interpolate.PchipInterpolator(ndtri(null.cdf(np.exp(logs))), logs)(SCORES)
        values = null.ppf(ndtr(SCORES))
        scaled = np.arcsinh(values) if self.signed else np.log(np.maximum(values, 1e-12))
        # A short run can tie its outermost quantiles, and the page needs them to rise.
        steps = 2e-4 * np.arange(SCORES.size)
        return np.maximum.accumulate(scaled - steps) + steps

    def _checks(self) -> list[list[Any]]:
        """Return exact values away from the grid, by which the page measures its own error."""
        rng, rows = np.random.default_rng(0), []
        for level in np.resize([0.01, 0.05, 0.15], _CHECKS_A_CASE).tolist():
            point = [round(rng.uniform(axis.nodes[0], axis.nodes[-1]), 4) for axis in self.axes]
            value = self.distribution(*point).critical_value(level, self.lower_tail)
            rows.append([point, float(f"{value:.6g}"), level])
        return rows


class Family(NamedTuple):
    """A test. `lists` names what the reader chooses, and `about` says which statistic to type."""

    name: str
    lists: Sequence[str]
    cases: Sequence[Selection]
    about: str

    def compute(self) -> dict[str, Any]:
        return {case.key: case.compute() for case in self.cases}

    def as_data(self, numbers: Mapping[str, Any]) -> dict[str, Any]:
        """Join the description of each case to its `numbers`, which come from `compute`."""
        cases = [case.describe() | numbers[case.key] for case in self.cases]
        return self._asdict() | {"cases": cases}
