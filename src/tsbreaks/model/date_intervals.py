"""Bai's (1997) confidence interval for a break date, which assumes stationary regressors."""

import math

from tsbreaks.core.compile import kernel, takes


def error_bounds(
    signals: tuple[float, float], variances: tuple[float, float], confidence: float
) -> tuple[float, float]:
    """Return how many observations the true date may lie before and after the estimate.

    Each pair describes the regimes before and after. A signal is the mean square of x' delta, with
    delta the change in the coefficients. A variance is the errors'.
    """
    if max(variances) == 0.0:
        return 0.0, 0.0
    if min(signals) <= 0.0:
        return math.inf, math.inf
    early, late = (max(variance, 1e-6 * max(variances)) for variance in variances)
    tail = (1.0 - confidence) / 2
    # If the estimate falls in the later regime, the true date lies before the estimate.
    before = _quantile(late / early, tail) * late / signals[1]
    return before, _quantile(early / late, tail) * early / signals[0]


@takes(lambda *_: 50)
@kernel
def _quantile(ratio: float, tail: float) -> float:
    """Solve by the secant method. The logarithm of the tail is nearly linear in the distance."""
    old, old_excess = 0.0, math.log(_tail(0.0, ratio) / tail)
    if old_excess <= 0.0:
        return 0.0
    new = 3.0 * old_excess
    while abs(new - old) > 1e-5 * (1.0 + new):
        excess = math.log(_tail(new, ratio) / tail)
        step = excess * (new - old) / (old_excess - excess)
        old, old_excess, new = new, excess, max(new + step, new / 10)
    return new


@kernel
def _tail(distance: float, ratio: float) -> float:
    """Return the chance that the estimate lies this far into a regime, in that regime's units.

    `ratio` is that regime's error variance over the other's.
    """
    root, c = math.sqrt(distance / 2), (1 + 2 * ratio) / (ratio * (1 + ratio))
    terms = (c * (1 + 2 * ratio) - 2 + distance / 2) * _erfcx(root / 2)
    terms -= c * _erfcx((0.5 + ratio) * root)
    return math.exp(-distance / 8) * (terms / 2 - root / math.sqrt(math.pi))


@kernel
def _erfcx(x: float) -> float:
    """Return exp(x^2) erfc(x). For large x, where the factors overflow, by its series."""
    if x < 25.0:
        return math.exp(x * x) * math.erfc(x)
    u = 0.5 / (x * x)
    return (1 - u * (1 - 3 * u * (1 - 5 * u * (1 - 7 * u)))) / (x * math.sqrt(math.pi))
