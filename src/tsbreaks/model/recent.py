"""What the tests for recent breaks share: the regression, its stable period, and their checks."""

from typing import Any

import numpy as np
import pandas as pd

from tsbreaks.core.compile import Integers, Vector
from tsbreaks.data import checks
from tsbreaks.data.limits import require_room
from tsbreaks.errors import InputError, counted
from tsbreaks.model.diagnostics import drift_warnings
from tsbreaks.model.regression import Regression, Regressors
from tsbreaks.statistic.recent import LevelShift

NO_DATES: Integers = np.empty(0, dtype=np.int64)
_TRIM = 0.05


def blocks_of(series: pd.Series, **regressors: Any) -> list[Regressors]:
    """Return the checked regressors of each argument."""
    return [checks.as_regressors(given, name, series) for name, given in regressors.items()]


def stable_regression(series: pd.Series, blocks: list[Regressors], count: int) -> Regression:
    """Return the regression over the first `count` observations, if they can be fitted."""
    period = f"The stable period, up to {checks.label(series.index[count - 1])},"
    least = max(checks.MIN_OBSERVATIONS, sum(len(names) for _, names in blocks) + 6)
    if count < least:
        raise InputError(f"{period} has {counted(count, 'observation')}, but needs {least}.")
    stable, blocks = series.iloc[:count], [(rows[:, :count], names) for rows, names in blocks]
    try:
        if checks.is_constant(stable.to_numpy()):
            raise InputError(f"`{series.name}` is fitted exactly by a constant there.")
        for rows, names in blocks:
            for row, name in zip(rows, names, strict=True):
                if checks.is_constant(row):
                    raise InputError(f"`{name}` is constant there. Drop it.")
        return Regression.of(stable, blocks, [])
    except InputError as error:
        raise InputError(f"{period} cannot be used. {error}") from None


def level_shift(model: Regression) -> tuple[LevelShift, Integers, Vector]:
    """Fit one shift in the intercept, so that it is not mistaken for persistence in the residuals.

    Return the fit, its date and its residuals, unless those are only rounding error.
    """
    fit = LevelShift(model.design, max(checks.trimmed(_TRIM, model.series.size), 3))
    dates = fit.dates(model.variables[None])[0]
    residuals = model.residuals(dates)
    model.require_noise(residuals, 1)
    return fit, dates, residuals


def require_memory(model: Regression, per_value: int) -> None:
    """Refuse a statistic that would hold too many numbers for each value of the regressors."""
    require_room(model.variables.size * per_value, len(model.names) - 1, model.series.size)


def drifting(model: Regression) -> list[str]:
    """Return the names of the regressors that trend, wander or step."""
    pairs = zip(model.variables[1:-1], model.names[1:], strict=True)
    return [name for row, name in pairs if drift_warnings(row[None], [name])]
