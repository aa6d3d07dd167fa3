"""What the terminal says of a result."""

from collections.abc import Iterator, Sequence

from benders.model.problems import Sheets
from benders.model.result import Result
from benders.model.sizes import Size
from benders.plans import buying, wording
from benders.plans.patterns import patterns, sheets_text

MOST_LEFTOVERS, MOST_UNPLACED = 5, 20

_STATISTICS = {
    "candidates_checked": "candidates checked",
    "cuts_added": "cuts added",
    "master_seconds": "seconds in the master",
    "slave_seconds": "seconds in the slave",
}


def summary(result: Result, written: Sequence[str], interrupted: bool) -> Iterator[str]:
    yield wording.headline(result) + "."
    if isinstance(result.posed, Sheets):
        yield from _purchases(result, result.posed)
    yield wording.verdict(result)
    yield ""
    took = f"{result.seconds:.1f} s" + (", stopped by Ctrl-C" if interrupted else "")
    rows = [("Job", wording.terms(result))]
    rows += [
        (f"Roll {wording.length(r.width, result.unit)}", wording.roll_outcome(r, result))
        for r in result.rolls
    ]
    if result.stages:
        rows.append(("Stages", str(result.stages)))
    rows += wording.usage(result)
    if isinstance(result.posed, Sheets):
        rows += _sheet_rows(result, result.posed)
    rows += [("Time", took), *(("Wrote", path) for path in written)]
    column = max(len(caption) for caption, _ in rows)
    yield from (f"  {caption:{column}}  {text}" for caption, text in rows)
    closing = list(result.notes)
    if result.placements and not written:
        closing.append("For the layout, add -o plan.html (or .svg, .dxf, .csv, .json).")
    if closing:
        yield from ("", *closing)


def _purchases(result: Result, posed: Sheets) -> Iterator[str]:
    listed = buying.purchases(result, posed)
    digits = max((len(f"{len(purchase.numbers):,}") for purchase in listed), default=0)
    for sheet, stock, numbers in listed:
        said = f"  {len(numbers):{digits},} × {wording.sheet_text(sheet, result)}"
        yield said if stock.cost is None else f"{said}, at {wording.money(stock.cost)}"


def _sheet_rows(result: Result, posed: Sheets) -> Iterator[tuple[str, str]]:
    def sized(width: Size, height: Size, material: str | None) -> str:
        return wording.of_material(wording.sides(width, height, result.unit), material)

    kept = [
        f"{len(numbers):,} × {sized(width, height, material)}, from {sheets_text(numbers)}"
        for width, height, material, numbers in buying.leftovers(result)
    ]
    unplaced = [
        f"{row.copies:,} × {row.item}: {sized(item.width, item.height, item.material)}"
        for row in result.unplaced
        for item in [posed.items[row.index]]
    ]
    if result.sheets:
        yield from _listed("Leftovers", kept or ["none worth keeping"], MOST_LEFTOVERS)
    yield from _listed("Unplaced", unplaced, MOST_UNPLACED)
    if len(result.sheets) > 1:
        yield "Layouts", f"{len(patterns(result)):,} different"
    if grain := buying.grain(posed):
        yield "Grain", grain


def _listed(caption: str, lines: list[str], most: int) -> Iterator[tuple[str, str]]:
    if len(lines) > most + 1:
        lines = [*lines[:most], f"and {len(lines) - most:,} more, which the page lists"]
    return ((caption * (not at), line) for at, line in enumerate(lines))


def search_report(result: Result) -> Iterator[str]:
    """For --verbose."""
    yield f"{result.seconds:7.1f} s  {result.status}: {wording.headline(result)}"
    yield f"method: {result.method}"
    for what, engine in (("layout", result.layout_engine), ("bound", result.bound_engine)):
        if engine:
            yield f"{what} by: {engine}"
    for key, amount in (dict.fromkeys(_STATISTICS, 0) | dict(result.statistics)).items():
        yield f"{_STATISTICS.get(key) or key.replace('_', ' ')}: {amount:,}"
