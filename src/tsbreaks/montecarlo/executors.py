"""Choose who runs the chunks: threads, a user's executor or a Dask cluster."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from tsbreaks.montecarlo import batches, cluster, threads
from tsbreaks.montecarlo.batches import Finished, Task
from tsbreaks.montecarlo.settings import Settings, cores

# Tasks in flight on an executor whose size we do not know.
WINDOW = 512


def run_all(task: Task, numbers: Sequence[int], settings: Settings) -> Finished:
    """Yield each number with ``task(number)``, in the order of finishing."""
    window = max(WINDOW, 4 * settings.workers)
    if settings.executor is not None:
        submit = partial(settings.executor.submit, partial(batches.run_batch, task))
        return batches.run(submit, numbers, first_tasks=window, most_tasks=window)
    if settings.scheduler is not None:
        return cluster.run(settings.scheduler, task, numbers, window)
    # further tasks would only take memory
    return threads.run(task, numbers, min(settings.workers, 4 * cores()))


def require_cluster(settings: Settings) -> None:
    """If `settings` name a scheduler, return once it has run a task."""
    if settings.scheduler is not None:
        list(cluster.run(settings.scheduler, np.zeros, [0], 1))
