"""Where and how simulations run. No setting here changes a result."""

import os
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Any

from tsbreaks.montecarlo import cluster
from tsbreaks.montecarlo.limits import MAX_WORKERS, bounded, from_environment


@dataclass(frozen=True)
class Settings:
    workers: int
    executor: Executor | None
    scheduler: str | None
    cache: bool
    progress: bool | None


_active: ContextVar[Settings | None] = ContextVar("tsbreaks_settings", default=None)


def current() -> Settings:
    """Return the settings of the innermost `options` block, or else the environment's."""
    return _active.get() or Settings(
        workers=from_environment("TSBREAKS_WORKERS", MAX_WORKERS) or cores(),
        executor=None,
        scheduler=os.environ.get("TSBREAKS_SCHEDULER") or None,
        cache=os.environ.get("TSBREAKS_NO_CACHE", "") in ("", "0"),
        progress=None,
    )


@contextmanager
def options(
    *,
    workers: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    cache: bool | None = None,
    progress: bool | None = None,
) -> Iterator[None]:
    """Set how simulations run inside a ``with`` block. Results stay the same.

    Parameters
    ----------
    workers : int, optional
        The number of threads on this machine, at most 1,024. The default is one for each core.
    executor : concurrent.futures.Executor, optional
        An executor that runs the chunks of replications, in place of the threads.
    scheduler : str, optional
        Address of a Dask scheduler that runs the chunks. The connection closes with the block.
    cache : bool, optional
        Whether to read and write finished chunks on disk. Recently used null distributions stay in
        memory either way.
    progress : bool, optional
        Whether to draw a bar on standard error. By default, only on a terminal.
    """
    if workers is not None:
        workers = bounded("workers", workers, 1, MAX_WORKERS)
    given: dict[str, Any] = {
        "workers": workers,
        "executor": executor,
        "scheduler": scheduler,
        "cache": cache,
        "progress": progress,
    }
    settings = replace(current(), **{k: v for k, v in given.items() if v is not None})
    with applied(settings), nullcontext() if scheduler is None else cluster.in_use(scheduler):
        yield


@contextmanager
def applied(settings: Settings) -> Iterator[None]:
    """Make `settings` the current ones in this thread."""
    token = _active.set(settings)
    try:
        yield
    finally:
        _active.reset(token)


def environment() -> dict[str, str]:
    """Return the variables that hand the current settings to a child process."""
    settings = current()
    return {
        "TSBREAKS_WORKERS": str(settings.workers),
        "TSBREAKS_SCHEDULER": settings.scheduler or "",
        "TSBREAKS_NO_CACHE": "" if settings.cache else "1",
    }


def cores() -> int:
    """Return the number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return min(len(os.sched_getaffinity(0)), MAX_WORKERS)
    return min(os.cpu_count() or 1, MAX_WORKERS)
