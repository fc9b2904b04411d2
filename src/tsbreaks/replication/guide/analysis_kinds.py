"""The kinds of series on which the book measures how often `analyse` is right.

Sizes are in standard deviations of the innovations, and dates are shares of the sample.
"""

from dataclasses import dataclass, field

import numpy as np
import scipy

from tsbreaks.core.compile import Vector
from tsbreaks.replication.guide.trust_designs import garch_shocks

_BURN_IN = 200


@dataclass(frozen=True)
class Kind:
    """ARMA errors, which are summed if `integrated`, around a trend with breaks.

    Attributes
    ----------
    steps, slopes
        The changes in the level and in the slope, by date.
    freedom
        Of Student's t, for fat-tailed innovations.
    deviations
        The innovations' standard deviation from each date on. It starts at one.
    spikes
        One-off values, by date.
    season
        A pattern that repeats.
    """

    integrated: bool = False
    ar: tuple[float, ...] = ()
    ma: float = 0.0
    drift: float = 0.0
    steps: dict[float, float] = field(default_factory=dict)
    slopes: dict[float, float] = field(default_factory=dict)
    freedom: float | None = None
    garch: bool = False
    deviations: dict[float, float] = field(default_factory=dict)
    spikes: dict[float, float] = field(default_factory=dict)
    season: tuple[float, ...] = (0.0,)

    def dates(self, nobs: int) -> list[int]:
        return sorted(round(share * nobs) for share in self.steps | self.slopes)

    def draw(self, rng: np.random.Generator, nobs: int) -> Vector:
        time, shocks = np.arange(1, nobs + 1), self._shocks(rng, _BURN_IN + nobs)
        scale = np.ones(shocks.size)
        for share, deviation in self.deviations.items():
            scale[_BURN_IN + round(share * nobs) :] = deviation
        errors = scipy.signal.lfilter([1, self.ma], np.r_[1, np.negative(self.ar)], scale * shocks)
        errors = errors[_BURN_IN:]
        y = errors.cumsum() if self.integrated else errors
        y += self.drift * time + np.resize(self.season, nobs)
        for share, size in self.steps.items():
            y += size * (time > round(share * nobs))
        for share, size in self.slopes.items():
            y += size * np.maximum(time - round(share * nobs), 0)
        for share, size in self.spikes.items():
            y += size * (time == round(share * nobs))
        return y

    def _shocks(self, rng: np.random.Generator, length: int) -> Vector:
        if self.garch:
            return garch_shocks(rng, length)
        if self.freedom is None:
            return rng.standard_normal(length)
        return rng.standard_t(self.freedom, length) * np.sqrt(1 - 2 / self.freedom)


