"""Takes the cheapest purchases in turn. Each is cut off by a row, or closed by a plan or a proof, or stays open.

The bound is always the cost of the cheapest that is open, so a step that runs out of effort never raises it.
"""

from collections import Counter
from collections.abc import Generator
from dataclasses import replace

import numpy as np

from benders.columns.pattern import Pattern, Plan
from benders.model.question import Verdict
from benders.search.run import Turns, costed
from benders.sheets.incumbent import SheetRun
from benders.sheets.layouts.attempt import MOST_AIMS, Attempt
from benders.sheets.layouts.opening import downsized
from benders.sheets.master.check import Checker
from benders.sheets.purchases.catalogue import Catalogue, core_of
from benders.sheets.purchases.covering import cover
from benders.sheets.purchases.master import Master
from benders.sheets.purchases.slave import KnapsackSlave, Slave, slaves_for
from benders.sheets.shares import suits_diving
from preprocess.shapes import Ints

ENGINE = "purchases"
MOST_AT_ONCE = 24
FIRST_EFFORT, PATIENT_EFFORT, GROWTH, MOST_GROWTHS = 0.1, 20, 3, 10
COLUMNS_PER_EFFORT = 40_000
MOST_COLUMNS = 60_000
MOST_OVERFLOWS = 3
COVERINGS = (-1, 1), (0.3, 1), (2, 1), (2, 8)
"""In the order tried: how many slacks' worth of pieces are left out, and what the slack is divided by."""
MOST_GIVEN_UP = 64
SEEKING_SHARE = 0.6
"""Of the time on the cheapest purchases, how much more goes to roomy ones."""
TURN_SECONDS = 2e-3
SECONDS_PER_STEP, SECONDS_PER_NUMBER = 3e-4, 1.5e-8


