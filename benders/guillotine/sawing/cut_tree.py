"""The cuts that free the boxes of a guillotine layout, in the order in which to make them.

Everything here is in whole numbers and knows no kerf. Each cut makes one more piece, so the cheapest tree is the
one that leaves the waste in the fewest pieces.
"""

from collections.abc import Iterable, Sequence
from itertools import groupby

from benders.model.geometry import Box, split_apart

Region = tuple[int, int, int, int]
"""Left, bottom, right, top."""
Split = tuple[Region, int, int, int]
"""The region divided, the axis divided (0 for x), the coordinate, and the stage."""
_Slice = tuple[list[Box], Region]
"""Boxes, and the least region around them."""

MOST_BOXES_FOR_TWO_TREES = 10_000


def cut_tree(boxes: Sequence[Box], sheet: Region) -> list[Split] | None:
    """The cheaper of the trees that start across and along the sheet; None if the layout is not guillotine."""
    if not boxes:
        return []
    best = None
    for axis in first_axes(boxes):
        splits = _splits(list(boxes), sheet, axis)
        if splits is None or len(boxes) > MOST_BOXES_FOR_TWO_TREES:
            return splits
        if best is None or cost(splits) < cost(best):
            best = splits
    return best


def cost(splits: Sequence[Split]) -> tuple[int, int]:
    """The number of cuts, then of stages."""
    return len(splits), max((split[3] for split in splits), default=0)


def first_axes(boxes: Sequence[Box]) -> Iterable[int]:
    """The axes that a first cut between the boxes can divide."""
    return (axis for axis in (1, 0) if len(boxes) == 1 or len(split_apart(boxes, axis)) > 1)


def _slice(boxes: list[Box]) -> _Slice:
    left, bottom, width, height = boxes[0]
    right, top = left + width, bottom + height
    for x, y, width, height in boxes[1:]:
        if x < left:
            left = x
        if y < bottom:
            bottom = y
        if x + width > right:
            right = x + width
        if y + height > top:
            top = y + height
    return boxes, (left, bottom, right, top)


def _runs(slices: list[_Slice], axis: int) -> list[_Slice]:
    """Neighbours that span the same range stay together, so that one cut trims them all."""
    across = 1 - axis
    start, end = min(part[1][across] for part in slices), max(part[1][across + 2] for part in slices)
    runs = []
    for span, same in groupby(slices, key=lambda part: part[1][across::2]):
        run = list(same)
        if len(run) == 1 or span == (start, end):
            runs += run
        else:
            runs.append(([box for part in run for box in part[0]], run[0][1][:2] + run[-1][1][2:]))
    return runs


def _splits(boxes: list[Box], sheet: Region, first_axis: int) -> list[Split] | None:
    """Depth first: a piece is sawn into all its slices, and each slice is finished before the next is taken up."""
    splits: list[Split] = []
    # A piece, what it holds, the axis on which to slice it, and the axis and stage of the cut that made it.
    pending = [(sheet, _slice(boxes), first_axis, -1, 0)]
    while pending:
        piece, (boxes, around), axis, last_axis, stage = pending.pop()
        if len(boxes) == 1:
            slices = [(boxes, around)]
        else:
            groups = split_apart(boxes, axis)
            if len(groups) == 1:
                axis = 1 - axis
                groups = split_apart(boxes, axis)
                if len(groups) == 1:
                    return None
            slices = _runs([_slice(group) for group in groups], axis)
        # Trimming the sides first never costs more: the outermost box needs that cut in any case.
        inner = []
        for direction, parts in ((1 - axis, [(boxes, around)]), (axis, slices)):
            for part in parts:
                low, high = part[1][direction::2]
                for at in (low, high):
                    kept = piece
                    if piece[direction] < at < piece[direction + 2]:
                        stage += direction != last_axis
                        last_axis = direction
                        splits.append((piece, direction, at, stage))
                        left, bottom, right, top = piece
                        kept = (left, bottom, right, at) if direction else (left, bottom, at, top)
                        piece = (left, at, right, top) if direction else (at, bottom, right, top)
                if direction != axis:
                    piece = kept
                elif len(part[0]) > 1 or kept != part[1]:
                    inner.append((kept, part, 1 - axis, last_axis, stage))
        pending += reversed(inner)
    return splits
