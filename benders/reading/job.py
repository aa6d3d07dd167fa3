"""What every reader gives, and what it is told."""

import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import Any

from benders.model.errors import InputError
from benders.model.problems import Item, Problem
from benders.model.sizes import MAX_PIECES, Size
from benders.model.stock import Stock
from benders.reading.lengths import Length

MAX_ROWS = 250_000
MOST_FAULTS = 200
STOCK_PREFIX = "stock."
PIECE_LIMIT = f"the limit of {MAX_PIECES:,} pieces"
ROW_LIMIT = f"{PIECE_LIMIT}, or {MAX_ROWS:,} rows with those left out"


@dataclass(frozen=True)
class Job:
    """Items, and what their source says of the container. Every size is in `unit`."""

    items: tuple[Item, ...]
    width: Size | None = None
    height: Size | None = None
    unit: str | None = None
    name: str = ""
    notes: tuple[str, ...] = ()
    posed: Problem | None = None
    kind: str = "strip"
    """The problem that the source is meant for."""
    places: tuple[str, ...] = field(default=(), repr=False)
    """The file and row of each item, or nothing."""
    stock: tuple[Stock, ...] = ()
    choices: "Choices | None" = field(default=None, repr=False)
    """How it was read, which holds for its stock files too."""

    def stocked(self, shelves: Sequence["Job"]) -> "Job":
        """With the stock of these jobs as well. Bare sizes on either side are in the unit of the other."""
        job, units = self, sorted({shelf.unit for shelf in shelves if shelf.unit and shelf.stock})
        if units and not job.unit and job.items:
            if len(units) > 1:
                raise InputError(
                    f"the stock is in {' and '.join(units)}, and the items have no unit: give it with --unit"
                )
            note = f"The items have no unit: taken as {units[0]}, like the stock. --unit says otherwise."
            job = replace(job, notes=(*job.notes, note))
        unit = job.unit or next(iter(units), None)
        added = (sheet for shelf in shelves for sheet in shelf.in_unit(unit).stock)
        return replace(job, unit=unit, stock=(*job.stock, *added))

    def in_unit(self, unit: str | None) -> "Job":
        if unit is None or self.unit in (None, unit):
            return replace(self, unit=unit or self.unit)
        scale = Length(1, self.unit).to(unit)
        items = tuple(
            Item(i.width * scale, i.height * scale, i.copies, i.name, i.rotatable, i.material)
            for i in self.items
        )
        stock = tuple(replace(s, width=s.width * scale, height=s.height * scale) for s in self.stock)
        width, height = (side and Length(side, self.unit).to(unit) for side in (self.width, self.height))
        return replace(self, items=items, stock=stock, width=width, height=height, unit=unit)


@dataclass(frozen=True)
class Choices:
    """What the user has said about how to read a file. `mark` is the decimal mark itself."""

    unit: str | None = None
    material: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    mark: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    format: str | None = None
    mixed: bool = False
    """Whether every material is kept, each item told its own, and any stock read."""
    stock: bool = False
    """Whether the file was given as stock."""
    offcuts: bool = False
    stock_columns: Mapping[str, str] = field(default_factory=dict)

    def for_stock(self, offcuts: bool = False) -> "Choices":
        return Choices(
            self.unit,
            None,
            self.stock_columns,
            self.mark,
            self.encoding,
            mixed=True,
            stock=True,
            offcuts=offcuts,
        )

    def flag(self, role: str, header: str) -> str:
        """The option that gives a role to a column of this file."""
        return f"--column {STOCK_PREFIX * self.stock}{role}={header if header.isalnum() else shlex.quote(header)}"


class Faults:
    """Collects what is wrong with a file, so that one message lists it all."""

    def __init__(self, place: str) -> None:
        self.place = place
        self._found: list[tuple[int, str]] = []
        self._general: list[str] = []

    def add(self, row: int, cause: str, column: str = "") -> None:
        self._found.append((row, f", column {column}: {cause}" if column else f": {cause}"))

    def add_general(self, message: str) -> None:
        """A fault of the file as a whole."""
        self._general.append(message)

    def check(self) -> None:
        found = sorted(self._found, key=lambda fault: fault[0])
        lines = self._general + [f"{self.place}, row {row}{fault}" for row, fault in found[:MOST_FAULTS]]
        if rest := sorted({row for row, _ in found[MOST_FAULTS:]}):
            lines.append(f"{self.place}: and more faults in {rows_text(rest, MOST_FAULTS)}")
        if lines:
            raise InputError("\n".join(lines))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def rows_text(rows: Sequence[int], most: int = 8) -> str:
    """Rising row numbers in short: rows 2, 5-9."""
    runs: list[list[int]] = []
    for row in rows:
        if runs and runs[-1][1] == row - 1:
            runs[-1][1] = row
        else:
            runs.append([row, row])
    listed = ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs[:most])
    more = sum(last - first + 1 for first, last in runs[most:])
    return f"row{'s' * (len(rows) > 1)} {listed}" + (f" and {more:,} more" if more else "")


def shown(text: str) -> str:
    """A user's text for a message: quoted, short, and with no control characters."""
    return repr(text if len(text) <= 40 else text[:39] + "…")


def found_note(items: Sequence[Item], entry: str = "row") -> str:
    return f"Found {counted(sum(item.copies for item in items), 'piece')} in {counted(len(items), entry)}."


def check_pieces(rows: Sequence[int], copies: Sequence[int], faults: Faults) -> None:
    """Refuse too many pieces at once, before any time goes into their sizes."""
    if (pieces := sum(copies)) > MAX_PIECES:
        row = next(row for row, so_far in zip(rows, accumulate(copies), strict=True) if so_far > MAX_PIECES)
        total = f"{pieces:,}" if pieces < 10**18 else "far more"
        faults.add_general(
            f"{faults.place}, row {row}: this row goes past {PIECE_LIMIT}; there are {total} in all"
        )
        faults.check()


def items_of(rows: Sequence[int], arguments: Iterable[tuple[Any, ...]], faults: Faults) -> tuple[Item, ...]:
    """The item of each row, or an error with every fault found so far."""
    items = []
    for row, given in zip(rows, arguments, strict=True):
        try:
            items.append(Item(*given))
        except InputError as error:
            faults.add(row, str(error))
    faults.check()
    return tuple(items)
