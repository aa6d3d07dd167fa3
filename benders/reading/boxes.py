"""A file of boxes: on each row three sizes, and perhaps a name, a weight and an order."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from benders.model.errors import InputError, Note, located, shown
from benders.model.sizes import MAX_PIECES, Size
from benders.model.words import counted, rows_text
from benders.reading.cutlists.cells import Column, Numbers, row_units
from benders.reading.cutlists.columns import column_named, way_to_name
from benders.reading.cutlists.headers import PLAIN, Row, Table, listing, meaning, meanings, side_order
from benders.reading.cutlists.vocabulary import folded, known, value_of, words_of
from benders.reading.formats import read_table
from benders.reading.job import Choices, Faults
from benders.reading.lengths import share_unit, split_pair
from benders.reading.weights import WEIGHT_UNITS, Weight, parse_weight
from benders.saved.source import Source, name_of

ROLES = ("name", "length", "width", "height", "size", "weight", "order", "unit")
_SIDES = ROLES[1:4]
_WEIGHT = re.compile(
    "weight|^wt$|^mass|^masa$|gewicht|^poids$|^peso$|^waga$|^vikt$|hmotnost|^suly$|^tomeg$|^tezina$|^вес$|^масса$|^вага$|^重"
)
_WORDS = {
    "order": "order, orders, ordered, boxes, cartons, cases, bestellung, bestellmenge, auftrag, commande, pedido, "
    "ordine, zamowienie, заказ",
    "box": "box, carton, case, sku, product, article, artikel, karton, caja, caixa, scatola, produit, producto",
    "aside": "max, maximum, limit, total, pallet, inner, inside, internal, net, netto, tare",
}
_ORDER, _BOX, _ASIDE = (frozenset(words.split(", ")) for words in _WORDS.values())


class ListedBox(NamedTuple):
    row: int
    name: str
    sides: tuple[Size, Size, Size]
    """The base's length and width, and then the height."""
    weight: Weight | None
    order: int | None


class BoxList(NamedTuple):
    boxes: list[ListedBox]
    unit: str | None
    notes: list[str]


def split_box(text: str) -> list[str]:
    """A unit after the last size, as in 33x21x18cm, holds for those that have none."""
    *sides, last = split_pair(text)
    return [*(share_unit(side, last)[0] for side in sides), last]


def read_boxes(source: Source, choices: Choices, named: Mapping[str, str]) -> BoxList:
    """`named` gives the header, or the number, of the column for some of the `ROLES`."""
    named = {folded(role): header.strip() for role, header in named.items()}
    for role in named.keys() - ROLES:
        raise InputError(f"{shown(role)} is not a role; the roles are {', '.join(ROLES)}", option="columns")
    with located(file=name_of(source)):
        table, notes = read_table(source, replace(choices, columns=named))
        return _Reader(table, _columns(table.header, named), Numbers(Faults(), notes, choices.mark)).read(
            choices.unit
        )


def _roles(header: list[str]) -> Iterator[tuple[str | None, int]]:
    """What each column may be, and its rank among those that may."""
    for text, (role, rank, *_) in zip(header, meanings(header), strict=True):
        words = set(words_of(text))
        rank += 10_000 * bool(words & _ASIDE)
        if any(map(_WEIGHT.search, words)) or (words and words <= WEIGHT_UNITS.keys() - {"t"}):
            yield "weight", PLAIN + 10_000 * bool(words & _ASIDE)
        elif role == "quantity" or (words and words <= _ORDER):
            # Beside a quantity, an "Order" is the order's number.
            yield (
                "order",
                0 if words & _ORDER and role else rank if role and rank <= PLAIN else 2 + bool(role),
            )
        elif words & _BOX and words <= _BOX | known("name", "number", "description", "type"):
            yield "name", 500
        else:
            yield role, rank


def _columns(header: list[str], named: Mapping[str, str]) -> dict[str, int]:
    chosen = {role: column_named(header, role, text) for role, text in named.items()}
    ranked = sorted(
        (rank, at, role)
        for at, (role, rank) in enumerate(_roles(header))
        if role and at not in chosen.values()
    )
    for rank, at, role in ranked:
        if role not in chosen:
            equals = [way_to_name(header, other) for r, other, same in ranked if (r, same) == (rank, role)]
            if len(equals) > 1 and role in ROLES[1:]:
                ways = tuple(f"{role}={title}" for title in equals)
                cause = f"the columns {listing(equals)} could each be the {role}"
                raise InputError(cause, option="columns", choices=ways, advice=": give {choices}")
            chosen[role] = at
    # A depth, or a thickness, stands in for whichever side has no column.
    for side in reversed(_SIDES):
        if side not in chosen and (spare := next((s for s in ("depth", "thickness") if s in chosen), None)):
            chosen[side] = chosen.pop(spare)
    missing = [side for side in _SIDES if side not in chosen]
    if missing and "size" not in chosen:
        cause = f"no header names the box's {missing[0]} among {listing(header)}"
        raise InputError(cause, option="columns", advice=f": give {{}} {missing[0]}=HEADER")
    in_one_cell = bool(missing) or "size" in named
    unused = ("length", "width") if in_one_cell else ("size",)
    return {role: chosen[role] for role in ROLES if role in chosen and role not in unused}


