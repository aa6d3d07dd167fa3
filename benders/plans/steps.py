"""One layout's cuts as steps at the saw. The page, the SVG and the DXF number them alike."""

from collections.abc import Sequence
from typing import NamedTuple

from benders.model.result import Cut, Result
from benders.model.sizes import Size

MOST_CUTS_ONE_BY_ONE = 30
"""On a sheet with more, cuts that follow one another at one setting of the fence are one step."""

Corners = tuple[Size, Size, Size, Size]


class Step(NamedTuple):
    cuts: list[Cut]
    stage: int
    """Counted from the trim, which is stage 0."""


def steps(result: Result) -> list[Step]:
    cuts, kerf = result.cuts or (), result.posed.kerf
    listed = [Step(list(cuts[:4]), 0)] if _begins_with_trim(result, cuts) else []
    rest = cuts[4:] if listed else cuts
    earlier = rest[0].stage - 1 if rest else 0
    folded = result.sheets and len(rest) > MOST_CUTS_ONE_BY_ONE
    for before, cut in zip((None, *rest), rest, strict=False):
        if folded and before and _repeats(cut, before, kerf):
            listed[-1].cuts.append(cut)
        else:
            listed.append(Step([cut], cut.stage - earlier))
    return listed


def distance(cut: Cut) -> Size:
    """From the piece's left or bottom edge to the near side of the blade."""
    return cut.position - (cut.piece.x if cut.direction == "vertical" else cut.piece.y)


def halves(cut: Cut, kerf: Size) -> tuple[Corners, Corners]:
    piece, near, far = cut.piece, cut.position, cut.position + kerf
    right, top = piece.x + piece.width, piece.y + piece.height
    if cut.direction == "vertical":
        return (piece.x, piece.y, near, top), (far, piece.y, right, top)
    return (piece.x, piece.y, right, near), (piece.x, far, right, top)


def _repeats(cut: Cut, before: Cut, kerf: Size) -> bool:
    return (
        cut.direction == before.direction
        and distance(cut) == distance(before)
        and (cut.piece.x, cut.piece.y) == halves(before, kerf)[1][:2]
    )


def _begins_with_trim(result: Result, cuts: Sequence[Cut]) -> bool:
    trim, kerf = result.posed.trim, result.posed.kerf
    sides = ("vertical", result.width or 0), ("horizontal", result.height or 0)
    edges = {(direction, at) for direction, side in sides for at in (trim - kerf, side - trim)}
    return trim > 0 and {(cut.direction, cut.position) for cut in cuts[:4]} == edges
