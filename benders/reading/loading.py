"""The way in: benchmark names, files, standard input and inline items, as one job."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from benders.model.errors import MOST_LISTED, Fault, InputError, shown
from benders.model.problems import Item
from benders.model.sizes import MAX_PIECES, exact_size
from benders.reading import catalog
from benders.reading.cutlists.columns import checked_roles
from benders.reading.formats import FORMATS, read_file
from benders.reading.job import (
    PIECE_LIMIT,
    STOCK_PREFIX,
    Choices,
    Job,
)
from benders.reading.joining import joined
from benders.reading.lengths import checked_unit, parse_sides
from benders.saved.source import Content, Source, name_of

_INLINE = re.compile(
    r"[-+−.,]?\d[^xX×*]*[xX×*].*|[^\\/]*[xX×*] ?[-+]?[\d.,]+(:.*)?|[^\\/]*[xX×*].*:\d+", re.DOTALL
)
_LENGTH = re.compile(r"[.,]?\d[-\d.,/ '\"¼-¾⅛-⅞]*(mm|cm|m|in|ft)?(:.*)?")
_FILE_ENDING = re.compile(r"\.[a-zA-Z][a-zA-Z0-9]{1,5}$")
_MARKS = {None: None, "point": ".", ".": ".", "comma": ",", ",": ","}


def read_job(
    sources: Sequence[Source],
    *,
    unit: str | None = None,
    material: str | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    format: str | None = None,
    mixed: bool = False,
    valued: bool = False,
) -> Job:
    """Read every source, and join their items. `unit` is that of bare numbers, and of the job.

    With `mixed`, as for sheets, a cut list may hold several materials, and each item is told its own.
    """
    choices = replace(
        choices_of(unit, material, columns, decimal, encoding, sheet, format, mixed), valued=valued
    )
    if not sources:
        raise InputError("there are no items: give a file, a benchmark name, or items such as 5x7:3")
    jobs, faults, pieces = [], [], 0
    for source in sources:
        try:
            jobs.append(_read(source, choices))
        except InputError as error:
            faults += error.faults
        else:
            pieces += sum(item.copies for item in jobs[-1].items)
        if pieces > MAX_PIECES:
            faults.append(
                Fault(f"this brings the job to {pieces:,} pieces, past {PIECE_LIMIT}", name_of(source))
            )
        if pieces > MAX_PIECES or len(faults) >= MOST_LISTED:
            break
    if faults:
        raise InputError(faults)
    job = jobs[0].in_unit(choices.unit) if len(jobs) == 1 else joined(jobs, choices.unit)
    return replace(job, choices=choices)


def choices_of(
    unit: str | None = None,
    material: str | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    format: str | None = None,
    mixed: bool = False,
) -> Choices:
    """The user's options for reading, checked."""
    material, decimal, encoding, sheet, format = (
        None if text is None else str(text).strip() for text in (material, decimal, encoding, sheet, format)
    )
    decimal, format = decimal and decimal.lower(), format and format.lower()
    if decimal not in _MARKS:
        raise InputError(f"must be point or comma, not {decimal!r}", option="decimal")
    if format not in (None, *FORMATS):
        raise InputError(f"must be one of {', '.join(FORMATS)}, not {format!r}", option="format")
    if not isinstance(columns, Mapping | None):
        raise InputError(f"columns must map roles to headers, such as {{'width': 'B'}}, not {columns!r}")
    named = checked_roles({str(role): str(header).strip() for role, header in (columns or {}).items()})
    of_stock = {role.removeprefix(STOCK_PREFIX): named.pop(role) for role in [*named] if STOCK_PREFIX in role}
    return Choices(
        checked_unit(unit),
        material,
        named,
        _MARKS[decimal],
        encoding,
        sheet,
        format,
        mixed,
        stock_columns=of_stock,
    )


def _read(source: Source, choices: Choices) -> Job:
    if not isinstance(source, str | os.PathLike | Content):
        raise InputError(f"a source must be a path or a benchmark name, not {source!r:.60}")
    if not isinstance(source, str) or source == "-" or (os.path.exists(source) and not os.path.isdir(source)):
        return read_file(source, choices)
    if catalog.canonical(source):
        if choices.material is not None:
            raise InputError(
                f"{source} is a benchmark, and has no materials to choose from", option="material"
            )
        return catalog.instance(source, choices.valued)
    if os.path.isdir(source) or _FILE_ENDING.search(source):
        return read_file(source, choices)
    if _INLINE.fullmatch(source[:300]) or (choices.mixed and _LENGTH.fullmatch(source[:300])):
        return _inline(source)
    hint = f"; the nearest names are {', '.join(near)}" if (near := catalog.nearest(source)) else ""
    raise InputError(f"no such file or benchmark, nor an item such as 5x7:3{hint}", file=name_of(source))


def _inline(text: str) -> Job:
    what = f"item {shown(text)}"
    sides, colon, copies = text.partition(":")
    if colon and not (re.fullmatch(r"\s*[0-9]{1,30}\s*", copies) and int(copies) > 0):
        raise InputError(f"{what}: the copies must be a whole number of at least 1, not {shown(copies)}")
    width, height, unit = parse_sides(sides, what)
    across, along = width and exact_size(width, f"{what}: a side"), exact_size(height, f"{what}: a side")
    return Job((Item(across, along, int(copies or 1)),), unit=unit)