# The method's settings were chosen on these.
DEVELOPMENT = {
    "white noise": Kind(),
    "AR(0.5)": Kind(ar=(0.5,)),
    "AR(0.8)": Kind(ar=(0.8,)),
    "AR(0.9)": Kind(ar=(0.9,)),
    "cycle": Kind(ar=(1.4, -0.6)),
    "ARMA(0.8, -0.4)": Kind(ar=(0.8,), ma=-0.4),
    "AR(0.5), t(4)": Kind(ar=(0.5,), freedom=4),
    "AR(0.7), variance falls": Kind(ar=(0.7,), deviations={0.4: 1 / 3}),
    "trend, AR(0.7)": Kind(ar=(0.7,), drift=0.2),
    "trend, AR(0.85)": Kind(ar=(0.85,), drift=0.3),
    "step, AR(0.5)": Kind(ar=(0.5,), steps={0.4: 5}),
    "step, AR(0.8)": Kind(ar=(0.8,), steps={0.5: 5}),
    "two steps up, AR(0.3)": Kind(ar=(0.3,), steps={0.3: 5, 0.7: 5}),
    "up and down, AR(0.6)": Kind(ar=(0.6,), steps={0.33: 5, 0.66: -5}),
    "crash in a trend, AR(0.6)": Kind(ar=(0.6,), drift=0.2, steps={0.5: -6}),
    "slowdown, AR(0.5)": Kind(ar=(0.5,), drift=0.4, slopes={0.55: -0.3}),
    "mild slowdown, AR(0.7)": Kind(ar=(0.7,), drift=0.3, slopes={0.5: -0.2}),
    "late step, AR(0.4)": Kind(ar=(0.4,), steps={0.93: 5}),
    "step and seasons, AR(0.5)": Kind(ar=(0.5,), steps={0.6: 5}, season=(3, 0, -1, -2)),
    "random walk": Kind(True),
    "walk with drift": Kind(True, drift=0.4),
    "walk, AR(0.5) changes": Kind(True, ar=(0.5,)),
    "walk, MA(-0.5) changes": Kind(True, ma=-0.5),
    "walk, MA(-0.8) changes": Kind(True, ma=-0.8),
    "walk with drift, MA(-0.7) changes": Kind(True, ma=-0.7, drift=0.2),
    "walk, t(4)": Kind(True, freedom=4),
    "walk, variance rises": Kind(True, deviations={0.6: 3}),
    "walk with an outlier": Kind(True, drift=0.3, spikes={0.7: -12}),
    "walk with a jump of 5": Kind(True, steps={0.5: 5}),
    "walk whose drift stops": Kind(True, drift=1.0, slopes={0.5: -1.0}),
}
# These were first tried once the settings were final.
KEPT_ASIDE = {
    "MA(-0.6)": Kind(ma=-0.6),
    "ARMA(0.67, 0.5)": Kind(ar=(0.67,), ma=0.5),
    "AR(0.84)": Kind(ar=(0.84,)),
    "AR(3)": Kind(ar=(0.5, -0.2, 0.35)),
    "AR(0.65), GARCH": Kind(ar=(0.65,), garch=True),
    "trend, cycle": Kind(ar=(1.2, -0.5), drift=0.15),
    "trend, AR(0.55), two outliers": Kind(ar=(0.55,), drift=-0.1, spikes={0.2: 8, 0.8: -9}),
    "early step, MA(0.55)": Kind(ma=0.55, steps={0.12: -5}),
    "step, cycle": Kind(ar=(1.1, -0.45), steps={0.65: 6}),
    "step, AR(0.35), t(5)": Kind(ar=(0.35,), freedom=5, steps={0.3: -5}),
    "step, AR(0.55), variance falls": Kind(ar=(0.55,), steps={0.7: 5}, deviations={0.35: 0.4}),
    "three steps, AR(0.2)": Kind(ar=(0.2,), steps={0.2: 5, 0.5: -6, 0.8: 5}),
    "crash and slowdown, AR(0.65)": Kind(
        ar=(0.65,), drift=0.3, steps={0.6: -7}, slopes={0.6: -0.2}
    ),
    "two changes of slope, AR(0.4)": Kind(ar=(0.4,), drift=0.1, slopes={0.3: 0.4, 0.7: -0.5}),
    "late crash in a trend, AR(0.5)": Kind(ar=(0.5,), drift=0.25, steps={0.94: -6}),
    "walk, MA(0.55) changes": Kind(True, ma=0.55, drift=0.2),
    "walk, MA(-0.35) changes": Kind(True, ma=-0.35),
    "walk, cycle in the changes": Kind(True, ar=(0.7, -0.35), drift=0.5),
    "walk, AR(-0.3) changes": Kind(True, ar=(-0.3,)),
    "walk, GARCH": Kind(True, garch=True),
    "walk, variance falls": Kind(True, drift=0.2, deviations={0.3: 0.35}),
    "walk with months": Kind(True, drift=0.2, season=(4, 3, 1, 0, -1, -3, -4, -2, 0, 0, 1, 1)),
    "walk with drift and a crash of 8": Kind(True, drift=0.3, steps={0.35: -8}),
    "walk whose drift reverses": Kind(True, ar=(0.2,), drift=0.8, slopes={0.6: -1.5}),
}
