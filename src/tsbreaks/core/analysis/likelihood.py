"""The marginal likelihood of a trend with breaks, under many error models at once.

The coefficients and the innovations' variance integrate out in closed form. A step is the running
sum of a pulse, and a ramp that of a step. So one filtered series gives its cross-products with the
steps and ramps at every date, and trying all dates takes time in proportion to the length.
"""

from typing import NamedTuple

import numpy as np
import scipy

from tsbreaks.core.analysis.error_models import ORDER, ErrorModels
from tsbreaks.core.analysis.preparation import residuals
from tsbreaks.core.compile import Matrix, Vector

PULSE, STEP, RAMP = 0, 1, 2
# The prior standard deviations of a step and of a slope, in those of the innovations. Under a unit
# root a slope may instead have this share of the long-run standard deviation of the changes.
_USUAL_STEP, _USUAL_SLOPE, _USUAL_DRIFT = 5.0, 0.4, 0.6
# The innovations are Gaussian, or else Student's t with these degrees of freedom and probabilities.
_GAUSSIAN, _STUDENT = 0.8, {3.0: 0.07, 5.0: 0.13}
_RIDGE, _ROUNDING, _NO_NOISE = 1e-7, 1e-14, 1e-28

# A shape, and the number of observations before it starts. A linear trend is (RAMP, 0).
Column = tuple[int, int]
Columns = tuple[Column, ...]


class Sample(NamedTuple):
    """A series, the regressors that every description has, and the innovations' relative scale."""

    values: Vector
    regressors: Matrix
    scale: Vector


class Regressed(NamedTuple):
    """A regression on some columns, with one entry for each error model."""

    log_likelihood: Vector
    ssr: Vector
    coefficients: Matrix
    inverse: np.ndarray


