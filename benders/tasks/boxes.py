"""A file of boxes: a load for each, within one time limit."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from benders.model.errors import InputError, Note, located, refuse
from benders.model.pallet import Pallet
from benders.model.result import Result
from benders.plans.load.table import BoxRow
from benders.problems.attempts import Attempts
from benders.problems.load.faces import ONE_LAYER
from benders.problems.settings import Settings
from benders.reading.boxes import read_boxes
from benders.reading.job import Choices
from benders.reading.lengths import Length
from benders.saved.source import Source, name_of
from benders.tasks.pallet import PalletRequest, deck_of, posed, shared_keywords, weight_of

FIRST_LOOK_SECONDS = 0.2
SEARCH_SHARE, MOST_FOR_ONE = 0.9, 0.05
"""Of the time limit: for all searches, and for one box of many."""


def rows_for(
    request: PalletRequest, source: Source, choices: Choices, columns: Mapping[str, str]
) -> tuple[list[BoxRow], list[str]]:
    """A box that is too tall or too heavy keeps its row, with the reason. If all are, that is an error."""
    boxes, unit, notes = read_boxes(source, choices, columns)
    # Options mean what they do for a single box: bare numbers are in the pallet's unit, if it has one.
    deck_unit = deck_of(request.pallet)[0].unit
    given, unit = unit, choices.unit or deck_unit or unit
    if given and given != unit:
        notes.append(f"Converted {given} to {unit}, the pallet's unit.")
    shared, limit = shared_keywords(request, unit), weight_of(request, "max_weight")
    if limit and not (weight_of(request, "box_weight") or any(box.weight for box in boxes)):
        cause = "the weight limit needs the boxes' weights"
        advice = ": add a Weight column, or {}"
        raise InputError(cause, file=name_of(source), option="box_weight", advice=advice)
    weight_unit = next((box.weight.unit for box in boxes if box.weight and box.weight.unit), None)
    if limit and weight_unit and not limit.unit:
        request = replace(request, max_weight=f"{request.max_weight} {weight_unit}")
        notes.append(Note.of(f"The weight limit is taken as {weight_unit}, like the boxes' weights."))
    is_load, rows = bool(limit or shared.get("max_height")), []
    notes += [ONE_LAYER] * (not is_load)
    for box in boxes:
        sides = [Length(side, given).to(unit) for side in box.sides]
        row = BoxRow(box.row, box.name, tuple(sides), unit)
        asked = replace(request, order=box.order) if box.order and is_load else request
        try:
            rows.append(row._replace(pallet=posed(shared, sides, asked, box.weight)))
        except InputError as error:
            rows.append(row._replace(fault=error.faults[0]))
    if not any(row.pallet for row in rows):
        faults = [row.fault for row in rows if row.fault]
        if len(set(faults)) == 1 < len(faults):
            refuse(faults[:1])
        with located(file=name_of(source)):
            refuse([replace(fault, row=row.row) for row, fault in zip(rows, faults, strict=True)])
    return rows, notes


def solved(
    rows: Sequence[BoxRow], settings: Settings, began: float, tell: Callable[[int], None]
) -> list[BoxRow]:
    """Each box gets a short look, and then those left unproven share the rest. `tell` hears how many are settled."""
    results: dict[Pallet, Result] = {}
    waiting = pallets = list(dict.fromkeys(row.pallet for row in rows if row.pallet))
    attempts = Attempts(settings, began + SEARCH_SHARE * settings.time_limit)
    for most in (FIRST_LOOK_SECONDS, settings.time_limit * max(MOST_FOR_ONE, 1 / len(pallets))):
        for done, pallet in enumerate(waiting):
            earlier, seconds = results.get(pallet), min(most, attempts.seconds_left / (len(waiting) - done))
            if earlier is None or (seconds > earlier.seconds and not settings.is_stopped):
                results[pallet] = attempts.solve(pallet, seconds, earlier)
            tell(len(results))
        waiting = [pallet for pallet in pallets if results[pallet].status != "optimal"]
    return [row._replace(result=results[row.pallet]) if row.pallet else row for row in rows]
