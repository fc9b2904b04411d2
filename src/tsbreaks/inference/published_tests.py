"""The published tests that suit the description which `analyse` chose."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from tsbreaks.aliases import BreakKind, TrendName
from tsbreaks.data.labels import dates_at
from tsbreaks.errors import InputError
from tsbreaks.inference.break_tests import BreakTests
from tsbreaks.inference.gls_unit_root import gls_unit_root
from tsbreaks.inference.kpss import kpss
from tsbreaks.inference.perron_yabu import perron_yabu
from tsbreaks.inference.zivot_andrews import zivot_andrews
from tsbreaks.model.multiple import MultipleProblem
from tsbreaks.null.procedure import Sampling
from tsbreaks.results import TestResult
from tsbreaks.results.crossing import STATIONARY, UNIT_ROOT
from tsbreaks.results.published import NO_BREAK, PublishedTest
from tsbreaks.results.quiet import quietly

DRAWS, _TRIM = 999, 0.15
# Beyond this length the bootstrap of a search takes minutes, and the standard p-values are closer.
LONGEST_BOOTSTRAP = 3_000
_KPSS_SOURCES = ("kpss1992", "busetti2001", "carrion2007")  # by the number of breaks


def inference_for(nobs: int) -> dict[str, Any]:
    """Return the options that give the most reliable p-values in reasonable time."""
    inference = "bootstrap" if nobs <= LONGEST_BOOTSTRAP else "standard"
    return {"inference": inference, "replications": DRAWS}


def published_tests(
    y: pd.Series,
    verdict: str,
    *,
    trend: TrendName,
    breaks: tuple[BreakKind, ...],
    break_obs: tuple[int, ...],
    seed: int,
) -> list[PublishedTest]:
    """Test stationarity, a unit root and the absence of breaks. A refusal keeps its reason."""
    options = inference_for(y.size) | {"seed": seed}
    chosen: dict[str, Any] = {
        "trend": trend,
        "breaks": breaks,
        "dates": dates_at(y.index, break_obs),
    }
    kinds = set(breaks) or {"slope" if trend == "ct" else "level"}
    shift = kinds.pop() if len(kinds) == 1 else "both"

    def run(name: str, null: str, source: str, test: Callable[..., TestResult]) -> PublishedTest:
        try:
            with quietly():
                return PublishedTest(name, null, source, test(y, **options))
        except InputError as error:
            return PublishedTest(name, null, source, None, str(error))

    gls = partial(gls_unit_root, **chosen)
    tests = [
        run("KPSS", STATIONARY, _KPSS_SOURCES[min(len(breaks), 2)], partial(kpss, **chosen)),
        run("DF-GLS", UNIT_ROOT, "ckp2009" if breaks else "ers1996", partial(gls, statistic="adf")),
        run("MZt", UNIT_ROOT, "ckp2009" if breaks else "ngperron2001", gls),
    ]
    if len(breaks) <= 1:
        tests.append(
            run("Zivot-Andrews", UNIT_ROOT, "zivot1992", partial(zivot_andrews, shift=shift))
        )
    if verdict == STATIONARY and trend == "c":
        return [*tests, run("UDmax", NO_BREAK, "bai1998", _udmax)]
    return [
        *tests,
        run("Perron-Yabu", NO_BREAK, "perronyabu2009", partial(perron_yabu, shift=shift)),
    ]


def _udmax(y: pd.Series, **options: Any) -> TestResult:
    """Return `multiple_breaks(y).udmax`, without the sequential tests that do not affect it."""
    problem = MultipleProblem.of(y, dict.fromkeys(["z", "x", "z_fixed", "fixed"]))
    statistic = problem.statistic(None, _TRIM, corrected=True)
    tests = BreakTests.of(problem, statistic, _TRIM, Sampling.of(**options))
    return tests.choose(0.05, every_test=False).udmax
