"""What every report has: an answer first, and the tests behind it folded away."""

import html
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable
from copy import copy
from typing import Any

import tsbreaks as tb
from tsbreaks.caveats import Concern, concern_of, ranked
from tsbreaks.data.calendar import label
from tsbreaks.display import grids, notebook
from tsbreaks.inference.published_tests import inference_for
from tsbreaks.results.quiet import quietly
from tsbreaks.results.wording import pvalue

_CAVEAT = (
    "Several tests may be run on the same data, and the p-values are not adjusted for their "
    "number. The report does not say why a series changed. It allows for seasonality only where "
    "it says so."
)


class Study(ABC):
    """Runs each test that the data allow, and keeps the reason for any that they do not."""

    title: str

    def __init__(self, nobs: int, notes: list[str]) -> None:
        self.notes = notes
        self.sections: dict[str, list[Any]] = defaultdict(list)
        self.inference = inference_for(nobs)

    @abstractmethod
    def answer(self) -> list[str]:
        """Return the opening paragraphs."""

    def picture(self) -> Any:
        """Return the chart that follows them, if there is one."""
        return None

    def table(self) -> str:
        """Return, as HTML, any table that belongs to the answer."""
        return ""

    def show_answer(self) -> None:
        paragraph(self.title, tag="h1")
        paragraph(*self.answer())
        if (picture := self.picture()) is not None:
            notebook.show_chart(picture)
        notebook.show_html(self.table())

    def show_details(self) -> None:
        shown: set[str] = set()
        for number, (title, parts) in enumerate(self.sections.items()):
            body = "".join(_html(_without_repeats(part, shown)) for part in parts)
            notebook.show_html(grids.panel(f"part-{number}", title, "", body, folded=True))
        about = "".join(map(_html, [*self.notes, _CAVEAT]))
        notebook.show_html(
            grids.panel("about", "The data, and the limits of this report", "", about, folded=True)
        )

    def run(self, section: str, test: Callable[..., Any], *data: Any, **options: Any) -> Any:
        """Return a test's result, or None if it refuses."""
        try:
            with quietly():
                result = test(*data, **options)
        except tb.InputError as error:
            self.sections[section].append(f"{test.__name__} could not be run. {error}")
            return None
        self.sections[section].append(result)
        return result

    def gravest_warning(self) -> str | None:
        """Return the first sentence of the warning that a reader most needs."""
        results = [
            part for own in self.sections.values() for part in own if not isinstance(part, str)
        ]
        found = ranked(text for result in results for text in result.warnings)
        if not found or concern_of(found[0]) > Concern.OUTLIER:
            return None
        return found[0].partition(". ")[0].removesuffix(".") + "."


def breaks_sentence(subject: str, count: Any, dated: Any) -> str:
    """Say how often `subject` breaks and when, from `multiple_breaks` and `find_breaks`."""
    if count is None:
        return f"{subject} could not be tested for breaks."
    if not count.n_breaks:
        return f"{subject} shows no break ({pvalue(count.udmax)})."
    dates = [label(date) for date in (dated or count).break_dates]
    if dated is not None:
        spans = (" to ".join(map(label, span)) for span in dated.confidence_intervals)
        dates = [f"{date} (95% interval {span})" for date, span in zip(dates, spans, strict=True)]
    times = {1: "once", 2: "twice"}.get(count.n_breaks, f"{count.n_breaks} times")
    text = f"{subject} breaks {times} ({pvalue(count.udmax)}), after {' and '.join(dates)}"
    # The bootstrap warns only of errors so persistent that its 5% level may not hold.
    if count.udmax.null.warnings and count.udmax.pvalue > 0.01:
        text += ", but the errors are so persistent that this evidence is weak"
    return f"{text}."


def paragraph(*texts: str, tag: str = "p") -> None:
    """Display text as it stands, whatever names from the file it holds."""
    notebook.show_html("".join(_html(text, tag) for text in texts))


def _without_repeats(part: Any, shown: set[str]) -> Any:
    """Return a result without the warnings that the page has shown, and add its others to those."""
    if isinstance(part, str):
        return part
    first_sentences = {text.partition(". ")[0]: text for text in part.warnings}
    result = copy(part)
    fresh = tuple(text for first, text in first_sentences.items() if first not in shown)
    object.__setattr__(result, "warnings", fresh)
    shown.update(first_sentences)
    return result


def _html(part: Any, tag: str = "p") -> str:
    if not isinstance(part, str):
        return part._repr_html_()
    return f'<{tag} class="tex2jax_ignore mathjax_ignore">{html.escape(part)}</{tag}>'
