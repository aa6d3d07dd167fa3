"""A knapsack in whole grid units and whole values."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from benders.model.geometry import Rules
from benders.model.question import KIND, Layout, Question, layout_fault
from benders.model.sizes import Size, simplest
from preprocess.reductions import reduced_width
from preprocess.shapes import Ints, Items, Shapes

MOST_VALUE = 2**52
"""Of all pieces together, before each is rounded up. Sums are then exact as floats too."""


def whole_values(worths: Sequence[Size], copies: Sequence[int]) -> tuple[Ints, Size]:
    """Values as multiples of a step, and that step. If they are too fine for one, they are rounded up."""
    most = max(worths, default=0)
    scale = 1
    for denominator in {worth.denominator for worth in worths}:
        scale = math.lcm(scale, denominator) if scale * most < MOST_VALUE**4 else scale
    units = [-(-worth.numerator * scale // worth.denominator) for worth in worths]
    factor = math.gcd(*units) or 1
    total = sum(unit * count for unit, count in zip(units, copies, strict=True))
    while total > MOST_VALUE * factor:
        factor *= 10
    return np.array([-(-unit // factor) for unit in units], np.int64), simplest(Fraction(factor, scale))


@dataclass(frozen=True, eq=False)
class Job:
    """Every kind fits the sheet and has some value. Pieces of one size but different values are different kinds."""

    items: Items
    value: Ints
    width: int
    height: int
    rules: Rules

    @classmethod
    def of(cls, items: Items, value: Ints, width: int, height: int, rules: Rules) -> tuple["Job", Ints]:
        """Without the kinds and copies that can be of no use; and the given kinds that its own stand for."""
        shapes = items.shapes(width, height)
        # Each piece covers a point of the lattice of its own size.
        in_rows = np.zeros(items.kinds, np.int64)
        np.add.at(in_rows, shapes.kind, (width // shapes.width) * (height // shapes.height))
        copies = np.minimum(np.minimum(items.copies, in_rows), width * height // (items.width * items.height))
        kinds = np.flatnonzero((copies > 0) & (value > 0))
        return cls(items.subset(kinds, copies[kinds]), value[kinds], width, height, rules), kinds

    @cached_property
    def total(self) -> int:
        return int(self.value @ self.items.copies)

    @cached_property
    def shapes(self) -> Shapes:
        return self.items.shapes(self.width, self.height)

    @cached_property
    def area(self) -> Ints:
        return self.items.width * self.items.height

    @cached_property
    def usable_area(self) -> int:
        """Only as much of each side counts as pieces in a line can fill."""
        return reduced_width(self.shapes, self.width) * reduced_width(self.shapes.transposed(), self.height)

    @cached_property
    def by_density(self) -> Ints:
        """The kinds by their value for area, as far as floats tell; of equals, the larger first."""
        return np.lexsort((-self.area, -self.value / self.area))

    @cached_property
    def densest(self) -> Ints:
        """The kind of each piece that it takes to fill the sheet by area, if the densest go first."""
        kinds = np.repeat(self.by_density, self.items.copies[self.by_density])
        return kinds[
            : 1 + np.searchsorted(self.area[kinds].cumsum(dtype=np.float64), self.width * self.height)
        ]

    @property
    def critical_density(self) -> float:
        return float(self.value[self.densest[-1]] / self.area[self.densest[-1]])

    def value_of(self, layout: Layout) -> int:
        return int(self.value[layout[:, KIND]].sum())

    def question(self, copies: Ints) -> tuple[Question, Ints]:
        """Whether so many of each kind fit; and the kinds that the question's own stand for."""
        kinds = np.flatnonzero(copies)
        return Question(self.items.subset(kinds, copies[kinds]), self.width, self.height), kinds

    def transposed(self) -> "Job":
        return Job(self.items.transposed(), self.value, self.height, self.width, self.rules.transposed())

    def fault(self, layout: Layout) -> str | None:
        """What is wrong with a layout, its cuts apart."""
        if (np.bincount(layout[:, KIND], minlength=self.items.kinds) > self.items.copies).any():
            return "it has too many pieces of a kind"
        return layout_fault(self.items, layout, self.width, self.height)
