"""The value of a statistic at every candidate date of a single break."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from tsbreaks.core.compile import Integers, Vector
from tsbreaks.data import checks
from tsbreaks.data.limits import MAX_SEARCH_OBSERVATIONS
from tsbreaks.statistic.kpss import Kpss, SearchedDates

if TYPE_CHECKING:
    from tsbreaks.model.regression import Regression
    from tsbreaks.statistic.cointegration import CointegrationKpss
    from tsbreaks.statistic.sup_f import SupF


def kpss_path(series: pd.Series, values: Vector, statistic: Kpss) -> pd.Series:
    """Return the KPSS statistic by date. `values` is the standardised series."""
    checks.as_series(series, MAX_SEARCH_OBSERVATIONS)  # each date costs a whole regression
    trend = statistic.trend
    assert isinstance(trend, SearchedDates)

    def at(dates: Integers) -> float:
        return Kpss(trend.at(dates), statistic.rule)(values[None])[0, 0]

    return _by_date(series.index, trend.min_size, at, "statistic")


def cointegration_kpss_path(
    model: "Regression", statistic: "CointegrationKpss", min_size: int
) -> pd.Series:
    """Return the KPSS statistic of the regression's residuals by date."""

    def at(dates: Integers) -> float:
        return statistic.of_residuals(model.residuals(dates)[None])[0]

    return _by_date(model.series.index, min_size, at, "statistic")


def f_path(model: "Regression", statistic: "SupF") -> pd.Series:
    """Return the F statistic for one break by date."""

    def at(dates: Integers) -> float:
        return statistic.at(model.variables[None], [dates[None, :0], dates[None]])[0, 0]

    return _by_date(model.series.index, statistic.min_size, at, "statistic")


def ssr_path(model: "Regression", min_size: int) -> pd.Series:
    """Return the sum of squared residuals by date, in the user's units."""
    scale = float(model.scales[-1])

    def at(dates: Integers) -> float:
        residuals = model.residuals(dates)
        return float(residuals @ residuals) * scale * scale

    return _by_date(model.series.index, min_size, at, "ssr")


def _by_date(
    index: pd.Index, min_size: int, figure: Callable[[Integers], float], name: str
) -> pd.Series:
    counts = np.arange(min_size, index.size - min_size + 1)
    return pd.Series([figure(dates) for dates in counts[:, None]], index[counts - 1], name=name)
