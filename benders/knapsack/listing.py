"""Lists every set of pieces that guillotine cuts get from the sheet, and that is worth more than a threshold.

It is the search over blocks, with the threshold in place of the best layout's value. That search drops a block only
for another of the same pieces, or by its bound. So once it has proven the threshold, it has met every set above.
"""

from collections.abc import Iterator

from benders.knapsack import joining as b
from benders.knapsack.blocks import Pass, widening
from benders.knapsack.incumbent import Haul, KnapsackRun
from benders.knapsack.job import Job
from benders.search.stop import Stop
from preprocess.shapes import Ints


def _found(run: KnapsackRun) -> list[Ints]:
    return []


class _Listing(Pass):
    def _take(self, better: Ints) -> None:
        sheet = self._guide.sheet
        self._run.shared(_found).append(better[:, b.PIECES + sheet.word] >> sheet.offset & sheet.mask)


def sets_above(job: Job, threshold: int, stop: Stop) -> Iterator[float | Ints | None]:
    """Tables of copies by set and kind, with costs in between. Sets may repeat. None, at the end, says it gave up."""
    run = KnapsackRun(Haul(job), stop)
    run.incumbent.best = job.total - min(threshold, job.total)
    found = run.shared(_found)
    try:
        for cost in () if run.incumbent.closed else widening(run, kind=_Listing):
            yield cost
            while found:
                yield found.pop()
    finally:
        run.release()
    if not run.incumbent.closed:
        yield None
