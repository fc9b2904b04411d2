"""The second step of Kejriwal, Perron and Yu: which coefficients break, at dates already found."""

import numpy as np
import pandas as pd
import scipy

from tsbreaks.core.compile import Integers, Matrix, Vector
from tsbreaks.core.linear import orthonormalise
from tsbreaks.core.longrun.hac import hac
from tsbreaks.core.longrun.windows import QS, andrews_bandwidth
from tsbreaks.core.search.regimes import regime_design, residuals_at
from tsbreaks.core.stability.sup_f import hybrid_variance
from tsbreaks.model.regression import Regression


def coefficient_tests(
    model: Regression, dates: Integers, integrated: list[str], *, corrected: bool
) -> pd.DataFrame:
    """Return a Wald test of each coefficient's stability, while the others break."""
    # An intercept that is held fixed is the user's own, so the regressors keep their means.
    variables = model.variables + (model.centres / model.scales)[:, None]
    free, p, rows = model.residuals(dates), model.p, {}
    some_stationary = not set(model.names[1:p]) <= set(integrated)
    for row, name in enumerate(model.names[: p if dates.size else 0]):
        ordered = variables[[*range(row), *range(row + 1, p), row, *range(p, len(variables))]]
        held = residuals_at(ordered, p - 1, dates)
        gain = float((held - free) @ (held - free))
        if not corrected:
            statistic = gain / float(free @ free) * (free.size - len(model.names) - dates.size * p)
        elif some_stationary:
            statistic = _hac_wald(_step_regressors(ordered, p - 1, dates), held, free)
        else:
            statistic = gain / hybrid_variance(held, free)
        rows[name] = statistic, dates.size, scipy.special.chdtrc(dates.size, statistic)
    table = pd.DataFrame.from_dict(rows, "index", columns=["statistic", "df", "pvalue"])
    return table.rename_axis("coefficient")


def _step_regressors(variables: Matrix, row: int, dates: Integers) -> Matrix:
    """Return the regressors that let coefficient `row` break, orthogonal to the null's regressors.

    Under the null, only the coefficients before `row` break.
    """
    steps = variables[row] * (np.arange(variables.shape[1]) >= dates[:, None])
    basis = np.concatenate([regime_design(variables, row, dates), steps])
    orthonormalise(basis)
    return basis[-dates.size :]


def _hac_wald(steps: Matrix, held: Vector, free: Vector) -> float:
    """Return the Wald statistic with a hybrid HAC covariance, which has the null's residuals.

    An I(0) regressor enters every coefficient's scores, through its mean or its correlation with
    the other regressors. Those scores do not share the errors' long-run variance.
    """
    scores = steps * held
    covariance = hac(scores[None], QS, [andrews_bandwidth(QS, free)])[0, 0]
    sums = scores.sum(axis=1)
    return float(sums @ np.linalg.pinv(covariance, hermitian=True) @ sums)
