"""A user's series, with the posterior probability of each way to describe it."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
import scipy

from tsbreaks.core.analysis.error_models import ErrorModels, error_models, few_error_models
from tsbreaks.core.analysis.likelihood import Likelihood, Sample
from tsbreaks.core.analysis.preparation import innovation_scale, seasonal_dummies, seasonal_period
from tsbreaks.core.analysis.search import MeanPath, PathSearch, log_probabilities
from tsbreaks.core.compile import Matrix, Vector
from tsbreaks.model.shocks import Shocks, robust_scale

# An observation is an outlier if its t ratio, with a robust standard deviation, exceeds this.
_OUTLYING = 4.75
# The error models are taken in groups of about so many numbers, to bound the memory.
_GROUP_SIZE = 500_000
# The innovations' variance is estimated from so many of the best paths.
_LEADING = 6


@dataclass(frozen=True, eq=False)
class Allowances:
    """What every description allows for, besides the user's `fixed` regressors."""

    values: Vector
    fixed: Matrix
    scale: Vector
    period: int = 1
    outliers: tuple[int, ...] = ()

    @cached_property
    def sample(self) -> Sample:
        nobs = self.values.size
        pulses = np.arange(nobs) == np.array(self.outliers)[:, None]
        rows = [np.ones(nobs), self.fixed, seasonal_dummies(self.period, nobs), pulses]
        return Sample(self.values, np.vstack(rows), self.scale)

    def with_outliers(self, positions: list[int]) -> "Allowances":
        """Add a dummy for each, unless it is redundant or there are already many."""
        result, most = self, min(self.values.size // 10, 30)
        for position in positions:
            wider = replace(result, outliers=tuple(sorted({*result.outliers, position})))
            regressors = wider.sample.regressors
            if len(wider.outliers) <= most and np.linalg.matrix_rank(regressors) == len(regressors):
                result = wider
        return result


class Description(NamedTuple):
    """A mean path with errors from one of `ErrorModels.groups`, and the probability of both."""

    stationary: bool
    group: int
    path: MeanPath
    probability: float


@dataclass(frozen=True, eq=False)
class Posterior:
    """The descriptions of a series, the most probable first."""

    allowances: Allowances
    models: ErrorModels
    descriptions: list[Description]

    @classmethod
    def of(cls, values: Vector, fixed: Matrix, trends: list[bool], max_breaks: int) -> "Posterior":
        """Search for breaks, revise the outliers and the variance given them, and repeat."""
        allowances, few = _first_allowances(values, fixed), few_error_models(values.size)
        likelihood = Likelihood(allowances.sample, few)
        search = PathSearch(likelihood)
        leading = search.paths(trends, max_breaks, thorough=False)[:_LEADING]
        revised = _revised(allowances, likelihood, leading)
        # The new outliers will have inflated the estimate of the variance.
        if revised.outliers != allowances.outliers:
            steady = replace(revised, scale=allowances.scale)
            revised = _revised(steady, Likelihood(steady.sample, few), leading)
        if revised.outliers != allowances.outliers or np.ptp(revised.scale):
            allowances, search = revised, PathSearch(Likelihood(revised.sample, few))
        paths, models = search.paths(trends, max_breaks), error_models(values.size)
        logs = weigh(allowances.sample, models, paths)
        return cls(allowances, models, _descriptions(paths, logs, models, values.size))

    @property
    def stationary(self) -> float:
        """The probability that the errors are stationary."""
        return sum(own.probability for own in self.descriptions if own.stationary)

    @property
    def nobs(self) -> int:
        return self.allowances.values.size


def weigh(sample: Sample, models: ErrorModels, paths: list[MeanPath]) -> Matrix:
    """Return the log probabilities at [path, error model], less a constant."""
    columns = len(sample.regressors) + len({own for path in paths for own in path.columns})
    size = max(_GROUP_SIZE // (sample.values.size * columns), 1)
    parts = []
    for start in range(0, len(models), size):
        likelihood = Likelihood(sample, models[start : start + size])
        parts.append([log_probabilities(likelihood, path) for path in paths])
    return np.hstack(parts)


def _first_allowances(values: Vector, fixed: Matrix) -> Allowances:
    """Find the seasons, and the outliers that are gross whatever the model."""
    period = seasonal_period(values, fixed)
    allowances = Allowances(values, fixed, np.ones(values.size), period)
    regressors = allowances.sample.regressors
    if np.linalg.matrix_rank(regressors) < len(regressors):  # `fixed` has some of the seasons
        allowances = replace(allowances, period=1)
    rows = np.vstack([np.arange(values.size), allowances.sample.regressors[1:]])
    # The effects are fitted to the changes, which is valid with a unit root or without.
    adjusted = values - np.linalg.lstsq(np.diff(rows).T, np.diff(values))[0] @ rows
    return allowances.with_outliers(Shocks.of(adjusted - np.median(adjusted)).outliers)


def _revised(allowances: Allowances, likelihood: Likelihood, paths: list[MeanPath]) -> Allowances:
    """Return the variance and the outliers that these paths show.

    A variance that is estimated under one description would favour it, so all are averaged.
    """
    weights = scipy.special.softmax([log_probabilities(likelihood, path) for path in paths])
    sizes = np.abs([likelihood.innovations(path.columns) for path in paths]) + 1e-300
    allowances = replace(allowances, scale=innovation_scale(np.tensordot(weights, sizes)))
    path, model = divmod(int(weights.argmax()), len(likelihood.models))
    return _with_further_outliers(allowances, likelihood.models[model : model + 1], paths[path])


def _with_further_outliers(
    allowances: Allowances, model: ErrorModels, path: MeanPath
) -> Allowances:
    while True:
        likelihood = Likelihood(allowances.sample, model)
        (shocks,) = likelihood.innovations(path.columns)
        ((pulses, steps),) = likelihood.shock_ratios(path.columns)
        date = int(np.abs(pulses).argmax())
        # A large innovation or a step also raises a pulse's t ratio, but explains more itself.
        rivals = np.abs([*shocks[date : date + 2], *steps[date : date + 2]]).max()
        deviation = max(robust_scale(np.abs(shocks)), 0.8 * shocks.std())
        if abs(pulses[date]) < max(_OUTLYING * deviation, 0.95 * rivals):
            return allowances
        wider = allowances.with_outliers([date])
        if wider.outliers == allowances.outliers:
            return allowances
        allowances = wider


def _descriptions(
    paths: list[MeanPath], logs: Matrix, models: ErrorModels, nobs: int
) -> list[Description]:
    """Of the paths that overlap, each error model keeps only its best."""
    weights, found = np.exp(logs - logs.max()), []
    clusters: list[list[int]] = []
    for row in np.argsort(-logs.max(axis=1), kind="stable").tolist():
        home = next((own for own in clusters if _overlap(paths[own[0]], paths[row], nobs)), None)
        if home is None:
            clusters.append([row])
        else:
            home.append(row)
    for rows, (group, members) in product(clusters, enumerate(models.groups)):
        own, stationary = weights[rows] * members, bool(models.stationary[members][0])
        best = paths[rows[own.sum(axis=1).argmax()]]
        found.append(Description(stationary, group, best, float(own.max(axis=0).sum())))
    total = sum(own.probability for own in found)
    found = [own._replace(probability=own.probability / total) for own in found]
    return sorted(found, key=lambda own: -own.probability)


def _overlap(one: MeanPath, other: MeanPath, nobs: int) -> bool:
    """Whether moving one break makes the paths alike, so that each one's sum counts the other."""
    if (one.linear, len(one.breaks)) != (other.linear, len(other.breaks)):
        return False
    shared = {other.counterpart(own, nobs) for own in one.breaks} - {None}
    return len(shared) >= len(one.breaks) - 1
