"""The choice of long-run variance estimator."""

from dataclasses import dataclass
from typing import Any

from tsbreaks.aliases import BandwidthRule, KernelName
from tsbreaks.core.longrun.variance import ANDREWS, FIXED, NEWEY_WEST, TRUNCATED, VarianceRule
from tsbreaks.core.longrun.windows import WINDOWS
from tsbreaks.errors import InputError, flag, number_between, one_of, whole_number

KERNEL_NAMES = {"bartlett": "Bartlett", "parzen": "Parzen", "qs": "quadratic spectral"}
_SELECTORS = {"andrews": ANDREWS, "newey_west": NEWEY_WEST, "truncated": TRUNCATED}
_SCHWERT = {"schwert4": 4, "schwert12": 12}


def schwert_lags(scale: float, nobs: int) -> int:
    """Return floor(scale (T / 100)^(1/4)), the lag rule of Schwert (1989)."""
    return int(scale * (nobs / 100) ** 0.25)


@dataclass(frozen=True)
class LongRunVariance:
    """An estimator of the long-run variance, for the `lrv` argument of the KPSS tests.

    Parameters
    ----------
    kernel : {"bartlett", "parzen", "qs"}
        The kernel K, which weights the autocovariances.
    bandwidth : float or str
        Lag j has weight K(j / bandwidth), so n Bartlett lags are a bandwidth of n + 1. It may also
        name a rule. "schwert4" and "schwert12" use floor(4 or 12 (T / 100)^(1/4)) lags, as in
        Schwert (1989). "andrews" and "newey_west" choose the bandwidth from the data, as in Andrews
        (1991) and Newey and West (1994). "truncated" is the Andrews-like rule that is used with the
        two-break test, which also cuts the kernel off at the bandwidth.
    prewhiten : int or (int, int)
        The order of an autoregressive filter (Sul, Phillips and Choi 2003), or the smallest and
        largest order for BIC to choose between. Zero means no filter.
    kappa : float or None
        Undoing the filter multiplies the estimate by at most ``kappa * T``. None stands for
        1 / k, with k the number of coefficients in the trend. A step or another slow regressor in
        `fixed` counts in k, but seasonal and outlier dummies do not.
    adjust_dof : bool
        Divide by T less the number of regressors, not by T.

    Examples
    --------
    >>> lrv = tb.LongRunVariance("qs", "truncated", prewhiten=(1, 4), kappa=0.15)
    >>> tb.kpss(tb.example("nile"), lrv=lrv).rejects()
    True
    """

    kernel: KernelName = "bartlett"
    bandwidth: float | BandwidthRule = "schwert4"
    prewhiten: int | tuple[int, int] = 0
    kappa: float | None = 1.0
    adjust_dof: bool = False

    def __post_init__(self) -> None:
        one_of("kernel", self.kernel, WINDOWS)
        if isinstance(self.bandwidth, str):
            one_of("bandwidth rule", self.bandwidth, [*_SCHWERT, *_SELECTORS])
        elif self.bandwidth != 0:
            number_between("bandwidth", self.bandwidth, 0.0)
        if self.kappa is not None:
            number_between("kappa", self.kappa, 0.0)
        flag("adjust_dof", self.adjust_dof)
        self._orders()

    def rule(self, nobs: int) -> VarianceRule:
        """Return the estimator for `nobs` observations, in the form that compiled code takes."""
        selector, bandwidth = FIXED, 0.0
        if not isinstance(self.bandwidth, str):
            bandwidth = float(self.bandwidth)
        elif self.bandwidth in _SCHWERT:
            bandwidth = schwert_lags(_SCHWERT[self.bandwidth], nobs) + 1.0
        else:
            selector = _SELECTORS[self.bandwidth]
        if bandwidth >= nobs:
            raise InputError(
                f"Too many lags: {bandwidth - 1:g} for {nobs} observations. With {nobs - 1} lags "
                "or more (b = 1), the statistic degenerates to a constant whatever the data. Use "
                "fewer lags."
            )
        least, greatest = self._orders()
        if 3 * greatest >= nobs:
            raise InputError(
                f"Too many lags: a filter of order {greatest} needs over {3 * greatest} "
                f"observations, and there are {nobs}. Lower `prewhiten`."
            )
        window, kappa = WINDOWS[self.kernel], float(self.kappa or 0.0)
        return VarianceRule(
            window, selector, bandwidth, least, greatest, kappa, bool(self.adjust_dof)
        )

    def describe(self, bandwidth: float, order: int) -> str:
        """Return the estimator in words, with the bandwidth and order that it used."""
        text = f"{KERNEL_NAMES[self.kernel]} kernel, bandwidth {bandwidth:.4g}"
        if isinstance(self.bandwidth, str):
            text += f" ({self.bandwidth})"
        elif self.kernel == "bartlett" and bandwidth % 1 == 0:
            text = f"Bartlett kernel, {max(bandwidth - 1, 0):g} lag{'' if bandwidth == 2 else 's'}"
        if self.prewhiten:
            kappa = "1 / (number of trend terms)" if self.kappa is None else f"{self.kappa:g}"
            text += f", AR({order}) prewhitening bounded by kappa = {kappa}"
        if self.adjust_dof:
            text += ", divided by T - k"
        return text

    def _orders(self) -> tuple[int, int]:
        pair = isinstance(self.prewhiten, tuple | list) and len(self.prewhiten) == 2
        orders: Any = self.prewhiten if pair else (self.prewhiten, self.prewhiten)
        least = whole_number("prewhiten", orders[0])
        return least, whole_number("prewhiten", orders[1], least)


ESTIMATORS = {
    "iid": LongRunVariance("bartlett", 0, adjust_dof=True),
    "schwert4": LongRunVariance("bartlett", "schwert4"),
    "schwert12": LongRunVariance("bartlett", "schwert12"),
    "newey_west": LongRunVariance("bartlett", "newey_west"),
    "andrews": LongRunVariance("qs", "andrews"),
    "spc": LongRunVariance("qs", "andrews", prewhiten=1, kappa=1.0),
    "prewhitened": LongRunVariance("qs", "andrews", prewhiten=1, kappa=None),
}
DEFAULT_ESTIMATOR = "prewhitened"


def bartlett_lags(lags: Any, way_out: str, argument: str = "lags") -> int:
    """Return a number of Bartlett lags. A rule for a regression's lags cannot choose it."""
    if isinstance(lags, str):
        raise InputError(
            f"`{argument}` sets the bandwidth of a long-run variance here, so it must be a whole "
            f'number; got {lags!r}. Rules such as "bic" choose the lagged differences in a '
            f"regression. {way_out}"
        )
    return whole_number(argument, lags)


def choose_estimator(lags: Any, lrv: Any) -> LongRunVariance:
    """Return the estimator that the arguments `lags` and `lrv` ask for."""
    if lags is not None and lrv is not None:
        raise InputError("Give `lags` or `lrv`, not both: `lags` stands for a Bartlett `lrv`.")
    if lags is not None:
        way_out = 'To choose the bandwidth from the data, use lrv="andrews" or "newey_west".'
        return LongRunVariance("bartlett", bartlett_lags(lags, way_out) + 1)
    if isinstance(lrv, LongRunVariance):
        return lrv
    return ESTIMATORS[one_of("lrv", DEFAULT_ESTIMATOR if lrv is None else lrv, ESTIMATORS)]
