"""Makes a result's cuts one by one, as a saw would. Shares nothing with the code that plans them."""

from collections.abc import Iterator, Sequence

from benders.model.result import Cut, Placement
from benders.model.sizes import Size, in_whole_numbers


def replay_faults(
    cuts: Sequence[Cut], placements: Sequence[Placement], width: Size, height: Size, kerf: Size
) -> Iterator[tuple[str, Placement | None]]:
    """What goes wrong, and to which part. A part that ends as a piece of its own was crossed by no cut."""
    sizes = [width, height, kerf]
    for cut in cuts:
        sizes += cut.piece.x, cut.piece.y, cut.piece.width, cut.piece.height, cut.position
    for placed in placements:
        sizes += placed.x, placed.y, placed.width, placed.height
    whole = iter(in_whole_numbers(sizes)[1])
    sheet, blade = (0, 0, next(whole), next(whole)), next(whole)

    # The pieces on the table, each with the direction and the stage of the cut that made it.
    pieces = {sheet: ("", 0)}
    for number, (cut, x, y, w, h, near) in enumerate(zip(cuts, *[whole] * 5, strict=False), 1):
        made_by = pieces.pop((x, y, w, h), None)
        if made_by is None:
            yield f"cut {number} divides a piece that does not exist at that time", None
            return
        far = near + blade
        start, end = (x, x + w) if cut.direction == "vertical" else (y, y + h)
        if cut.direction not in ("vertical", "horizontal") or far <= start or near >= end:
            yield f"cut {number} misses its piece", None
            return
        if cut.stage != (stage := made_by[1] + (cut.direction != made_by[0])):
            yield f"cut {number} belongs to stage {stage}, not {cut.stage}", None
            return
        for low, high in ((start, near), (far, end)):
            if low < high:
                piece = (low, y, high - low, h) if cut.direction == "vertical" else (x, low, w, high - low)
                pieces[piece] = cut.direction, stage
    for placed, x, y, w, h in zip(placements, *[whole] * 4, strict=True):
        if pieces.pop((x, y, w, h), None) is None:
            crossing = next((n for n, cut in enumerate(cuts, 1) if _crosses(cut, placed, kerf)), None)
            yield (f"cut {crossing} crosses" if crossing else "the cuts do not free"), placed


def _crosses(cut: Cut, placed: Placement, kerf: Size) -> bool:
    piece = cut.piece
    left, right, bottom, top = piece.x, piece.x + piece.width, piece.y, piece.y + piece.height
    if cut.direction == "vertical":
        left, right = cut.position, cut.position + kerf
    else:
        bottom, top = cut.position, cut.position + kerf
    return (
        left < placed.x + placed.width
        and placed.x < right
        and bottom < placed.y + placed.height
        and placed.y < top
    )
