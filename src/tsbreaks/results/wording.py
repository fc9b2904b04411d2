"""The answer of `analyse` in sentences."""

from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Any

from tsbreaks.data.calendar import label
from tsbreaks.errors import counted
from tsbreaks.model.answer import DECISIVE, SUPPORTED
from tsbreaks.model.trend import TRENDS
from tsbreaks.results.crossing import CANNOT_TELL, STATIONARY, UNIT_ROOT
from tsbreaks.results.published import HYPOTHESES, SOURCES, listing
from tsbreaks.results.single import TestResult

if TYPE_CHECKING:
    from tsbreaks.results.analysis import AnalysisResult

ADVICE = {
    STATIONARY: (
        "Shocks to the series die out, so it can be modelled in levels, together with any trend "
        "and breaks."
    ),
    UNIT_ROOT: (
        "Shocks to the series are permanent, or die out very slowly, so it is safer to model it "
        "in differences."
    ),
    CANNOT_TELL: "Check that your conclusions hold both in levels and in differences. A longer "
    "span of years may settle the question, but more frequent observations seldom do.",
}
_IMPLICATIONS = {
    STATIONARY: "shocks die out, and forecasts return to that path",
    UNIT_ROOT: "shocks are permanent, and the variance of forecast errors grows without limit",
}
_BROKEN_TRENDS = {"c": "a mean that shifts", "ct": "a broken linear trend"}
_CHANGES = {"level": "level", "slope": "slope", "both": "level and slope"}


def probability(value: float) -> str:
    """Return two decimals, but never a figure that claims certainty."""
    return "above 0.99" if value >= 0.995 else "below 0.01" if value < 0.005 else f"{value:.2f}"


def pvalue(result: TestResult) -> str:
    return "p < 0.001" if result.pvalue < 0.001 else f"p = {result.pvalue:.2g}"


def breaks_phrase(breaks: Sequence[str], dates: Sequence[Any]) -> str:
    """Return a phrase such as "breaks in level after 1972 and 1980"."""
    shifts = []
    for kind, group in groupby(zip(breaks, dates, strict=True), key=lambda pair: pair[0]):
        shifts.append(f"in {_CHANGES[kind]} after {listing([label(date) for _, date in group])}")
    return {0: "no break", 1: "a break "}.get(len(breaks), "breaks ") + ", and ".join(shifts)


def description(verdict: str, trend: str, breaks: Sequence[str], dates: Sequence[Any]) -> str:
    """Return a phrase such as "a unit root with drift, and no break"."""
    changes = breaks_phrase(breaks, dates)
    if verdict == STATIONARY:
        return f"stationary around {TRENDS[trend]}, with {changes}"
    return f"a unit root {'with' if trend == 'ct' else 'without'} drift, and {changes}"


def findings(result: "AnalysisResult") -> list[str]:
    """Return the verdict, the breaks and any outliers, each as a short paragraph."""
    parts = [_verdict(result), _breaks(result)]
    rival = next(iter(result.alternatives), None)
    if result.verdict != CANNOT_TELL and rival and rival.probability >= 1 - DECISIVE:
        verb = "be" if rival.verdict == STATIONARY else "have"
        parts[1] += f" But it may {verb} {rival.description} ({probability(rival.probability)})."
    if result.outliers:
        dates = [label(date) for date in result.outliers]
        values = "value at {} is an outlier" if len(dates) == 1 else "values at {} are outliers"
        parts.append(f"The {values.format(listing(dates))}, which the analysis allows for.")
    return parts


def _verdict(result: "AnalysisResult") -> str:
    name, odds = result.series.name, result.probability_stationary
    root = "a unit root, or a root too near one to be distinguished from it"
    if result.verdict == STATIONARY:
        around = _BROKEN_TRENDS[result.trend] if result.breaks else TRENDS[result.trend]
        return f"The series {name} is stationary around {around} (probability {probability(odds)})."
    if result.verdict == UNIT_ROOT:
        drift = "It drifts." if result.trend == "ct" else "It shows no clear drift."
        if result.settings["trend"] == "given":
            drift = f"A drift was {'assumed' if result.trend == 'ct' else 'ruled out'} in advance."
        return f"The series {name} has {root} (probability {probability(1 - odds)}). {drift}"
    text = (
        f"The data cannot tell whether the series {name} is stationary (probability "
        f"{probability(odds)}) or has {root} ({probability(1 - odds)})."
    )
    for verdict, lead in {STATIONARY: "It may be", UNIT_ROOT: "Or it may have"}.items():
        best = next(own for own in result.alternatives if own.verdict == verdict)
        text += f" {lead} {best.description}. In that case {_IMPLICATIONS[verdict]}."
    return text


