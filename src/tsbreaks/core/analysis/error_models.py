"""The ARMA models that the errors may follow, with their prior probabilities.

Each is (1 - rho L) a(L) u_t = (1 + theta L) e_t. The root rho decides whether shocks fade, and the
short-run part, a(L) and theta, only shapes their first few periods.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tsbreaks.core.compile import Matrix, Vector

ORDER = 3
# The prior probability of each stationary root, before those that a long sample adds.
_ROOTS = {-0.5: 0.5, 0.0: 2, 0.25: 1, 0.45: 1, 0.6: 1, 0.72: 1, 0.81: 1, 0.87: 1, 0.91: 1}
# A root above 1 - 13.5 / T cannot be told from one: a 5% test would miss it half of the time.
_DETECTABLE = 13.5
_AUTOREGRESSIVE = {-0.45: 0.03, 0.25: 0.08, 0.45: 0.06, 0.62: 0.05, 0.78: 0.03, 0.9: 0.01}
_MOVING_AVERAGE = {0.75: 0.03, 0.4: 0.06, -0.25: 0.06, -0.45: 0.05, -0.62: 0.04, -0.78: 0.03}
_CYCLE_DAMPING, _CYCLE_PERIODS, _CYCLE_ROOTS = (0.6, 0.78, 0.9), (4.5, 7, 11, 18, 30), (0, 0.6, 1)


class ShortRun(NamedTuple):
    """The coefficients of a(L) = 1 - phi_1 L - phi_2 L^2, theta, and a prior probability."""

    phi: tuple[float, float]
    theta: float
    prior: float


@dataclass(frozen=True, eq=False)
class ErrorModels:
    """A set of ARMA models for the errors. Each attribute has one entry for each model.

    Attributes
    ----------
    polynomials
        The coefficients of (1 - rho L) a(L).
    starts
        A square root of the covariance of what the shocks before the sample add to it.
    """

    roots: Vector
    polynomials: Matrix
    thetas: Vector
    starts: np.ndarray
    log_priors: Vector

    def __len__(self) -> int:
        return self.roots.size

    def __getitem__(self, chosen: np.ndarray | slice) -> "ErrorModels":
        return ErrorModels(*(values[chosen] for values in vars(self).values()))

    @property
    def stationary(self) -> np.ndarray:
        return self.roots < 1.0

    @property
    def reversions(self) -> Vector:
        """One minus the sum of the AR coefficients.

        Under a unit root, they are those of the differenced errors.
        """
        of_changes = -self.polynomials @ np.arange(ORDER + 1)
        return np.where(self.stationary, self.polynomials.sum(axis=1), of_changes)

    @property
    def lasting_effects(self) -> Vector:
        """The effect of a unit innovation on the distant future."""
        return np.where(self.stationary, 0.0, (1 + self.thetas) / self.reversions)

    @property
    def groups(self) -> list[np.ndarray]:
        """Masks of the models, from the least persistent to the most.

        The first two are stationary. In the last, even the changes are persistent. What one group
        explains by persistence, the group before it tends to explain by breaks.
        """
        unit_root, slow = ~self.stationary, self.reversions < 0.4
        return [~unit_root & ~slow, ~unit_root & slow, unit_root & ~slow, unit_root & slow]

    def whiten(self, rows: np.ndarray) -> np.ndarray:
        """Return the innovations at [model, row, time], taking values before the sample as zero."""
        filtered = rows * self.polynomials[:, 0, None, None]
        for lag in range(1, ORDER + 1):
            filtered[..., lag:] += rows[..., :-lag] * self.polynomials[:, lag, None, None]
        return self._undo_moving_average(filtered)

    def start_effects(self, nobs: int) -> np.ndarray:
        """Return regressors with standard normal coefficients that make the likelihood exact."""
        return self._undo_moving_average(np.pad(self.starts, [(0, 0), (0, 0), (0, nobs - ORDER)]))

    def _undo_moving_average(self, rows: np.ndarray) -> np.ndarray:
        # SciPy's filter would do, but it takes longer to import than a whole analysis takes.
        own = self.thetas != 0.0
        by_date = np.ascontiguousarray(rows[own].T)
        thetas = self.thetas[own]
        for previous, current in pairwise(by_date):
            current -= thetas * previous
        rows[own] = by_date.T
        return rows


def largest_stationary_root(nobs: int) -> float:
    """Return the root above which a series of this length counts as having a unit root."""
    return max(_stationary_roots(nobs))


@lru_cache(maxsize=32)
def error_models(nobs: int) -> ErrorModels:
    """Return all models. Stationarity and a unit root each have a prior probability of one half."""
    pairs = []
    for root, weight in (_stationary_roots(nobs) | {1.0: 1.0}).items():
        parts = _short_runs(root)
        total = sum(part.prior for part in parts)
        pairs += [(root, part._replace(prior=weight * part.prior / total)) for part in parts]
    return _models(pairs)


@lru_cache(maxsize=32)
def few_error_models(nobs: int) -> ErrorModels:
    """Return a few models that span the others, which is enough to search for dates."""
    white, ar, cycle = ShortRun((0, 0), 0, 1), ShortRun((0.5, 0), 0, 0.3), _cycle(0.8, 11, 0.2)
    negative = [ShortRun((0, 0), theta, 0.2) for theta in (-0.4, -0.7)]
    slowest = largest_stationary_root(nobs)
    pairs = [(root, white) for root in (0.0, 0.3, 0.55, 0.75, slowest, 1.0)]
    pairs += [(root, part) for root in (0.0, 0.8, 1.0) for part in (ar, *negative)]
    return _models([*pairs, (0.0, cycle), (1.0, ShortRun((0.8, 0), -0.2, 0.1))])


def _stationary_roots(nobs: int) -> dict[float, float]:
    roots, gap = dict(_ROOTS), 1.0 - max(_ROOTS)
    while (gap := gap / 1.6) >= _DETECTABLE / nobs:
        roots[1.0 - gap] = 1.0
    return roots


def _short_runs(root: float) -> list[ShortRun]:
    parts = [ShortRun((0, 0), 0, 0.35)]
    parts += [ShortRun((phi, 0), 0, p) for phi, p in _AUTOREGRESSIVE.items() if phi < root]
    parts += [ShortRun((0, 0), theta, p) for theta, p in _MOVING_AVERAGE.items()]
    if root in _CYCLE_ROOTS:
        parts += [_cycle(r, period, 0.01) for r in _CYCLE_DAMPING for period in _CYCLE_PERIODS]
    if root == 1.0:
        parts.append(ShortRun((0.8, 0), -0.45, 0.02))
    return parts


def _cycle(damping: float, period: float, prior: float) -> ShortRun:
    return ShortRun((2 * damping * np.cos(2 * np.pi / period), -(damping**2)), 0, prior)


def _models(pairs: list[tuple[float, ShortRun]]) -> ErrorModels:
    roots = np.array([root for root, _ in pairs], dtype=float)
    short = np.array([[1.0, -part.phi[0], -part.phi[1], 0.0] for _, part in pairs])
    thetas, priors = np.array([(part.theta, part.prior) for _, part in pairs]).T
    polynomials = short - roots[:, None] * np.roll(short, 1, axis=1)
    for side in (roots < 1.0, roots == 1.0):
        priors[side] /= 2 * priors[side].sum()
    # Under a unit root it is the differences that start from their stationary distribution.
    starts = _starts(np.where(roots[:, None] < 1.0, polynomials, short), thetas)
    return ErrorModels(roots, polynomials, thetas, starts, np.log(priors))


def _starts(polynomials: Matrix, thetas: Vector) -> np.ndarray:
    """Solve P = F P F' + g g' for the state x_(t+1) = F x_t + g e_t, and factor P by rows."""
    count = len(thetas)
    transition = np.tile(np.eye(ORDER, k=1), (count, 1, 1))
    transition[:, :, 0] = -polynomials[:, 1:]
    gain = np.eye(1, ORDER) * thetas[:, None] - polynomials[:, 1:]
    both = np.einsum("mij,mkl->mikjl", transition, transition).reshape(count, ORDER**2, -1)
    shock = (gain[:, :, None] * gain[:, None]).reshape(count, -1, 1)
    covariance = np.linalg.solve(np.eye(ORDER**2) - both, shock).reshape(count, ORDER, ORDER)
    variances, axes = np.linalg.eigh(covariance)
    return np.sqrt(variances.clip(0.0))[..., None] * axes.mT
