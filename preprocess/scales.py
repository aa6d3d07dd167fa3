"""The bound from conservative scales (Fekete and Schepers), with the row-pattern LP choosing them.

Give the shapes new heights, and the container the most new height that a column of true pieces can hold. Do the
same for widths. Items that fit still fit, so their new area is at most the new container's. This sees what rows
alone cannot: ten pieces do not fit where no more than three go in a row, and no more than three in a column.
"""

from collections.abc import Iterator

import numpy as np

from preprocess.knapsack import RowKnapsack, best_values
from preprocess.row_patterns import RowPatternLP, is_affordable
from preprocess.shapes import Ints, Shapes

MOST_STARTS = 4
ALTERNATIONS = 2
MOST_ROUNDS = 40
FINENESS = 2**12
Scales = tuple[Ints, Ints]
"""The new width and the new height of each shape."""


def _starting_scales(shapes: Shapes, height: int) -> Iterator[Ints]:
    """Heights rounded down to whole slots, where a column has as many slots as it holds of some large shape."""
    largest_first = np.argsort(-shapes.width.astype(float) * shapes.height, kind="stable")
    for slots in list(dict.fromkeys((height // shapes.height[largest_first]).tolist()))[:MOST_STARTS]:
        whole_slots = np.floor(shapes.height * ((slots + 1) / (height + 0.5))).clip(max=FINENESS)
        yield np.maximum(1, FINENESS * whole_slots.astype(np.int64))


def attempts_to_refute(shapes: Shapes, width: int, height: int) -> Iterator[tuple[Scales | None, float]]:
    """For each attempt: its scales if they show that the shapes cannot fit, and its cost in nominal seconds.

    Every kind needs a shape. From each start, the LP fits new widths to the new heights, and then the reverse.
    """
    sides = [(shapes, width), (shapes.transposed(), height)]
    if not all(is_affordable(*side) for side in sides):
        return
    for first in (0, 1):
        for scale in _starting_scales(sides[first][0], sides[1 - first][1]):
            for turn in range(first, first + ALTERNATIONS):
                (rows, length), columns = sides[turn % 2], sides[1 - turn % 2]
                capacity = int(best_values(RowKnapsack.of(*columns), scale)[-1])
                lp, rounds = RowPatternLP(rows._replace(height=scale), length), 0
                while not lp.solved and rounds < MOST_ROUNDS:
                    lp.improve()
                    rounds += 1
                scales = (scale, lp.prices.per_row) if turn % 2 else (lp.prices.per_row, scale)
                yield scales if lp.prices.bound > capacity else None, (rounds + 3) * lp.cost_per_round
                scale = np.maximum(1, lp.prices.per_row // FINENESS)
