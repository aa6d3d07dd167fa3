"""A digest of all the source that a module's kernels can depend on."""

import hashlib
import os
import re
import sys
import time
from collections.abc import Iterator
from functools import cache
from pathlib import Path

_LOADED_AT = time.time()
# Parsing the files would slow every start. A false match only adds a file to the digest.
_IMPORT = re.compile(
    r"^[ \t]*(?:from[ \t]+([\w.]+)[ \t]+)?import[ \t]+(\([^)]*\)|(?:.*\\\r?\n)*.*)", re.MULTILINE
)


def digest(module: str) -> str | None:
    """Of the module, and of all that it imports from its own package or `preprocess`, directly or not.

    None if a file is missing or has changed under this process: then the code that runs may be another.
    """
    top = module.partition(".")[0]
    roots = {name: Path(folder) for name in [top] for folder in getattr(sys.modules[name], "__path__", ())}
    roots["preprocess"] = Path(__file__).parent.parent
    waiting, hashes = [Path(getattr(sys.modules[module], "__file__", None) or "")], {}
    try:
        while waiting:
            if (path := waiting.pop()) not in hashes:
                status = path.stat()
                if _LOADED_AT < status.st_mtime <= time.time() or path.suffix != ".py":
                    return None
                hashes[path], imported = _read(path, status.st_mtime_ns, tuple(roots.items()))
                waiting += imported
    except OSError:
        return None
    return hashlib.sha256(b"".join(hashes.values())).hexdigest()


@cache
def _read(path: Path, _version: int, roots: tuple[tuple[str, Path], ...]) -> tuple[bytes, list[Path]]:
    source = path.read_bytes()
    files = []
    for name in _imported_names(source.decode(errors="replace")):
        if dots := len(name) - len(name.lstrip(".")):
            folder, rest = path.parents[dots - 1], name[dots:]
        elif (top := name.partition(".")[0]) in dict(roots):
            folder, rest = dict(roots)[top], name[len(top) :]
        else:
            continue
        stem = os.path.join(folder, *filter(None, rest.split(".")))
        files += [
            Path(file) for file in (stem + ".py", os.path.join(stem, "__init__.py")) if os.path.isfile(file)
        ]
    return hashlib.sha256(source).digest(), files


def _imported_names(source: str) -> Iterator[str]:
    """`from a import b` gives both `a` and `a.b`, since `b` may be a module."""
    for origin, names in _IMPORT.findall(re.sub("#.*", "", source)):
        if origin:
            yield origin
        prefix = origin + "." if origin.strip(".") else origin
        yield from (prefix + name for name in re.findall(r"\w[\w.]*", names))
