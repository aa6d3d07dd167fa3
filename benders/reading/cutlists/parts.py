"""From a table of parts to a job. Every row becomes an item, a fault, or a note that it was left out."""

import re
from collections.abc import Iterable, Sequence
from itertools import compress, islice

from benders.model.errors import InputError
from benders.reading.cutlists import cells as values
from benders.reading.cutlists import vocabulary as words
from benders.reading.cutlists.cells import Column, Numbers
from benders.reading.cutlists.headers import (
    HEADER_WITHIN,
    Row,
    Table,
    choose_columns,
    column_name,
    listing,
    meaning,
    side_order,
)
from benders.reading.cutlists.materials import choose_material
from benders.reading.job import (
    MAX_ROWS,
    ROW_LIMIT,
    Choices,
    Faults,
    Job,
    check_pieces,
    found_note,
    items_of,
    rows_text,
    shown,
)
from benders.reading.lengths import UNITS, share_unit, split_pair

_SIZES_IN_ONE_CELL = re.compile(r"\d\s*[;,|\t x×]\s*\d+\s*([;,|\t]|$)")
_TOTALS = frozenset(word + end for word in (*words.TOTALS, "grand total") for end in ("", ":"))
_NOT_A_PART = re.compile(r"input (?!panel).*|stock.*", re.IGNORECASE)


def read_cut_list(table: Table, choices: Choices) -> Job:
    return _Reader(table, choices).job()


