"""A layout as a list of full-width shelves, which can be stacked in any order."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from benders.model.question import HEIGHT, WIDTH, Layout, Y


@dataclass(frozen=True, eq=False, slots=True)
class Shelf:
    rows: Layout
    """Its pieces, from its own floor."""
    height: int
    area: float


def split_into_shelves(layout: Layout) -> list[Shelf]:
    """Cut wherever a line across the whole width meets no piece."""
    rows = layout[np.argsort(layout[:, Y], kind="stable")]
    reach = np.maximum.accumulate(rows[:, Y] + rows[:, HEIGHT])
    starts = np.flatnonzero(np.append(True, rows[1:, Y] >= reach[:-1]))
    ends, floors = np.append(starts[1:], len(rows)), rows[starts, Y]
    rows[:, Y] -= np.repeat(floors, ends - starts)
    areas = np.add.reduceat(rows[:, WIDTH] * rows[:, HEIGHT].astype(np.float64), starts)
    columns = (column.tolist() for column in (starts, ends, reach[ends - 1] - floors, areas))
    return [Shelf(rows[start:end], height, area) for start, end, height, area in zip(*columns, strict=True)]


def stacked(shelves: Sequence[Shelf]) -> Layout:
    layout = np.concatenate([shelf.rows for shelf in shelves])
    heights = np.array([shelf.height for shelf in shelves])
    layout[:, Y] += np.repeat(np.cumsum(heights) - heights, [len(shelf.rows) for shelf in shelves])
    return layout


def height_of(shelves: Sequence[Shelf]) -> int:
    return sum(shelf.height for shelf in shelves)
