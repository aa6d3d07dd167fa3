"""Squeezes a guillotine layout into a smaller container, by ruin and recreate on its cut tree."""

import numpy as np

from benders.guillotine.layouts.rebuilding import FRAME, NONE, ROOT, Tree, Workshop, rebuild
from benders.model.geometry import split_apart
from benders.model.question import HEIGHT, KIND, WIDTH, Layout, Question, X, Y
from preprocess.shapes import Ints, Shapes

SECONDS_PER_WORK = 2.8e-9
SECONDS_PER_PIECE = 1e-5
"""For building the tree, or reading it back."""
WEIGHT_KEPT = 0.9


class Squeeze:
    """One attempt at one question. Pieces of the start that stick out of the container begin as absent."""

    def __init__(self, question: Question, start: Layout, random: np.random.Generator) -> None:
        items, shapes = question.items, question.shapes()
        inside = start[
            (start[:, X] + start[:, WIDTH] <= question.width)
            & (start[:, Y] + start[:, HEIGHT] <= question.height)
        ]
        absent = np.repeat(
            np.arange(items.kinds), items.copies - np.bincount(inside[:, KIND], minlength=items.kinds)
        )
        first_shape = np.searchsorted(shapes.kind, np.arange(items.kinds + 1))
        nodes = _nodes(question, shapes, first_shape, inside, int(random.integers(2)))
        room = len(nodes) + 4 * items.pieces
        tree, trial = (
            Tree(np.zeros((room, 5), np.int64), np.zeros(items.pieces, np.int64), np.zeros(2, np.int64))
            for _ in range(2)
        )
        tree.nodes[: len(nodes)], tree.absent[: len(absent)], tree.counts[:] = (
            nodes,
            absent,
            (len(nodes), len(absent)),
        )
        area = (items.width * items.height).astype(np.float64)
        self._mean_area = float(area @ items.copies) / items.pieces
        self._shop = Workshop(
            np.column_stack((shapes.width, shapes.height)),
            shapes.kind,
            first_shape,
            area,
            area.copy(),
            tree,
            trial,
            np.zeros(room, np.int64),
            np.zeros(room, np.int64),
            np.zeros(room + 1, np.int64),
            np.zeros(items.pieces),
            random.integers(2**62, size=1),
        )

    def advance(self, work: int, heat: float) -> tuple[Layout | None, float]:
        """The layout once every piece is in, and the cost in nominal seconds. Heat is in mean pieces' areas."""
        shop = self._shop
        cost = 1e-4 + rebuild(shop, heat * self._mean_area, work) * SECONDS_PER_WORK
        shop.weight[:] = shop.area + (shop.weight - shop.area) * WEIGHT_KEPT
        if shop.tree.counts[1]:
            return None, cost
        return self._layout(), cost + 3e-4 + 2 * SECONDS_PER_PIECE * len(shop.keys)

    def _layout(self) -> Layout:
        """Every node shrinks to its contents, so the layout may be smaller than was asked."""
        shop = self._shop
        nodes, sides = shop.tree.nodes[: shop.tree.counts[0]].tolist(), shop.sides.tolist()
        sizes = [[0, 0] if node[-1] == NONE else list(sides[node[-1]]) for node in nodes]
        for at in range(len(nodes) - 1, ROOT, -1):
            parent, axis = nodes[at][0], 1 - nodes[at][1]
            sizes[parent][axis] += sizes[at][axis]
            sizes[parent][1 - axis] = max(sizes[parent][1 - axis], sizes[at][1 - axis])
        corners, rows = [[0, 0]], []
        for at, (parent, axis, _, _, shape) in enumerate(nodes[ROOT:], ROOT):
            corners.append(list(corners[parent]))
            corners[parent][1 - axis] += sizes[at][1 - axis]
            if shape != NONE:
                rows.append((shop.kind[shape], *corners[at], *sides[shape]))
                corners[at][axis] += sides[shape][axis]
        return np.array(rows, np.int64)


def _nodes(
    question: Question, shapes: Shapes, first_shape: Ints, layout: Layout, root_axis: int
) -> list[list[int]]:
    """The cut tree of a guillotine layout, as the kernel reads it."""
    shape = first_shape[layout[:, KIND]]
    shape += shapes.width[shape] != layout[:, WIDTH]
    boxes = np.column_stack((layout[:, X:], shape)).tolist()
    sides = question.width, question.height
    nodes = [
        [FRAME, 1 - root_axis, sides[root_axis], 0, NONE],
        [FRAME, root_axis, sides[1 - root_axis], 0, NONE],
    ]
    pending = [(ROOT, boxes)]
    while pending:
        parent, boxes = pending.pop()
        axis = nodes[parent][1]
        for group in split_apart(boxes, axis):
            length = max(box[axis] + box[axis + 2] for box in group) - group[0][axis]
            nodes[parent][3] += length
            if len(group) == 1:
                nodes.append([parent, 1 - axis, length, group[0][3 - axis], group[0][-1]])
            else:
                pending.append((len(nodes), group))
                nodes.append([parent, 1 - axis, length, 0, NONE])
    return nodes
