"""The bytes of an input file or of standard input, within the size limit."""

import os
import sys

from benders.model.errors import InputError

Source = str | os.PathLike[str]
MAX_BYTES = 50 * 2**20
SIZE_LIMIT = "the limit of 50 MB a file"


def place_of(source: Source) -> str:
    """What messages call a source."""
    if source == "-":
        return "standard input"
    path = os.fsdecode(source)
    return path if path.isprintable() and path else repr(path)


def read_bytes(source: Source, most: int = MAX_BYTES) -> bytes:
    """The whole of a file, or of standard input for "-"."""
    place = place_of(source)
    try:
        if source != "-":
            with open(source, "rb") as file:
                data = file.read(most + 1)
        elif sys.stdin is None:
            raise InputError("it is closed")
        elif hasattr(sys.stdin, "buffer"):
            data = sys.stdin.buffer.read(most + 1)
        else:
            data = sys.stdin.read(most + 1).encode()
    except FileNotFoundError:
        raise InputError(f"{place}: no such file") from None
    except IsADirectoryError:
        raise InputError(f"{place}: this is a folder, not a file") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{place}: cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if len(data) > most:
        raise InputError(f"{place}: too large, past the limit of {most >> 20} MB a file")
    return data
