"""Join the warnings that advise the bootstrap, so that a reader is given that advice once."""

from collections.abc import Iterable

from tsbreaks.caveats import USE_BOOTSTRAP, Caveat, ranked


class _Joined(Caveat):
    """Several reasons for the bootstrap in one warning. `parts` holds the original warnings."""

    parts: list[str]


def arranged(warnings: Iterable[str]) -> tuple[str, ...]:
    """Return each warning once, the most important first, with one that advises the bootstrap."""
    # A result may inherit a joined warning together with one of its parts.
    separate = ranked(
        part for text in warnings for part in (text.parts if isinstance(text, _Joined) else [text])
    )
    advising = [text for text in separate if text.endswith(USE_BOOTSTRAP)]
    if len(advising) < 2:
        return separate
    reasons = "".join(text.removesuffix(USE_BOOTSTRAP) for text in advising)
    joined = _Joined(reasons + USE_BOOTSTRAP)
    joined.parts = advising
    return ranked(joined if text in advising else text for text in separate)
