"""The decorator that compiles a kernel, and the array types that kernels use."""

import gc
import inspect
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from functools import partial, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from tsbreaks.core import allowance
from tsbreaks.fingerprint import source_of

Vector = NDArray[np.float64]
Matrix = NDArray[np.float64]
Integers = NDArray[np.int64]

# Wrap a constant argument in this, or numba compiles a separate callee for that very value.
integer: Any = np.int64

F = TypeVar("F", bound=Callable[..., Any])
_interpreted = ContextVar("tsbreaks_interpreted", default=False)
_MOST_FLOATS = 5_000_000
# Threads take turns to interpret. Two that contend for the GIL take twice as long as one.
_turn = threading.RLock()
if hasattr(os, "register_at_fork"):  # A child would wait for ever on a lock that a thread held.
    os.register_at_fork(
        before=_turn.acquire, after_in_parent=_turn.release, after_in_child=_turn.release
    )


def kernel(function: F) -> F:
    """Compile `function` with strict IEEE arithmetic. It releases the GIL."""
    return _compile(function)


def reduction(function: F) -> F:
    """Compile a kernel whose sums may be reordered, so that they vectorise."""
    return _compile(function, fastmath={"reassoc", "contract"})


def lanewise(function: F) -> F:
    """Compile a kernel whose loops run over independent dates, and may fuse multiply and add."""
    return _compile(function, fastmath={"contract"})


def inlined(function: F) -> F:
    """Compile a helper into its callers, so that their loops can vectorise."""
    return _compile(function, forceinline=True, fastmath={"contract"})


def bare(function: F) -> F:
    """Compile a kernel that allocates nothing, and so need not count references to its arrays."""
    return _compile(function, forceinline=True, fastmath={"contract"}, allocates=False)


def in_numpy(equivalent: Callable[..., Any]) -> Callable[[F], F]:
    """Give a kernel an equivalent NumPy expression, which runs when kernels are not compiled."""

    def attach(compiled: F) -> F:
        cast(Kernel, compiled).uncompiled = equivalent
        return compiled

    return attach


def each(count: int) -> Any:
    """In a kernel: `range(count)`, for a loop whose steps do not depend on each other.

    Uncompiled, the loop runs once, with a slice in place of the index. So its body may use the
    index only as a subscript. An entry that it reads is then a view, which `+=` would overwrite.
    """
    return [slice(count)]


def absent(value: Any) -> bool | None:
    """In a kernel: True if `value` is None, and else None.

    numba drops a branch under `if argument is not None` if that argument is None. With this
    function, it can also drop a branch that is needed only without the argument.
    """
    return True if value is None else None


def takes(microseconds: Callable[..., float]) -> Callable[[F], F]:
    """Let a kernel run uncompiled on short jobs. See `allowance`.

    `microseconds` gets the kernel's arguments, and estimates the time of the call in plain Python.
    A kernel without an estimate is compiled as soon as Python code calls it.
    """

    def attach(compiled: F) -> F:
        cast(Kernel, compiled).microseconds = microseconds
        return compiled

    return attach


def unless_large(microseconds: float, floats: int) -> float:
    """Return the estimate, or one that rules out NumPy if its arrays of `floats` are too large."""
    return microseconds if floats <= _MOST_FLOATS else 1e9


def interpreting() -> bool:
    """Whether kernels run as plain Python: inside `interpreted`, or with NUMBA_DISABLE_JIT=1."""
    return _interpreted.get() or _jit_is_off()


def _jit_is_off() -> bool:
    if config := getattr(sys.modules.get("numba"), "config", None):
        return bool(config.DISABLE_JIT)
    return os.environ.get("NUMBA_DISABLE_JIT", "").strip().lstrip("0").isdecimal()


@contextmanager
def interpreted() -> Iterator[None]:
    """Run this thread's kernels as plain Python. The last digits of a result may differ."""
    token = _interpreted.set(True)
    try:
        with np.errstate(all="ignore"):  # Compiled code gives inf or NaN without a warning.
            yield
    finally:
        _interpreted.reset(token)


def interpreted_if_short(
    compiled: Any, microseconds: Callable[[], float], allowances: float = 1
) -> AbstractContextManager[None]:
    """Do what `takes` does, for a kernel whose arguments depend on whether it is compiled.

    A kernel that is slow to compile may have several `allowances`.
    """
    if interpreting():
        return interpreted()
    short = allowance.is_short(compiled.py_func, lambda: microseconds() / allowances)
    return _in_turn() if short else nullcontext()


@contextmanager
def _in_turn() -> Iterator[None]:
    with _turn, interpreted():
        yield


@np.errstate(all="ignore")
def _call_interpreted(function: Callable[..., Any], arguments: Any, keywords: Any) -> Any:
    """Do what `interpreted` does for one call, in a third of the time."""
    token = _interpreted.set(True)
    try:
        return function(*arguments, **keywords)
    finally:
        _interpreted.reset(token)


@contextmanager
def no_garbage_collection() -> Iterator[None]:
    """Pause the collector while numba loads or compiles, which makes many lasting objects."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class Kernel:
    """A function that numba compiles. Its first use, not its definition, imports numba."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        update_wrapper(self, function)
        self.py_func = self.uncompiled = function
        self.microseconds: Callable[..., float] | None = None
        self._options = options
        self._dispatchers: dict[bool, Any] = {}
        # Read the source now, so that a later edit cannot change this kernel's cache key.
        source_of(Path(inspect.getfile(function)))

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        if _interpreted.get():
            return self.uncompiled(*arguments, **keywords)
        if _jit_is_off() or self._is_short(arguments, keywords):
            with _turn:
                return _call_interpreted(self.uncompiled, arguments, keywords)
        if False in self._dispatchers:
            return self._dispatchers[False](*arguments, **keywords)
        with no_garbage_collection():
            return self.dispatcher()(*arguments, **keywords)

    def _is_short(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> bool:
        if self.microseconds is None:
            return False
        return allowance.is_short(self.py_func, partial(self.microseconds, *arguments, **keywords))

    def __reduce__(self) -> Any:
        name = self.py_func.__qualname__
        if getattr(sys.modules.get(self.__module__), name, None) is self:
            return name
        return Kernel, (self.py_func, self._options)

    def dispatcher(self, *, inner: bool = False) -> Any:
        """Return numba's object for calls from Python, or with `inner` for calls from kernels."""
        if inner not in self._dispatchers:
            from tsbreaks.core import machine_code

            made = machine_code.dispatcher(self.py_func, inner=inner, **self._options)
            self._dispatchers.setdefault(inner, made)  # If two threads race, both use the first.
        return self._dispatchers[inner]


def _compile(function: F, **options: Any) -> F:
    return cast(F, Kernel(function, options))
