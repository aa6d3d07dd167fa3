"""Rearranges a layout so that it takes fewer cuts, and never more room or more stages."""

import sys
from dataclasses import dataclass, field

import numpy as np

from benders.guillotine.sawing.cut_tree import around, cut_tree, first_axes
from benders.model.geometry import Box, split_apart, stage_count
from benders.model.goals import Goal
from benders.model.question import Layout, X, boxes_of

MOST_PIECES = 5_000
"""Larger layouts are left as they are, for the sake of the time limit."""


@dataclass(slots=True)
class _Node:
    """Boxes that no cut parts, or slices that follow one another along an axis."""

    boxes: list[Box]
    axis: int
    slices: list["_Node"] = field(default_factory=list)
    size: tuple[int, int] = (0, 0)
    corner: tuple[int, int] = (0, 0)
    """Where it is to go."""
    origin: tuple[int, int] = (0, 0)
    """Where its boxes were."""


def clutter(goal: Goal, layout: Layout) -> int:
    """The effort of sawing a layout, for choosing between equally good ones."""
    if len(layout) > MOST_PIECES:
        return sys.maxsize
    question = goal.question(max(goal.score(layout), goal.lowest))
    tree = cut_tree(boxes_of(layout), (0, 0, question.width, question.height))
    return sys.maxsize if tree is None else tree.effort


def tidied(goal: Goal, layout: Layout) -> Layout:
    """The layout that is easiest to saw, of this one and its sorted forms."""
    forms = sorted_forms(layout)
    return min([*forms, layout], key=lambda form: clutter(goal, form)) if forms else layout


def sorted_forms(layout: Layout) -> list[Layout]:
    """The layout with its slices sorted, across and along, where that changes it and adds no stage."""
    if len(layout) > MOST_PIECES:
        return []
    rows = layout.tolist()
    boxes = [(*row[X:], row[0]) for row in rows]  # The kind rides along, in last place.
    forms = [_sorted_slices(boxes, axis) for axis in first_axes(boxes)]
    if len(forms) > 1 and (stages := stage_count(boxes)):  # One way may be deeper than the other.
        forms = [form for form in forms if (stage_count([row[X:] for row in form]) or 0) <= stages]
    rows.sort()
    return [np.array(form, np.int64) for form in forms if sorted(form) != rows]


def _sorted_slices(boxes: list[tuple[int, ...]], first_axis: int) -> list[list[int]]:
    """Close the gaps between sibling slices and put the longest first, so that their waste joins up."""
    nodes = [_Node(list(boxes), first_axis)]
    for node in nodes:
        if len(node.boxes) > 1 and len(groups := split_apart(node.boxes, node.axis)) > 1:
            node.slices = [_Node(group, 1 - node.axis) for group in groups]
            nodes += node.slices
    for node in reversed(nodes):
        if node.slices:
            axis = node.axis
            node.slices.sort(key=lambda part: (-part.size[1 - axis], -part.size[axis]))
            along, across = sum(part.size[axis] for part in node.slices), node.slices[0].size[1 - axis]
            node.size = (across, along) if axis else (along, across)
        else:
            left, bottom, right, top = around([box[:4] for box in node.boxes])
            node.origin, node.size = (left, bottom), (right - left, top - bottom)
    rows = []
    for node in nodes:
        x, y = node.corner
        if not node.slices:
            dx, dy = x - node.origin[0], y - node.origin[1]
            rows += [[kind, x + dx, y + dy, width, height] for x, y, width, height, kind in node.boxes]
        for part in node.slices:
            part.corner = x, y
            x, y = (x, y + part.size[1]) if node.axis else (x + part.size[0], y)
    return rows