class _Reader:
    """Holds the table by columns, and narrows it step by step to the rows that are parts to cut."""

    def __init__(self, table: Table, choices: Choices) -> None:
        self.table, self.choices = table, choices
        self.faults = Faults(table.place)
        self.left_out: dict[str, list[int]] = {"above the header": list(table.above)}
        rows = list(islice(table.rows, HEADER_WITHIN))
        self.indices = choose_columns(table, rows, choices.columns)
        self.units = {role: meaning(table.header[index][:200]).unit for role, index in self.indices.items()}
        self.notes = self._column_notes()
        self.numbers = Numbers(self.faults, self.notes, choices.mark)
        self.rows: list[int] = []
        records: list[list[str]] = []
        self._collect(rows, records)
        self._collect(table.rows, records)
        self.cells = {role: [record[at] for record in records] for at, role in enumerate(self.indices)}

    def _column_notes(self) -> list[str]:
        header = self.table.header
        used = ", ".join(f"{role} = {column_name(header, index)}" for role, index in self.indices.items())
        unused = listing([text for index, text in enumerate(header) if index not in self.indices.values()])
        notes = [f"Columns: {used}." + (f" Not used: {unused}." if unused else "")]
        return notes + ["No column gives a quantity: one of each."] * ("quantity" not in self.indices)

    def _collect(self, rows: Iterable[Row], records: list[list[str]]) -> None:
        """Keep the cells in use of each row that gives a part."""
        header, indices = self.table.header, list(self.indices.values())
        sides = [at for at, role in enumerate(self.indices) if role in ("width", "length", "size")]
        first, last, expected = sides[0], sides[-1], len(header)
        for count, (row, cells) in enumerate(rows):
            if count > MAX_ROWS:
                raise InputError(f"{self.table.place}: too many rows, past {ROW_LIMIT}")
            if len(cells) < expected:
                cells = cells + [""] * (expected - len(cells))
            record = [_bare(cells[index]) for index in indices]
            usual = record[first][:1].isdigit() and record[last][:1].isdigit()
            if record[0].lower() in _TOTALS or cells[0].lower() in _TOTALS:
                self.left_out.setdefault("a total", []).append(row)
            elif not usual and (reason := self._no_part(cells, dict(zip(self.indices, record, strict=True)))):
                self.left_out.setdefault(reason, []).append(row)
            elif len(cells) > expected and self.table.separator and "".join(cells[expected:]).strip():
                advice = f"put any cell that holds {self.table.separator!r} in quotation marks"
                self.faults.add(row, f"it has {len(cells)} cells where the header has {expected}: {advice}")
            else:
                self.rows.append(row)
                records.append(record)

    def _no_part(self, cells: list[str], record: dict[str, str]) -> str | None:
        """Why a row without ordinary sizes gives no part. None if it was meant to, and is to be read as one."""
        sides = {role: text for role, text in record.items() if role in ("width", "length", "size")}
        text = "\t".join(cells).strip()[:1000]
        if all(side == self.table.header[self.indices[role]].strip() for role, side in sides.items()) and any(
            sides.values()
        ):
            return "the header again"
        if not text.strip("-=_:|+` \t"):
            return "only a rule"
        units = {role: UNITS.get(side.strip("()[]").lower()) for role, side in sides.items()}
        if not self.rows and all(units.values()):
            self.units |= units
            return "the units of the columns"
        if text.startswith(("# ", "//")) and not any(side[:1].isdigit() for side in sides.values()):
            return "a comment"
        if any(side and words.folded(side).rstrip(":") not in words.TOTALS for side in sides.values()):
            return None
        if words.TOTALS.intersection(words.words_of(text)):
            return "a total"
        lone = "\t" not in text
        if record.get("quantity", "") not in ("", "0") and not (lone and not text[:1].isdigit()):
            return None
        return None if lone and _SIZES_IN_ONE_CELL.search(text) else "no sizes and no quantity"

    def _column(self, role: str) -> Column:
        index = self.indices.get(role, self.indices.get("size", 0))
        unit = self.units.get(role) or self.units.get("size")
        return Column(column_name(self.table.header, index), self.cells[role], unit)

    def _keep(self, kept: Sequence[bool], otherwise: str = "") -> None:
        if not all(kept):
            if otherwise:
                dropped = (row for row, keep in zip(self.rows, kept, strict=True) if not keep)
                self.left_out.setdefault(otherwise, []).extend(dropped)
            self.rows = list(compress(self.rows, kept))
            self.cells = {role: list(compress(cells, kept)) for role, cells in self.cells.items()}

    def _flags(self, role: str) -> list[bool | None]:
        return values.flags(self.rows, self._column(role), role, self.faults)

    def _select(self) -> None:
        """Leave out the rows that the file, or the choice of material, switches off."""
        if "type" in self.cells:
            self._keep(
                [not _NOT_A_PART.fullmatch(text) for text in self.cells["type"]], "not a part, by its type"
            )
        for role, off in (("enabled", False), ("disabled", True)):
            if role in self.cells:
                self._keep([flag is not off for flag in self._flags(role)], "not enabled")
        if "quantity" in self.cells:
            self._keep([text != "0" for text in self.cells["quantity"]], "a quantity of 0")
        if self.rows and (self.cells.keys() & {"material", "thickness"} or self.choices.material is not None):
            materials, thicknesses = (
                self.cells.get(role, [""] * len(self.rows)) for role in ("material", "thickness")
            )
            try:
                kept, name = choose_material(self.table.place, materials, thicknesses, self.choices.material)
            except InputError as error:
                self.faults.add_general(str(error))
                return
            self._keep(kept, "another material")
            if name:
                blank = [
                    row
                    for row, text in zip(self.rows, self.cells.get("material", ()), strict=False)
                    if not text
                ]
                self.notes.append(
                    f"Material: {shown(name)}" + (f", also for {rows_text(blank)}." if blank else ".")
                )

    def _split_sizes(self) -> None:
        pairs = [split_pair(text) for text in self.cells["size"]]
        column = self._column("size")
        for row, text, pair in zip(self.rows, column.cells, pairs, strict=True):
            if len(pair) != 2:
                self.faults.add(
                    row, f"the size {shown(text)} is not of the form WIDTH x LENGTH", column.title
                )
        shared = [share_unit(*pair) if len(pair) == 2 else ("1", "1") for pair in pairs]
        order = side_order(self.table.header[self.indices["size"]]) or ("width", "length")
        self.cells |= {side: [pair[at] for pair in shared] for at, side in enumerate(order)}
        self.notes.append(f"Column {column.title} is read as {' × '.join(order)}.")

    def _rotations(self) -> tuple[list[bool], list[bool]]:
        """Which parts may turn, and which lie crosswise so that their grain runs along the strip."""
        turns, crosswise = [True] * len(self.rows), [False] * len(self.rows)
        for role, locks in (("rotate", False), ("locked", True)):
            if role in self.cells:
                turns = [
                    turn and flag is not locks for turn, flag in zip(turns, self._flags(role), strict=True)
                ]
        if "grain" in self.cells:
            grains = values.grains(self.rows, self._column("grain"), self.faults)
            turns = [turn and grain is None for turn, grain in zip(turns, grains, strict=True)]
            crosswise = [grain == "width" for grain in grains]
        if locked := [row for row, turn in zip(self.rows, turns, strict=True) if not turn]:
            self.notes.append(f"May not turn: {rows_text(locked)}.")
        if crossed := list(compress(self.rows, crosswise)):
            self.notes.append(
                f"Width and length swapped, to lay the grain along the strip: {rows_text(crossed)}."
            )
        return turns, crosswise

    def _copies(self) -> list[int]:
        if "quantity" not in self.cells:
            return [1] * len(self.rows)
        counts = self.numbers.counts(self.rows, self._column("quantity"))
        self._keep([count != 0 for count in counts], "a quantity of 0")
        return [count or 1 for count in counts if count != 0]

    def job(self) -> Job:
        place = self.table.place
        self._select()
        if "size" in self.cells:
            self._split_sizes()
        self.numbers.infer_mark(
            dict.fromkeys(self.cells["width"] + self.cells["length"]), self.table.separator
        )
        copies = self._copies()
        check_pieces(self.rows, copies, self.faults)
        units = values.row_units(
            self.rows, self._column("unit") if "unit" in self.cells else None, self.faults
        )
        sides = [
            self.numbers.lengths(self.rows, self._column(role), role, units) for role in ("width", "length")
        ]
        turns, crosswise = self._rotations()
        self.faults.check()
        (widths, heights), unit = self.numbers.in_one_unit(self.rows, sides, self.choices.unit)
        for at in compress(range(len(crosswise)), crosswise):
            widths[at], heights[at] = heights[at], widths[at]
        names = self.cells.get("name", [""] * len(self.rows))
        items = items_of(self.rows, zip(widths, heights, copies, names, turns, strict=True), self.faults)
        left_out = [
            f"Left out {rows_text(sorted(rows))}: {why}." for why, rows in self.left_out.items() if rows
        ]
        if not items:
            raise InputError(" ".join([f"{place}: there are no items below the header.", *left_out]))
        notes = (*self.notes, found_note(items), *left_out)
        return Job(items, unit=unit, notes=notes, places=tuple(f"{place}, row {row}" for row in self.rows))


def _bare(cell: str) -> str:
    """A cell without its padding, or the ="..." with which spreadsheets are told to keep text as text."""
    if type(cell) is not str:
        return cell
    cell = cell.strip()
    return cell[2:-1] if cell[:2] == '="' and cell[-1] == '"' and '"' not in cell[2:-1] else cell
