import errno
import os
from pathlib import Path

import pytest

from preprocess.compiling import store


def called(toy):
    """The kernel's answer in a new process, and whether it had to be compiled."""
    advance = toy.load().advance
    return advance(10), bool(advance._cache_misses)


def test_a_kernel_is_compiled_anew_exactly_when_a_source_that_it_imports_changes(toy):
    assert called(toy) == (11, True)
    toy.write("unrelated", "OTHER = 2\n")
    assert called(toy) == (11, False)
    toy.write("deep", "STEP = 2\n")
    assert called(toy) == (12, True)
    assert not list(toy.folder.parent.rglob("*.nb[ic]"))  # The names that release 0.1.0 used.


def test_an_upgrade_under_a_running_process_leaves_no_old_code_under_the_new_key(toy):
    running = toy.load()
    (toy.folder / "deep.py").write_text("STEP = 22\n")
    assert running.advance(10) == 11 and not toy.files()


@pytest.mark.parametrize("damage", [lambda _: b"", lambda data: data[:-9], lambda data: data[:-1] + b"?"])
def test_a_damaged_file_is_repaired(toy, damage):
    called(toy)
    (path,) = toy.files()
    path.write_bytes(damage(path.read_bytes()))
    assert [called(toy), called(toy)] == [(11, True), (11, False)] and store.trouble is None


def test_a_full_disk_costs_only_the_cache(toy, monkeypatch):
    def full(path, _):
        path.touch()
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(Path, "write_bytes", full)
    assert called(toy) == (11, True) and os.strerror(errno.ENOSPC) in store.trouble
    assert not list(toy.cache.glob("*/*"))


def test_every_folder_is_read_and_the_first_that_can_be_is_written(toy, monkeypatch):
    monkeypatch.setattr(store, "folders", lambda: [toy.folder / "top.py" / "no folder", toy.cache])
    assert [called(toy), called(toy)] == [(11, True), (11, False)] and store.trouble is None


def test_old_versions_are_pruned(toy):
    for version in range(store.VERSIONS_KEPT + 3):
        store.write(f"one-{version}", b"code")
    store.write("other-0", b"code")
    assert len(toy.files()) == store.VERSIONS_KEPT + 1
