"""The pattern LP of one purchase: it may go past the purchase, at a cost."""

import math

import numpy as np

from benders.columns.lp import GAIN, PatternLP
from benders.sheets.bounds.prices import Prices
from benders.sheets.bounds.sets import SHEET_PRICE
from benders.sheets.job import Job
from preprocess.shapes import Ints

USE_COST = 0.1
"""Of going past the purchase. It makes the LP spare what it can, so that its row is tight where it finds no fault."""


class PurchaseLP(PatternLP):
    """Sheets count by their area, and the largest as one."""

    def __init__(self, job: Job, left: Ints, purchase: Ints) -> None:
        sizes = job.sheet_area / job.sheet_area.max()
        super().__init__(left, purchase, USE_COST * sizes, 1)
        self._job, self.purchase = job, purchase
        for stock, size in enumerate(sizes.tolist()):
            if stock not in self._limits:
                self._limits[stock] = self._lp.Constraint(-math.inf, int(purchase[stock]))
            self._overruns.append(self._variable(size, ()))
            self._limits[stock].SetCoefficient(self._overruns[-1], -1)

    def ask(self, kinds: int, purchase: Ints) -> None:
        """For the pieces of the first so many kinds, from another purchase. The patterns stay."""
        self.purchase = purchase
        for kind, row in self._demands.items():
            row.SetLb(int(self.left[kind]) * (kind < kinds))
        for stock, row in self._limits.items():
            row.SetUb(int(purchase[stock]))

    @property
    def overrun(self) -> float:
        """In sheets, and pieces left out."""
        return sum(variable.solution_value() for variable in self._overruns)

    @property
    def excess(self) -> float:
        """Of its value over that of using the whole purchase."""
        return self.value - float(self._costs @ self.purchase)

    @property
    def spare(self) -> float:
        """In sheets. It is negative if the patterns so far need more than the purchase."""
        return -self.excess / (USE_COST + (self.excess > 0)) if self.is_solved else -math.inf

    def supposed_row(self) -> Prices:
        """The row that its duals would make if it had every pattern. It is no cut, and may only guide a search."""
        scale = SHEET_PRICE / self.charges.max()
        most = np.ceil(self.charges * scale * (1 + GAIN)).astype(np.int64).tolist()
        return Prices.of(self._job, (self.prices * scale).astype(np.int64), most)
