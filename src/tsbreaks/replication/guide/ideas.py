"""One chart with a slider for each chapter. The errors stay the same while the slider moves."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

import tsbreaks as tb
from tsbreaks.core.longrun.windows import BARTLETT, QS
from tsbreaks.core.trend.broken import LEVEL, sample_trend
from tsbreaks.display import charts
from tsbreaks.montecarlo.processes import fractional_autocovariances
from tsbreaks.null.fixed_b_wald import one_restriction_law
from tsbreaks.replication.cho_2014.known_date import chi_square

_NOBS = 120
_TIME = np.arange(1, _NOBS + 1)
_NOISE = np.random.default_rng(0).standard_normal(_NOBS)
_JUMP = "size of the break"


def partial_sums() -> Any:
    def curves(jump: float) -> dict[str, Any]:
        y = _NOISE - jump * (_TIME > 50)
        return {
            "residuals from a constant mean": _residuals(y).cumsum(),
            "residuals from a mean that breaks": _residuals(y, 50).cumsum(),
        }

    title = "An omitted fall in the mean after t = 50 makes the partial sums large"
    return _picture(curves, _TIME, "t", "partial sum", _JUMP, np.linspace(0, 2, 11), 1.2, title)


def sums_of_squares() -> Any:
    dates = _TIME[11:-12]

    def curves(jump: float) -> dict[str, Any]:
        shapes = {
            "an abrupt change after t = 50": _TIME > 50,
            "a gradual change around t = 50": (1 + np.tanh((_TIME - 50) / 30)) / 2,
        }
        fits = {
            name: [_ssr(_NOISE + jump * s, date) for date in dates] for name, s in shapes.items()
        }
        return {name: np.divide(ssrs, min(ssrs)) for name, ssrs in fits.items()}

    title = "The SSR has a sharp minimum only if the change is abrupt"
    label = "SSR relative to its minimum"
    return _picture(curves, dates, "candidate date", label, _JUMP, np.linspace(0, 5, 11), 4, title)


def gains_from_breaks() -> Any:
    counts = range(5)

    def curves(jump: float) -> dict[str, Any]:
        middle = (_TIME > 40) & (_TIME <= 80)
        series = {
            "a mean that rises and then falls back": _NOISE + jump * middle,
            "a constant mean": _NOISE,
        }
        fits = {
            name: [tb.find_breaks(y, n_breaks=k).ssr for k in counts] for name, y in series.items()
        }
        return {name: np.divide(ssrs, ssrs[0]) for name, ssrs in fits.items()}

    title = "Every fitted break lowers the SSR, but a true break lowers it more"
    label = "SSR relative to the SSR without breaks"
    return _picture(curves, counts, "breaks fitted", label, _JUMP, np.linspace(0, 4, 9), 3, title)


def fixed_b_laws() -> Any:
    values = np.linspace(0.5, 30, 60)

    def curves(b: float) -> dict[str, Any]:
        return {
            "chi-square": chi_square(1).sf(values),
            "fixed-b, Bartlett": one_restriction_law(BARTLETT, 0.5, (b,)).sf(values),
            "fixed-b, quadratic spectral": one_restriction_law(QS, 0.5, (b,)).sf(values),
            "the 5% level": np.full(values.size, 0.05),
        }

    title = "With a larger bandwidth, large values of W are more likely under the null"
    ratios = np.round(np.linspace(0.02, 0.5, 13), 2)
    return _picture(curves, values, "W", "probability of a larger W", "b", ratios, 0.22, title)


def wald_paths() -> Any:
    single = tb.wald_break(_NOISE, date=_NOBS // 2).critical_values[0.05]
    dates = tb.wald_scan(_NOISE).path.index

    def curves(jump: float) -> dict[str, Any]:
        scan = tb.wald_scan(_NOISE + jump * (_TIME > 40))
        return {
            "the Wald statistic": scan.path,
            "5% critical value for the maximum": np.full(dates.size, scan.threshold),
            "5% critical value for a known date at mid-sample": np.full(dates.size, single),
        }

    title = "A search over dates needs a larger critical value"
    return _picture(curves, dates, "candidate date", "W", _JUMP, np.linspace(0, 1, 11), 0.4, title)


def information_clock() -> Any:
    def curves(factor: float) -> dict[str, Any]:
        squares = (_NOISE * np.where(_TIME > 48, factor, 1)) ** 2
        return {
            "the variance of x rises after t = 48": squares.cumsum() / squares.sum(),
            "a constant variance, as SupW assumes": _TIME / _NOBS,
        }

    title = "If the variance of x rises, the later observations carry more information"
    driver, factors = "ratio of the standard deviations", np.linspace(1, 4, 13)
    return _picture(curves, _TIME, "t", "cumulative share of Σx²", driver, factors, 3, title)


def memory() -> Any:
    lags = np.arange(41)

    def curves(d: float) -> dict[str, Any]:
        covariances = fractional_autocovariances(d, lags.size)
        correlations = covariances / covariances[0]
        return {
            "I(d)": correlations,
            "AR(1) with the same first autocorrelation": correlations[1] ** lags,
        }

    title = "The autocorrelations of an I(d) series decay more slowly than an AR(1)'s"
    orders = np.round(np.linspace(0.05, 0.45, 9), 2)
    return _picture(curves, lags, "lag", "autocorrelation", "d", orders, 0.4, title)


def _picture(
    curves: Callable[[float], Mapping[str, Any]],
    positions: Any,
    x: str,
    y: str,
    driver: str,
    values: Iterable[float],
    start: float,
    title: str,
) -> Any:
    frames = [
        pd.DataFrame({x: positions, y: np.asarray(curve), "curve": name, driver: value})
        for value in values
        for name, curve in curves(float(value)).items()
    ]
    return charts.slider(pd.concat(frames), x, y, "curve", driver, start, title=title)


def _residuals(y: np.ndarray, *dates: int) -> np.ndarray:
    design = sample_trend(y.size, False, np.full(len(dates), LEVEL), np.array(dates, np.int64)).T
    return y - design @ np.linalg.lstsq(design, y)[0]


def _ssr(y: np.ndarray, date: int) -> float:
    return float(np.sum(_residuals(y, date) ** 2))
