"""The largest problems that the tests take on. Beyond these, input is refused before any work."""

from tsbreaks.errors import InputError

MAX_OBSERVATIONS = 1_000_000
MAX_SEARCH_OBSERVATIONS = 20_000
MAX_REGRESSORS = 500
MAX_SEARCH_REGRESSORS = 100
MAX_WORKING_BYTES = 1.5e9
# A regression holds about this many copies of its data at once.
_COPIES = 10


def require_few_regressors(count: int, nobs: int, limit: int = MAX_REGRESSORS) -> None:
    """Refuse more than `limit` regressors, or more values than can be worked on."""
    if count > limit:
        raise InputError(
            f"There are {count:,} regressors, over this test's limit of {limit}. Each column "
            "counts as one, and so does each level of a categorical variable. Use fewer."
        )
    require_room(_COPIES * count * nobs, count, nobs)


def require_room(floats: float, count: int, nobs: int) -> None:
    """Refuse a computation that would hold `floats` numbers at once."""
    if 8 * floats > MAX_WORKING_BYTES:
        raise InputError(
            f"{count} regressors over {nobs:,} observations would take {8 * floats / 1e9:.1f} GB "
            f"in this test, over the limit of {MAX_WORKING_BYTES / 1e9:g} GB. Use fewer "
            "regressors or a shorter sample."
        )
