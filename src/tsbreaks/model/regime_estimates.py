"""The coefficients of a stationary regression, under a test's own assumptions on its errors."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from tsbreaks.core.compile import Integers, Matrix, Vector
from tsbreaks.model.estimate_table import Estimates, RegimeFit, robust_method
from tsbreaks.model.regression import Regression
from tsbreaks.model.standard_errors import Precision, ordinary_precision, robust_precision

_SEPARATE = (
    "The standard errors come from each regime alone, and allow for heteroskedasticity and for "
    "autoregressive errors. The p-values and intervals use Student's t, with degrees of freedom "
    "that allow for the sampling error in the standard errors."
)


def stationary_estimates(
    model: Regression,
    dates: Sequence[int] | Integers,
    *,
    serial: bool = True,
    by_regime: bool = False,
    searched: bool = True,
) -> Estimates:
    """Return the least-squares coefficients in each regime.

    `serial` allows for serial correlation. `by_regime` lets the errors' variance differ between
    regimes and, if every coefficient breaks, their serial correlation too.
    """
    counts = np.array(dates, dtype=np.int64)
    independent = counts.size > 0 and len(model.names) == model.p and not model.design.own_lags
    method: Callable[[Matrix, Matrix, Vector], Precision]
    if not serial:
        method = partial(robust_precision, serial=False) if by_regime else ordinary_precision
    elif by_regime and independent:
        method = partial(_separate_precision, counts)
    else:
        method = robust_method(model)
    fit = RegimeFit.of(model, counts, model.residuals(counts), method)
    return fit.table(model, counts, searched=searched)


def _separate_precision(dates: Integers, weights: Matrix, basis: Matrix, y: Vector) -> Precision:
    """Treat each regime as a sample of its own. The rows of `weights` go regime by regime."""
    regimes = [slice(*bounds) for bounds in pairwise([0, *dates, y.size])]
    parts = [
        robust_precision(own[:, regime], basis[basis[:, regime].any(axis=1), regime], y[regime])
        for own, regime in zip(np.split(weights, len(regimes)), regimes, strict=True)
    ]
    errors, degrees, _ = zip(*parts, strict=True)
    return Precision(np.concatenate(errors), np.concatenate(degrees), _SEPARATE)
