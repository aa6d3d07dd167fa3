"""Compiled kernels by name: in memory, and on disk where that can be done. No fault of the disk is an error."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

SUFFIX = ".kernel"
VERSIONS_KEPT = 8
"""Of one kernel. Several installs, Pythons and processors may share a folder."""

_memory: dict[str, bytes] = {}
trouble: str | None = None
"""Why a kernel could not be written to disk, if one could not."""


def folders() -> Iterator[Path]:
    """Each is read, even if it cannot be written. The first that can be written takes new kernels."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen, "benders-kernels")
        return
    yield Path(__file__).parent / "__pycache__" / "kernels"
    import platformdirs

    with suppress(RuntimeError):  # There is no home.
        if (home := platformdirs.user_cache_path("benders", appauthor=False)).is_absolute():
            yield home / "kernels"


def read(name: str) -> bytes | None:
    """A file that is cut short or damaged counts as missing, and so is written anew."""
    if name not in _memory:
        for folder in folders():
            with suppress(OSError):
                content = (folder / (name + SUFFIX)).read_bytes()
                if content[:32] == _checksum(name, content[32:]):
                    _memory[name] = content[32:]
                    break
    return _memory.get(name)


def write(name: str, code: bytes) -> None:
    """`name` is the kernel's, a dash, and its key."""
    global trouble
    _memory[name] = code
    for folder in folders():
        partial = folder / f"{name}.{os.urandom(4).hex()}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            partial.write_bytes(_checksum(name, code) + code)
            partial.replace(folder / (name + SUFFIX))
        except OSError as error:
            reason = f"{folder}: {error.strerror}"
            with suppress(OSError):
                partial.unlink()
        else:
            _prune(folder, name.rpartition("-")[0])
            return
    trouble = reason


def _checksum(name: str, code: bytes) -> bytes:
    return hashlib.sha256(name.encode() + code).digest()


def _prune(folder: Path, kernel: str) -> None:
    with suppress(OSError):
        for path in sorted(folder.glob(f"{kernel}-*"), key=os.path.getmtime)[:-VERSIONS_KEPT]:
            path.unlink()
