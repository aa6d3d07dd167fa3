"""A problem as it was posed, in JSON: a file of its own, or the `posed` field of a result."""

import json
from collections.abc import Iterable
from typing import Any

from benders.model.errors import InputError
from benders.model.problems import MOST_LISTED, Fit, Item, Pallet, Problem, Square, Strip
from benders.model.sizes import MAX_PIECES
from benders.saved.exact_json import Fields, size_member

_COMMON = ("format", "problem", "unit", "guillotine", "kerf", "trim")
_OWN_FIELDS = {
    "strip": ("width", "items"),
    "square": ("items",),
    "fit": ("width", "height", "items"),
    "pallet": ("width", "height", "box", "rotatable", "overhang", "centred"),
}
_ITEM_FIELDS = ("name", "width", "height", "copies", "rotatable")
BOOLEANS = ("false", "true")


def list_member(key: str, rows: Iterable[str]) -> str:
    """A list with one row a line."""
    lines = ",\n".join(rows)
    return f'"{key}":[\n{lines}\n]' if lines else f'"{key}":[]'


def problem_to_json(problem: Problem) -> str:
    members = [
        f'"problem":"{problem._kind}"',
        f'"unit":{json.dumps(problem.unit)}',
        f'"guillotine":{BOOLEANS[problem.guillotine]}',
        size_member("kerf", problem.kerf),
        size_member("trim", problem.trim),
    ]
    if not isinstance(problem, Square):
        members.append(size_member("width", problem.width))
    if isinstance(problem, Fit | Pallet):
        members.append(size_member("height", problem.height))
    if isinstance(problem, Pallet):
        members += [
            f'"box":{{{size_member("width", problem.box[0])},{size_member("height", problem.box[1])}}}',
            f'"rotatable":{BOOLEANS[problem.rotatable]}',
            size_member("overhang", problem.overhang),
            f'"centred":{BOOLEANS[problem.centred]}',
        ]
    else:
        members.append(list_member("items", map(_item_to_json, problem.items)))
    return "{" + ",".join(members) + "}"


def _item_to_json(item: Item) -> str:
    return (
        f'{{"name":{json.dumps(item.name)},{size_member("width", item.width)},'
        f'{size_member("height", item.height)},"copies":{item.copies},"rotatable":{BOOLEANS[item.rotatable]}}}'
    )


def problem_from_json(data: object, place: str) -> Problem:
    """The problem of a saved result, or a bare problem. Without `problem`, the fields given tell its kind."""
    fields = Fields(data, place)
    check_format(fields, default=1)
    if "posed" in fields.data:
        fields = Fields(fields.get("posed", dict), f'{place}, "posed"')
    elif "placements" in fields.data:
        fields.refuse("posed", "an object")
    telling = (("box", "pallet"), ("height", "fit"), ("width", "strip"))
    implied = next((kind for key, kind in telling if key in fields.data), "square")
    kind = fields.choice("problem", _OWN_FIELDS, implied)
    fields.only((*_COMMON, *_OWN_FIELDS[kind]))
    given: dict[str, Any] = {
        "guillotine": fields.get("guillotine", bool, False),
        "kerf": fields.size("kerf", 0),
        "trim": fields.size("trim", 0),
        "unit": fields.get("unit", str, None),
    }
    given |= {side: fields.size(side) for side in ("width", "height") if side in _OWN_FIELDS[kind]}
    if kind == "pallet":
        box = Fields(fields.get("box", dict), f'{fields.place}, "box"')
        box.only(("width", "height"))
        given["box"] = box.size("width"), box.size("height")
        given["rotatable"] = fields.get("rotatable", bool, True)
        given["overhang"] = fields.size("overhang", 0)
        given["centred"] = fields.get("centred", bool, False)
    else:
        given["items"] = _items(fields.get("items", list), place)
    try:
        return {"strip": Strip, "square": Square, "fit": Fit, "pallet": Pallet}[kind](**given)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def check_format(fields: Fields, default: Any = ...) -> None:
    if (number := fields.get("format", int, default)) != 1:
        raise InputError(f"{fields.place}: this release of benders reads format 1, not format {number}")


def _items(rows: list[object], place: str) -> list[Item]:
    """Every item, or an error that lists the bad ones."""
    if len(rows) > MAX_PIECES:
        raise InputError(f"{place}: there are {len(rows):,} items, past the limit of {MAX_PIECES:,}")
    items, errors = [], []
    for number, row in enumerate(rows, 1):
        try:
            items.append(_item(Fields(row, f"{place}, item {number}")))
        except InputError as error:
            errors.append(str(error))
    if errors:
        more = [f"and {len(errors) - MOST_LISTED} more"] if len(errors) > MOST_LISTED else []
        raise InputError("\n".join(errors[:MOST_LISTED] + more))
    return items


def _item(fields: Fields) -> Item:
    fields.only(_ITEM_FIELDS)
    sides = fields.size("width"), fields.size("height")
    rest = fields.get("copies", int, 1), fields.get("name", str, ""), fields.get("rotatable", bool, True)
    try:
        return Item(*sides, *rest)
    except InputError as error:
        raise InputError(f"{fields.place}: {error}") from None
