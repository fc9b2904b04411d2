"""Checks on a test's residuals and regressors, for what would spoil its p-value."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tsbreaks.caveats import USE_BOOTSTRAP
from tsbreaks.core.compile import Integers, Vector
from tsbreaks.core.longrun.autoregression import autoregression
from tsbreaks.data.calendar import label
from tsbreaks.model.misfit import beyond_trimming_warning, shift_beyond_trimming
from tsbreaks.model.shocks import Shocks, median, robust_scale, whitened
from tsbreaks.null.procedure import Sampling

# The 5% value of Dickey and Fuller's T (1 - rho), around a constant.
_UNIT_ROOT = 14.0
_FEW_OUTLIERS = 4
_LEAST_RATIO = 1.5
# About the 2.5% value of the largest t ratio for a change in mean, with a tenth trimmed.
_CHANGE = 3.2


@dataclass(frozen=True)
class Tolerance:
    """How much persistence a standard p-value tolerates, and how the test allows for an outlier.

    Attributes
    ----------
    span
        The test holds its size while the errors' long-run variance, over their variance, is
        below this share of the sample. Zero means that it assumes no serial correlation.
    argument
        The name of the test's argument that takes a dummy, or None if it has none.
    """

    span: float
    argument: str | None = "fixed"

    def autocorrelation(self, nobs: int) -> float:
        """Return the first autocorrelation above which the residuals draw a warning."""
        return max(1 - 2 / (self.span * nobs + 1), _beyond_white_noise(nobs))


def residual_warnings(
    index: pd.Index,
    residuals: Vector,
    breaks: Integers,
    sampling: Sampling,
    tolerance: Tolerance,
    min_size: int = 0,
    unbroken: Vector | None = None,
) -> list[str]:
    """Warn of outliers and jumps. Without a bootstrap, warn of persistence and heteroskedasticity.

    `breaks` are the fitted dates. A jump in the residuals there comes from the fit, and is ignored.
    `min_size` is the shortest regime of the search that found them, if there was one. An outlier
    attracts a break, which then hides it, so the `unbroken` fit's residuals are examined too.
    """
    rho, innovations = whitened(residuals)
    shocks = Shocks.of(residuals, innovations)
    explained = breaks.tolist()
    if unbroken is not None:
        hidden = [t for t in Shocks.of(unbroken).outliers if t in breaks or t + 1 in breaks]
        shocks = shocks._replace(outliers=sorted({*shocks.outliers, *hidden}))
        explained += [*hidden, *(t + 1 for t in hidden)]

    warnings: list[str] = []
    if beyond := shift_beyond_trimming(residuals, breaks, min_size):
        warnings.append(beyond_trimming_warning(index, beyond))
        explained.append(beyond)
    if not sampling.bootstrap and rho > tolerance.autocorrelation(residuals.size):
        warnings.append(
            f"The residuals are persistent (their first autocorrelation is {rho:.2f}), which "
            f"makes standard inference unreliable at this sample size. {USE_BOOTSTRAP}"
        )
    elif not sampling.bootstrap and tolerance.span < math.inf and _outlasts(residuals, rho):
        warnings.append(
            f"The residuals seem more persistent than their first autocorrelation of {rho:.2f} "
            f"suggests, so a standard test may reject too often. {USE_BOOTSTRAP}"
        )
    if not sampling.bootstrap and (change := _variance_change(innovations, shocks)):
        count, ratio = change
        factor = max(ratio, 1 / ratio)
        size = f"about {factor:.1f}-fold" if factor < 100 else "more than a hundredfold"
        warnings.append(
            f"The residuals' standard deviation {'rises' if ratio > 1 else 'falls'} {size} after "
            f"{label(index[count - 1])}, but standard inference assumes a constant variance. "
            f"{USE_BOOTSTRAP}"
        )
    return warnings + shocks.warnings(index, explained, tolerance.argument)


def variance_change(residuals: Vector) -> int | None:
    """Return the number of residuals before a clear change in their variance, if there is one."""
    innovations = whitened(residuals)[1]
    change = _variance_change(innovations, Shocks.of(residuals, innovations))
    return change[0] if change else None


def _beyond_white_noise(nobs: int) -> float:
    """Return a first autocorrelation that white noise seldom reaches."""
    return max(0.1, 1.8 / math.sqrt(nobs))


def _outlasts(residuals: Vector, rho: float) -> bool:
    """Whether lags 2 to 4 add to the persistence, as when noise hides a large root."""
    nobs = residuals.size
    if nobs < 40 or rho <= _beyond_white_noise(nobs):
        return False
    # After an AR(1), their sum has a standard error near 1 / sqrt(T).
    return autoregression(residuals, 4)[0][1:].sum() > max(1 / math.sqrt(nobs), 0.05)


def _variance_change(innovations: Vector, shocks: Shocks) -> tuple[int, float] | None:
    """Return the count before a clear change in the mean absolute innovation, and its ratio."""
    sizes = np.abs(innovations)
    nobs = sizes.size
    edge = max(nobs // 10, 5)
    if nobs < 2 * edge:
        return None
    for t in shocks.outliers + shocks.jumps:
        sizes[t : t + 2] = robust_scale(sizes)
    mean = sizes.sum() / nobs
    centred = sizes - mean
    sums = centred.cumsum()
    # Weighted so that a short spell at either end counts too.
    counts = np.arange(edge, nobs - edge + 1)
    scores = np.abs(sums[edge - 1 : nobs - edge]) / np.sqrt(counts * (nobs - counts) / nobs)
    best = int(scores.argmax())
    if scores[best] <= _CHANGE * math.sqrt(centred @ centred / nobs):
        return None
    count = edge + best
    before, after = mean + sums[count - 1] / count, mean - sums[count - 1] / (nobs - count)
    ratio = max(after, 1e-6 * mean) / max(before, 1e-6 * mean)
    return (count, ratio) if max(ratio, 1 / ratio) > _LEAST_RATIO else None


def drift_warnings(rows: np.ndarray, names: list[str]) -> list[str]:
    """Warn of regressors that the test takes as stationary, but that trend, wander or step."""
    slow = {f"`{name}`": row for row, name in zip(rows, names, strict=True) if _is_slow(row)}
    steps = [name for name, row in slow.items() if np.unique(row).size == 2]
    drifting, warnings = [name for name in slow if name not in steps], []
    if drifting:
        verb = "trends or looks I(1)" if len(drifting) == 1 else "trend or look I(1)"
        warnings.append(
            f"{', '.join(drifting[:5])} {verb}, but the theory assumes stationary regressors. A "
            "true null hypothesis can then be rejected 30% of the time, unless such a regressor "
            "is differenced or passed to multiple_breaks as an I(1) regressor `z`. "
            f"{USE_BOOTSTRAP}"
        )
    if steps:
        warnings.append(
            f"{steps[0]} is a step dummy, but the theory assumes regressors with a constant mean, "
            f"so standard inference may be far from accurate. {USE_BOOTSTRAP}"
        )
    return warnings


def _is_slow(x: Vector) -> bool:
    nobs = x.size
    if np.count_nonzero(x != median(x)) <= _FEW_OUTLIERS:  # a dummy for a few outliers
        return False
    centred, time = x - x.sum() / nobs, np.arange(nobs) - (nobs - 1) / 2
    energy, changes = centred @ centred, x[1:] - x[:-1]
    on_a_line = (centred @ time) ** 2 / (time @ time) / energy
    reversion = changes @ changes / (2 * energy)  # 1 - rho
    return on_a_line > max(0.3, 9 / nobs) or reversion < min(_UNIT_ROOT / nobs, 0.4)