class _Search:
    def __init__(self, run: SheetRun) -> None:
        self._run, self._random, self._checker, job = run, run.random(ENGINE), Checker(run), run.job
        self._master = Master(job, [run.incumbent.area], run.stop)
        self._slaves, pricers = slaves_for(run)
        self._catalogue = Catalogue(pricers) if pricers else None
        self._is_patient = any(isinstance(slave, KnapsackSlave) for slave in self._slaves)
        """A proof by the knapsack is too dear to start again. So it stays on the cheapest purchase to the end."""
        self._seeks_plans = bool(self._slaves) and not suits_diving(job)
        self._seeking = self._proving = 0.0
        self._steps: Counter[tuple[bytes, bool]] = Counter()
        """For each purchase, its tries at a proof and at a plan."""
        self._spent: dict[bytes, float] = {}

    def turns(self) -> Turns:
        incumbent, master, overflows = self._run.incumbent, self._master, 0
        while not incumbent.closed and overflows <= MOST_OVERFLOWS:
            for row in list(incumbent.every_row):
                master.cut(row)
            if (least := master.least(incumbent.bound, incumbent.best - 1)) and least > incumbent.bound:
                incumbent.raise_bound(least, ENGINE)
            yield SECONDS_PER_STEP + SECONDS_PER_NUMBER * master.work
            master.work = 0
            if least is None:
                overflows += 1
                yield from self._narrow(FIRST_EFFORT * GROWTH**overflows)
            elif len(master.costs):
                yield from self._take_one()

    def _narrow(self, effort: float) -> Generator[float, None, None]:
        """The purchases are too many to list. The tight row of the best plan's cuts off most of them."""
        job, incumbent = self._run.job, self._run.incumbent
        for slave in self._slaves[:1]:
            if row := (yield from slave.tighten(job.count - job.stock_left_by(incumbent.plan), effort)):
                incumbent.price(row, ENGINE)

    def _take_one(self) -> Generator[float, None, None]:
        listed = len(self._master.costs)
        spread = np.unique(np.linspace(0, listed - 1, min(listed, MOST_AIMS), dtype=int))
        self._run.incumbent.aims = self._master.purchases(spread)
        is_for_plan = self._seeks_plans and self._seeking < SEEKING_SHARE * self._proving
        purchase = self._roomy(spread) if is_for_plan else self._cheap()
        key = purchase.tobytes()
        _, cost = yield from costed(self._step(purchase, self._steps[key, is_for_plan], is_for_plan))
        self._steps[key, is_for_plan] += 1
        if is_for_plan:
            self._seeking += max(cost, FIRST_EFFORT / 10)
        else:
            cost_of_next = 0.01 * GROWTH ** min(self._steps[key, False], MOST_GROWTHS)
            self._spent[key] = self._spent.get(key, 0) + cost + cost_of_next
            self._proving += cost

    def _cheap(self) -> Ints:
        """The cheapest gets the most time, since the bound waits for it."""
        at_once = 1 if self._is_patient else min(MOST_AT_ONCE, len(self._master.costs))
        first = self._master.purchases(np.arange(at_once))
        waits = [(self._spent.get(one.tobytes(), 0) + 0.02) * (1 + at) ** 1.5 for at, one in enumerate(first)]
        return first[int(np.argmin(waits))]

    def _roomy(self, places: Ints) -> Ints:
        """Where a cheaper plan is most likely found. It is often sought well below the best one."""
        places = places[: 1 + int(len(places) * min(1, self._random.uniform(0.1, 1.4)))]
        roomiest = self._master.purchases(places[np.argsort(-self._master.room(places))[:MOST_AT_ONCE]])
        return min(roomiest, key=lambda one: self._steps[one.tobytes(), True])

    def _step(self, purchase: Ints, tries: int, is_for_plan: bool) -> Generator[float, None, None]:
        """Each try has more effort than the last."""
        first = PATIENT_EFFORT if self._is_patient else FIRST_EFFORT
        effort, job = first * GROWTH ** min(tries, MOST_GROWTHS), self._run.job
        for slave in self._slaves:
            if row := (yield from slave.separate(purchase, effort)):
                self._run.incumbent.count("cuts_added")
                self._run.incumbent.price(row, ENGINE)
                self._master.cut(row)
                self._master.refute(purchase)
                return
        solved = [slave for slave in self._slaves if not slave.has_given_up]
        if row := (yield from solved[-1].tighten(purchase, effort)) if solved else None:
            self._master.cut(row)
            if row.slack(purchase.tolist()) < 0:
                self._master.refute(purchase)
                return
        if not (is_for_plan and row):
            answer = yield from self._cover([], job.items.copies, purchase, effort)
            if answer is Verdict.IMPOSSIBLE:
                self._master.refute(purchase)
            if answer is not Verdict.UNKNOWN:
                return
        fixed = (yield from self._rounded(solved[-1], purchase, effort)) if row and self._seeks_plans else []
        if len(fixed) > 1:
            yield from self._finish(fixed, purchase, effort)

    def _rounded(self, slave: Slave, purchase: Ints, effort: float) -> Generator[float, None, Plan]:
        """The LP's patterns, rounded down or else the most wanted first, as far as their pieces are left.

        The sheets that the LP would miss least are listed first.
        """
        job = self._run.job
        left, stock_left, used = job.items.copies.copy(), purchase.copy(), slave.lp.used()
        plan: list[tuple[float, Pattern]] = []
        for column in sorted(used, key=lambda column: -used[column] * (1 + 0.3 * self._random.random())):
            stock, contents, _ = column
            times = min(
                max(int(used[column] + 1e-6), used[column] > 0.5),
                stock_left[stock],
                *(left[k] // n for k, n in contents),
            )
            pattern = times and (
                slave.lp.patterns.get(column)
                or (yield from self._checker.check(stock, contents, effort / 20))
            )
            if isinstance(pattern, Pattern):
                pattern, below = pattern.within(job.items.copies), used[column] - times
                plan += [(below + copy + self._random.random(), pattern) for copy in range(times)]
                stock_left[stock] -= times
                np.subtract.at(left, pattern.kinds, times)
        return [pattern for _, pattern in sorted(plan, key=lambda entry: entry[0])]

    def _finish(self, fixed: Plan, purchase: Ints, effort: float) -> Generator[float, None, None]:
        """Give up a few of the sheets that are fixed, and cover the rest; more, if it cannot be. Or else anneal."""
        job, given_up = replace(self._run.job, count=purchase), int(self._random.integers(1, 6))
        while given_up < min(len(fixed), MOST_GIVEN_UP):
            kept = fixed[given_up:]
            answer = yield from self._cover(kept, job.left_by(kept), job.stock_left_by(kept), effort / 2)
            if isinstance(answer, list):
                return
            if answer is Verdict.UNKNOWN:
                break
            given_up = 2 * given_up + 2
        yield from self._anneal(fixed, purchase, effort / 8)

    def _cover(
        self, fixed: Plan, left: Ints, purchase: Ints, effort: float
    ) -> Generator[float, None, Plan | Verdict]:
        """Where the patterns are too many, the cheapest pieces are left to annealing.

        At last only the fullest patterns are tried, which proves nothing.
        """
        most, rows = min(int(COLUMNS_PER_EFFORT * effort), MOST_COLUMNS), list(self._master.rows)
        if not self._catalogue:
            return Verdict.UNKNOWN
        tried = set()
        for slacks, part in COVERINGS:
            core = core_of(rows, left, purchase, slacks)
            if (key := (core.tobytes(), part)) in tried:
                continue
            tried.add(key)
            columns = yield from self._catalogue.columns(rows, core, purchase, most, effort / 3, part)
            if columns is not None:
                answer = yield from cover(self._run, self._checker, columns, core, purchase, effort)
                if isinstance(answer, list):
                    bought = purchase + self._run.job.count - self._run.job.stock_left_by(fixed)
                    return (yield from self._anneal(fixed + answer, bought, effort / 2))
                return answer if part == 1 else Verdict.UNKNOWN
        return Verdict.UNKNOWN

    def _anneal(self, start: Plan, purchase: Ints, patience: float) -> Generator[float, None, Plan | Verdict]:
        job = replace(self._run.job, count=purchase)
        attempt = Attempt(job, start, job.highest, self._random)
        if not (yield from attempt.succeeds(patience)):
            return Verdict.UNKNOWN
        self._run.incumbent.offer(downsized(self._run.job, attempt.plan), ENGINE)
        return attempt.plan


def search(run: SheetRun) -> Turns:
    """Most steps are far shorter than the least that a turn counts for, so several make one."""
    owed = 0.0
    for cost in _Search(run).turns():
        if (owed := owed + cost) >= TURN_SECONDS or run.over:
            yield owed
            owed = 0.0
