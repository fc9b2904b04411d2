"""Perron and Yabu's test for a break in a trend, and Kejriwal and Perron's count of the breaks."""

from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from tsbreaks.aliases import ArrayLike, BreakKind, Inference, Seed
from tsbreaks.caveats import USE_BOOTSTRAP, Caveat, Concern
from tsbreaks.core.compile import Integers, Vector
from tsbreaks.core.trend.broken import BREAK_KINDS, LEVEL
from tsbreaks.core.trend.more_dates import dates_by_count
from tsbreaks.data import checks
from tsbreaks.data.calendar import label
from tsbreaks.errors import InputError, counted, one_of, whole_number
from tsbreaks.model.trend import SHIFT_NAMES
from tsbreaks.model.unit_root import SEARCH_REPLICATIONS, shock_warnings, trend_residuals
from tsbreaks.model.unit_root_tables import perron_yabu_trend
from tsbreaks.null import Simulated
from tsbreaks.null.bootstrap import Scheme
from tsbreaks.null.bootstrap.broken_walk import BrokenWalkScheme
from tsbreaks.null.perron_yabu import greatest_of, perron_yabu_distribution
from tsbreaks.null.procedure import DEFAULT_SEED, Procedure, Sampling
from tsbreaks.results import PerronYabuResult, TestResult
from tsbreaks.statistic.perron_yabu import FEWEST_OBSERVATIONS, PerronYabu
from tsbreaks.statistic.unit_root import Search

# Every date costs several regressions on the whole sample.
_MOST_OBSERVATIONS = 2_000
# The bootstrap's I(1) model must be able to come near white noise. With the unit-root tests' bound
# it would give such errors a random walk, in which a real break would pass for chance.
_LOWEST_MA = -0.95
_AT_MAXIMUM = Caveat(
    "The number of breaks found is the most allowed, so there may be more. Raise `max_breaks`.",
    Concern.READING,
)
_NO_ROOM = Caveat(
    f"No regime has the {FEWEST_OBSERVATIONS} observations that a test for a further break needs, "
    "or the trimming leaves no room for one. There may be more breaks.",
    Concern.READING,
)
# The changes count as partly reversed if their AR coefficients sum to less than this.
_REVERSAL = -0.4
_REVERSED = (
    "Each change in the series is partly reversed in the following periods. This is harmless if "
    "the errors are stationary. But if the errors have a unit root and a negative moving-average "
    f"term, the standard p-value finds false breaks. {USE_BOOTSTRAP}"
)


