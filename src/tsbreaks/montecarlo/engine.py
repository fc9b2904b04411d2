"""Split an experiment into seeded chunks, run those that are not cached, and join them."""

import hashlib
import inspect
import json
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from contextvars import Context
from dataclasses import dataclass, replace
from functools import cache as once
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

from tsbreaks.core import allowance
from tsbreaks.core.allowance import Account
from tsbreaks.errors import whole_number
from tsbreaks.fingerprint import source_fingerprint
from tsbreaks.montecarlo import cache, executors, limits, normals, progress, settings
from tsbreaks.montecarlo.batches import Finished, Task
from tsbreaks.montecarlo.blas import serial_blas

DEFAULT_SEED = 0


@dataclass(frozen=True)
class Experiment:
    """A recipe for random draws.

    Attributes
    ----------
    sampler
        A module-level function ``sampler(rng, size, **parameters)`` that returns an array with
        one row a replication.
    parameters
        Numbers, strings and sequences of them.
    stream
        Experiments that name the same stream get the same random numbers. By default the stream
        is the sampler's name and parameters, so that experiments are independent.
    chunk_size
        Replications in a unit of work. Cheap samplers want more.
    keep
        Whether the draws are worth their room on disk. Cheap, wide ones are not.
    """

    sampler: Callable[..., np.ndarray]
    parameters: Mapping[str, Any]
    stream: str | None = None
    chunk_size: int = 250
    keep: bool = True

    @property
    def identity(self) -> str:
        """The sampler and parameters as text."""
        described = [self.sampler.__name__, self.parameters]
        return json.dumps(described, sort_keys=True, default=lambda array: array.tolist())

    def cache_key(self, seed: int) -> str | None:
        """Return a name for all that decides the draws, or None for a sampler with no file."""
        if self.sampler.__qualname__ != self.sampler.__name__:
            return None
        code = _code_version(inspect.getfile(self.sampler))
        if code is None:
            return None
        recipe = [self.identity, self.stream, self.chunk_size, seed, code]
        digest = _digest(repr(recipe))
        return f"{self.sampler.__name__}-{digest:032x}"


def simulate(experiment: Experiment, replications: int, seed: int = DEFAULT_SEED) -> np.ndarray:
    """Return one row a replication. A longer run starts with the rows of a shorter one."""
    replications = limits.replications(replications, 1)
    seed = whole_number("seed", seed)
    active = settings.current()
    key = experiment.cache_key(seed) if active.cache and experiment.keep else None
    stored = cache.Entry(key) if key else None
    count = -(-replications // experiment.chunk_size)
    chunks = stored.load(count) if stored else {}
    if chunks:
        limits.require_room(next(iter(chunks.values())), replications)
    if missing := [number for number in range(count) if number not in chunks]:
        account = allowance.for_job(count)
        task = partial(_draw, _inherited(active), account, experiment, seed, _stream(experiment))
        name, size = experiment.sampler.__name__, experiment.chunk_size
        with closing(_run(task, missing, active, name, "draws", size)) as finished:
            for number, draws in finished:
                if stored:
                    stored.add(number, draws)
                limits.require_room(draws, replications)
                chunks[number] = draws
    # The layout in memory decides the order of later sums, so it must not depend on the cache.
    joined = np.ascontiguousarray(np.concatenate([chunks[number] for number in range(count)]))
    return joined[:replications]


def run_each(task: Callable[[int], Any], count: int, name: str, unit: str) -> list[Any]:
    """Return ``task(0)``, ..., ``task(count - 1)``, computed by the current workers."""
    active = settings.current()
    boxed = partial(_boxed, _inherited(active), allowance.for_job(count), task)
    with closing(_run(boxed, range(count), active, name, unit, 1)) as finished:
        boxes = dict(finished)
    return [boxes[number][0] for number in range(count)]


def _run(
    task: Task, numbers: Sequence[int], active: settings.Settings, name: str, unit: str, size: int
) -> Finished:
    """Yield each number with its result, which the progress bar counts as `size` units."""
    with (
        serial_blas(),
        progress.bar(name, len(numbers) * size, unit, wanted=active.progress) as advance,
        closing(executors.run_all(task, numbers, active)) as finished,
    ):
        for pair in finished:
            yield pair
            advance(size)


def _inherited(active: settings.Settings) -> settings.Settings:
    """Return a task's settings. A task simulates locally, since waiting on its pool would hang."""
    return replace(active, executor=None, scheduler=None, progress=False)


def _boxed(
    inherited: settings.Settings, account: Account, task: Callable[[int], Any], number: int
) -> np.ndarray:
    box = np.empty(1, object)
    with settings.applied(inherited), allowance.charged_to(account):
        box[0] = task(number)
    return box


def _draw(
    inherited: settings.Settings,
    account: Account,
    experiment: Experiment,
    seed: int,
    stream: int,
    number: int,
) -> np.ndarray:
    _keep_freed_memory()

    def draw() -> np.ndarray:
        seeds = np.random.SeedSequence(seed, spawn_key=(stream, number))
        rng = normals.Generator(np.random.PCG64(seeds))
        with settings.applied(inherited), allowance.charged_to(account):
            return experiment.sampler(rng, experiment.chunk_size, **experiment.parameters)

    # A fresh context keeps the caller's `np.errstate` from applying to some chunks and not others.
    return Context().run(draw)


@once
def _keep_freed_memory() -> None:
    """Stop glibc from returning each batch's arrays to the system, only to map them again.

    It keeps freed blocks up to the size of the largest that it has freed so far. This array is
    never written, so it costs nothing.
    """
    np.empty(16 * 2**20, np.uint8)


def _stream(experiment: Experiment) -> int:
    return _digest(experiment.stream or experiment.identity)


@once
def _code_version(file: str) -> tuple[str, ...] | None:
    """Return what identifies the code behind a sampler in `file`, or None if that is no file."""
    import scipy

    if not Path(file).is_file():
        return None
    code = (source_fingerprint(Path(file)), source_fingerprint(Path(__file__)))
    return (*code, np.__version__, scipy.__version__, metadata.version("numba"))


def _digest(text: str) -> int:
    return int.from_bytes(hashlib.sha256(text.encode()).digest()[:16])
