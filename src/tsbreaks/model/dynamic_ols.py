"""Dynamic OLS: leads and lags of the I(1) regressors' differences absorb their endogeneity."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tsbreaks.core.linear import orthonormalise, residuals_on
from tsbreaks.core.search.regimes import residuals_at
from tsbreaks.core.stability.sup_f import with_leads_and_lags
from tsbreaks.errors import InputError, one_of, whole_number
from tsbreaks.model.regression import Regression
from tsbreaks.model.variance import schwert_lags
from tsbreaks.null.bootstrap.scheme import best_fit
from tsbreaks.statistic.regression import Design, KnownBreaks


def dynamic_ols(
    static: Regression, integrated: list[str], leads_lags: Any
) -> tuple[Regression, int]:
    """Return the regression with leads and lags as fixed regressors, and how many of each."""
    require_distinct_changes(static, integrated)
    nobs, rows = static.series.size, [static.names.index(name) for name in integrated]

    def extended(order: int) -> np.ndarray:
        if nobs - 2 * order - 6 < len(static.names) + (2 * order + 1) * len(rows):
            raise InputError(
                f"Too many leads and lags: `leads_lags` is {order} for {nobs} observations. Use "
                "fewer."
            )
        return with_leads_and_lags(static.variables, static.variables[rows], order)

    def bic(order: int, most: int) -> float:
        variables = extended(order)[:, most - order :][:, : nobs - 2 * most - 1].copy()
        errors = residuals_on(variables[:-1], variables[-1])
        return errors.size * np.log(errors @ errors + 1e-300) + len(variables) * np.log(errors.size)

    if isinstance(leads_lags, str):
        one_of("leads_lags", leads_lags, ["bic"])
        most = min(schwert_lags(4, nobs), nobs // (10 * len(rows)))
        order = min(range(most + 1), key=lambda order: bic(order, most))
    else:
        order = whole_number("leads_lags", leads_lags)

    added = [f"d({name})[{lead:+d}]" for lead in range(-order, order + 1) for name in integrated]
    model = replace(
        static,
        variables=extended(order),
        series=static.series.iloc[order + 1 : nobs - order],
        names=static.names + added,
        centres=np.insert(static.centres, -1, np.zeros(len(added))),
        scales=np.insert(static.scales, -1, np.tile(static.scales[rows], 2 * order + 1)),
    )
    model.require_full_rank()
    return model, order


def dynamic_ols_at(
    static: Regression, integrated: list[str], dates: Sequence[int], leads_lags: Any
) -> tuple[Regression, int]:
    """Return `dynamic_ols` for estimates at `dates`. Unless given, AIC chooses the order there.

    A lead or lag that is left out biases the estimates, so we prefer AIC to the stricter BIC.
    """
    nobs, counts = static.series.size, np.array(dates, dtype=np.int64)
    first, last = np.diff([0, *dates, nobs])[[0, -1]] - static.p - 1
    # The first and last regimes must be longer than the observations that they lose.
    room = min(first - 1, last)
    given = isinstance(leads_lags, int | np.integer)
    most = leads_lags if given else min(schwert_lags(4, nobs), nobs // (10 * len(integrated)))
    if room < (most if given else 0):
        raise InputError(
            "A regime is too short for the leads and lags of dynamic OLS. Lower `leads_lags`."
        )
    most = min(most, room)

    def aic(order: int) -> float:
        model = dynamic_ols(static, integrated, order)[0]
        common = model.variables[:, most - order :][:, : nobs - 2 * most - 1].copy()
        errors = residuals_at(common, model.p, counts - most - 1)
        size = len(model.names) + counts.size * model.p + 1
        # the small-sample correction of Hurvich and Tsai
        penalty = 2 * size * errors.size / max(errors.size - size - 1, 1e-9)
        return errors.size * np.log(errors @ errors + 1e-300) + penalty

    return dynamic_ols(static, integrated, most if given else min(range(most + 1), key=aic))


def require_distinct_changes(model: Regression, integrated: list[str]) -> None:
    """Refuse an I(1) regressor whose differences are constant, or follow from the others'."""
    changes = np.diff(model.variables[[model.names.index(name) for name in integrated]])
    design = np.vstack([np.ones(changes.shape[1]), changes])
    basis = design.copy()
    orthonormalise(basis)
    redundant = np.vecdot(basis, design) <= 1e-9 * np.sqrt(changes.shape[1])
    for name in np.array(integrated)[redundant[1:]]:
        raise InputError(
            f"The changes in `{name}` are constant, or collinear with those of the other I(1) "
            "regressors. Drop it. If it is a time trend, set `trending` in its place."
        )


def endogenous_design(model: Regression, integrated: list[str]) -> Design:
    """Return the design with the leads and lags, if any, that BIC finds in the errors.

    A bootstrap keeps the I(1) regressors fixed, so its fitted mean must carry their endogeneity.
    Differences beyond the sample count as average, so that no observation is lost.
    """
    if not integrated:
        return model.design
    nobs = model.series.size
    changes = np.diff(model.variables[[model.names.index(name) for name in integrated]])
    most = min(schwert_lags(4, nobs), (nobs - len(model.names)) // (10 * len(integrated)))
    padded = np.pad(changes - changes.mean(axis=1, keepdims=True), [(0, 0), (most + 1, most)])
    designs = [model.design]
    for order in range(most + 1):
        shifted = [padded[:, most + lead :][:, :nobs] for lead in range(-order, order + 1)]
        designs.append(model.design.with_fixed(np.concatenate(shifted)))
    candidates = tuple(KnownBreaks(design) for design in designs)
    return designs[candidates.index(best_fit(candidates, model.values)[0])]