class Likelihood:
    """A sample's likelihood. Its regressors have flat priors, and are partialled out once."""

    def __init__(self, sample: Sample, models: ErrorModels) -> None:
        self.models, self.nobs = models, sample.values.size
        self.freedom = self.nobs - len(sample.regressors)
        self._weights = sample.scale[0] / sample.scale
        self._usual = prior_variances(models) * np.mean(sample.scale / sample.scale[0]) ** 2
        pulse = models.whiten(np.eye(1, self.nobs))[:, 0]
        self._responses = _running_sums(pulse)

        base = np.hstack([models.start_effects(self.nobs), models.whiten(sample.regressors)])
        base *= self._weights
        factor = np.linalg.cholesky(base @ base.mT + np.diag(np.arange(base.shape[1]) < ORDER))
        self._basis = np.linalg.inv(factor) @ base
        self._log_determinant = 2 * np.log(np.diagonal(factor, axis1=1, axis2=2)).sum(axis=1)
        self._energies = self._own_products()

        # The regressors' share is taken out first, so that a huge outlier costs no precision.
        series = (
            models.whiten(residuals(sample.regressors, sample.values)[None])[:, 0] * self._weights
        )
        self._series, self._series_products = self._partialled(series)
        self._total = np.vecdot(series, self._series).clip(_NO_NOISE)
        self._columns: dict[Column, tuple[Matrix, np.ndarray]] = {}
        self._fits: dict[Columns, Regressed] = {}
        self._tail_gains: dict[Columns, Vector] = {}

    def regress(self, columns: Columns) -> Regressed:
        if columns not in self._fits:
            self._fits[columns] = self._regress(columns)
        return self._fits[columns]

    def with_one_more(self, columns: Columns, dates: slice, *, ramps: bool) -> np.ndarray:
        """Return the log likelihood with a further step, ramp or both, at [model, kind, date]."""
        fit = self.regress(columns)
        cross, (_, steps, mixed, slopes) = self._net_products(columns, fit, dates)
        ssr = fit.ssr[:, None]
        level = self._added(steps, cross[STEP], ssr, STEP)
        kinds = [level[:2]]
        if ramps:
            ratio = mixed / level[2]
            rest = slopes - ratio * mixed, cross[RAMP] - ratio * cross[STEP]
            penalty, after_both, _ = self._added(*rest, level[1], RAMP)
            kinds += [self._added(slopes, cross[RAMP], ssr, RAMP)[:2]]
            kinds += [(level[0] + penalty, after_both)]
        gains = [penalty + self.freedom * np.log(left / ssr) for penalty, left in kinds]
        return fit.log_likelihood[:, None, None] - 0.5 * np.stack(gains, axis=1)

    def shock_ratios(self, columns: Columns) -> np.ndarray:
        """Return the t ratios of a further pulse and step, times the innovations' deviation."""
        cross, energies = self._net_products(columns, self.regress(columns), slice(None))
        return np.stack([cross[s] / np.sqrt(energies[s].clip(_RIDGE)) for s in (PULSE, STEP)], 1)

    def innovations(self, columns: Columns) -> Matrix:
        """Return the fit's innovations, divided by the sample's relative scale."""
        innovations, fit = self._series.copy(), self.regress(columns)
        for column, coefficient in zip(columns, fit.coefficients.T, strict=True):
            innovations -= coefficient[:, None] * self._column(column)[0]
        return innovations

    def tail_gain(self, columns: Columns) -> Vector:
        """Return what the fit's log likelihood gains when the innovations may have fat tails."""
        if columns not in self._tail_gains:
            self._tail_gains[columns] = _fat_tail_gain(self.innovations(columns))
        return self._tail_gains[columns]

    def _regress(self, columns: Columns) -> Regressed:
        """The prior has a tail like Cauchy's, so a huge coefficient is penalised only mildly."""
        shapes, dates = np.array(columns, dtype=int).reshape(-1, 2).T
        gram = np.empty((len(self.models), len(columns), len(columns)))
        for row, column in enumerate(columns):
            gram[:, row] = self._column(column)[1][:, shapes, dates]
        cross, usual = self._series_products[:, shapes, dates], self._usual[:, shapes]

        def solve(precision: np.ndarray) -> tuple[Vector, Matrix, np.ndarray]:
            inverse = np.linalg.inv(precision)
            rough = inverse @ cross[..., None]
            # Refine once: the SSR is a small difference of large numbers if the trend is steep.
            coefficients = (rough + inverse @ (cross[..., None] - precision @ rough))[..., 0]
            ssr = self._total - np.vecdot(coefficients, cross)
            return np.maximum(ssr, _ROUNDING * self._total), coefficients, inverse

        ssr, coefficients, inverse = solve(gram + _RIDGE * np.eye(len(columns)))
        excess = coefficients**2 * (self.freedom / ssr)[:, None] - np.diagonal(inverse, 0, 1, 2)
        variances = np.maximum(excess, usual)
        gram += np.eye(len(columns)) / variances[:, None]
        ssr, coefficients, inverse = solve(gram)
        penalty = np.log(variances**2 / usual).sum(axis=1) + np.linalg.slogdet(gram)[1]
        value = -0.5 * (self._log_determinant + penalty + self.freedom * np.log(ssr))
        return Regressed(value, ssr, coefficients, inverse)

    def _added(
        self, energy: Matrix, cross: Matrix, ssr: Matrix, shape: int
    ) -> tuple[Matrix, Matrix, Matrix]:
        """Return a new coefficient's penalty, the SSR that is left, and its posterior precision."""
        energy, usual, square = np.maximum(energy, _RIDGE), self._usual[:, shape, None], cross**2
        explained, floor = square / energy, _ROUNDING * self._total[:, None]
        t_squared = self.freedom * explained / np.maximum(ssr - explained, floor)
        variance = np.maximum((t_squared - 1.0) / energy, usual)
        precision = energy + 1.0 / variance
        penalty = np.log(precision * variance * variance / usual)
        return penalty, np.maximum(ssr - square / precision, floor), precision

    def _net_products(
        self, columns: Columns, fit: Regressed, dates: slice
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return each shape's product with the series, and `_own_products`, net of the columns."""
        cross, energies = self._series_products[..., dates], self._energies[..., dates]
        if columns:
            products = np.stack([self._column(own)[1][..., dates] for own in columns], axis=2)
            cross = cross - (fit.coefficients[:, None, None] @ products)[:, :, 0]
            energies = energies - _pairs(products, fit.inverse[:, None] @ products)
        return cross.swapaxes(0, 1), energies.swapaxes(0, 1)

    def _own_products(self) -> np.ndarray:
        """Return `_pairs` of the whitened shapes that start at each date, net of the base."""
        responses = self._responses[:, :, None]
        sums = _pairs(responses, responses).cumsum(axis=2)
        energies, drops = np.zeros_like(sums), -np.diff(self._weights**2, append=0.0)
        for last in np.flatnonzero(drops):  # the weights are constant in stretches
            energies[..., : last + 1] += drops[last] * sums[..., last::-1]
        products = self._with_every_shape(self._basis)
        return energies - _pairs(products, products)

    def _column(self, column: Column) -> tuple[Matrix, np.ndarray]:
        if column not in self._columns:
            (shape, date), whitened = column, np.zeros((len(self.models), self.nobs))
            whitened[:, date:] = self._responses[:, shape, : self.nobs - date]
            self._columns[column] = self._partialled(whitened * self._weights)
        return self._columns[column]

    def _partialled(self, whitened: Matrix) -> tuple[Matrix, np.ndarray]:
        """Return what the base leaves of a whitened series, and its products with every shape."""
        rest = whitened[:, None] - (whitened[:, None] @ self._basis.mT) @ self._basis
        return rest[:, 0], self._with_every_shape(rest)[:, :, 0]

    def _with_every_shape(self, rows: np.ndarray) -> np.ndarray:
        """Return the products at [model, shape, row, date], by filtering backwards in time."""
        return _running_sums(self.models.whiten((rows * self._weights)[..., ::-1]))[..., ::-1]


def prior_variances(models: ErrorModels) -> Matrix:
    """Return a coefficient's prior variance at [model, shape], over that of the innovations."""
    slopes = np.maximum(_USUAL_SLOPE, _USUAL_DRIFT * models.lasting_effects)
    return np.column_stack(np.broadcast_arrays(np.inf, _USUAL_STEP, slopes)) ** 2


def _fat_tail_gain(innovations: Matrix) -> Vector:
    """Return the log of the mean ratio of Student's likelihood to the Gaussian one."""
    squares = innovations**2 + _NO_NOISE
    squares /= squares.mean(axis=1, keepdims=True)
    nobs, values = squares.shape[1], [np.full(len(squares), np.log(_GAUSSIAN))]
    for freedom, prior in _STUDENT.items():
        variance = np.mean(np.sqrt(squares), axis=1, keepdims=True) ** 2
        for _ in range(2):  # two steps towards the maximum likelihood estimate of the scale
            weights = 1.0 / (freedom * variance + squares)
            variance = (np.vecdot(weights, squares) / weights.sum(axis=1))[:, None]
        gammaln = scipy.special.gammaln
        constant = gammaln((freedom + 1) / 2) - gammaln(freedom / 2) + 0.5
        fit = nobs * (constant - 0.5 * np.log(freedom * variance[:, 0] / 2))
        fit -= (freedom + 1) / 2 * np.log1p(squares / (freedom * variance)).sum(axis=1)
        values.append(np.log(prior) + fit)
    return np.logaddexp.reduce(values)


def _running_sums(pulses: np.ndarray) -> np.ndarray:
    """Return the values, their running sums and the sums of those, along a new second axis."""
    steps = pulses.cumsum(axis=-1)
    return np.stack([pulses, steps, steps.cumsum(axis=-1)], axis=1)


def _pairs(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Sum over rows the products pulse by pulse, step by step, step by ramp and ramp by ramp."""
    pairs = (PULSE, PULSE), (STEP, STEP), (STEP, RAMP), (RAMP, RAMP)
    return np.stack([np.einsum("mrt,mrt->mt", left[:, a], right[:, b]) for a, b in pairs], axis=1)
