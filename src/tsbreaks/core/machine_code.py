"""Hand kernels to numba, and keep their machine code on disk.

numba's own cache runs whatever bytes it finds, fails when it cannot write, and misses a change in a
callee from another file. Here each signature has one file, which starts with a checksum and is
named after all that decides its code. A damaged file or a full disk only means compiling again.

Each part of `private_numba` has a trial, which `passes` runs when that part is first needed.
"""

import hashlib
import inspect
import os
import sys
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba import extending

from tsbreaks.core import private_numba, simd
from tsbreaks.core.compile import Kernel, absent, each, interpreting, no_garbage_collection
from tsbreaks.core.stored_code import INNER, files
from tsbreaks.fingerprint import source_fingerprint

_CHECKSUM_SIZE = 32
# Either variable hides the note on compiling. The book's notebooks set the second.
_SILENCERS = ("TSBREAKS_QUIET", "TSBREAKS_OFFLINE_CHARTS")
# These modules compile without the note. Their kernels are small, and run before input is refused.
_QUICK = (__name__, "tsbreaks.core.linear")
_warned = threading.Lock()


def dispatcher(
    function: Callable[..., Any], *, inner: bool = False, allocates: bool = True, **options: Any
) -> Any:
    """Return numba's object for a kernel. Only other kernels may call an `inner` one."""
    if passes(_lean_options_trial):
        options |= private_numba.lean_options(allocates=allocates)
    if inner and passes(_inner_options_trial):
        options |= private_numba.inner_options()
    return _jit(function, options, cached=passes(_cache_trial), inner=inner)


@cache
def passes(trial: Callable[[], bool]) -> bool:
    """Whether a trial of numba's private API succeeds. Only the first failure gives a warning."""
    if interpreting():  # numba has just read DISABLE_JIT from its configuration file.
        return False
    try:
        with no_garbage_collection():
            if trial():
                return True
        fault = "a wrong result"
    except Exception as error:
        fault = type(error).__name__
    if _warned.acquire(blocking=False):
        warnings.warn(
            f"tsbreaks cannot use all its speed-ups with numba {numba.__version__} "
            f"({trial.__name__.strip('_')} gave {fault}). It will run more slowly, with the same "
            "results. To regain the speed, upgrade tsbreaks or install an earlier numba.",
            RuntimeWarning,
            stacklevel=1,
        )
    return False


def packs_trial() -> bool:
    private_numba.define_packs()
    lanes = np.arange(2.0 * simd.WIDTH).reshape(2, simd.WIDTH)
    expected = lanes.copy()
    _trial_formula(expected)
    dispatcher(_trial_formula, allocates=False)(simd.packed(lanes))
    return np.allclose(lanes, expected)


def _cache_trial() -> bool:
    for _ in range(2):  # The first round may have to compile and save.
        compiled = _jit(_trial_sum, {}, cached=True)
        if compiled(np.arange(3.0)) != 3.0:
            return False
        if compiled.stats.cache_hits:
            return True
    return not files().is_writable()


def _lean_options_trial() -> bool:
    options = private_numba.lean_options(allocates=False)
    return _jit(_trial_sum, options, cached=passes(_cache_trial))(np.arange(3.0)) == 3.0


def _inner_options_trial() -> bool:
    inner = _jit(_trial_sum, private_numba.inner_options(), cached=False)
    return numba.njit(lambda values: inner(values))(np.arange(3.0)) == 3.0


def _trial_sum(values: np.ndarray) -> float:
    return values[1] + values[2]


def _trial_formula(packs: np.ndarray) -> None:
    values = simd.elements(packs)
    values[0] = simd.if_positive(values[0] - 3.0, values[0] * values[1] + 2.0, 1.0 / values[1])


def _jit(
    function: Callable[..., Any], options: dict[str, Any], *, cached: bool, inner: bool = False
) -> Any:
    compiled = numba.njit(function, nogil=True, error_model="numpy", **options)
    source = source_fingerprint(Path(inspect.getfile(function)))
    place = [function.__module__, function.__qualname__, function.__code__.co_firstlineno]
    recipe = [place, sorted(options), sys.version, numba.__version__, np.__version__]

    def file_name(key: Any) -> str:
        digest = hashlib.sha256(repr([recipe, key]).encode()).hexdigest()[:32]
        return f"{source}/{function.__name__}{INNER * inner}-{digest}.nbc"

    def read(key: Any) -> bytes:
        content = files().read(file_name(key)) or b""
        checksum, code = content[:_CHECKSUM_SIZE], content[_CHECKSUM_SIZE:]
        if checksum == _checksum(file_name(key), code):
            return code
        if function.__module__ not in _QUICK:
            _explain_wait()
        raise LookupError(key)

    def write(key: Any, code: bytes) -> None:
        files().write(file_name(key), _checksum(file_name(key), code) + code)

    if cached and not function.__closure__:  # The file's name would miss the captured values.
        private_numba.attach_cache(compiled, read, write)
    return compiled


@cache
def _explain_wait() -> None:
    """Say, once in a process, why the first call is slow."""
    if sys.stderr is None or any(map(os.environ.get, _SILENCERS)):
        return
    later = "Later runs reuse the code."
    if not files().is_writable():
        later = (
            f"Later runs will compile again, because {files().root} cannot be written. "
            "To keep the code, set NUMBA_CACHE_DIR to another folder."
        )
    with suppress(OSError, ValueError):  # The stream may be closed.
        note = "note: Compiling for this machine, which can take a minute."
        print(note, later, file=sys.stderr, flush=True)


def _checksum(name: str, code: bytes) -> bytes:
    return hashlib.sha256(name.encode() + code).digest()


@extending.typeof_impl.register(Kernel)
def _type_of_callee(kernel: Kernel, context: Any) -> Any:
    return numba.typeof(kernel.dispatcher(inner=True))


@extending.overload(each, jit_options={"forceinline": True})
def _each_as_range(count: Any) -> Any:
    def indices(count: Any) -> Any:
        return range(count)

    return indices


@extending.overload(absent, jit_options={"forceinline": True})
def _absent_by_type(value: Any) -> Any:
    answer = True if isinstance(value, numba.types.NoneType) else None

    def constant(value: Any) -> Any:
        return answer

    return constant


@extending.overload(simd.elements, jit_options={"forceinline": True})
def _elements_of_floats(array: Any) -> Any:
    def same(array: Any) -> Any:
        return array

    return same if isinstance(array.dtype, numba.types.Float) else None


@extending.overload(simd.if_positive, jit_options={"forceinline": True})
def _if_positive_float(value: Any, then: Any, otherwise: Any) -> Any:
    def choose(value: Any, then: Any, otherwise: Any) -> Any:
        return then if value > 0.0 else otherwise

    floats = all(isinstance(kind, numba.types.Float) for kind in (value, then, otherwise))
    return choose if floats else None


@extending.type_callable(simd.call)
def _type_of_call(context: Any) -> Any:
    return lambda address, arguments: numba.float64


@extending.lower_builtin(simd.call, numba.types.Integer, numba.types.UniTuple)
def _call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    function = builder.inttoptr(values[0], simd.ROUTINE.as_pointer())
    return builder.call(function, [builder.extract_value(values[1], i) for i in range(8)])
