"""Search for the trends with breaks that describe a series well, and weigh them."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from tsbreaks.core.analysis.likelihood import RAMP, STEP, Columns, Likelihood
from tsbreaks.core.compile import Vector

KINDS = ("level", "slope", "both")
_SLOPE = KINDS.index("slope")
_SHAPES = ((STEP,), (RAMP,), (STEP, RAMP))
# The prior probability of each kind of break in a linear trend.
_KIND_PRIORS = np.array([0.4, 0.35, 0.25])
# The prior odds of one break against none, and of each further one.
_FIRST_BREAK, _FURTHER_BREAK = 0.4, 0.4
# The fewest observations between a break of each kind and an end of the sample.
_MARGINS = (2, 6, 6)
_MOST_ROUNDS = 4
# Two paths have the same break if its dates differ by at most this share of the sample.
_SAME_DATE = 0.08
# Summing over its dates can raise a break's log probability by about this much.
_NEARLY = 2.0
# A place that fits better than the path's own by more than this belongs to another path.
_SIMILAR = 2.0
# A path is not pursued if its log probability is this far below the best.
_HOPELESS = 11.0


class Break(NamedTuple):
    """The number of observations up to a break, and its place in `KINDS`."""

    date: int
    kind: int


class MeanPath(NamedTuple):
    """A constant or a linear trend, with breaks in the order of their dates."""

    linear: bool
    breaks: tuple[Break, ...] = ()

    @property
    def columns(self) -> Columns:
        shifts = [(shape, date) for date, kind in self.breaks for shape in _SHAPES[kind]]
        return ((RAMP, 0), *shifts) if self.linear else tuple(shifts)

    def plus(self, added: Break) -> "MeanPath":
        return MeanPath(self.linear, tuple(sorted([*self.breaks, added])))

    def minus(self, dropped: Break) -> "MeanPath":
        return MeanPath(self.linear, tuple(own for own in self.breaks if own != dropped))

    def counterpart(self, other: Break, nobs: int) -> Break | None:
        """Return the break that is nearest to `other`, if it is near enough to be the same."""
        gaps = [(abs(own.date - other.date), own) for own in self.breaks]
        return min(gaps)[1] if gaps and min(gaps)[0] <= max(_SAME_DATE * nobs, 3) else None


def shortest_regime(nobs: int) -> int:
    """Return the fewest observations between two breaks. A shorter stretch counts as outliers."""
    return max(4, round(math.sqrt(nobs) / 2.5))


def log_probabilities(likelihood: Likelihood, path: MeanPath) -> Vector:
    """Return, for each error model, the log posterior of all paths like this one, less a constant.

    Each break's kind and date are summed over, so that a search earns nothing by searching.
    """
    fit = likelihood.regress(path.columns)
    total = fit.log_likelihood + likelihood.models.log_priors + _log_prior(path, likelihood.nobs)
    tails = likelihood.tail_gain(path.columns)
    middles = [(early.date + late.date + 1) // 2 for early, late in pairwise(path.breaks)]
    for own, span in zip(path.breaks, pairwise([0, *middles, likelihood.nobs]), strict=False):
        values = placements(likelihood, path.minus(own), slice(*span))
        gains = np.minimum(values - values[:, own.kind, own.date - span[0], None, None], _SIMILAR)
        # A break gains from fat tails only near its own date, so distant dates get no such gain.
        if tails.max() > _NEARLY:
            earned = tails - likelihood.tail_gain(path.minus(own).columns)
            distant = np.abs(np.arange(*span) - own.date) > shortest_regime(likelihood.nobs)
            gains -= earned.clip(0.0)[:, None, None] * distant
        total += np.log(np.exp(gains).sum(axis=(1, 2)))
    return total + tails


class Angle(NamedTuple):
    """The group of error models that one search assumes, and whether it breaks only the slope."""

    group: int
    slopes_only: bool


class PathSearch:
    """Adds the best break, moves each break to its best place given the others, and repeats.

    Which dates are best depends on the errors, so it searches once for each group of error models.
    A change of slope gains little at any one date and would lose to chance steps, so it also
    searches for changes of slope alone.
    """

    def __init__(self, likelihood: Likelihood) -> None:
        self._likelihood, self._groups = likelihood, likelihood.models.groups
        self._profiles: dict[MeanPath, np.ndarray] = {}

    def paths(
        self, trends: Sequence[bool], max_breaks: int, *, thorough: bool = True
    ) -> list[MeanPath]:
        """Return the paths that are worth weighing, the most promising first."""
        starts = [MeanPath(linear) for linear in trends]
        angles = [
            Angle(*own) for own in product(range(len(self._groups)), (False, True)[: 1 + thorough])
        ]
        found = set(starts)
        for start, angle in product(starts, angles):
            if start.linear or not angle.slopes_only:
                found.update(self._climb(start, angle, max_breaks))
        winners = set(_winners(found, angles, self._value))
        winners |= {self._polished(path) for path in winners}
        promise = _winners(winners, angles, self._promise)
        least = max(promise.values()) - _HOPELESS
        return list(dict.fromkeys([*(path for path in promise if promise[path] > least), *starts]))

    def _climb(self, path: MeanPath, angle: Angle, max_breaks: int) -> Iterator[MeanPath]:
        """Add breaks. Two may improve the fit only together, so allow one step with no gain."""
        record, failures = self._value(path, angle), 0
        while len(path.breaks) < max_breaks and failures < 2:
            added = self._best_addition(path, angle)
            if added is None:
                break
            path = self._settled(path.plus(added), angle)
            value = self._value(path, angle)
            record, failures = max(record, value), 0 if value > record - _NEARLY else failures + 1
            yield path
        # An early break can be a compromise that later ones make needless.
        while len(path.breaks) > 1:
            shorter = [path.minus(own) for own in path.breaks]
            path = max(shorter, key=lambda own: self._value(own, angle))
            yield path

    def _settled(self, path: MeanPath, angle: Angle) -> MeanPath:
        for _ in range(_MOST_ROUNDS):
            before = path
            for own in before.breaks:
                path = path.minus(own).plus(self._best_addition(path.minus(own), angle) or own)
            if path == before:
                break
        return path

    def _polished(self, path: MeanPath) -> MeanPath:
        """Return the path with each break moved to the nearby date that suits its best errors."""
        model, nobs = self._robust_values(path).argmax(), self._likelihood.nobs
        group = next(n for n, members in enumerate(self._groups) if members[model])
        for own in path.breaks:
            first = max(own.date - shortest_regime(nobs), 0)
            nearby = self._profile(path.minus(own))[
                group, own.kind, first : 2 * own.date - first + 1
            ]
            path = path.minus(own).plus(Break(first + int(nearby.argmax()), own.kind))
        return path

    def _promise(self, path: MeanPath, angle: Angle) -> float:
        """Approximate the path's log probability after summing over its dates."""
        best = self._robust_values(path)[self._groups[angle.group]].max()
        return float(best) + _NEARLY * len(path.breaks)

    def _robust_values(self, path: MeanPath) -> Vector:
        """Return the log posterior by error model. Fat tails discount a break at one big shock."""
        likelihood = self._likelihood
        values = likelihood.regress(path.columns).log_likelihood + likelihood.models.log_priors
        return values + likelihood.tail_gain(path.columns) + _log_prior(path, likelihood.nobs)

    def _profile(self, path: MeanPath) -> np.ndarray:
        """Return a further break's value at [group, kind, date], under the group's best model."""
        if path not in self._profiles:
            values = placements(self._likelihood, path, slice(0, self._likelihood.nobs))
            values += self._likelihood.models.log_priors[:, None, None]
            self._profiles[path] = np.array([values[own].max(axis=0) for own in self._groups])
        return self._profiles[path]

    def _value(self, path: MeanPath, angle: Angle) -> float:
        likelihood = self._likelihood
        values = likelihood.regress(path.columns).log_likelihood + likelihood.models.log_priors
        return float(values[self._groups[angle.group]].max()) + _log_prior(path, likelihood.nobs)

    def _best_addition(self, path: MeanPath, angle: Angle) -> Break | None:
        """Return the best further break, or None if there is no room for one."""
        profile = self._profile(path)[angle.group]
        kind = _SLOPE if angle.slopes_only else int(profile.max(axis=1).argmax())
        date = int(profile[kind].argmax())
        return Break(date, kind) if profile[kind, date] > -np.inf else None


