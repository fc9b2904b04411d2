"""Find very large shocks in residuals. An outlier is soon reversed, and a jump is not."""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd

from tsbreaks.caveats import Caveat, Concern
from tsbreaks.core.compile import Vector
from tsbreaks.data.calendar import label

# A gross shock lies this many robust standard deviations from what the past predicts.
_GROSS = 6.0
# An outlier is undone within so many periods, by a change of at least so many standard deviations.
_PERIODS_TO_RETURN, _SHARP_RETURN = 3, 4.0
_NEIGHBOURS = 12


class Shocks(NamedTuple):
    """The positions of very large shocks. One at the last observation counts as a jump."""

    outliers: list[int]
    jumps: list[int]

    @classmethod
    def of(cls, residuals: Vector, innovations: Vector | None = None) -> "Shocks":
        """Find the shocks. Pass the `innovations` if `whitened` has computed them already."""
        sizes = np.abs(whitened(residuals)[1] if innovations is None else innovations)
        scale, shocks = robust_scale(sizes), cls([], [])
        back_to_normal = -1
        for t in _gross_positions(sizes, scale):
            if t > back_to_normal and (end := _return_after(residuals, t, scale)):
                shocks.outliers.extend(range(t, end))
                back_to_normal = end
            elif t > back_to_normal:
                shocks.jumps.append(t)
        return shocks

    def warnings(
        self, index: pd.Index, explained: Collection[int], argument: str | None
    ) -> list[str]:
        """Name the shocks, but not the jumps at `explained` positions, such as the fit's steps.

        `argument` is the one that takes a dummy, if the test has one.
        """
        jumps = [t for t in self.jumps if t not in explained]
        warnings: list[str] = []
        if self.outliers:
            warnings.append(_outlier_advice([label(index[t]) for t in self.outliers], argument))
        if index.size - 1 in jumps:
            text = (
                f"The last observation, at {label(index[jumps.pop()])}, is far out of line. It "
                "may be one unusual value or the start of a break, and only later data can tell."
            )
            warnings.append(Caveat(text, Concern.OUTLIER))
        if jumps:
            text = (
                f"The residuals jump at {_listing([label(index[t]) for t in jumps])} and do not "
                "return at once. The cause is either a very large shock, or a break in level "
                "that this model does not allow for."
            )
            warnings.append(Caveat(text, Concern.MODEL))
        return warnings


def whitened(residuals: Vector) -> tuple[float, Vector]:
    """Return the first autocorrelation, and the innovations of an AR(1) with that coefficient."""
    rho = float(residuals[1:] @ residuals[:-1]) / max(float(residuals @ residuals), 1e-300)
    innovations = residuals.copy()
    innovations[1:] -= rho * residuals[:-1]
    # The first residual has no lag. It counts as large only if far from both zero and the second.
    first, second = residuals[:2]
    innovations[0] = min(first * math.sqrt(1.0 - rho * rho), first - second, key=abs)
    return rho, innovations


def median(values: Vector) -> float:
    """Return the median. NumPy's own takes ten times as long on a short array."""
    ordered = np.sort(values)
    return float(ordered[(values.size - 1) // 2] + ordered[values.size // 2]) / 2


def robust_scale(sizes: Vector) -> float:
    """Return the standard deviation of Gaussian values whose sizes have this upper quartile."""
    rank = 3 * sizes.size // 4
    return np.partition(sizes, rank)[rank] / 1.15


def _gross_positions(sizes: Vector, scale: float) -> list[int]:
    """Return the innovations that are gross for the sample, and large for their neighbourhood."""
    if scale == 0.0 or sizes.max() <= _GROSS * scale:
        return []
    found = []
    for t in np.flatnonzero(sizes > _GROSS * scale).tolist():
        before, after = sizes[max(t - _NEIGHBOURS, 0) : t], sizes[t + 1 : t + 1 + _NEIGHBOURS]
        # Beside an end of the sample, a few neighbours say little about the local variance.
        sides = [side for side in (before, after) if side.size >= _NEIGHBOURS // 2]
        if sizes[t] > 0.75 * _GROSS * max(map(robust_scale, sides), default=0.0):
            found.append(t)
    return found


def _return_after(residuals: Vector, t: int, scale: float) -> int | None:
    """Return the position at which one sharp change undoes most of the shock at `t`, if any."""
    shock = residuals[t] - residuals[t - 1 if t else 1]
    returns = -np.sign(shock) * np.diff(residuals[t : t + 1 + _PERIODS_TO_RETURN])
    sharp = np.flatnonzero(returns > max(abs(shock) / 2, _SHARP_RETURN * scale))
    return t + 1 + int(sharp[0]) if sharp.size else None


def _listing(dates: list[str]) -> str:
    more = f" and {len(dates) - 6} more dates" if len(dates) > 6 else ""
    return ", ".join(dates[:6]) + more


def _outlier_advice(dates: list[str], argument: str | None) -> Caveat:
    subject = "There is a gross outlier" if len(dates) == 1 else "There are gross outliers"
    advice = "This test takes no dummy variables, so shorten the sample or replace any such value."
    if argument is not None:
        advice = (
            f"To leave an observation out, pass `{argument}` a dummy that is 1 at that date and 0 "
            f"elsewhere. On the command line, write --{argument.replace('_', '-')} "
            f'"dummy({dates[0]})".'
        )
    text = (
        f"{subject} at {_listing(dates)}, which can hide a break or be mistaken for one. {advice}"
    )
    return Caveat(text, Concern.OUTLIER)
