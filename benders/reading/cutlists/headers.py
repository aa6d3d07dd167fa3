"""Finds a table's header, and what each of its columns is for."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from benders.model.errors import InputError
from benders.reading.cutlists import vocabulary as words
from benders.reading.cutlists.vocabulary import folded
from benders.reading.job import shown
from benders.reading.lengths import UNITS, Length, split_pair

Row = tuple[int, list[str]]
"""A row's number in its file, and its cells."""

HEADER_WITHIN = 100
MAX_COLUMNS = 1024
ROLES = (
    *("name", "width", "length", "size", "quantity", "unit", "material", "thickness"),
    *("rotate", "locked", "grain", "enabled", "disabled", "type"),
)
_ALIASES = {
    "height": "length",
    "copies": "quantity",
    "qty": "quantity",
    "label": "name",
    "rotation": "rotate",
}
_KEYWORDS = {
    "thickness": words.THICKNESS,
    "width": words.WIDTH,
    "length": words.LENGTH,
    "quantity": words.QUANTITY,
    "material": words.MATERIAL,
    "grain": words.GRAIN,
    "rotate": words.ROTATE,
}
_ROLE_OF = {word: role for role, known in _KEYWORDS.items() for word in known}
_COMPOUND = re.compile("(roh|zuschnitts?|fertig|cut|part|teile?)(.{4,})")
_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,/ ]*(mm|cm|m|in|\")?")
TO_CUT, PLAIN, LOOSE = range(3)


@dataclass(frozen=True)
class Table:
    """A cut list below its header. `separator` is None for a workbook."""

    place: str
    header: list[str]
    rows: Iterator[Row]
    above: Sequence[int] = ()
    separator: str | None = None


class Meaning(NamedTuple):
    """Of two columns with one role, that of lower rank is used."""

    role: str | None
    rank: int = PLAIN
    unit: Length | None = None


@lru_cache(4096)
def meaning(header: str) -> Meaning:
    tokens = [part for word in words.words_of(header) for part in _parts(word)]
    # The last unit counts: in "width in mm", "in" is no inch.
    unit = next((UNITS[word] for word in reversed(tokens) if word in UNITS), None)
    tokens = [word for word in tokens if word not in UNITS]
    if role := "size" if side_order(header) else words.PHRASES.get(" ".join(tokens)):
        return Meaning(role, PLAIN, unit)
    core = [word for word in tokens if word not in words.FILLER]
    rank = TO_CUT if words.TO_CUT.intersection(core) else PLAIN
    core = [word for word in core if word not in words.TO_CUT and word not in words.FINISHED]
    roles = {_ROLE_OF[word] for word in core if word in _ROLE_OF}
    if words.ELSEWHERE.intersection(core) and roles != {"material"}:
        return Meaning(None, unit=unit)
    for leading in ("rotate", "grain", "thickness"):  # As in "grain along length" and "material thickness".
        if leading in roles:
            roles = {leading}
    if len(roles) == 1:
        role, negated = roles.pop(), bool(words.NEGATIONS.intersection(core))
        if negated and role in ("grain", "rotate"):
            return Meaning("rotate" if role == "grain" else "locked")
        others = [word for word in core if word not in _ROLE_OF and len(word) > 1 and word != "name"]
        if role == "material" and words.ELSEWHERE.intersection(others) - {"sheet", "stock"}:
            return Meaning(None)
        return Meaning(role, LOOSE if others else rank, unit)
    if len(core) == 1 and (role := words.LETTERS.get(core[0]) or words.PHRASES.get(core[0])):
        return Meaning(role, rank, unit)
    name = " ".join(core or tokens)
    if name in words.NAMES and (core or "#" not in header):
        return Meaning("name", words.NAMES.index(name))
    return Meaning(None, unit=unit)


def side_order(header: str) -> tuple[str, str] | None:
    """The order of the sizes under a header such as "Size (L x W)"."""
    for pair in re.findall(r"([a-z]+) ?[x×] ?([a-z]+)(?![a-z]| ?[x×])", folded(header[:200])):
        first, second = (_ROLE_OF.get(word) or words.LETTERS.get(word, "") for word in pair)
        if {first, second} == {"width", "length"}:
            return first, second
    return None


def _parts(word: str) -> Sequence[str]:
    compound = _COMPOUND.fullmatch(word)
    return compound.groups() if compound and compound[2] in _ROLE_OF else (word,)


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell.strip()[:200]) is not None


def checked_roles(named: Mapping[str, str]) -> dict[str, str]:
    roles = {_ALIASES.get(folded(role), folded(role)): header for role, header in named.items()}
    for role in roles:
        if role not in ROLES:
            raise InputError(f"--column: {shown(role)} is not a role; the roles are {', '.join(ROLES)}")
    return roles


def _sides_named(cells: list[str], named: Mapping[str, str]) -> set[str]:
    """Which sizes a row would give as a header."""
    if any(map(is_number, cells)):
        return set()
    keys = {folded(cell[:200]) for cell in cells}
    # "Width: 1220" is a title, not a header.
    roles = {meaning(cell[:200]).role for cell in cells if not re.search(r"\d\d", cell[:200])}
    roles |= {role for role, header in named.items() if folded(header) in keys or header.isdecimal()}
    return {role for role in ("width", "length", "size") if role in roles}


