"""A user's regression on one x whose moments shift, made ready for Cho's T1 and T2."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from tsbreaks.core.compile import Vector
from tsbreaks.core.stability.moment_shift import Side, candidate_dates, standardise_sides
from tsbreaks.data import checks
from tsbreaks.data.labels import count_up_to
from tsbreaks.errors import InputError, number_between
from tsbreaks.model.regression import Regression
from tsbreaks.null.procedure import Procedure, Sampling
from tsbreaks.statistic.regression import Design, KnownBreaks, OneMoreBreak, OwnLag
from tsbreaks.statistic.wald import MomentShiftScan


@dataclass(frozen=True)
class ShiftProblem:
    """A regression with the two sides of the shift. In `design`, x is standardised by side."""

    model: Regression
    design: Design
    sides: tuple[Side, ...]
    min_size: int

    @classmethod
    def of(cls, y: Any, x: Any, shift_date: Any, moments: Any, trim: Any) -> "ShiftProblem":
        series = checks.as_series(y)
        regressor, names = checks.as_regressors(x, "x", series)
        if len(names) != 1:
            raise InputError(f"This test takes exactly one regressor; `x` has {len(names)}.")
        model, nobs = Regression.of(series, [(regressor, names)], []), series.size
        shift = count_up_to(series.index, shift_date)
        h = checks.regime_size(trim, nobs, 2, least=3)
        if min(shift, nobs - shift) < h or not candidate_dates(nobs, shift, h).size:
            raise InputError(
                f"Too few observations beside `shift_date` for trim={trim:g}. Lower `trim`."
            )
        model.require_identified(*((start, start + h) for start in (0, shift - h, shift, nobs - h)))
        sides = tuple(_sides(regressor[0], shift, moments))
        standard = standardise_sides(regressor[0], sides)
        # By side, x in standard units is a multiple of the regression's own x, plus a constant.
        units = np.repeat([model.scales[1] / side.sd for side in sides], [shift, nobs - shift])
        own_lags = tuple(_rescaled(own, units, standard, model) for own in model.design.own_lags)
        return cls(model, Design(np.array([np.ones(nobs), standard]), 2, own_lags), sides, h)

    def scan(self, window: int, b: Any, *, slope: bool, full: bool) -> MomentShiftScan:
        b = number_between("b", b, 0.0)
        return MomentShiftScan(self.design, self.sides, slope, full, self.min_size, window, b)

    def procedure(self, scan: MomentShiftScan, sampling: Sampling) -> Procedure:
        """Return the test. Under its null the coefficients may differ between the two sides."""
        model, known = self.model, (scan.shift,)
        longer = max((side.rows for side in self.sides), key=lambda rows: rows.stop - rows.start)
        trim = self.min_size / (longer.stop - longer.start)
        alternative = OneMoreBreak(self.design, known, trim)
        scheme = model.scheme(KnownBreaks(self.design, known), (alternative,), self.min_size)
        shifted = model.shift_after((longer.start + longer.stop) // 2, 1 if scan.slope else 0)
        test = Procedure(scan, scheme, model.values, sampling, shifted=shifted)
        nobs, scale = model.series.size, None
        # T2 assumes that the errors' scale shifts with that of x.
        if not (scan.slope or scan.full):
            scale = np.repeat([side.sd for side in self.sides], [scan.shift, nobs - scan.shift])
        return test.checked(model.adequacy(self.min_size), 4 * nobs, scale=scale)

    def path(self, scan: MomentShiftScan) -> Vector:
        """Return the statistic of the user's series at each date, unless it is rounding error."""
        model = self.model
        path, again = scan.paths(model.values[None])[0], scan.path_backwards(model.values)
        model.require_noise(model.residuals(np.sort([scan.dates[np.argmax(path)], scan.shift])), 2)
        with np.errstate(all="ignore"):
            sound = np.abs(path - again) <= 1e-5 * (path + 1e-3)
        by_side = np.split(model.residuals(np.array([scan.shift])), [scan.shift])
        if not sound.all() or (scan.full and any(map(model.fits_exactly, by_side))):
            raise InputError(
                "The HAC variance is singular. Either the series is fitted exactly on one side of "
                "the shift, or `b` is too large. Try a smaller `b`."
            )
        return path


def _rescaled(own: OwnLag, units: Vector, standard: Vector, model: Regression) -> OwnLag:
    factor = own.factor * units[own.lag :]
    offset = standard[own.lag :] - factor * own.earlier(model.values)
    return replace(own, offset=offset, factor=factor)


def _sides(x: Vector, shift: int, moments: Any) -> list[Side]:
    rows = slice(0, shift), slice(shift, x.size)
    if moments is None:
        scale = np.abs(x).max()
        return [Side(part, x[part].mean(), (x[part] / scale).std() * scale) for part in rows]
    if isinstance(moments, Mapping) and set(moments) == {"means", "variances"}:
        moments = np.r_[moments["means"], moments["variances"]]
    if isinstance(moments, Mapping) or not pd.api.types.is_list_like(moments) or len(moments) != 4:
        raise InputError(
            "`moments` is (mean before, mean after, variance before, variance after), or "
            '{"means": (before, after), "variances": (before, after)}.'
        )
    values = list(moments)
    return [
        Side(
            part,
            number_between("moments: mean", mean),
            number_between("moments: variance", variance, 0.0) ** 0.5,
        )
        for part, mean, variance in zip(rows, values[:2], values[2:], strict=True)
    ]
