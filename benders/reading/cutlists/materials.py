"""Picks one material from a cut list. Two thicknesses of one material are two materials."""

from collections import Counter
from collections.abc import Sequence

from benders.model.errors import InputError
from benders.reading.cutlists.vocabulary import folded
from benders.reading.job import counted, shown
from benders.reading.lengths import parse_length

_MOST_NAMED = 30


def _thickness(text: str) -> object:
    """The same for 18, 18.0 and 18 mm."""
    try:
        return parse_length(text.lstrip("~").replace(",", "."), ".").to("mm" if "m" in text else None)
    except InputError:
        return folded(text)


def _key(label: str) -> str:
    return folded(label).replace(" ", "")


def _labels(materials: Sequence[str], thicknesses: Sequence[str]) -> list[str]:
    """What each row is cut from. The thickness is part of that only where one material comes in several."""
    pairs = dict.fromkeys(zip(materials, thicknesses, strict=True))
    names: dict[str, str] = {}
    kinds: dict[str, dict[object, str]] = {}
    for material, thickness in pairs:
        name = names.setdefault(_key(material), material)
        if thickness:
            kinds.setdefault(name, {}).setdefault(_thickness(thickness), thickness)
    labels = {}
    for material, thickness in pairs:
        name = names[_key(material)]
        several = thickness and len(kinds[name]) > 1
        labels[material, thickness] = (
            f"{name} {kinds[name][_thickness(thickness)]}".strip() if several else name
        )
    return [labels[pair] for pair in zip(materials, thicknesses, strict=True)]


def choose_material(
    place: str, materials: Sequence[str], thicknesses: Sequence[str], wanted: str | None
) -> tuple[list[bool], str]:
    """Which rows to keep, and the name of their material. Rows that name none join the only one named."""
    labels = _labels(materials, thicknesses)
    rows = Counter(labels)
    named = [label for label in rows if label]
    matches = named
    if wanted is not None:
        matches = [label for label in rows if _key(label) == _key(wanted)]
    if len(named) <= 1 and (wanted is None or matches == named != []):
        return [True] * len(labels), "".join(named)
    if wanted is not None and matches:
        return [label == matches[0] for label in labels], matches[0]
    if not named:
        raise InputError(f"{place}: no row names a material, so --material has nothing to choose from")
    found = ", ".join(
        f"{label[:100]!r} ({counted(n, 'row')})" for label, n in list(rows.items())[:_MOST_NAMED]
    )
    found += f" and {len(rows) - _MOST_NAMED:,} more" if len(rows) > _MOST_NAMED else ""
    if wanted is not None:
        raise InputError(f"{place}: --material {shown(wanted)} is not among the materials: {found}")
    by_thickness = not set(named) <= set(materials)
    raise InputError(
        f"{place}: the parts are of several materials{' or thicknesses' * by_thickness}: {found}. "
        f"Choose one, as in --material {named[0][:100]!r}, or cut them all from one with --column material=none"
        + " --column thickness=none"
        * by_thickness
    )
