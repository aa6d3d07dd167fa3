"""Rearranges a guillotine layout so that it takes fewer cuts, and never more room."""

import sys
from dataclasses import dataclass, field

import numpy as np

from benders.guillotine.sawing.cut_tree import cut_tree, first_axes
from benders.model.geometry import Box, split_apart
from benders.model.goals import Goal
from benders.model.question import Layout, X

MOST_PIECES = 5_000
"""Larger layouts are left as they are, for the sake of the time limit."""


@dataclass(slots=True)
class _Node:
    """A box, or slices that follow one another along an axis."""

    boxes: list[Box]
    axis: int
    slices: list["_Node"] = field(default_factory=list)
    size: tuple[int, int] = (0, 0)
    corner: tuple[int, int] = (0, 0)


def clutter(goal: Goal, layout: Layout) -> int:
    """The number of cuts that a layout takes, for choosing between equally good ones."""
    if len(layout) > MOST_PIECES:
        return sys.maxsize
    question = goal.question(max(goal.score(layout), goal.lowest))
    splits = cut_tree(layout[:, X:].tolist(), (0, 0, question.width, question.height))
    return sys.maxsize if splits is None else len(splits)


def tidied(goal: Goal, layout: Layout) -> Layout:
    """The layout with the fewest cuts, of this one and its sorted forms."""
    if not 1 < len(layout) <= MOST_PIECES:
        return layout
    forms = [_sorted_slices(layout, axis) for axis in first_axes(layout[:, X:].tolist())]
    return min([*forms, layout], key=lambda form: clutter(goal, form))


def _sorted_slices(layout: Layout, first_axis: int) -> Layout:
    """Close the gaps between sibling slices and put the longest first, so that their waste joins up."""
    nodes = [_Node(np.roll(layout, -1, axis=1).tolist(), first_axis)]  # The kind rides along, in last place.
    for node in nodes:
        if len(node.boxes) > 1:
            groups = split_apart(node.boxes, node.axis)
            if len(groups) == 1:
                return layout
            node.slices = [_Node(group, 1 - node.axis) for group in groups]
            nodes += node.slices
    for node in reversed(nodes):
        if node.slices:
            axis = node.axis
            node.slices.sort(key=lambda part: (-part.size[1 - axis], -part.size[axis]))
            along, across = sum(part.size[axis] for part in node.slices), node.slices[0].size[1 - axis]
            node.size = (across, along) if axis else (along, across)
        else:
            node.size = node.boxes[0][2], node.boxes[0][3]
    rows = []
    for node in nodes:
        x, y = node.corner
        if not node.slices:
            rows.append((node.boxes[0][-1], x, y, *node.size))
        for part in node.slices:
            part.corner = x, y
            x, y = (x, y + part.size[1]) if node.axis else (x + part.size[0], y)
    return np.array(rows, np.int64)
