"""Gives each role its column: as the user says, or else the tool, or else the words of the header."""

import re
from collections.abc import Mapping, Sequence

from benders.model.errors import Fault, InputError, refuse, shown
from benders.model.items import EDGES
from benders.reading.cutlists.edges import EDGE_ROLES, edge_columns
from benders.reading.cutlists.headers import (
    LAST_RESORT,
    PLAIN,
    Meaning,
    Row,
    is_number,
    listing,
    meaning,
    meanings,
)
from benders.reading.cutlists.tools import Tool
from benders.reading.cutlists.vocabulary import folded, known, value_of, words_of
from benders.reading.job import STOCK_PREFIX, Choices

TRIMS = tuple(f"trim_{edge}" for edge in EDGES)
STOCK_ROLES = ("cost", "rate", "offcut", "trim", *TRIMS)
ROLES = (
    *("name", "width", "length", "size", "quantity", "unit", "material", "thickness"),
    *("rotate", "locked", "grain", "enabled", "disabled", "type", "bar", "group", *EDGE_ROLES, *STOCK_ROLES),
    *("value", "optional"),
)
THIRD = "third size"
"""A height or a depth beside a width and a length. One of the three may be the thickness."""
_ALIASES = {
    **{"height": "length", "label": "name", "rotation": "rotate", "price": "cost", "priority": "value"},
    **dict.fromkeys(("copies", "qty", "count"), "quantity"),
}


def checked_roles(named: Mapping[str, str]) -> dict[str, str]:
    roles = {}
    for given, header in named.items():
        role = folded(given).removeprefix(STOCK_PREFIX)
        if _ALIASES.get(role, role) not in ROLES:
            raise InputError(
                f"{shown(role)} is not a role; the roles are {', '.join(ROLES)}", option="columns"
            )
        roles[folded(given).removesuffix(role) + _ALIASES.get(role, role)] = header
    return roles


def column_name(header: Sequence[str], index: int) -> str:
    text = header[index].strip()
    if text and header.count(header[index]) == 1:
        return shown(text)
    return f"{index + 1} {shown(text) * bool(text)}".strip()


def way_to_name(header: Sequence[str], index: int) -> str:
    """What the `columns` option would call a column."""
    text = header[index].strip()
    plain = 0 < len(text) <= 40 and text.isprintable() and not text.isdecimal() and folded(text) != "none"
    return (
        text if plain and [folded(cell[:200]) for cell in header].count(folded(text)) == 1 else str(index + 1)
    )


def filled(sample: Sequence[Row], index: int) -> list[str]:
    return [text for _, cells in sample if index < len(cells) and (text := cells[index].strip())]


def choose_columns(
    header: list[str], sample: Sequence[Row], choices: Choices, tool: Tool, with_stock: bool
) -> dict[str, int]:
    """The index of the column for each role. Where two would do equally well, the user has to say."""
    named = choices.columns
    chosen = {
        role: column_named(header, role, text)
        for role, text in named.items()
        if folded(text) not in ("", "none")
    }
    if len(set(chosen.values())) < len(chosen):
        raise InputError("one column is given two roles", option="columns")
    chosen |= {
        role: at for role, at in tool.columns.items() if role not in named and at not in chosen.values()
    }
    found = meanings(header)
    of_stock = choices.stock or about_stock(found)
    candidates: dict[str, list[tuple[int, int]]] = {}
    for index, one in enumerate(found):
        role, rank = _in_the_light_of(filled(sample, index), header[index], one, of_stock)
        if choices.lengths_only and (role == "size" or value_of(header[index]) in known("section")):
            # A bar's size is its cross-section, which tells materials apart as a thickness does.
            has_material = "material" in named or any(other.role == "material" for other in found)
            role, rank = "thickness" if has_material else "material", LAST_RESORT
        wanted = (role not in STOCK_ROLES or of_stock or with_stock) and not (role == "group" and of_stock)
        if role and wanted and role not in named and role not in chosen and index not in chosen.values():
            candidates.setdefault(role, []).append((rank, index))
    _settle_heights(candidates, chosen, named)
    doubts = []
    for role, ranked in candidates.items():
        rank, index = min(ranked)
        best = [other for other_rank, other in ranked if other_rank == rank]
        chosen[role] = index
        choice = choices.naming(role, way_to_name(header, index))
        if len(best) > 1 and role in STOCK_ROLES and not (of_stock or choices.mixed):
            del chosen[role]
        elif len(best) > 1 and role not in ("name", "size", "type", "group", "bar", THIRD):
            rivals = " and ".join(column_name(header, other) for other in best[:6])
            ways = tuple(choices.naming(role, way_to_name(header, other)) for other in best[:6])
            cause = f"columns {rivals} could each be the {role}"
            doubts.append(
                Fault(cause, option="columns", choices=ways, advice=": choose one, as in {choices}")
            )
        elif role == "quantity" and rank > LAST_RESORT:
            cause = f"column {column_name(header, index)} could be the quantity or a part's number"
            ways = choice, choices.naming(role, "none")
            doubts.append(Fault(cause, option="columns", choices=ways, advice=": give {choices}"))
    refuse(doubts)
    paired = "size" in chosen and ("size" in named or not chosen.keys() >= {"width", "length"})
    for role in ("width", "length", THIRD) if paired else ("size",):
        chosen.pop(role, None)
    for side in () if paired else ("width", "length")[choices.lengths_only and choices.mixed :]:
        if side not in chosen:
            advice = f": give {{}} {choices.naming(side, 'HEADER')}"
            raise InputError(f"no column is left for the {side}", option="columns", advice=advice)
    if "cost" in chosen:
        chosen.pop("cost" if "rate" in named else "rate", None)
    if not of_stock:
        free = {at: filled(sample, at) for at, one in enumerate(found) if not one.role}
        edges = edge_columns(header, {at: free[at] for at in free if at not in chosen.values()}, chosen)
        chosen = {role: at for role, at in edges.items() if role not in named} | chosen
    return {role: chosen[role] for role in (*ROLES, THIRD) if role in chosen}