def perron_yabu(
    y: ArrayLike,
    *,
    shift: BreakKind = "slope",
    max_breaks: int = 1,
    trim: float = 0.15,
    inference: Inference = "standard",
    replications: int = SEARCH_REPLICATIONS,
    seed: Seed = DEFAULT_SEED,
) -> PerronYabuResult:
    """Test for a break in a linear trend, whether the errors are stationary or have a unit root.

    This is the test of Perron and Yabu (2009). The sequential tests that count the breaks are due
    to Kejriwal and Perron (2010).

    Parameters
    ----------
    y : array_like
        The series, in time order: from 20 to 2,000 observations.
    shift : {"level", "slope", "both"}
        What breaks in the linear trend.
    max_breaks : int
        Above 1, also test k breaks against k + 1, by looking for one more in each regime of at
        least 20 observations. This needs a `shift` of "slope" or "both". One or two dates are the
        global least-squares ones. Further dates are added one at a time, and all are then refined.
    trim : float
        The share of the sample, or of a regime, at each end in which no break is sought.
    inference : {"standard", "bootstrap"}
        The p-value is the larger of two: one with I(0) errors, and one with I(1) errors. "standard"
        simulates Gaussian white noise and random walks. "bootstrap" fits one model to the
        residuals and another to their differences. It allows for a changing variance and for a
        negative moving-average term, but has much less power against a small break.
    replications, seed : int
        The number of replications and the seed for each of the two simulations.

    Returns
    -------
    PerronYabuResult

    References
    ----------
    Perron and Yabu (2009); Kejriwal and Perron (2010).

    Examples
    --------
    >>> result = tb.perron_yabu(tb.example("nile"), shift="both")
    >>> result.n_breaks, result.break_dates
    (1, (1898,))
    """
    sampling = Sampling.of(inference, replications, seed)
    series = checks.as_series(y, _MOST_OBSERVATIONS)
    kind = BREAK_KINDS[one_of("shift", shift, BREAK_KINDS)]
    most = whole_number("max_breaks", max_breaks, 1)
    if kind == LEVEL and most > 1:
        raise InputError(
            'Counting breaks needs shift="slope" or "both". To test for a break in level alone, '
            "leave `max_breaks` at 1."
        )
    if series.size < FEWEST_OBSERVATIONS:
        raise InputError(
            f"Too few observations: {series.size}. This test needs at least {FEWEST_OBSERVATIONS}."
        )
    min_size = checks.regime_size(trim, series.size, most, least=2, argument="max_breaks")
    values, _, scale = checks.standardise(series.to_numpy())
    partitions = dates_by_count(values, kind, most, min_size)

    def fields(kept: int, dates: Integers) -> dict[str, Any]:
        """Return what describes the test of `kept` breaks against more, with a fit at `dates`."""
        residuals = scale * trend_residuals(values, kind, dates)
        breaks = f"{counted(kept, 'break')} in {SHIFT_NAMES[kind]}"
        checks.require_noise(
            series, residuals, f"a linear trend with {counted(len(dates), 'break')}"
        )
        return {
            "null_hypothesis": f"the linear trend has {breaks}",
            "alternative": f"the linear trend has at least {counted(kept + 1, 'break')}",
            "series": series,
            "break_obs": tuple(dates.tolist()),
            "fitted": series - residuals,
            "estimator": partial(perron_yabu_trend, series, kind, dates),
            "settings": {"shift": SHIFT_NAMES[kind], "trimming": trim},
        }

    fields(0, partitions[1])  # Refuse an exact fit before any simulation.
    value, path, procedure, null = _one_break(series, kind, trim, sampling)
    sequential = {}
    for kept, dates in enumerate(partitions[1:-1], start=1):
        regimes = [series.iloc[start:stop] for start, stop in pairwise([0, *dates, series.size])]
        long = [regime for regime in regimes if regime.size >= FEWEST_OBSERVATIONS]
        if tests := [_one_break(regime, kind, trim, sampling) for regime in long]:
            method = "bootstrap" if sampling.bootstrap else "simulated"
            method += f" in each of {counted(len(tests), 'regime')}, with I(0) and I(1) errors"
            sequential[kept] = TestResult(
                title=f"Kejriwal-Perron test of {counted(kept, 'break')} against {kept + 1}",
                statistic=max(test[0] for test in tests),
                null=greatest_of([test[3] for test in tests], method, sampling.seed),
                **fields(kept, dates),
            )
    count = int(null.pvalue(value) <= 0.05)
    while count in sequential and sequential[count].rejects():
        count += 1

    dates = partitions[max(count, 1)]
    residuals, unbroken = (trend_residuals(values, kind, own) for own in (dates, dates[:0]))
    search = Search(min_size, series.size - min_size, 0, 0)
    warnings = shock_warnings(series.index, residuals, unbroken, dates, sampling, search)
    if count and procedure.rival and procedure.rival.reversal(procedure.series) < _REVERSAL:
        warnings += sampling.if_standard(_REVERSED)
    if most > 1 and count and count not in sequential:
        warnings.append(_AT_MAXIMUM if count == most else _NO_ROOM)
    return PerronYabuResult(
        title="Perron-Yabu test",
        statistic=value,
        null=null,
        procedure=procedure,
        n_breaks=count,
        sequential=sequential,
        path=path,
        warnings=tuple(warnings),
        **fields(0, dates),
    )


def _one_break(
    series: pd.Series, kind: int, trim: float, sampling: Sampling
) -> tuple[float, pd.Series, Procedure, Simulated]:
    """Test a series, or one regime. Return the statistic, its path, procedure and distribution."""
    statistic, nobs = PerronYabu(series.size, kind, trim), series.size
    values = _noisy_values(series, statistic)
    trend, dates = statistic.trend, statistic.dates
    path = statistic.paths(values[None])
    later = np.maximum(np.arange(1.0, nobs + 1) - nobs // 2, 0.0)
    procedure = Procedure(
        statistic,
        Scheme(trend.without_change(), (trend,)),
        values,
        sampling,
        shifted=np.sign(later) if kind & LEVEL else later / later[-1],
        rival=replace(BrokenWalkScheme.of(trend), lowest_ma=_LOWEST_MA),
    )
    (null,) = procedure.distributions(partial(perron_yabu_distribution, statistic))
    assert isinstance(null, Simulated)
    by_date = pd.Series(path[0], series.index[dates - 1], name="Wald")
    return statistic.of_paths(path).item(), by_date, procedure, null


def _noisy_values(series: pd.Series, statistic: PerronYabu) -> Vector:
    """Return the standardised values. The statistic in other units reveals any rounding error."""
    if not statistic.dates.size:
        raise InputError(f"trim={statistic.trim:g} leaves no date to test. Lower `trim`.")
    if not checks.is_constant(series.to_numpy()):
        values = checks.standardise(series.to_numpy())[0]
        value, again = statistic(np.array([values, 0.7 * values]))[:, 0]
        bends = np.count_nonzero(np.abs(np.diff(values, 2)) > 1e-10)
        if bends > 4 and abs(value - again) <= 1e-5 * max(abs(value), 1.0):
            return values
    raise InputError(
        f"From {label(series.index[0])} to {label(series.index[-1])}, `{series.name}` is fitted "
        "exactly by a broken trend and its own past. Only rounding error is left to test."
    )
