"""Stopping a build, or killing its kernel, leaves nothing running."""

import signal
import subprocess
import sys
import time
from contextlib import suppress

import nbformat
import psutil
import pytest

from tsbreaks.build import output

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")

PROGRAM = """
import pathlib, signal, sys
from tsbreaks import build, cli
signal.signal(signal.SIGINT, signal.default_int_handler)
build.book_source = pathlib.Path.cwd
sys.exit(cli.main(["build", "--out", "out"]))
"""


def soon(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()


def ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.fixture
def running(tmp_path):
    """A build whose one notebook is asleep, and its kernel."""
    cells = [
        nbformat.v4.new_code_cell('profile = "quick"', metadata={"tags": ["parameters"]}),
        nbformat.v4.new_code_cell("import time; open('started', 'w').close(); time.sleep(300)"),
    ]
    (tmp_path / "book/slow").mkdir(parents=True)
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"language_info": {"name": "python"}})
    nbformat.write(notebook, tmp_path / "book/slow/page.ipynb")
    command = [sys.executable, "-c", PROGRAM]
    with psutil.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as parent:
        try:
            assert soon((tmp_path / "started").exists)
            (kernel,) = parent.children()
            yield parent, kernel
        finally:
            with suppress(psutil.NoSuchProcess):
                parent.kill()


def test_a_killed_build_takes_its_kernel_along_and_is_cleaned_up(running, tmp_path):
    parent, kernel = running
    parent.kill()
    assert soon(lambda: ended(kernel))
    (stale,) = (tmp_path / "out").glob(".tsbreaks-*")
    with output.staging(tmp_path / "out") as work:
        assert work != stale
        assert not stale.exists()


def test_ctrl_c_stops_the_kernel(running):
    parent, kernel = running
    parent.send_signal(signal.SIGINT)
    _, errors = parent.communicate(timeout=60)
    assert parent.returncode == 130
    assert errors.splitlines()[1:] == [
        "tsbreaks: stopped. If you run the command again, it reuses the simulations that were "
        "finished."
    ]
    assert ended(kernel)


def test_a_killed_kernel_gives_one_line(running):
    parent, kernel = running
    kernel.kill()
    _, errors = parent.communicate(timeout=60)
    assert parent.returncode == 1
    (line,) = errors.splitlines()[1:]
    assert "was killed" in line
