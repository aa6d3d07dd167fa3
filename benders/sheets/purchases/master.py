"""The master: the cheapest whole numbers of sheets that hold the total of every row of prices.

It is so small that it is solved by listing. Stock that costs nothing is always taken whole.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from benders.search.stop import Stop
from benders.sheets.bounds.prices import Prices
from benders.sheets.job import Job
from preprocess.shapes import Floats, Ints

MOST_LISTED, BATCH, MOST_NODES = 40_000, 20_000, 700_000
FIRST_NODES = 100_000
"""The first range reaches up to an early plan. It is often far too wide, so it is given up sooner."""
MOST_PRICED_STOCK = 12
"""With more kinds, purchases are too slow to list after the search has ended."""
MOST_WORK_AFTERWARDS = 5_000_000
MOST_ROWS = 24
"""For pruning while purchases are listed. The others are applied afterwards."""
ROW_BITS = 40
MOST_COST = 2**50
MARGIN = 1 - 1e-9
"""Far more than the error of the few floating-point steps by which a partial purchase is pruned."""


class Master:
    """`counts` and `costs` list every purchase that is still open and costs at most the `ceiling`, cheapest first."""

    def __init__(self, job: Job, rows: Iterable[Prices], stop: Stop | None = None) -> None:
        """With no `stop` to end it, it is for after the search, and gives up sooner."""
        self._job, self._stop, self._reach = job, stop, MOST_COST
        self._priced = np.array([stock for stock in job.best_buys[::-1] if job.cost[stock]], np.int64)
        self._free = [(stock, int(job.count[stock])) for stock, cost in enumerate(job.cost) if not cost]
        self._cost = np.array([min(job.cost[stock], MOST_COST) for stock in self._priced.tolist()], np.int64)
        self.rows: dict[Prices, Ints] = {}
        """Each as what the priced sheets hold, and last what they must hold together."""
        self._refuted: list[Ints] = []
        self.counts, self.costs = np.zeros((0, len(self._priced)), np.int64), np.zeros(0, np.int64)
        self.ceiling = -1
        self.work = 0
        """In numbers handled, since its reader last set it to zero."""
        for row in rows:
            self.cut(row)

    def purchases(self, places: Ints | list[int]) -> Ints:
        """Those at these places in the list, each with a number for every kind of stock."""
        whole = np.tile(self._job.count, (len(places), 1))
        whole[:, self._priced] = self.counts[places]
        return whole

    def room(self, places: Ints) -> Floats:
        """How much those at these places have to spare under their tightest row, as a part of its total."""
        rows = np.array(list(self.rows.values()), float)
        return (self.counts[places] @ rows[:, :-1].T / rows[:, -1].clip(min=1) - 1).min(axis=1)

    def most_of(self, amounts: Floats) -> float:
        """The greatest sum over any purchase in the list, given an amount for each kind of stock."""
        free = sum(amounts[stock] * count for stock, count in self._free)
        return float(free + (self.counts @ amounts[self._priced]).max())

    def cut(self, prices: Prices) -> None:
        """Sheets are rounded up and the total down, which only weakens the row."""
        if prices not in self.rows:
            need = max(0, prices.total - sum(prices.most[stock] * count for stock, count in self._free))
            shift = max(0, need.bit_length() - ROW_BITS)
            holds = [-(-min(prices.most[stock], need) >> shift) for stock in self._priced.tolist()]
            self.rows[prices] = row = np.array([*holds, need >> shift], np.int64)
            self._keep(self.counts @ row[:-1] >= row[-1])

    def refute(self, purchase: Ints) -> None:
        """What a purchase cannot hold, none can that is no larger."""
        self._refuted.append(purchase[self._priced])
        self._keep((self.counts > self._refuted[-1]).any(axis=1))

    def least(self, lowest: int, highest: int) -> int | None:
        """The cost of the cheapest open purchase in a range, or one past the range. None if they are too many."""
        self._keep((lowest <= self.costs) & (self.costs <= highest))
        while not len(self.costs):
            lowest = max(lowest, self.ceiling + 1)
            if lowest > highest:
                return highest + 1
            ceiling = min(highest, lowest + self._reach)
            is_first_try = self._stop is not None and self._reach == MOST_COST
            nodes = FIRST_NODES if is_first_try and ceiling > lowest else MOST_NODES
            if ceiling >= MOST_COST or (listed := self._listed(lowest, ceiling, nodes)) is None:
                if ceiling == lowest or self._is_spent:
                    return None
                self._reach = (ceiling - lowest) // 8
                continue
            counts, ceiling = listed
            self._reach = 4 * (ceiling - lowest + 1)
            self.counts = counts[np.argsort(counts @ self._cost, kind="stable")]
            self.costs, self.ceiling = self.counts @ self._cost, ceiling
            for row in self.rows.values():
                self._keep(self.counts @ row[:-1] >= row[-1])
            for refuted in self._refuted:
                self._keep((self.counts > refuted).any(axis=1))
        return int(self.costs[0])

    @property
    def _is_spent(self) -> bool:
        return self.work > MOST_WORK_AFTERWARDS if self._stop is None else bool(self._stop)

    def _keep(self, is_open: NDArray[np.bool_] | np.bool_) -> None:
        self.work += self.counts.size
        if not is_open.all():
            self.counts, self.costs = self.counts[is_open], self.costs[is_open]

    def _listed(self, lowest: int, highest: int, nodes: int) -> tuple[Ints, int] | None:
        """All within the range; or within its cheaper part, which ends at the cost that is returned with them."""
        strongest = sorted(self.rows, key=lambda prices: -prices.strength)[: MOST_ROWS // 2]
        chosen = dict.fromkeys([*strongest, *list(self.rows)[-MOST_ROWS // 2 :]])
        rows, kinds = np.array([self.rows[one] for one in chosen]), len(self._cost)
        pending, found = [np.zeros((1, 0), np.int64)], np.zeros((0, kinds), np.int64)
        while pending:
            counts = pending.pop()
            if counts.shape[1] == kinds:
                found = np.concatenate((found, counts[counts @ self._cost >= lowest]))
                if len(found) > MOST_LISTED:
                    highest = min(highest, int(np.sort(found @ self._cost)[MOST_LISTED // 2]) - 1)
                found = found[found @ self._cost <= highest]
                continue
            fewest, choices = self._choices(counts, rows, lowest, highest)
            if (total := int(choices.sum())) > BATCH and len(counts) > 1:
                pending += np.array_split(counts, min(len(counts), 2 + total // BATCH))
            elif total:
                taken = np.arange(total) + np.repeat(fewest - choices.cumsum() + choices, choices)
                pending.append(np.column_stack((np.repeat(counts, choices, axis=0), taken)))
            self.work += (len(counts) + BATCH // 100) * (len(rows) + kinds)
            if (nodes := nodes - len(counts) - BATCH // 100) < 0 or highest < lowest or self._is_spent:
                return None
        return (found, highest) if highest >= lowest else None

    def _choices(self, counts: Ints, rows: Ints, lowest: int, highest: int) -> tuple[Ints, Ints]:
        """For the next kind of each partial purchase: the fewest sheets, and how many numbers from there may do.

        The worst buy comes first. A number goes if the best buy after it cannot finish some row.
        """
        at, holds = counts.shape[1], rows[:, :-1].T
        money, lack = highest - counts @ self._cost[:at], rows[:, -1] - counts @ holds[:at]
        cost, fewest = int(self._cost[at]), np.zeros(len(counts), np.int64)
        most = np.minimum(money // cost, self._job.count[self._priced[at]])
        if at + 1 == len(holds):
            fewest = np.maximum(fewest, -((highest - lowest - money) // cost))
        # With n more of this kind, each row needs: n * gain + spare >= 0.
        rate = (holds[at + 1 :] / self._cost[at + 1 :, None]).max(axis=0, initial=0) / MARGIN
        gain, spare = holds[at] / MARGIN - cost * rate, money[:, None] * rate - lack + 1
        with np.errstate(divide="ignore", invalid="ignore"):
            limit = (-spare / gain).clip(-2.0, 2.0**40)
        fewest = np.maximum(
            fewest, np.ceil(limit[:, gain > 0] - 1e-3).max(axis=1, initial=0).astype(np.int64)
        )
        most = np.minimum(
            most, np.floor(limit[:, gain < 0] + 1e-3).min(axis=1, initial=2.0**40).astype(np.int64)
        )
        return fewest, (most - fewest + 1).clip(min=0)


def rows_for(job: Job, rows: Sequence[Prices], bound: int, most: int) -> tuple[int, list[Prices]]:
    """A few of the rows, and what they show together, up to a bound. Each cuts off the cheapest purchase left."""
    chosen = [max(rows, key=lambda row: row.strength)]
    master, shown = Master(job, chosen), 0
    while (
        (least := master.least(shown, bound - 1)) is not None
        and (shown := least) < bound
        and len(chosen) < most
    ):
        purchase = master.purchases([0])[0].tolist()
        if not (violated := [row for row in rows if row.slack(purchase) < 0 and row not in chosen]):
            break
        chosen.append(min(violated, key=lambda row: row.slack(purchase) / row.total))
        master.cut(chosen[-1])
    return shown, chosen
