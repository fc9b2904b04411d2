"""Fields of a result that are computed on first use.

A loop over many series usually reads one or two figures from each result. It then need not pay for
the checks on the residuals, or for building tables.
"""

from functools import partial
from typing import Any, TypeVar

T = TypeVar("T")
_REQUIRED: Any = object()


class _Later(partial):
    """A call that has not been made yet."""


def later(function: Any, *arguments: Any, **keywords: Any) -> Any:
    """Return a stand-in for a call's value, for a `deferrable` field. The call must pickle."""
    return _Later(function, *arguments, **keywords)


def now(value: T) -> T:
    """Return the value for which `value` stands, or else `value` itself."""
    return value() if isinstance(value, _Later) else value


def deferrable(default: Any = _REQUIRED) -> Any:
    """Declare a dataclass's field that accepts a value from `later`."""
    return _Field(default)


class _Field:
    def __init__(self, default: Any) -> None:
        self._default = default

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: Any, owner: type | None = None) -> Any:
        if instance is not None:
            value = vars(instance)[self._name] = now(vars(instance)[self._name])
            return value
        if self._default is _REQUIRED:  # A dataclass reads the default from the class.
            raise AttributeError(self._name)
        return self._default

    def __set__(self, instance: Any, value: Any) -> None:
        vars(instance)[self._name] = value
