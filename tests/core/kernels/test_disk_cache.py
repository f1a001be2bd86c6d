import os
import threading
import time

import numba
import pytest

from robust_core.kernels import disk_cache, folders
from robust_core.kernels.compiling import kernel
from robust_core.kernels.misses import on_miss


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(folders, "cache_folder", lambda: tmp_path)
    return tmp_path


def doubled(number):
    return 2 * number


def run(number=21):
    """The result, and whether it came from the cache, as a new process would find them."""
    compiled = kernel(doubled)
    return compiled(number), bool(compiled.stats.cache_hits)


def test_each_signature_is_compiled_once(folder):
    assert [run(), run(0.25), run(), run(0.25)] == [
        (42, False),
        (0.5, False),
        (42, True),
        (0.5, True),
    ]


@pytest.mark.parametrize("damage", [lambda _: b"", lambda data: data[:-200] + bytes(200)])
def test_a_damaged_file_is_replaced(folder, damage):
    run()
    (path,) = folder.glob("*.kernel")
    path.write_bytes(damage(path.read_bytes()))
    assert [run(), run()] == [(42, False), (42, True)]


@pytest.mark.parametrize("gone", [None, "file/folder"])
def test_kernels_run_without_a_folder(tmp_path, monkeypatch, gone):
    (tmp_path / "file").touch()
    monkeypatch.setattr(folders, "cache_folder", lambda: gone and tmp_path / gone)
    assert [run(), run()] == [(42, False), (42, False)]


def test_only_long_unused_kernels_are_deleted(folder):
    for name, days in {"old.kernel": 31, "recent.kernel": 29, "notes.txt": 99}.items():
        (folder / name).touch()
        os.utime(folder / name, (time.time() - days * 86_400,) * 2)
    run()
    assert {p.name for p in folder.glob("[!d]*")} == {"recent.kernel", "notes.txt"}


def test_a_folder_that_cannot_be_made_is_passed_over(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file"))
    assert tmp_path not in folders.cache_folder.__wrapped__().parents


def test_two_that_miss_a_kernel_at_once_compile_it_once(folder):
    together, results = threading.Barrier(2), []
    threads = [threading.Thread(target=lambda: results.append(run())) for _ in range(2)]
    with on_miss(lambda _: together.wait(60)):
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    assert sorted(results) == [(42, False), (42, True)]
    assert disk_cache.kernels_in(folder) == [(__name__, "doubled", (numba.int64,))]


def test_shipped_kernels_serve_without_a_folder_to_write_to(folder, monkeypatch):
    assert folders.is_first_run()
    run()
    assert not folders.is_first_run()
    monkeypatch.setattr(folders, "SHIPPED", folder.parent)
    monkeypatch.setattr(disk_cache, "shipped_level", lambda: folder.name)
    monkeypatch.setattr(folders, "cache_folder", lambda: None)
    assert run() == (42, True)