class _Reader:
    def __init__(self, table: Table, columns: dict[str, int], numbers: Numbers) -> None:
        self._table, self._columns, self._numbers = table, columns, numbers
        # A row of dashes is a rule.
        rows = [row for row in islice(table.rows, MAX_PIECES + 1) if re.search(r"\w", "".join(row[1]))]
        if len(rows) > MAX_PIECES:
            raise InputError(f"there are over {MAX_PIECES:,} rows of boxes")
        self._rows = [row for row in rows if self._is_a_box(row)]
        self._at = [number for number, _ in self._rows]
        if not self._rows:
            raise InputError("there are no boxes below the header")
        used = ", ".join(
            f"{role} from {shown(way_to_name(table.header, at))}" for role, at in columns.items()
        )
        others = listing([title for at, title in enumerate(table.header) if at not in columns.values()])
        numbers.notes.append(f"Columns: {used}." + f" Not used: {others}." * bool(others))
        if skipped := {number for number, _ in rows} - set(self._at):
            numbers.notes.append(f"Left out, as a heading, a total or a comment: {rows_text(skipped)}.")

    def _is_a_box(self, row: Row) -> bool:
        cells = row[1]
        filled = [cell.strip() for cell in cells if cell.strip()]
        sizes = "".join("".join(cells[at : at + 1]) for r, at in self._columns.items() if r in ROLES[1:5])
        is_aside = len(filled) < 2 or value_of(filled[0]) in known("total")
        is_comment = len(filled) == 1 and filled[0].startswith("#")
        return cells != self._table.header and not (is_comment or (is_aside and not re.search(r"\d", sizes)))

    def _column(self, role: str) -> Column:
        if (at := self._columns.get(role)) is None:
            return Column("", [""] * len(self._rows))
        header = self._table.header
        texts = (cells[at] if at < len(cells) else "" for _, cells in self._rows)
        cells = [type(text)(text.strip()) for text in texts]
        return Column(way_to_name(header, at), cells, meaning(header[at][:200]).unit)

    def _side_columns(self) -> list[Column]:
        if "size" not in self._columns:
            return [self._column(side) for side in _SIDES]
        size, count = self._column("size"), 2 if "height" in self._columns else 3
        split = [split_box(text) for text in size.cells]
        for row, text, sides in zip(self._at, size.cells, split, strict=True):
            if len(sides) != count:
                form = " x ".join(_SIDES[:count]).upper()
                self._numbers.faults.add(row, f"the size {shown(text)} is not of the form {form}", size.title)
        self._numbers.faults.check()
        order = side_order(self._table.header[self._columns["size"]])
        places = sorted(range(count), key=lambda at: len(order) == 3 and order[at] == "height")
        columns = [size._replace(cells=[sides[at] for sides in split]) for at in places]
        return [*columns, self._column("height")][:3]

    def _weights(self) -> Iterator[Weight | None]:
        column, at = self._column("weight"), self._columns.get("weight")
        words = () if at is None else words_of(self._table.header[at])
        unit = next((WEIGHT_UNITS[word] for word in reversed(words) if word in WEIGHT_UNITS), None)
        for row, text in zip(self._at, column.cells, strict=True):
            weight = None
            try:
                weight = parse_weight(text, self._numbers.length) if text else None
            except InputError as error:
                self._numbers.faults.add(row, error, column.title, f"the weight {shown(text)} ")
            yield weight and Weight(weight.value, weight.unit or unit)

    def read(self, unit: str | None) -> BoxList:
        numbers, rows, columns = self._numbers, self._at, self._side_columns()
        for row, cells in self._rows:
            if any(self._table.header) and "".join(cells[len(self._table.header) :]).strip():
                numbers.faults.add(row, "there are more cells than the header has")
        texts = [text for column in (*columns, self._column("weight")) for text in column.cells]
        numbers.infer_mark(dict.fromkeys(texts), self._table.separator)
        units = row_units(rows, self._column("unit"), numbers.faults)
        lengths = [numbers.lengths(rows, one, side, units) for one, side in zip(columns, _SIDES, strict=True)]
        sides, unit = numbers.in_one_unit(rows, lengths, unit)
        order = self._column("order")
        orders = numbers.counts(rows, order._replace(cells=[text or "0" for text in order.cells]))
        listed = zip(
            rows, self._column("name").cells, zip(*sides, strict=True), self._weights(), orders, strict=True
        )
        boxes = [
            ListedBox(row, name, three, weight, order or None) for row, name, three, weight, order in listed
        ]
        numbers.faults.check()
        found = f"Found {counted(len(boxes), 'box', 'boxes')}."
        return BoxList(boxes, unit, [Note.of(note) for note in (*numbers.notes, found)])
