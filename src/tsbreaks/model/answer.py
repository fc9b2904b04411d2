"""Turn the probabilities of a series' descriptions into one answer, and its alternatives."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from tsbreaks.core.analysis.error_models import ErrorModels
from tsbreaks.core.analysis.estimation import date_intervals
from tsbreaks.core.analysis.likelihood import Likelihood
from tsbreaks.core.analysis.search import Break, MeanPath
from tsbreaks.core.compile import Vector
from tsbreaks.model.analysis import Description, Posterior, weigh

# The probabilities needed to give a verdict, and to report a break.
DECISIVE, SUPPORTED = 0.85, 0.75
# An alternative is at least this probable, relative to the most probable description.
_WORTH_NAMING = 0.01
_MOST_ALTERNATIVES = 3
# Estimates are averaged over so many error models.
_MOST_ERROR_MODELS = 30


@dataclass(frozen=True, eq=False)
class Answer:
    """`stationary` is None if the data cannot tell. `path` has only the well supported breaks."""

    posterior: Posterior
    stationary: bool | None
    path: MeanPath

    @classmethod
    def of(cls, posterior: Posterior) -> "Answer":
        odds = {True: posterior.stationary, False: 1 - posterior.stationary}
        stationary = next((side for side in odds if odds[side] >= DECISIVE), None)
        paths = [own.path for own in posterior.descriptions if stationary in (None, own.stationary)]

        def supported(path: MeanPath) -> int:
            return sum(own >= SUPPORTED for own in break_probabilities(posterior, path))

        most = supported(paths[0])
        sound = [path for path in paths if supported(path) == len(path.breaks) <= most]
        return cls(posterior, stationary, max(sound, key=lambda path: len(path.breaks)))

    @cached_property
    def errors(self) -> tuple[ErrorModels, Vector]:
        """The likeliest error models for this verdict and path, and their probabilities."""
        models = self.posterior.models
        if self.stationary is not None:
            models = models[models.stationary == self.stationary]
        (logs,) = weigh(self.posterior.allowances.sample, models, [self.path])
        best = np.argsort(-logs, kind="stable")[:_MOST_ERROR_MODELS]
        return models[best], scipy.special.softmax(logs[best])

    def date_intervals(self) -> list[tuple[int, int]]:
        models, weights = self.errors
        likelihood = Likelihood(self.posterior.allowances.sample, models)
        return date_intervals(likelihood, self.path, weights)

    def alternatives(self) -> list[Description]:
        """Return the other descriptions that a reader should see, the most probable first.

        The best with each verdict has the first claim. Next is the best in each group of errors,
        since less persistent errors call for more breaks. Then come the others with new dates.
        """
        nobs, rivals = self.posterior.nobs, _merged(self.posterior)
        rivals = [own for own in rivals if own.probability >= _WORTH_NAMING * rivals[0].probability]
        by_verdict = {own.stationary: own for own in reversed(rivals)}
        chosen = [own for side, own in by_verdict.items() if side != self.stationary]
        by_group = {own.group: own for own in reversed(self.posterior.descriptions)}
        leaders = [
            own for own in rivals if any(_alike(own, best, nobs) for best in by_group.values())
        ]
        for rival in [*leaders, *rivals]:
            shown = [self.path, *(own.path for own in chosen)]
            is_new = not any(_same_dates(rival.path, path, nobs) for path in shown)
            if is_new and len(chosen) < _MOST_ALTERNATIVES:
                chosen.append(rival)
        return sorted(chosen, key=lambda own: -own.probability)


def break_probabilities(posterior: Posterior, path: MeanPath) -> list[float]:
    """Return, for each break, the probability of the descriptions that have it too."""

    def has(description: Description, own: Break) -> bool:
        return any(
            path.counterpart(other, posterior.nobs) == own for other in description.path.breaks
        )

    return [
        sum(
            description.probability
            for description in posterior.descriptions
            if has(description, own)
        )
        for own in path.breaks
    ]


def _same_dates(one: MeanPath, other: MeanPath, nobs: int) -> bool:
    return tuple(other.counterpart(own, nobs) for own in one.breaks) == other.breaks


def _alike(one: Description, other: Description, nobs: int) -> bool:
    return one.stationary == other.stationary and _same_dates(one.path, other.path, nobs)


def _merged(posterior: Posterior) -> list[Description]:
    """Merge the descriptions that a reader would not tell apart. The most probable comes first."""
    merged: list[Description] = []
    for own in posterior.descriptions:
        for place, head in enumerate(merged):
            if _alike(own, head, posterior.nobs):
                merged[place] = head._replace(probability=head.probability + own.probability)
                break
        else:
            merged.append(own)
    return sorted(merged, key=lambda own: -own.probability)
