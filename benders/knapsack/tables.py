"""What guillotine cuts get from each size of rectangle, if copies are no limit.

Charge a penalty for each piece used, and give back the penalties of all the pieces that there are: no real layout
loses by that, so the tables bound it whatever the penalties (Christofides and Hadjiconstantinou, 1995).
"""

from collections.abc import Generator

import numpy as np

from benders.guillotine.table_filling import Tables
from benders.knapsack.job import Job
from benders.model.question import Layout
from benders.model.sizes import MAX_PIECES
from preprocess.shapes import Ints

LONGEST_SIDE = 4096
TABLE_BITS, FINE_BITS = 29, 58


def fine_bits(job: Job) -> int:
    """Penalties are whole numbers of fine units: values, shifted left by so many bits."""
    return min(20, FINE_BITS - job.total.bit_length())


def steps_for(job: Job, cells: int) -> tuple[int, int]:
    """Of the finest grid that has at most so many cells."""
    sides = job.width, job.height
    steps = [-(-side // LONGEST_SIDE) for side in sides]
    while (columns := sides[0] // steps[0] + 1) * (rows := sides[1] // steps[1] + 1) > cells:
        steps[rows > columns] += 1 + steps[rows > columns] // 20
    return steps[0], steps[1]


class Table(Tables):
    def __init__(self, job: Job, steps: tuple[int, int], relaxed: bool = True) -> None:
        super().__init__(job.rules, job.shapes, np.array([job.width, job.height]), steps, relaxed, MAX_PIECES)
        self._job = job

    def priced(self, penalty: Ints) -> tuple[Ints, Ints, int]:
        """Prices, penalties, and a shift that fits prices to the table."""
        value, cells = self._job.value << fine_bits(self._job), self.levels[0].size
        price = (value - penalty).clip(0, value)
        price[self.vanishing] = 0
        # The rest of a price that could overflow a sum becomes a penalty too.
        np.minimum.at(price, self.kind, (4 << FINE_BITS) // cells * self.area)
        # No block is worth more than its area at the highest density, and a unit for each piece's rounding.
        most = (price[self.kind] / self.area).max(initial=0) * cells
        return price, value - price, max(0, int(most).bit_length() - TABLE_BITS)

    def best(self, penalty: Ints) -> Generator[float, None, tuple[int, Layout]]:
        """A bound in fine units, if relaxed; and a layout that attains it, with any number of copies."""
        price, penalty, shift = self.priced(penalty)
        self.place(-(-price >> shift))
        rows, columns = self.levels[0].shape
        most = -1
        for number, chain in enumerate(self.chains):
            yield from (5e-5 + cost for cost in self.fill(number))
            if self.levels[-1, -1, -1] > most:
                most = int(self.levels[-1, -1, -1])
                layout = self.layout(chain, (0, 0, columns - 1, rows - 1))
        return (most << shift) + int(penalty @ self._job.items.copies), layout
