import os
import sys
from importlib import import_module, invalidate_caches

import pytest

from preprocess.compiling import pool, store

SOURCES = {
    "__init__": "",
    "deep": "STEP = 1\n",
    "unrelated": "OTHER = 1\n",
    "middle": """
from benders._preprocess.jit import helper
from toy import (  # A comment (with brackets).
    deep as far,
)

@helper
def step():
    return far.STEP
""",
    "top": """
from benders._preprocess.jit import lean_kernel
from .middle import step

@lean_kernel
def advance(number: int) -> int:
    return number + step()

@lean_kernel
def broken(number: int) -> int:
    return number.nothing
""",
}


class Toy:
    """A package of tiny kernels, with a cache of its own."""

    def __init__(self, folder):
        self.folder, self.cache = folder / "toy", folder / "cache"
        self.folder.mkdir()
        for module, source in SOURCES.items():
            self.write(module, source)

    def write(self, module, source):
        """With an old date, as an install from an archive may give it."""
        path = self.folder / f"{module}.py"
        date = path.stat().st_mtime + 10 if path.exists() else 1e9
        path.write_text(source)
        os.utime(path, (date, date))

    def forget(self):
        for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
            del sys.modules[name]

    def load(self):
        """As a new process would."""
        self.forget()
        store._memory.clear()
        invalidate_caches()
        return import_module("toy.top")

    def files(self):
        return sorted(self.cache.rglob("*.kernel"))


@pytest.fixture
def toy(tmp_path, monkeypatch):
    pool.finish()
    made = Toy(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(made.cache))
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(sys.path))
    monkeypatch.setattr(store, "_memory", {})
    monkeypatch.setattr(store, "trouble", None)
    monkeypatch.setattr(pool, "_pool", pool._Pool())
    yield made
    pool._end()
    made.forget()
