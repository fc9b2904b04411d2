"""The caches of draws and of compiled code: their bounds, their clearing, and damage to them."""

import errno
import os
from pathlib import Path

import pytest

from tsbreaks import storage
from tsbreaks.cli import main
from tsbreaks.core import machine_code, stored_code
from tsbreaks.core.compile import kernel
from tsbreaks.montecarlo import Experiment, cache, simulate


def noise(rng, size):
    return rng.standard_normal((size, 100))


def triple(x):
    return 3 * x


def file_of(experiment, seed):
    return cache.folder() / f"chunks/{experiment.cache_key(seed)}.draws"


def compiles():
    """Call the kernel as a new process would, and return whether it had to be compiled."""
    fresh = kernel(triple)
    assert fresh(2.0) == 6.0
    return not fresh.dispatcher().stats.cache_hits


@pytest.fixture(autouse=True)
def _empty_caches(tmp_path, monkeypatch):
    kernel(triple).dispatcher()  # The trials of numba keep their code in the usual folder.
    monkeypatch.setenv("TSBREAKS_CACHE", str(tmp_path))
    monkeypatch.setattr(stored_code, "folder", lambda: tmp_path / "compiled")


def flipped(content):
    middle = len(content) // 3
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:200], lambda b: b"junk", flipped])
def test_damaged_code_is_compiled_again_and_heals(damage):
    assert compiles()
    (path,) = stored_code.folder().glob("*/*")
    path.write_bytes(damage(path.read_bytes()))
    assert compiles()
    assert not compiles()


def test_each_signature_has_its_own_code():
    assert compiles()
    assert type(kernel(triple)(2)) is int


@pytest.mark.parametrize("version", ["numba.__version__", "numpy.__version__", "sys.version"])
def test_code_from_another_version_is_not_run(monkeypatch, version):
    assert compiles()
    with monkeypatch.context() as patch:
        patch.setattr(version, "99.0")
        later = kernel(triple).dispatcher()
    assert later(2.0) == 6.0
    assert not later.stats.cache_hits


def test_a_full_disk_costs_only_time(monkeypatch, tmp_path):
    def no_room(path, content):
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", no_room)
        patch.setattr(storage, "open", lambda *_, **__: no_room(tmp_path, b""), raising=False)
        assert compiles()
        assert simulate(Experiment(noise, {}), 250).shape == (250, 100)
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]
    assert compiles()
    assert not compiles()


def test_the_draws_used_longest_ago_go_first(monkeypatch):
    monkeypatch.setenv("TSBREAKS_CACHE_MB", "1")
    experiment = Experiment(noise, {})
    for seed in range(4):
        simulate(experiment, 250, seed)
        os.utime(file_of(experiment, seed), (seed, seed))
    simulate(experiment, 250, 0)
    simulate(experiment, 250, 4)
    kept = [seed for seed in range(5) if file_of(experiment, seed).exists()]
    assert kept == [0, 3, 4]


def test_the_folder_is_scanned_only_when_its_size_is_unknown_or_too_large(monkeypatch):
    simulate(Experiment(noise, {}), 250)
    with monkeypatch.context() as patch:
        patch.delattr(storage.Store, "_scan")
        simulate(Experiment(noise, {}), 1000)
    assert cache.files().usage()[1] > 800_000


def test_clearing_removes_our_files_from_both_caches_and_no_others(tmp_path, capsys):
    simulate(Experiment(noise, {}), 500)
    compiles()
    chunks = cache.folder() / f"noise-{'e' * 32}"  # the layout with a file for each chunk
    chunks.mkdir()
    (chunks / "0.npz").touch()
    earlier = tmp_path / "compiled" / ("a" * 20) / f"core_{'b' * 40}"
    earlier.mkdir(parents=True)
    (earlier / "kpss.statistic-12.py311.nbi").touch()
    (earlier / "kpss.statistic-12.py311.1.nbc").touch()
    theirs = [
        cache.folder() / "notes.txt",
        cache.folder() / "results/0.npz",
        cache.folder() / f"paper-{'c' * 32}/draft.tex",
        chunks / "mine.npz",
        cache.folder() / "chunks/mine.draws",
        earlier / "notes.nbc",
        tmp_path / "elsewhere/0.npz",
    ]
    for path in theirs:
        path.parent.mkdir(exist_ok=True)
        path.touch()
    (cache.folder() / f"noise-{'d' * 32}").symlink_to(tmp_path / "elsewhere")

    assert main(["cache", "clear"]) == 0
    draws, code = capsys.readouterr().out.splitlines()
    assert draws.startswith("Removed 2 ")
    assert code.startswith("Removed 3 files of compiled code")
    assert {path for path in tmp_path.rglob("*") if path.is_file()} == set(theirs)


def test_a_cache_that_cannot_be_written_is_not_promised(tmp_path, monkeypatch, capsys):
    (tmp_path / "file").touch()
    monkeypatch.setenv("TSBREAKS_CACHE", str(tmp_path / "file"))
    monkeypatch.setattr(stored_code, "folder", lambda: tmp_path / "file/compiled")
    monkeypatch.delenv("TSBREAKS_QUIET", raising=False)
    machine_code._explain_wait.cache_clear()
    assert machine_code._cache_trial()  # numba is not to blame
    assert compiles()
    assert "Later runs will compile again" in capsys.readouterr().err
    assert main(["cache"]) == 0
    assert capsys.readouterr().out.count("cannot be written") == 2
