"""Printing that survives a closed pipe and a terminal that knows only ASCII."""

import codecs
import errno
import io
import os
import sys
from collections.abc import Iterable
from typing import TextIO

from benders.model.errors import InputError
from benders.plans.wording import printable

_LOOK_ALIKES = {"×": "x", "²": "2", "…": "...", "–": "-", "·": "-", "\ufffd": "?"}


def _look_alike(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letters = error.object[error.start : error.end]
    return "".join(_LOOK_ALIKES.get(letter) or ascii(letter)[1:-1] for letter in letters), error.end


def tolerate_any_encoding() -> None:
    codecs.register_error("benders", _look_alike)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="benders")


def is_watched() -> bool:
    """Whether standard error is a terminal."""
    return sys.stderr is not None and sys.stderr.isatty()


def emit(text: str) -> None:
    """Write to standard output as it is. A reader that has gone away is no error."""
    error = _write(sys.stdout, text)
    # Windows reports a closed pipe as an invalid argument.
    gone = (errno.EPIPE, errno.EINVAL) if sys.platform == "win32" else (errno.EPIPE,)
    if error and not isinstance(error, BrokenPipeError) and error.errno not in gone:
        raise InputError(f"cannot write to standard output: {error.strerror}")


def say(lines: Iterable[str]) -> None:
    emit(_joined(lines))


def tell(lines: Iterable[str]) -> None:
    """Say on standard error."""
    _write(sys.stderr, _joined(lines))


def _joined(lines: Iterable[str]) -> str:
    return "".join(printable(line) + "\n" for line in lines)


def _write(stream: TextIO | None, text: str) -> OSError | None:
    if stream is not None:
        try:
            stream.write(text)
            stream.flush()
        except OSError as error:
            # What is still buffered would fail again at exit.
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), stream.fileno())
            return error
    return None
