"""The page's tables: the parts, the rolls that were compared, and the cuts in order."""

from collections import Counter
from collections.abc import Iterable, Iterator
from html import escape

from benders.model.problems import Pallet, label
from benders.model.result import Cut, Result
from benders.model.sizes import Size, size_text
from benders.plans import wording
from benders.plans.drawing import colour

Corners = tuple[Size, Size, Size, Size]


def _table(
    title: str, kind: str, headers: Iterable[str], rows: Iterable[str], lead: str = ""
) -> Iterator[str]:
    yield f"<h2>{title}</h2>" + (f'<p class="lead">{lead}</p>' if lead else "")
    yield f'<table class="{kind}"><thead><tr>{"".join(f"<th>{text}</th>" for text in headers)}</tr></thead><tbody>'
    yield from rows
    yield "</tbody></table>"


def _row(attribute: str, *cells: object) -> str:
    return f"<tr {attribute}><td>{'</td><td>'.join(map(str, cells))}</td></tr>"


def _text(name: str) -> str:
    return escape(wording.printable(name))


def parts(result: Result) -> Iterator[str]:
    posed, unit = result.posed, result.unit
    turned = Counter(placed.index for placed in result.placements if placed.rotated)
    listed: Iterable[tuple[str, str, Size, Size, int, object]]
    if isinstance(posed, Pallet):
        width, height = posed.box
        listed = [
            (colour(result, 0), "Box, as given", width, height, len(result.placements) - turned[0], "–"),
            (colour(result, 0, True), "Box, turned", height, width, turned[0], turned[0] or "–"),
        ]
    else:
        listed = (
            (
                colour(result, at),
                label(i, at),
                i.width,
                i.height,
                i.copies,
                (turned[at] or "–") if i.rotatable else "may not",
            )
            for at, i in enumerate(posed.items)
        )
    rows = (
        _row(
            f'data-part="{at}"',
            f'<i style="background:{fill}"></i>{at + 1}',
            _text(name),
            size_text(width, unit),
            size_text(height, unit),
            *counts,
        )
        for at, (fill, name, width, height, *counts) in enumerate(listed)
    )
    in_unit = f" ({unit})" if unit else ""
    return _table(
        "Parts", "parts", ("#", "Part", f"Width{in_unit}", f"Height{in_unit}", "Copies", "Turned"), rows
    )


def rolls(result: Result) -> Iterator[str]:
    if result.rolls:
        rows = (
            _row("", wording.length(r.width, result.unit), wording.roll_outcome(r, result))
            for r in result.rolls
        )
        yield from _table("Rolls compared", "rolls", ("Width", "Outcome"), rows)


def cuts(result: Result) -> Iterator[str]:
    if not result.cuts:
        return
    unit, kerf = result.unit, result.posed.kerf
    names = {(p.x, p.y, p.x + p.width, p.y + p.height): p.item for p in result.placements}
    rows = (
        _row(
            f'data-cut="{number}"',
            number,
            cut.stage,
            wording.sides(cut.piece.width, cut.piece.height, unit, with_unit=False)
            + f" <small>at {size_text(cut.piece.x, unit)}, {size_text(cut.piece.y, unit)}</small>",
            _instruction(cut, kerf, unit),
            _text(", ".join([names[half] for half in _halves(cut, kerf) if half in names])),
        )
        for number, cut in enumerate(result.cuts, 1)
    )
    lead = "Measure from the edge of the piece being cut, with the strip upright."
    if kerf:
        lead += f" The blade takes {wording.length(kerf, unit)} beyond the mark."
    yield from _table("Cuts, in order", "cuts", ("Step", "Stage", "Piece", "Cut", "Frees"), rows, lead)


def _instruction(cut: Cut, kerf: Size, unit: str | None) -> str:
    start, edge = (cut.piece.x, "left") if cut.direction == "vertical" else (cut.piece.y, "bottom")
    if cut.position <= start:  # The waste is no wider than the blade.
        return f"{cut.direction}, shave <b>{size_text(cut.position + kerf - start, unit)}</b> off the {edge}"
    return f"{cut.direction}, <b>{size_text(cut.position - start, unit)}</b> from the {edge}"


def _halves(cut: Cut, kerf: Size) -> tuple[Corners, Corners]:
    piece, near, far = cut.piece, cut.position, cut.position + kerf
    right, top = piece.x + piece.width, piece.y + piece.height
    if cut.direction == "vertical":
        return (piece.x, piece.y, near, top), (far, piece.y, right, top)
    return (piece.x, piece.y, right, near), (piece.x, far, right, top)
