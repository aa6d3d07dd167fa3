"""Gives this package its own `preprocess`, and leaves that name to the user, who may well have such a module.

The folder is loaded as `benders._preprocess`: a wheel holds it there, and a checkout has it beside this package.
The package's modules, and no others, get an `__import__` that reads `preprocess` as that name.
"""

import builtins
import os
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from types import ModuleType
from typing import Any

PRIVATE = "benders._preprocess"


def _import(
    name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
) -> ModuleType:
    if fromlist and level == 0 and name.partition(".")[0] == "preprocess":
        name = PRIVATE + name.removeprefix("preprocess")
    return builtins.__import__(name, globals, locals, fromlist, level)


_BUILTINS = vars(builtins) | {"__import__": _import}


class _Loader:
    def __init__(self, loader: Any) -> None:
        self._loader = loader

    def __getattr__(self, name: str) -> Any:
        return getattr(object.__getattribute__(self, "_loader"), name)

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = _BUILTINS
        self._loader.exec_module(module)


class _Finder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        if not name.startswith("benders."):
            return None
        others = (
            one for one in sys.meta_path if type(one).__module__ != __name__ and hasattr(one, "find_spec")
        )
        spec = next(filter(None, (finder.find_spec(name, path, target) for finder in others)), None)
        if name == PRIVATE and not (spec and spec.loader):
            checkout = os.path.dirname(os.path.dirname(os.path.realpath(__file__)))
            spec = spec_from_file_location(name, os.path.join(checkout, "preprocess", "__init__.py"))
        if spec and spec.loader:
            spec.loader = _Loader(spec.loader)  # type: ignore[assignment]
        return spec


sys.meta_path.insert(0, _Finder())