def _winners(
    paths: set[MeanPath], angles: list[Angle], value: Callable[[MeanPath, Angle], float]
) -> dict[MeanPath, float]:
    """Return each angle's best path with each trend and number of breaks, the best first."""
    best: dict[tuple[Angle, bool, int], tuple[float, MeanPath]] = {}
    for path, angle in product(paths, angles):
        if not angle.slopes_only or all(own.kind == _SLOPE for own in path.breaks):
            key, entry = (angle, path.linear, len(path.breaks)), (value(path, angle), path)
            best[key] = max(best.get(key, entry), entry)
    winners: dict[MeanPath, float] = {}
    for worth, path in sorted(best.values(), reverse=True):
        winners.setdefault(path, worth)
    return winners


def placements(likelihood: Likelihood, path: MeanPath, dates: slice) -> np.ndarray:
    """Return the log likelihood with one more break, times its kind's prior, by model and place."""
    values = likelihood.with_one_more(path.columns, dates, ramps=path.linear)
    nobs, counts = likelihood.nobs, np.arange(dates.start, dates.stop)
    margins = np.array(_MARGINS[: values.shape[1]])[:, None]
    allowed = np.minimum(counts, nobs - counts) >= margins
    for own in path.breaks:
        allowed &= np.abs(counts - own.date) >= shortest_regime(nobs)
    priors = np.log(_KIND_PRIORS)[:, None] if path.linear else 0.0
    return values + np.where(allowed, priors, -np.inf)


def _log_prior(path: MeanPath, nobs: int) -> float:
    """Return the log odds of these breaks against none. All sets of dates are equally likely."""
    count = len(path.breaks)
    odds = _FIRST_BREAK * _FURTHER_BREAK ** (count - 1) if count else 1.0
    if path.linear:
        odds *= math.prod(_KIND_PRIORS[kind] for _, kind in path.breaks)
    return math.log(odds) - math.log(math.comb(nobs, count))
