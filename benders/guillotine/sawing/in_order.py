"""From placements to the saw's cuts, in the user's own sizes."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache

from benders.guillotine.sawing.cut_tree import cut_tree
from benders.model.errors import SolverError
from benders.model.result import Cut, Piece, Placement
from benders.model.sizes import Size, common_denominator, simplest


def cuts_for(placements: Sequence[Placement], width: Size, height: Size, kerf: Size) -> tuple[Cut, ...]:
    """Every cut that it takes to free the placements from a sheet, those that only trim waste included.

    The parts and the sheet grow by one kerf, up and to the right. A line between grown pieces is then the far side
    of the blade. Where the waste is thinner than the blade, the blade overhangs the piece's edge.
    """
    sizes = [size for p in placements for size in (p.x, p.y, p.width, p.height)]
    scale = common_denominator([*sizes, width, height, kerf])
    whole = [size.numerator * (scale // size.denominator) for size in sizes]
    blade = int(kerf * scale)
    boxes = [
        (x, y, w + blade, h + blade) for x, y, w, h in zip(*(whole[at::4] for at in range(4)), strict=True)
    ]
    splits = cut_tree(boxes, (0, 0, int(width * scale) + blade, int(height * scale) + blade))
    if splits is None:
        raise SolverError("the layout cannot be cut with edge-to-edge cuts")
    true = int if scale == 1 else cache(lambda units: simplest(Fraction(units, scale)))
    return tuple(
        Cut(
            Piece(true(left), true(bottom), true(right - left - blade), true(top - bottom - blade)),
            "horizontal" if axis else "vertical",
            true(at - blade),
            stage,
        )
        for (left, bottom, right, top), axis, at, stage in splits
    )
