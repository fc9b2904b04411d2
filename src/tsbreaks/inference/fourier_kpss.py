"""The KPSS test of stationarity around a trend with sine and cosine terms."""

from tsbreaks.aliases import ArrayLike, EstimatorName, Inference, Seed, TrendName
from tsbreaks.model.trend import TrendModel
from tsbreaks.model.variance import LongRunVariance
from tsbreaks.null.procedure import DEFAULT_REPLICATIONS, DEFAULT_SEED, Sampling
from tsbreaks.results import FourierKpssResult


def fourier_kpss(
    y: ArrayLike,
    *,
    trend: TrendName = "c",
    frequency: float | None = None,
    fixed: ArrayLike | None = None,
    lags: int | None = None,
    lrv: LongRunVariance | EstimatorName | None = None,
    inference: Inference = "standard",
    replications: int = DEFAULT_REPLICATIONS,
    seed: Seed = DEFAULT_SEED,
) -> FourierKpssResult:
    """Test stationarity around a trend with sine and cosine terms, against a unit root.

    This is the test of Becker, Enders and Lee (2006). A sine and a cosine of one frequency
    approximate gradual changes of unknown number and form. If there is a single change,
    `smooth_kpss` fits it better, and dates it.

    Parameters
    ----------
    y, trend, fixed, lags, lrv, inference, replications, seed
        As in `kpss`.
    frequency : float, optional
        The number of cycles that the sine and cosine complete in the sample. The default is the
        whole number from 1 to 5 that fits best. The standard p-value treats the frequency as known,
        and is too large if the true trend has no such terms.

    Returns
    -------
    FourierKpssResult

    References
    ----------
    Becker, Enders and Lee (2006).

    Examples
    --------
    >>> result = tb.fourier_kpss(tb.example("nile"))
    >>> result.frequency, round(result.critical_values[0.05], 2)
    (1.0, 0.17)
    """
    sampling = Sampling.of(inference, replications, seed)
    model = TrendModel.of(y, trend, fixed, lags, lrv)
    fit = model.fit(model.fourier(frequency))
    cycles = fit.shape.item()
    origin = "chosen by least squares" if frequency is None else "given"
    return FourierKpssResult(
        **fit.figures(fit.procedure(sampling)),
        title="KPSS test with a Fourier trend",
        frequency=cycles,
        settings=fit.settings(frequency=f"{cycles:g} ({origin})"),
    )