def about_stock(found: Sequence[Meaning]) -> bool:
    """Whether a header gives no sizes but those of sheets."""
    sizes = [one.of_stock for one in found if one.role in ("width", "length", "height", "size")]
    return bool(sizes) and all(sizes)


def _in_the_light_of(values: list[str], text: str, one: Meaning, of_stock: bool) -> tuple[str | None, int]:
    """A column's role and rank, where its header alone does not tell."""
    numbers = 2 * sum(map(is_number, values)) > len(values)
    key, words = value_of(text), set(words_of(text[:200]))
    answers = {value_of(value) for value in values} <= known("yes", "no") | {"x", "✓", "✔", "-"}
    if one.grain and values and (answers or not any(re.search(r"\d", value) for value in values)):
        return "grain", PLAIN  # Such as "Along grain", above yes and no.
    if (
        one.role == "rotate"
        and values
        and all(re.fullmatch("[LW](,[LW])*|N(,N)*", value) for value in values)
    ):
        return "grain" if re.search("[LW]", "".join(values)) else one.role, one.rank
    if one.role == "bar" and not (answers or of_stock):
        return None, one.rank
    if one.role == "group" and values and answers and not numbers:
        return "grain", LAST_RESORT  # "Grain match" may just say whether the grain matters.
    if numbers and key in known("perhaps_quantity") and "#" not in text:
        return "quantity", LAST_RESORT + (key != "nombre")
    if one.role is None and words & known("stock") and words <= known("stock", "sheet") | {"in"}:
        if of_stock and (numbers or not values):
            return "quantity", LAST_RESORT
        if not numbers and not {value_of(value) for value in values} <= known("yes", "no"):
            return "material", LAST_RESORT
    if of_stock and one.role is None and words and words <= known("sheet"):
        return ("quantity" if numbers and key.endswith("s") else "name"), LAST_RESORT
    if one.role in ("thickness", "quantity") and meaning(text[:200]).role is None and not numbers:
        return None, one.rank  # A short form of some language, which must have meant something else.
    if one.of_stock and not of_stock and one.role not in ("material", "thickness"):
        return None, one.rank
    return one.role, one.rank


def _settle_heights(
    candidates: dict[str, list[tuple[int, int]]], chosen: Mapping[str, int], named: Mapping[str, str]
) -> None:
    """A height is a length, unless a length as good stands beside it. Then it is a third size, as a depth is."""
    heights, depths = candidates.pop("height", []), candidates.pop("depth", [])
    lengths = candidates.get("length", [])
    rivalry = heights and lengths and min(heights)[0] == min(lengths)[0]
    free = not {"thickness", "width", "length"} & {*named, *chosen} and "thickness" not in candidates
    if free and rivalry:
        candidates[THIRD] = heights
        return
    if heights and "length" not in named and "length" not in chosen:
        candidates["length"] = lengths + heights
    if free and depths:
        candidates[THIRD] = depths


def column_named(header: list[str], role: str, text: str) -> int:
    matches = [index for index, cell in enumerate(header) if folded(cell[:200]) == folded(text)]
    if len(matches) == 1:
        return matches[0]
    if text.isdecimal() and len(text) < 9 and 1 <= int(text) <= len(header):
        return int(text) - 1
    cause = "several columns are named" if matches else "there is no column"
    raise InputError(
        f"for the {role}, {cause} {shown(text)}. "
        f"Give a number from 1 to {len(header)}" + (f", or one of {listing(header)}" if any(header) else ""),
        option="columns",
    )
