"""Least squares for small designs. A design holds one regressor a row."""

import numpy as np

from tsbreaks.core.compile import Matrix, Vector, each, in_numpy, kernel, lanewise, reduction, takes
from tsbreaks.core.simd import if_positive

# A regressor is redundant when the others leave less than this share of its length.
COLLINEAR = 1e-11


def dot_in_numpy(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Do what `dot` does along the first axis. Any further axes hold further series."""
    right = right[: len(left)]
    return left.dot(right) if left.ndim == 1 else np.einsum("t...,t...->...", left, right)


@in_numpy(dot_in_numpy)
@reduction
def dot(left: Vector, right: Vector) -> float:
    """Return the inner product over the length of `left`."""
    total = 0.0
    for t in range(left.size):
        total += left[t] * right[t]
    return total


@in_numpy(lambda target, source: np.copyto(target, source[: target.size]))
@kernel
def assign(target: Vector, source: Vector) -> None:
    """Copy `source` into `target`. Slice assignment would cost seconds of compilation."""
    for t in range(target.size):
        target[t] = source[t]


@in_numpy(
    lambda target, factor, source: np.subtract(target, factor * source[: len(target)], target)
)
@kernel
def subtract(target: Vector, factor: float, source: Vector) -> None:
    """Subtract `factor` times `source` from `target`."""
    for t in range(target.size):
        target[t] -= factor * source[t]


@in_numpy(lambda target, factor: np.multiply(target, factor, target))
@kernel
def rescale(target: Vector, factor: float) -> None:
    for t in range(target.size):
        target[t] *= factor


@in_numpy(lambda first, count: np.arange(first, first + count))
@kernel
def counting(first: float, count: int) -> Vector:
    """Return `count` numbers that rise by one. numba's own `np.arange` is slow to compile."""
    numbers = np.empty(count)
    for step in range(count):
        numbers[step] = first + step
    return numbers


def projection_time(design: Matrix, count: float = 0) -> float:
    """Estimate the uncompiled microseconds to orthonormalise `design` and fit `count` series."""
    rows, nobs = design.shape[-2:]
    return rows * (rows + count + 1) * (4 + nobs / 400)


@takes(lambda basis, series: projection_time(basis))
@kernel
def project_out(basis: Matrix, series: Vector) -> None:
    """Replace `series` by its residuals on the orthonormal rows of `basis`."""
    for row in range(basis.shape[0]):
        subtract(series, dot(basis[row], series), basis[row])


@takes(projection_time)
@kernel
def orthonormalise(design: Matrix) -> int:
    """Make the rows orthonormal in place, set redundant ones to zero, and return the rank."""
    # One pass of Gram-Schmidt loses orthogonality on nearly collinear rows; two do not.
    return gram_schmidt(design, 2)


@kernel
def gram_schmidt(design: Matrix, passes: int) -> int:
    rank = 0
    for row in range(design.shape[0]):
        regressor = design[row]
        before = dot(regressor, regressor)
        for _ in range(passes):
            project_out(design[:row], regressor)
        after = dot(regressor, regressor)
        independent = after > COLLINEAR**2 * before
        rescale(regressor, 1.0 / np.sqrt(after) if independent else 0.0)
        rank += int(independent)
    return rank


@takes(lambda design, series: projection_time(design, 1))
@kernel
def residuals_on(design: Matrix, series: Vector) -> Vector:
    """Return the least-squares residuals of `series`. `design` is overwritten."""
    orthonormalise(design)
    residuals = series.copy()
    project_out(design, residuals)
    return residuals


def _residual_rows_in_numpy(design: Matrix, batch: Matrix) -> Matrix:
    orthonormalise(design)
    return batch - batch @ design.T @ design


@takes(lambda design, batch: projection_time(design) + len(design) * batch.size / 500)
@in_numpy(_residual_rows_in_numpy)
@kernel
def residual_rows(design: Matrix, batch: Matrix) -> Matrix:
    """Return `residuals_on` for each row of `batch`. `design` is overwritten."""
    orthonormalise(design)
    residuals = batch.copy()
    for row in range(batch.shape[0]):
        project_out(design, residuals[row])
    return residuals


@takes(lambda top, bottom: 2 * (len(top) + len(bottom)))
@kernel
def stack(top: Matrix, bottom: Matrix) -> Matrix:
    """Return the rows of `top`, then those of `bottom`."""
    both = np.empty((top.shape[0] + bottom.shape[0], top.shape[1]))
    for row in range(top.shape[0]):
        assign(both[row], top[row])
    for row in range(bottom.shape[0]):
        assign(both[top.shape[0] + row], bottom[row])
    return both


@takes(lambda design, shadow: 2 * projection_time(design))
@kernel
def orthonormalise_with(design: Matrix, shadow: Matrix) -> None:
    """Make the rows of `design` orthonormal, and combine those of `shadow` in the same way."""
    for row in range(design.shape[0]):
        regressor, copy = design[row], shadow[row]
        before = dot(regressor, regressor)
        for step in range(2 * row):  # A second pass removes the rounding error of the first.
            direction, its_copy = design[step % row], shadow[step % row]
            loading = dot(direction, regressor)
            subtract(regressor, loading, direction)
            subtract(copy, loading, its_copy)
        after = dot(regressor, regressor)
        scale = 1.0 / np.sqrt(after) if after > COLLINEAR**2 * before else 0.0
        rescale(regressor, scale)
        rescale(copy, scale)


@lanewise
def add_quadratic_form(half: np.ndarray, contrast: Matrix, form: Vector) -> None:
    """Add d' V^-1 d to `form` in each lane, for V = `half` plus its transpose.

    It is infinite where rounding leaves V singular. `half` and `contrast` are overwritten.
    """
    rows, count = contrast.shape
    for i in range(rows):
        for j in range(i, rows):
            for lane in each(count):
                half[i, j, lane] += half[j, i, lane]
    for k in range(rows):
        for lane in each(count):
            pivot = half[k, k, lane]
            form[lane] += if_positive(pivot, contrast[k, lane] ** 2 / pivot, np.inf)
        for i in range(k + 1, rows):
            for lane in each(count):
                contrast[i, lane] -= half[k, i, lane] * contrast[k, lane] / half[k, k, lane]
            for j in range(i, rows):
                for lane in each(count):
                    half[i, j, lane] -= half[k, i, lane] * half[k, j, lane] / half[k, k, lane]
