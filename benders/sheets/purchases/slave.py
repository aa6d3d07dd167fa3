"""The slave: whether a purchase holds the pieces in fractions. If not, the LP's duals are a row that it violates."""

from abc import ABC, abstractmethod
from collections.abc import Generator, Sequence

from benders.columns.lp import GAIN
from benders.search.run import costed
from benders.sheets.bounds import copies, sets, two_stage
from benders.sheets.bounds.knapsacks import KnapsackPricer
from benders.sheets.bounds.prices import Prices
from benders.sheets.incumbent import SheetRun
from benders.sheets.layouts.sheet_pricer import SheetPricer
from benders.sheets.purchases.lp import PurchaseLP
from benders.sheets.shares import is_crowded, suits_knapsack
from preprocess.shapes import Floats, Ints

CORE_GROWTH = 0.15
ROUNDS_OF_EFFORT = 5
"""One question may cost this many times what one round of pricing may."""
TIGHTNESS = 0.1
"""The part of a purchase's slack that a tight row may have on top."""
MOST_TABLE_CELLS, VERY_MANY_COPIES = 400_000, 10
FEW_KINDS = 15
"""Past this, the knapsack lists patterns sooner than the search over sets does."""
BEAM_WIDTHS = 24, 96, 96
Separation = Generator[float, None, Prices | None]
Pricing = Generator[float, None, tuple[Prices | None, bool]]


class Slave(ABC):
    """Its kinds differ in how they price."""

    def __init__(self, run: SheetRun) -> None:
        self._run, job = run, run.job
        self.lp = PurchaseLP(job, job.items.copies, job.count)
        self.lp.add(dict.fromkeys(run.incumbent.plan))
        self._core = job.items.kinds
        self.has_given_up = False
        """Whether the last question was left open."""

    def separate(self, purchase: Ints, effort: float) -> Separation:
        """A row that the purchase violates, if one is found."""
        kinds = self._run.job.items.kinds
        while True:
            row = yield from self._price_out(purchase, effort, self._core, is_tight=False)
            if row or self.has_given_up or self._core >= kinds:
                return row
            self._core += max(1, round(CORE_GROWTH * kinds))

    def tighten(self, purchase: Ints, effort: float) -> Separation:
        """A row that leaves the purchase about as little slack as any. The LP is then its plan in fractions."""
        return self._price_out(purchase, effort, self._run.job.items.kinds, is_tight=True)

    def _price_out(self, purchase: Ints, effort: float, core: int, is_tight: bool) -> Separation:
        run, lp, listed = self._run, self.lp, purchase.tolist()
        lp.ask(core, purchase)
        self.has_given_up, spent = False, 0.0
        while spent < ROUNDS_OF_EFFORT * effort and (yield from lp.solve(run.incumbent.pool)):
            if not is_tight and (lp.overrun < GAIN or lp.excess < GAIN):
                return None
            (row, added), cost = yield from costed(self._priced(effort))
            spent += cost
            if row and (row.slack(listed) < 0 or not added):
                return row if is_tight or row.slack(listed) < 0 else None
            if not added:
                break
        self.has_given_up = True
        return None

    def _limits(self, part: float, weights: Floats) -> Floats:
        """A row need only be violated, so the sheets may together pass their charges by a part of the excess."""
        lp = self.lp
        allowance = max(part * lp.excess, -TIGHTNESS * lp.excess, GAIN)
        return lp.charges + allowance * weights / (weights @ lp.purchase or weights.max())

    @abstractmethod
    def _priced(self, effort: float) -> Pricing:
        """A row for the LP's prices, if there is one; and whether the LP has gained a pattern."""


class TableSlave(Slave):
    def __init__(self, run: SheetRun) -> None:
        super().__init__(run)
        self._pricer = [*copies.pricers(run.job)][-1]

    def _priced(self, effort: float) -> Pricing:
        row, patterns = yield from self._pricer.best(self.lp.prices)
        return row, copies.add_improving(self._run, self.lp, self._pricer, patterns)


class SetSlave(Slave):
    """It takes the largest kinds first."""

    def __init__(self, run: SheetRun, pricers: Sequence[sets.ExactPricer]) -> None:
        super().__init__(run)
        self._pricers, self._core = pricers, 0

    def _priced(self, effort: float) -> Pricing:
        job = self._run.job
        return sets.price_sets(job, self.lp, self._pricers, self._limits(0.5, job.sheet_area**0), effort)


class KnapsackSlave(Slave):
    """A proof takes tenths of a second, and far longer on a large sheet.

    So a beam search prices until it finds no more, and the largest sheets get nearly all of the allowance.
    """

    def __init__(self, run: SheetRun, pricers: Sequence[sets.ExactPricer]) -> None:
        super().__init__(run)
        self._pricers, self._beam = pricers, SheetPricer(run.job, run.random("slave"), run.stop)

    def _priced(self, effort: float) -> Pricing:
        job, lp = self._run.job, self.lp
        needed = job.sheet_area <= job.sheet_area[lp.purchase > 0].max(initial=0)
        for width in BEAM_WIDTHS if lp.prices.any() else ():
            patterns = yield from self._beam.patterns(lp.left, needed * job.count, lp.prices, width)
            self._run.incumbent.pool.add(patterns)
            if lp.add(one for one in patterns if lp.improves(one.stock, one.contents)):
                return None, True
        limits = self._limits(0.95, job.sheet_area**3)
        # A sheet that is larger than all those bought holds no more than its area of the densest piece.
        limits[~needed] = job.sheet_area[~needed] * (lp.prices / job.piece_area).max() * (1 + GAIN)
        return (yield from sets.price_sets(job, lp, self._pricers, limits, effort))


def slaves_for(run: SheetRun) -> tuple[list[Slave], Sequence[sets.ExactPricer]]:
    """Those that suit the job, the quickest first; and the pricers that list its patterns, if any can."""
    job, items = run.job, run.job.items
    if items.kinds > sets.MOST_KINDS:
        return [], []
    has_table = two_stage.suits(job) or (
        job.rules.guillotine and job.sides.max(axis=0).prod() <= MOST_TABLE_CELLS
    )
    slaves: list[Slave] = [TableSlave(run)] if has_table else []
    knapsacks = [KnapsackPricer(run, stock) for stock in range(len(job.cost))]
    if suits_knapsack(run):
        return [*slaves, KnapsackSlave(run, knapsacks)], knapsacks
    if not sets.suits(job) or is_crowded(run):
        return slaves, []
    # On a bar the table is exact, and with very many copies as good as that.
    if has_table and (job.is_one_dimensional or items.pieces >= VERY_MANY_COPIES * items.kinds):
        return (
            slaves,
            knapsacks if items.kinds > FEW_KINDS and not job.is_one_dimensional else sets.set_pricers(run),
        )
    return [*slaves, SetSlave(run, pricers := sets.set_pricers(run))], pricers
