"""The data on which the guide measures each test's size and power."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

import tsbreaks as tb
from tsbreaks.core.compile import Vector

_BURN_IN = 200
# A test that checks its limiting distribution on white noise has made this many draws already.
_OWN_DRAWS: dict[str, Any] = {"replications": 2_000}
SHIFT = 2.0  # a break under the alternative, in standard deviations of the errors


@dataclass(frozen=True)
class Errors:
    """An ARMA process.

    Attributes
    ----------
    wild
        Whether the shocks are GARCH(1, 1) with Student's t(5), and not Gaussian.
    change
        The share of the sample after which the shocks' standard deviation changes, and the factor.
    x_root
        The autoregressive root of a stationary regressor.
    """

    ar: Sequence[float] = ()
    ma: float = 0.0
    wild: bool = False
    change: Sequence[float] = (0.0, 1.0)
    x_root: float = 0.8

    def draw(self, rng: np.random.Generator, nobs: int) -> Vector:
        """Return errors whose variance, averaged over the sample, is one."""
        length = _BURN_IN + nobs
        shocks = garch_shocks(rng, length) if self.wild else rng.standard_normal(length)
        share, factor = self.change
        shocks[_BURN_IN + round(share * nobs) :] *= factor
        polynomials = [1.0, self.ma], np.r_[1.0, np.negative(self.ar)]
        response = scipy.signal.lfilter(*polynomials, np.eye(1, _BURN_IN)[0])
        variance = (response @ response) * (share + (1 - share) * factor**2)
        return scipy.signal.lfilter(*polynomials, shocks)[_BURN_IN:] / np.sqrt(variance)


# The bootstrap's settings were chosen on other designs than these.
HARDER = {
    "cycle": Errors(ar=(1.4, -0.6), x_root=0.95),
    "negative MA": Errors(ma=-0.8, x_root=0.95),
    "ARMA": Errors(ar=(0.8,), ma=-0.4, x_root=0.95),
    "GARCH, fat tails": Errors(ar=(0.8,), wild=True, x_root=0.95),
    "s.d. triples": Errors(ar=(0.6,), change=(0.3, 3.0), x_root=0.95),
    "s.d. falls": Errors(ar=(0.85,), change=(0.25, 1 / 3), x_root=0.95),
}


@dataclass(frozen=True, eq=False)
class Trial:
    """One simulated sample of everything that a test may need.

    Attributes
    ----------
    u, x, steps
        The errors, a stationary regressor, and the steps of a regressor that is a random walk.
    broken
        Whether the alternative hypothesis holds.
    """

    u: Vector
    x: Vector
    steps: Vector
    broken: bool

    @classmethod
    def group(
        cls, rng: np.random.Generator, size: int, nobs: int, errors: Errors, *, broken: bool
    ) -> list["Trial"]:
        """Return samples with the same regressors, so that one null distribution serves all."""
        x, steps = Errors(ar=(errors.x_root,)).draw(rng, nobs), rng.standard_normal(nobs)
        return [cls(errors.draw(rng, nobs), x, steps, broken) for _ in range(size)]

    @property
    def nobs(self) -> int:
        return self.u.size

    def after(self, share: float) -> Vector:
        return (np.arange(self.nobs) >= round(share * self.nobs)).astype(float)

    def shift(self, share: float = 0.5) -> Vector:
        return self.after(share) * (SHIFT if self.broken else 0.0)

    @property
    def bend(self) -> Vector:
        """Under the alternative, a change of slope at mid-sample that adds 12 by the end."""
        return 12 * self.shift().cumsum() / self.nobs

    @property
    def noise(self) -> Vector:
        """The errors of a stationarity test: under its alternative, their running sum."""
        return self.u.cumsum() if self.broken else self.u

    @property
    def integrated(self) -> Vector:
        """The series of a unit-root test: the errors' running sum, or else they and a step."""
        return self.u + self.shift() if self.broken else self.u.cumsum()

    @property
    def cointegrated(self) -> tuple[Vector, Vector]:
        """y, and a random walk z whose steps also enter the errors."""
        z = self.steps.cumsum()
        return z + 0.5 * self.steps + self.u + self.shift(), z


def _smooth_kpss(data: Trial) -> Any:
    return tb.smooth_kpss(data.noise + 2.5 * np.tanh(25 * (np.arange(data.nobs) / data.nobs - 0.4)))


def _two_breaks(data: Trial) -> Any:
    y = data.noise + 5 * (data.after(0.3) - data.after(0.7))
    return tb.kpss(y, trend="ct", breaks=["both", "both"])


def _moment_shift(data: Trial) -> Any:
    x = data.x + data.after(0.4) * (1 + data.x / 2)
    y = data.u + x + data.shift(0.7) * x / 1.5
    return tb.moment_shift_scan(y, x, shift_date=round(0.4 * data.nobs), **_OWN_DRAWS)