def find_header(rows: Sequence[Row], named: Mapping[str, str]) -> tuple[int, list[str]] | None:
    """How many of a file's first rows come before its parts, and the header, which is blank if there is none."""
    given = [named.get(side, "") for side in ("width", "length")]
    numbered = [int(text[:9]) - 1 for text in given] if all(map(str.isdecimal, given)) else []
    for at, (_, cells) in enumerate(rows):
        below = rows[at + 1][1][:MAX_COLUMNS] if at + 1 < len(rows) else []
        cells = cells[:MAX_COLUMNS]
        if numbered:
            sizes = [cells[index] for index in numbered if 0 <= index < len(cells)]
            if len(sizes) == 2 and any(map(is_number, sizes)):
                headed = at > 0 and len(rows[at - 1][1]) >= len(cells)
                return at, rows[at - 1][1] if headed else [""] * len(cells)
            continue
        sides = _sides_named(cells, named)
        pairs = "size" in sides and any(len(pair := split_pair(c)) == 2 and is_number(pair[0]) for c in below)
        if sides >= {"width", "length"} or (pairs and len(below) <= len(cells)):
            return at + 1, cells
    return None


def missing_header(place: str, rows: Sequence[Row], named: Mapping[str, str]) -> InputError:
    if not rows:
        return InputError(f"{place}: it is empty, so there are no items")
    number, cells = max(rows, key=lambda row: len(_sides_named(row[1][:MAX_COLUMNS], named) - {"size"}))
    found = _sides_named(cells[:MAX_COLUMNS], named)
    if not found:
        number, cells = next((row for row in rows if sum(map(bool, row[1])) > 1), rows[0])
    missing = [side for side in ("width", "length") if side not in found]
    unknown = [f" There is no column {shown(named[side])}." for side in missing if side in named]
    return InputError(
        f"{place}, row {number}: no header names the {' or the '.join(missing)} among {listing(cells)}."
        f"{''.join(unknown)} Say which columns to use, by header or by number from 1: "
        "--column width=HEADER --column length=HEADER, and likewise quantity and name"
    )


def listing(cells: Sequence[str], most: int = 12) -> str:
    filled = [cell.strip() for cell in cells[:MAX_COLUMNS] if cell.strip()]
    return ", ".join(map(shown, filled[:most])) + (
        f" and {len(filled) - most} more" if len(filled) > most else ""
    )


def column_name(header: list[str], index: int) -> str:
    text = header[index].strip()
    return (
        shown(text)
        if text and header.count(header[index]) == 1
        else f"{index + 1} {shown(text) * bool(text)}".strip()
    )


def choose_columns(table: Table, sample: Sequence[Row], named: Mapping[str, str]) -> dict[str, int]:
    """The index of the column for each role. Where two would do equally well, the user has to say."""
    header = table.header
    chosen = {
        role: _find(table, role, text) for role, text in named.items() if folded(text) not in ("", "none")
    }
    if len(set(chosen.values())) < len(chosen):
        raise InputError(f"{table.place}: --column gives one column two roles")
    candidates: dict[str, list[tuple[int, int]]] = {}
    for index, text in enumerate(header):
        role, rank, _ = meaning(text[:200])
        if folded(text).rstrip(".") in words.PERHAPS_QUANTITY and "quantity" not in named:
            values = [
                cells[index].strip() for _, cells in sample if index < len(cells) and cells[index].strip()
            ]
            if 2 * sum(map(is_number, values)) > len(values):
                role, rank = "quantity", LOOSE + 1
        if role and role not in named and index not in chosen.values():
            candidates.setdefault(role, []).append((rank, index))
    doubts = []
    for role, ranked in candidates.items():
        rank, index = min(ranked)
        best = [other for other_rank, other in ranked if other_rank == rank]
        chosen[role] = index
        if len(best) > 1 and role not in ("name", "size", "type"):
            way = header[index].strip() if header.count(header[index]) == 1 else index + 1
            flag, rivals = f"{role}={way}", " and ".join(column_name(header, other) for other in best[:6])
            doubts.append(
                f"{table.place}: columns {rivals} could each "
                f"be the {role}: choose one, as in --column {flag if str(way).isalnum() else repr(flag[:200])}"
            )
        elif role == "quantity" and rank > LOOSE and folded(header[index]) != "nombre":
            doubts.append(
                f"{table.place}: column {column_name(header, index)} could be the quantity or a part's number: "
                f"give --column quantity={header[index].strip()} or --column quantity=none"
            )
    if doubts:
        raise InputError("\n".join(doubts))
    paired = "size" in chosen and ("size" in named or not chosen.keys() >= {"width", "length"})
    for role in ("width", "length") if paired else ("size",):
        chosen.pop(role, None)
    for side in () if paired else ("width", "length"):
        if side not in chosen:
            raise InputError(f"{table.place}: no column is left for the {side}: give --column {side}=HEADER")
    return {role: chosen[role] for role in ROLES if role in chosen}


def _find(table: Table, role: str, text: str) -> int:
    header = table.header
    matches = [index for index, cell in enumerate(header) if folded(cell[:200]) == folded(text)]
    if len(matches) == 1:
        return matches[0]
    if text.isdecimal() and len(text) < 9 and 1 <= int(text) <= len(header):
        return int(text) - 1
    cause = "several columns are named" if matches else "there is no column"
    raise InputError(
        f"{table.place}: --column {role}: {cause} {shown(text)}. "
        f"Give a number from 1 to {len(header)}" + (f", or one of {listing(header)}" if any(header) else "")
    )
