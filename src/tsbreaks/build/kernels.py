"""Jupyter kernels that run in this Python and never outlive the command that started them."""

import os
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any, Self

import psutil
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import ensure_event_loop, run_sync

from tsbreaks.build import child
from tsbreaks.core.allowance import ALWAYS_COMPILE
from tsbreaks.display import offline
from tsbreaks.errors import BuildError
from tsbreaks.montecarlo import settings

_VARIABLES = {
    offline.SWITCH: "1",
    # Notebooks share their machine code, so their last digits would depend on which ran first.
    ALWAYS_COMPILE: "1",
    "PYDEVD_DISABLE_FILE_VALIDATION": "1",
    # Our own threads fill the cores, and BLAS threads that wait for one slow everything down.
    **dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1"),
}


class Kernels:
    """Runs jobs that each need a kernel, `count` at a time. Leaving the block kills the kernels.

    The jobs run on threads, so Ctrl-C reaches the caller and is not swallowed by papermill.
    """

    def __init__(self, count: int) -> None:
        self._pool = ThreadPoolExecutor(count)
        self._environment = os.environ | settings.environment() | _VARIABLES
        self._lock = threading.Lock()
        self._processes: list[Any] = []
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)
        with self._lock:
            self._closed = True
            for process in self._processes:
                process.kill()
        self._pool.shutdown()

    def submit(self, job: Callable[..., Any], *arguments: Any) -> Future:
        """Queue ``job(self, *arguments)``. Jobs start in the order of submission."""
        return self._pool.submit(job, self, *arguments)

    @contextmanager
    def start(self, variables: Mapping[str, str]) -> Iterator[AsyncKernelManager]:
        """Yield a running kernel with these further environment variables."""
        manager: Any = _Manager(ip="127.0.0.1")
        with self._lock:
            if self._closed:
                raise BuildError("The run was stopped.")
            run_sync(manager.start_kernel)(env={**self._environment, **variables})
            self._processes.append(manager.provisioner.process)
        try:
            yield manager
        finally:
            for client in manager.clients:
                client.stop_channels()
            run_sync(manager.shutdown_kernel)(now=True)
            ensure_event_loop().close()


def core_seconds(manager: Any) -> float:
    """Return the CPU time that a running kernel and its children have used."""
    total = 0.0
    with suppress(psutil.Error):
        kernel = psutil.Process(manager.provisioner.process.pid)
        for process in (kernel, *kernel.children(recursive=True)):
            used = process.cpu_times()
            total += used.user + used.system + used.children_user + used.children_system
    return total


class _Manager(AsyncKernelManager):
    """Ignores the installed kernelspecs, where `python3` may name any other Python."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.clients: list[Any] = []

    @property
    def kernel_spec(self) -> KernelSpec:
        return KernelSpec(language="python")

    def format_kernel_cmd(self, extra_arguments: list[str] | None = None) -> list[str]:
        launch = "ipykernel.kernelapp:launch_new_instance"
        return child.command(launch, "-f", self.connection_file, "--log-level=ERROR")

    def client(self, **options: Any) -> Any:
        self.clients.append(super().client(**options))
        return self.clients[-1]