def _own_lag(data: Trial) -> Any:
    y = scipy.signal.lfilter([1.0], [1.0, -0.5], data.u + data.shift())
    return tb.wald_scan(y[1:], y[:-1], replications=399)  # Each sample needs draws of its own.


def _cointegration(data: Trial) -> Any:
    y, z = data.cointegrated
    return tb.multiple_breaks(y, z=z, leads_lags=1, max_breaks=2)


def _cointegration_kpss(data: Trial) -> Any:
    z = data.steps.cumsum()
    y = z + 0.5 * data.steps + data.noise + 5 * data.after(0.4)
    return tb.cointegration_kpss(y, z, leads_lags=0, **_OWN_DRAWS)


def _end_of_sample(data: Trial) -> Any:
    return tb.end_of_sample(data.u + data.shift(1 - 4 / data.nobs), length=4)


def monitoring(data: Trial, **options: Any) -> tb.MonitorResult:
    """Monitor the second half of the sample."""
    return tb.monitor(data.u + data.shift(), history=round(data.nobs / 2), **options)


KPSS, ZIVOT_ANDREWS, INTERVAL = "kpss", "zivot_andrews", "find_breaks"
SEQUENTIAL = "multiple_breaks, SEQ(2|1)"
# Each runs a test with its standard p-value, as a user would.
TESTS: dict[str, Callable[[Trial], Any]] = {
    KPSS: lambda d: tb.kpss(d.noise),
    "kpss, one break": lambda d: tb.kpss(d.noise + 5 * d.after(0.4), breaks=["level"]),
    "kpss, two breaks": _two_breaks,
    "smooth_kpss": _smooth_kpss,
    "wald_break, with x": lambda d: tb.wald_break(
        d.u + d.shift(), d.x, date=round(d.nobs / 2), **_OWN_DRAWS
    ),
    "wald_scan": lambda d: tb.wald_scan(d.u + d.shift()),
    "wald_scan, with x": lambda d: tb.wald_scan(d.u + d.shift(), d.x, **_OWN_DRAWS),
    "moment_shift_scan": _moment_shift,
    "multiple_breaks": lambda d: tb.multiple_breaks(d.u + d.shift(), max_breaks=3),
    "multiple_breaks, with x": lambda d: tb.multiple_breaks(d.u + d.shift(), x=d.x, max_breaks=3),
    "hansen_lm": lambda d: tb.hansen_lm(*d.cointegrated),
    "bai_perron": lambda d: tb.bai_perron(d.u + d.shift(), max_breaks=2),
    "fourier_kpss": lambda d: tb.fourier_kpss(
        d.noise + 2 * np.sin(np.linspace(0, 4 * np.pi, d.nobs))
    ),
    "cointegration_kpss": _cointegration_kpss,
    ZIVOT_ANDREWS: lambda d: tb.zivot_andrews(d.integrated),
    "lee_strazicich": lambda d: tb.lee_strazicich(d.integrated, n_breaks=1),
    "gls_unit_root": lambda d: tb.gls_unit_root(d.integrated, breaks="level"),
    "perron_yabu": lambda d: tb.perron_yabu(d.u + d.bend),
    "gregory_hansen": lambda d: tb.gregory_hansen(
        d.steps.cumsum() + d.integrated, d.steps.cumsum()
    ),
}
FURTHER_TESTS: dict[str, Callable[[Trial], Any]] = {
    "wald_scan, lagged y": _own_lag,
    "multiple_breaks, with z": _cointegration,
    SEQUENTIAL: lambda d: tb.multiple_breaks(d.u + 5 * d.after(0.25) + d.shift(0.6), max_breaks=2),
    "gls_unit_root, no break": lambda d: tb.gls_unit_root(d.u if d.broken else d.u.cumsum()),
    "perron_yabu, I(1)": lambda d: tb.perron_yabu(d.u.cumsum() + d.bend),
    "double_kpss, I(0)": lambda d: tb.double_kpss(d.noise).level_test,
    "cusum, recursive": lambda d: tb.cusum(d.u + d.shift()),
    "cusum, OLS": lambda d: tb.cusum(d.u + d.shift(), residuals="ols"),
    "end_of_sample": _end_of_sample,
    "monitor": monitoring,
}


def garch_shocks(rng: np.random.Generator, length: int) -> Vector:
    """Return shocks of unit variance, with h = 0.05 + 0.1 e^2 + 0.85 h."""
    shocks, variance = rng.standard_t(5, length) * np.sqrt(0.6), 1.0
    for t in range(length):
        shocks[t] *= np.sqrt(variance)
        variance = 0.05 + 0.1 * shocks[t] ** 2 + 0.85 * variance
    return shocks
