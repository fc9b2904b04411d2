"""The null distributions of Kejriwal and Perron's sup-F, UDmax and sequential statistics."""

import numpy as np

from tsbreaks.core.batches import in_batches
from tsbreaks.core.compile import Matrix
from tsbreaks.core.search.partitions import search_batch
from tsbreaks.core.stability import hansen
from tsbreaks.null.base import NullDistribution
from tsbreaks.null.simulated import Simulated


def draw_batch(
    rng: np.random.Generator,
    size: int,
    nobs: int,
    q_f: int,
    q_b: int,
    p_b: int,
    *,
    intercept_breaks: bool,
    trending: bool,
    x_mean: float = 0.0,
) -> tuple[np.ndarray, int]:
    """Return breaking regressors, fixed regressors and white noise, and the count of the first.

    q_b and q_f regressors are random walks, and p_b are noise. Drifting regressors have one
    trend between them, which dominates one walk: a breaking one, if there is any.
    """
    shocks = rng.standard_normal((size, q_b + q_f + p_b + 1, nobs))
    walks = shocks[:, : q_b + q_f].cumsum(axis=2)
    stationary = shocks[:, q_b + q_f : -1]
    if trending:
        walks[:, :1] = np.arange(1.0, nobs + 1)
    stationary[:, :1] += x_mean
    breaking, fixed = [walks[:, :q_b], stationary], [walks[:, q_b:]]
    (breaking if intercept_breaks else fixed).insert(0, np.ones((size, 1, nobs)))
    return np.concatenate([*breaking, *fixed, shocks[:, -1:]], axis=1), intercept_breaks + q_b + p_b


def partition_ssrs(
    rng: np.random.Generator, size: int, *, model: dict, min_size: int, max_breaks: int
) -> Matrix:
    """Draw the least SSR with 0..max_breaks breaks, when there is none and the variance is 1."""

    def draw(count: int) -> Matrix:
        return search_batch(*draw_batch(rng, count, **model), min_size, max_breaks)[1]

    variables = 1 + model["q_f"] + model["q_b"] + model["p_b"]
    return in_batches(draw, size, model["nobs"] * variables // 16)


def limit_statistics(ssrs: Matrix) -> Matrix:
    """Return sup-F(1), sup-F(2), ... with the variance known, as it is in the limit."""
    return (ssrs[..., :1] - ssrs[..., 1:]) / np.arange(1, ssrs.shape[-1])


class Largest(NullDistribution):
    """The distribution of the largest of `count` independent draws from `base`."""

    def __init__(self, base: Simulated, count: int) -> None:
        self.base, self.count = base, count
        self.replications = base.replications
        self.method = f"largest of {count} sup-F(1), {base.method}"

    def pvalue(self, statistic: float, lower_tail: bool = False) -> float:
        return 1.0 - (1.0 - self.base.pvalue(statistic)) ** self.count

    def probability_se(self, probability: float) -> float:
        below = (1.0 - probability) ** (1.0 / self.count)
        return self.count * below ** (self.count - 1) * self.base.probability_se(below)

    def quantile_se(self, q: float) -> float:
        return self.base.quantile_se(q ** (1.0 / self.count))

    def _cdf(self, x: float) -> float:
        return self.base.cdf(x) ** self.count

    def _ppf(self, q: float) -> float:
        return self.base.ppf(q ** (1.0 / self.count))


def lm_limits(
    rng: np.random.Generator, size: int, *, nobs: int, q: int, trending: bool, min_size: int
) -> Matrix:
    """Draw the limits of Hansen's sup, mean and exp statistics with q random walks."""

    def draw(count: int) -> Matrix:
        data = draw_batch(rng, count, nobs, 0, q, 0, intercept_breaks=True, trending=trending)[0].mT
        x, y = np.ascontiguousarray(data[..., :-1]), data[..., -1:]
        return hansen.lm_summaries(hansen.lm_paths(x, x * hansen.residuals(y, x), min_size))

    return in_batches(draw, size, nobs // 4)
