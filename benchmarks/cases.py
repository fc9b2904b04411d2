"""Calls that every release can run. `python cases.py NAME` prints one figure for each."""

import itertools
import sys
import time
import warnings

import numpy as np

import tsbreaks as tb

SEEDS = itertools.count(1)  # with the same seed, a null would come from memory


def timed(call, repeats=1):
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        call()
        times.append(time.perf_counter() - began)
    return min(times)


def regression(nobs, regressors):
    data = np.random.default_rng(0).standard_normal((nobs, regressors + 1))
    return data[:, 0], data[:, 1:]


def two_workers(test):
    """Return how many times faster two workers are than one."""
    noise, steps = regression(120, 1)
    z = steps.cumsum()
    times = []
    for workers in (1, 2):
        with tb.options(workers=workers, cache=False):
            times.append(timed(lambda: getattr(tb, test)(z + noise, z=z, seed=next(SEEDS)), 5))
    return times[0] / times[1]


def find_breaks(regressors):
    """The first of the two calls compiles."""
    return timed(lambda: tb.find_breaks(*regression(2000, int(regressors)), n_breaks=5), 2)


def wald_scan():
    with tb.options(cache=False):
        return timed(
            lambda: tb.wald_scan(*regression(2000, 30), replications=99, seed=next(SEEDS)), 2
        )


def speed_ratio(ours, theirs, repeats):
    """Return how many times faster our call is, after 3,000 earlier calls."""
    timed(ours, 3000)
    times = [(timed(ours, 100), timed(theirs, repeats)) for _ in range(10)]
    return min(peer for _, peer in times) / min(own for own, _ in times)


def read(result, fields):
    """Some of a result's fields are computed only when they are read."""
    return [getattr(result, name) for name in fields]


def against_statsmodels(*fields):
    from statsmodels.tsa.stattools import kpss

    warnings.simplefilter("ignore")  # The import turns statsmodels' warnings back on.
    y = regression(200, 0)[0]
    return speed_ratio(lambda: read(tb.kpss(y, lags=14), fields), lambda: kpss(y, "c", 14), 100)


def against_tsecon(*fields):
    import tsecon

    noise, x = regression(500, 1)
    y = x[:, 0] * (6 * np.arange(500) // 500 % 2) + noise
    design = np.column_stack([np.ones(500), x])
    return speed_ratio(
        lambda: read(tb.find_breaks(y, x, n_breaks=5), fields),
        lambda: tsecon.bai_perron(y, design, max_breaks=5, trim=0.15),
        1,
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(globals()[sys.argv[1]](*sys.argv[2:]))
