"""Columns of words: yes and no, and the way of the grain."""

from collections.abc import Sequence
from typing import TypeVar

from benders.reading.cutlists.cells import Column
from benders.reading.cutlists.vocabulary import known, value_of
from benders.reading.job import Faults, shown

Value = TypeVar("Value")
_TICKS = frozenset("x✓✔☑√")
_CROSSES = frozenset("-–☐✗✘")


def flags(rows: Sequence[int], column: Column, ignore: str, faults: Faults) -> list[bool | None]:
    """Yes, no, or None for a blank. In a column of ticks, a blank is a no. `ignore` is the option to suggest."""
    keys = {text: value_of(text) for text in set(column.cells)}
    yes, no = known("yes") | _TICKS, known("no") | _CROSSES
    said: dict[str, bool | None] = {text: key in yes for text, key in keys.items() if key in yes or key in no}
    said[""] = False if _TICKS.intersection(keys.values()) else None
    return _looked_up(rows, column, said, f"is neither yes nor no ({ignore} ignores it)", faults)


def grains(rows: Sequence[int], column: Column, ignore: str, faults: Faults) -> list[str | None]:
    """The side that each row's grain runs along, if it has any."""
    ways = (
        (known("no", "any") | _CROSSES | {""}, None),
        (known("yes", "along") | _TICKS, "length"),
        (known("across"), "width"),
    )
    said = {text: side for text in set(column.cells) for names, side in ways if _grain_word(text) in names}
    cause = f"is not a grain: write length, width or none ({ignore} ignores it)"
    return _looked_up(rows, column, said, cause, faults)


def _looked_up(
    rows: Sequence[int], column: Column, said: dict[str, Value], cause: str, faults: Faults
) -> list[Value | None]:
    for row, text in zip(rows, column.cells, strict=True) if said.keys() < {*said, *column.cells} else ():
        if text not in said:
            faults.add(row, f"{shown(text)} {cause}", column.title)
    return list(map(said.get, column.cells))


def _grain_word(text: str) -> str:
    if len(set(copies := text.split(","))) == 1 and not text[:1].isdigit():  # One for each copy: L,L,L.
        text = copies[0]
    return (
        value_of(text)
        .removeprefix("grain ")
        .removeprefix("along ")
        .removeprefix("the ")
        .removesuffix(" grain")
    )
