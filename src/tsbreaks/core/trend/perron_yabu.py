"""Perron and Yabu's (2009) Wald statistic for a break in a trend, with I(0) or I(1) errors."""

import numpy as np

from tsbreaks.core.compile import Matrix, Vector, kernel, takes
from tsbreaks.core.linear import assign, dot, orthonormalise
from tsbreaks.core.longrun.autoregression import autoregression
from tsbreaks.core.longrun.variance import windowed_sum
from tsbreaks.core.longrun.windows import QS, andrews_bandwidth
from tsbreaks.core.trend.broken import BOTH, LEVEL, SLOPE

# The percentile of the unit-root t ratio above which the root is taken to be one. It is part of
# Perron and Yabu's method. The rows are for breaks in level, in slope and in both, and the columns
# are for each tenth of the sample.
TAU = -np.array(
    [
        [4.30, 4.39, 4.39, 4.34, 4.32, 4.45, 4.42, 4.33, 4.27, 4.27],
        [4.27, 4.41, 4.51, 4.55, 4.56, 4.57, 4.51, 4.38, 4.26, 4.26],
        [4.38, 4.65, 4.78, 4.81, 4.90, 4.88, 4.75, 4.70, 4.41, 4.41],
    ]
)


@takes(lambda batch, kind, first, last, most: 4 * batch.size * (last - first + 1))
@kernel
def wald_paths(batch: Matrix, kind: int, first: int, last: int, most: int) -> Matrix:
    """Return each series' Wald statistics at the dates `first` to `last`, for `most` lags."""
    count, nobs = batch.shape
    paths, size = np.empty((count, last - first + 1)), 3 + (kind == BOTH)
    trend, work = np.empty((size + 1, nobs)), np.empty((size + 1, nobs))
    for row in range(count):
        orders = _orders(batch[row], kind, first, last, most)
        assign(trend[size], batch[row])
        for date in range(first, last + 1):
            order = int(orders[date - first])
            _write_trend(trend, kind, date, date)
            _quasi_differenced_fit(trend, 0.0, work)
            threshold = TAU[kind - 1, (10 * date - 1) // nobs]
            root = corrected_root(work[size], order, size, threshold)
            paths[row, date - first] = _wald(trend, kind, date, root, order, work)
    return paths


@kernel
def _orders(series: Vector, kind: int, first: int, last: int, most: int) -> Vector:
    """Return BIC's autoregressive order at each date, or 1 where that is 0.

    The line and the lags are made orthonormal once. Their products with a break's step and ramp
    then gain one observation from date to date.
    """
    nobs = series.size
    rows = nobs - most
    basis, loadings = np.empty((most + 3, rows)), np.empty(most + 2)
    for t in range(rows):
        basis[0, t], basis[1, t], basis[most + 2, t] = 1.0, t, series[most + t]
        for lag in range(1, most + 1):
            basis[lag + 1, t] = series[most + t - lag]
    orthonormalise(basis[: most + 2])
    for j in range(most + 2):
        loadings[j] = dot(basis[j], basis[most + 2])

    orders, steps, ramps = np.empty(last - first + 1), np.empty(most + 3), np.empty(most + 3)
    for j in range(most + 3):
        steps[j] = ramps[j] = 0.0
    total, penalty = dot(basis[most + 2], basis[most + 2]), rows ** (1.0 / rows)
    for date in range(nobs - 1, first - 1, -1):
        for j in range(most + 3):
            steps[j] += basis[j, date - most]
            ramps[j] += steps[j]
        if date > last:
            continue
        step_energy = float(nobs - date)
        overlap = step_energy * (step_energy + 1.0) / 2.0
        ramp_energy = overlap * (2.0 * step_energy + 1.0) / 3.0
        on_step, on_ramp, unbroken = steps[most + 2], ramps[most + 2], total
        least, weight, orders[date - first] = np.inf, 1.0, 1.0
        for j in range(most + 2):
            step_energy -= steps[j] * steps[j]
            overlap -= steps[j] * ramps[j]
            ramp_energy -= ramps[j] * ramps[j]
            on_step -= steps[j] * loadings[j]
            on_ramp -= ramps[j] * loadings[j]
            unbroken -= loadings[j] * loadings[j]
            ssr, share = unbroken, overlap / step_energy if kind == BOTH else 0.0
            if kind != SLOPE:
                ssr -= on_step * on_step / step_energy
            if kind != LEVEL:
                rest = on_ramp - share * on_step
                ssr -= rest * rest / (ramp_energy - share * overlap)
            weight *= penalty  # BIC is the logarithm of this weight times the SSR.
            if j > 0 and weight * ssr < least:
                least, orders[date - first] = weight * ssr, max(j - 1.0, 1.0)
    return orders


@kernel
def corrected_root(residuals: Vector, order: int, terms: int, threshold: float) -> float:
    """Return the sum of the AR coefficients, corrected for bias, and rounded to 1 if near it."""
    nobs = residuals.size
    variables = np.empty((order + 1, nobs - order))
    for lag in range(1, order):
        for t in range(nobs - order):
            variables[lag - 1, t] = residuals[order + t - lag] - residuals[order + t - lag - 1]
    assign(variables[order - 1], residuals[order - 1 :])
    assign(variables[order], residuals[order:])
    fit = _least_squares(variables)
    root = fit[order, order - 1]
    error = np.sqrt(fit[order, order] / (nobs - order) / fit[order - 1, order - 1])
    ratio, half, weight = (root - 1.0) / error, (order + 1) // 2, terms + 1.0
    if ratio > threshold:
        return 1.0
    if ratio > -10.0:
        bend = weight * nobs / (half + nobs) - threshold * threshold
        bend /= threshold * (threshold + 10.0)
        root += error * (half * ratio / nobs - weight / (ratio + bend * (ratio + 10.0)))
    elif ratio > -np.sqrt(weight * nobs):
        root += error * (half * ratio / nobs - weight / ratio)
    return 1.0 if root >= 1.0 - 1.0 / np.sqrt(nobs) else -0.99 if root <= -1.0 else root


@kernel
def _wald(trend: Matrix, kind: int, date: int, root: float, order: int, work: Matrix) -> float:
    """Return the Wald statistic of the break's coefficients, after quasi-differencing by `root`."""
    size, nobs = trend.shape[0] - 1, trend.shape[1]
    fit = _quasi_differenced_fit(trend, root, work)
    errors, step, variance = work[size], fit[size, 2], fit[size, size] / nobs
    if order > 1 and root < 1.0:
        mean = dot(errors, trend[0]) / nobs
        for t in range(nobs):
            errors[t] -= mean
        variance = windowed_sum(errors, QS, andrews_bandwidth(QS, errors), nobs) / nobs
    elif order > 1:
        slopes, ssrs = autoregression(errors, order - 1)
        variance = ssrs[order - 1] / (nobs - order)
        gain = 1.0 if kind == LEVEL else 1.0 / abs(1.0 - dot(slopes, trend[0]))
        variance *= gain * gain
        if kind != SLOPE:  # The step's coefficient is one change, so remove its predictable part.
            for lag in range(1, order):
                _write_trend(trend, kind, date, date - lag)
                step -= slopes[lag - 1] * _quasi_differenced_fit(trend, root, work)[size, 2]
            step *= gain
    if kind != BOTH:
        return fit[2, 2] * step * step / variance
    combined = step + fit[2, 3] / fit[2, 2] * fit[size, 3]
    return (fit[2, 2] * combined * combined + fit[3, 3] * fit[size, 3] * fit[size, 3]) / variance


@kernel
def _write_trend(trend: Matrix, kind: int, date: int, switch: int) -> None:
    """Write 1, t and the terms of a break at `date`, whose indicator turns on after `switch`."""
    step, ramp = trend[2], trend[2 + (kind == BOTH)]
    for t in range(trend.shape[1]):
        trend[0, t], trend[1, t], step[t] = 1.0, t + 1.0, t >= switch
    if kind != LEVEL:
        for t in range(trend.shape[1]):
            ramp[t] = step[t] * (t + 1.0 - date)


@kernel
def _quasi_differenced_fit(variables: Matrix, root: float, work: Matrix) -> Matrix:
    """Return `_least_squares` on x_t - root x_(t-1). The last row of `work` gets the residuals."""
    for row in range(variables.shape[0]):
        source, target = variables[row], work[row]
        target[0] = source[0]
        for t in range(source.size - 1):
            target[t + 1] = source[t + 1] - root * source[t]
    return _least_squares(work)


@kernel
def _least_squares(variables: Matrix) -> Matrix:
    """Replace the last row by its residuals on the others.

    The result's last row holds the coefficients and then the SSR. Above it are the regressors'
    cross-products after Gaussian elimination, as an upper triangle.
    """
    size = variables.shape[0] - 1
    fit, residuals = np.empty((size + 1, size + 1)), variables[size]
    for i in range(size):
        for j in range(i, size + 1):
            fit[i, j] = dot(variables[i], variables[j])
            for pivot in range(i):
                fit[i, j] -= fit[pivot, i] * fit[pivot, j] / fit[pivot, pivot]
    for i in range(size - 1, -1, -1):
        coefficient, regressor = fit[i, size], variables[i]
        for j in range(i + 1, size):
            coefficient -= fit[i, j] * fit[size, j]
        fit[size, i] = coefficient = coefficient / fit[i, i]
        for t in range(residuals.size):
            residuals[t] -= coefficient * regressor[t]
    fit[size, size] = dot(residuals, residuals)
    return fit
