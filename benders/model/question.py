"""The question that engines answer, in whole grid units: do these items fit in width × height?"""

from dataclasses import dataclass
from enum import Enum

import numpy as np

from benders.model.geometry import Box, find_overlap
from preprocess.shapes import Ints, Items, Shapes

Layout = Ints
"""One row per piece: kind, x, y, and the width and height as placed."""
KIND, X, Y, WIDTH, HEIGHT = range(5)


class Verdict(Enum):
    IMPOSSIBLE = "impossible"
    UNKNOWN = "unknown"


Answer = Layout | Verdict


def extent(layout: Layout) -> tuple[int, int]:
    """The width and height that a layout reaches."""
    right, top = (layout[:, [X, Y]] + layout[:, [WIDTH, HEIGHT]]).max(axis=0, initial=0).tolist()
    return right, top


def boxes_of(layout: Layout) -> list[Box]:
    """As tuples, which the garbage collector soon stops scanning."""
    return list(zip(*layout[:, X:].T.tolist(), strict=True))


def transposed(layout: Layout) -> Layout:
    return np.ascontiguousarray(layout[:, [KIND, Y, X, HEIGHT, WIDTH]])


@dataclass(frozen=True, eq=False)
class Question:
    items: Items
    width: int
    height: int

    @property
    def waste(self) -> int:
        """The area that a layout may leave empty."""
        return self.width * self.height - self.items.area

    def shapes(self) -> Shapes:
        return self.items.shapes(self.width, self.height)

    def transposed(self) -> "Question":
        return Question(self.items.transposed(), self.height, self.width)

    def fault(self, layout: Layout) -> str | None:
        """Why a layout does not answer this question, if it does not."""
        kind = layout[:, KIND]
        if (kind < 0).any() or not np.array_equal(
            np.bincount(kind, minlength=self.items.kinds), self.items.copies
        ):
            return "the pieces placed are not the pieces asked for"
        return layout_fault(self.items, layout, self.width, self.height)


def layout_fault(items: Items, layout: Layout, width: int, height: int) -> str | None:
    """What is wrong with where some of the pieces lie in one container."""
    fault = piece_fault(items, layout, width, height)
    return fault or ("two pieces overlap" if find_overlap(boxes_of(layout)) else None)


def piece_fault(items: Items, layout: Layout, right: int | Ints, top: int | Ints) -> str | None:
    """What is wrong with some piece by itself, in one container or each in its own."""
    kind, x, y, width, height = layout.T
    upright = (width == items.width[kind]) & (height == items.height[kind])
    turned = (width == items.height[kind]) & (height == items.width[kind]) & items.turnable[kind]
    if not (upright | turned).all():
        return "a piece has the wrong size, or is turned though it may not be"
    if ((x < 0) | (y < 0) | (x + width > right) | (y + height > top)).any():
        return "a piece lies outside the container"
    return None
