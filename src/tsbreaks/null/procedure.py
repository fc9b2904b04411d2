"""A test with all its settings, which a bootstrap or a study of power runs on simulated samples."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tsbreaks.aliases import Seed
from tsbreaks.core.batches import in_batches
from tsbreaks.core.compile import Matrix, Vector
from tsbreaks.errors import InputError, one_of, whole_number
from tsbreaks.montecarlo import DEFAULT_SEED, limits
from tsbreaks.montecarlo.blas import serial_blas
from tsbreaks.null import power
from tsbreaks.null.base import NullDistribution
from tsbreaks.null.bootstrap import Scheme, UnitRootScheme, World
from tsbreaks.null.bootstrap.scheme import best_fit
from tsbreaks.null.private import private_draws
from tsbreaks.null.short_sample import ShortSample
from tsbreaks.null.simulated import DEFAULT_REPLICATIONS, Simulated
from tsbreaks.statistic.base import Statistic
from tsbreaks.statistic.kpss import Kpss, LeastStatisticDates

Standard = Callable[[int, int], NullDistribution | Sequence[NullDistribution]]


def integer_seed(seed: Seed) -> int | np.integer:
    """Draw one integer from a NumPy `Generator`. Return any other seed as it is."""
    return int(seed.integers(2**63)) if isinstance(seed, np.random.Generator) else seed


@dataclass(frozen=True)
class Sampling:
    """The arguments `inference`, `replications` and `seed`."""

    bootstrap: bool
    replications: int
    seed: int

    @classmethod
    def of(cls, inference: Any, replications: Any, seed: Any) -> "Sampling":
        seed = integer_seed(seed)
        bootstrap = one_of("inference", inference, ["standard", "bootstrap"]) == "bootstrap"
        if bootstrap:
            return cls(True, limits.replications(replications, 99), whole_number("seed", seed))
        # An exact distribution uses neither argument, so only an absurd number is refused here.
        if isinstance(replications, int | float) and replications > limits.MAX_REPLICATIONS:
            limits.replications(replications, 99)
        return cls(False, replications, seed)

    def if_standard(self, *warnings: str) -> list[str]:
        """Return warnings that concern only the standard p-value, or none in a bootstrap."""
        return [] if self.bootstrap else list(warnings)

    def usable(self) -> tuple[int, int]:
        """Return the replications and the seed, or the defaults in place of invalid ones."""
        try:
            return limits.replications(self.replications, 99), whole_number("seed", self.seed)
        except InputError:  # A test with an exact limiting distribution accepts any values.
            return DEFAULT_REPLICATIONS, DEFAULT_SEED


@dataclass(frozen=True, eq=False)
class Procedure:
    """A statistic, its bootstrap scheme, and the user's series, standardised.

    Attributes
    ----------
    column
        Which of the statistic's values the test uses.
    shifted
        For a test of breaks: how a break of one unit moves the series. None for a test of
        stationarity or of a unit root.
    at_fitted_trend
        Whether the standard distribution is the exact one at each series' own fitted trend.
    short_sample
        How to check the standard distribution, if it is a limit that a short sample can miss.
    rival
        A second scheme, if the null hypothesis has two cases. The larger p-value is reported.
    """

    statistic: Statistic
    scheme: Scheme | UnitRootScheme
    series: Vector
    sampling: Sampling
    column: int = 0
    shifted: Vector | None = None
    at_fitted_trend: bool = False
    short_sample: ShortSample | None = None
    rival: UnitRootScheme | None = None

    @property
    def unit_root(self) -> bool:
        """Whether the null hypothesis is a unit root. `statistic` then returns its negative."""
        return isinstance(self.scheme, UnitRootScheme)

    @property
    def power_is_quick(self) -> bool:
        """Whether the power of a KPSS test on a few hundred samples takes a second or two."""
        bootstrap, nobs = self.sampling.bootstrap, self.series.size
        if not isinstance(self.statistic, Kpss):
            return nobs <= (150 if bootstrap else 500)
        if isinstance(trend := self.statistic.trend, LeastStatisticDates):
            return not bootstrap and nobs <= (300 if trend.kinds.size == 1 else 120)
        return nobs <= (500 if bootstrap else 2000)

    def distributions(self, standard: Standard) -> Sequence[NullDistribution]:
        """Return the null distribution of each of the statistic's values, as the user asked.

        `standard(replications, seed)` gives the distributions that the test's paper prescribes.
        """
        if self.sampling.bootstrap:
            found: Sequence[NullDistribution] = self._bootstrap_distributions()
        else:
            given = standard(self.sampling.replications, self.sampling.seed)
            found = [given] if isinstance(given, NullDistribution) else given
            if self.short_sample is not None:
                found = self.short_sample.corrected(found, *self.sampling.usable())
        if isinstance(self.scheme, UnitRootScheme):
            warnings = self.scheme.warnings(self.series, bootstrap=self.sampling.bootstrap)
            return [own.with_warnings(warnings) for own in found]
        return found

    def checked(
        self,
        adequacy: float,
        cost: float,
        held: Statistic | None = None,
        scale: Vector | None = None,
    ) -> "Procedure":
        """Return this test with a `ShortSample`.

        `held` is the statistic at the null's dates, and `scale` is the errors' relative standard
        deviation by date, where the null hypothesis makes that change.
        """
        assert isinstance(self.scheme, Scheme)
        if self.sampling.bootstrap or adequacy >= 1.0:
            return replace(self, short_sample=None)
        world = self.scheme.white_noise_world(self.series, scale)
        check = ShortSample(held or self.statistic, self.series.size, adequacy, cost, world)
        return replace(self, short_sample=check)

    def bootstrap(self) -> tuple[World, Matrix]:
        """Return the bootstrap's model of the series, and the statistic on samples from it."""
        with serial_blas():
            world = self.scheme.world(self.series, np.random.default_rng(self.sampling.seed))
        parameters = {"statistic": self.statistic, "world": world}
        count, seed = self.sampling.replications, self.sampling.seed
        return world, private_draws(bootstrap, parameters, count, seed)

    def _bootstrap_distributions(self) -> list[Simulated]:
        world, draws = self.bootstrap()
        method = world.describe()
        warnings = tuple(self.scheme.warnings(world)) if isinstance(self.scheme, Scheme) else ()
        if self.rival is not None:
            others = replace(self, scheme=self.rival).bootstrap()[1]
            draws = np.maximum(np.sort(draws, axis=0), np.sort(others, axis=0))
            case = "large breaks" if self.unit_root else "a unit root"
            method, warnings = f"{method}, or one with {case} if its p-value is larger", ()
        # A draw on which the statistic breaks down counts against rejecting.
        draws = np.where(np.isnan(draws), np.inf, draws) * (-1.0 if self.unit_root else 1.0)
        return [Simulated(own, method, warnings) for own in draws.T]

    def bootstrapped(self, level: float) -> power.Bootstrapped:
        """Return the rule that tests any series as this test's bootstrap would."""
        schemes = (self.scheme,) if self.rival is None else (self.scheme, self.rival)
        return power.Bootstrapped(self.statistic, schemes, self.column, level)

    def power(
        self, null: NullDistribution, level: float, shift: float, replications: int, seed: int
    ) -> float:
        """Return how often this test rejects in samples simulated under the alternative."""
        if self.shifted is None:
            world = None
        else:
            with serial_blas():
                world = self._broken_world(self.shifted * shift, np.random.default_rng(seed))
        rule: power.Rule
        exact_at_each_fit = self.at_fitted_trend and not null.replications
        if self.sampling.bootstrap:
            rule = self.bootstrapped(level)
        elif exact_at_each_fit and isinstance(self.statistic, Kpss) and self.statistic.searches:
            rule = power.AtFittedTrend(self.statistic, level)
        elif self.unit_root:
            rule = power.Above(
                self.statistic, self.column, -null.critical_value(level, lower_tail=True)
            )
        else:
            rule = power.Above(self.statistic, self.column, null.critical_value(level))
        root = power.STATIONARY_ROOT if self.unit_root else 1.0
        return power.rejection_rate(rule, world or root, self.series.size, replications, seed)

    def _broken_world(self, shift: Vector, rng: np.random.Generator) -> World:
        assert isinstance(self.scheme, Scheme)
        world = self.scheme.simplest_world(self.series, rng)
        spread = best_fit(self.scheme.alternatives, self.series)[1].std()
        return replace(world, mean=replace(world.mean, level=world.mean.level + spread * shift))


def bootstrap(rng: np.random.Generator, size: int, *, statistic: Statistic, world: World) -> Matrix:
    """Simulate samples from the bootstrap's model, and compute the statistic on each."""
    weight = world.mean.level.size // 10
    return in_batches(lambda count: statistic(world.draw(rng, count)), size, weight)