def _breaks(result: "AnalysisResult") -> str:
    if not result.settings["max_breaks"]:
        return "No break was allowed, and a break that is left out can be mistaken for a unit root."
    if not result.breaks:
        return f"No break is well supported, since none reaches a probability of {SUPPORTED}."
    sentences, table = [], result.estimates
    slope = table.loc[(table["term"] == "trend") & (table["regime"] == 1), "estimate"].sum()
    for place, date in enumerate(result.break_dates):
        sizes = table[table["regime"] == place + 2].set_index("term")["estimate"]
        changes = []
        if (step := sizes.get("change in level")) is not None:
            changes.append(f"its level {'rises' if step > 0 else 'falls'} by {_amount(abs(step))}")
        if (change := sizes.get("change in slope")) is not None:
            changes.append(
                f"its slope changes from {_amount(slope)} to {_amount(slope + change)} a period"
            )
            slope += change
        first, last = map(label, result.confidence_intervals[place])
        span = f"95% interval for the date: {first}{f' to {last}' if last != first else ' alone'}"
        odds = probability(result.break_probabilities[place])
        sentences.append(
            f"After {label(date)} {' and '.join(changes)} (probability {odds}; {span})."
        )
    return " ".join(sentences)


def _amount(value: float) -> str:
    return f"{value:,.0f}" if 100 <= abs(value) < 1e12 else f"{value:.3g}"


def methods(result: "AnalysisResult") -> str:
    """Return a paragraph on the method and its findings, and then one reference a line."""
    index, settings = result.series.index, result.settings
    allowed = [f"the regressors {settings['fixed']}"] if "fixed" in settings else []
    allowed += ["a fixed seasonal pattern"] * ("seasons" in settings)
    allowed += [counted(len(result.outliers), "outlier")] * bool(result.outliers)
    variance = ["changes in the variance"] * ("variance" in settings)
    sentences = [
        f"We analysed {result.series.name} from {label(index[0])} to {label(index[-1])} "
        f"({result.nobs} observations) with tsbreaks {result.version}.",
        "Its procedure, which has not been refereed, compares models of the series by their "
        "posterior probabilities. Each model has a constant or a linear trend, at most "
        f"{counted(settings['max_breaks'], 'break')} in level or slope, and ARMA errors that are "
        "stationary or have a unit root.",
        f"The procedure gives a verdict only if its probability reaches {DECISIVE}, and reports a "
        f"break only if its probability reaches {SUPPORTED}.",
        *([f"It allowed for {listing(allowed + variance)}."] if allowed + variance else []),
        result.conclusion,
    ]
    run = [(own, own.result) for own in result.published if own.result is not None]
    if run:
        bootstrap = all(test.procedure and test.procedure.sampling.bootstrap for _, test in run)
        how = ", with bootstrap p-values" if bootstrap else ""
        net = f" less the estimated effects of {listing(allowed)}" if allowed else ""
        sentences.append(f"We then applied published tests to the series{net}{how}.")
        for own, test in run:
            finding = "rejects" if test.rejects() else "does not reject"
            sentences.append(
                f"The {own.name} test ({SOURCES[own.source][0]}) {finding} {HYPOTHESES[own.null]} "
                f"at the 5% level (statistic {test.statistic:#.3g}, {pvalue(test)})."
            )
        sentences.append(
            "The tests and their trends were chosen in the light of the same data, as were any "
            "break dates in the KPSS and GLS tests. The p-values do not allow for those choices."
        )
    refused = [own.name for own in result.published if own.result is None]
    sentences += [f"The {name} test could not be run on this series." for name in refused]
    references = sorted({SOURCES[own.source][1] for own, _ in run})
    references.append(f"The tsbreaks developers. tsbreaks, version {result.version}. Software.")
    return "\n\n".join([" ".join(sentences), *references])
