"""Dives on the pattern LP. Annealing then has a go at what a dive leaves in its last sheets."""

import numpy as np

from benders.columns.diving import MOST_KINDS, Diver
from benders.search.run import Turns
from benders.sheets.incumbent import SheetRun
from benders.sheets.layouts.attempt import Attempt, improve
from benders.sheets.layouts.opening import downsized
from benders.sheets.layouts.sheet_pricer import SheetPricer
from benders.sheets.layouts.window import Window, choose

ENGINE = "diving"
WINDOW_KINDS = 150, 500
DIVES_PER_FULL_DIVE = 4
ANNEALING_SHARE = 0.15


def _dive_whole(run: SheetRun, random: np.random.Generator) -> Turns:
    job, incumbent = run.job, run.incumbent
    diver = Diver(SheetPricer(job, random, run.stop), incumbent.pool, random)
    while True:
        spent, last = 0.0, incumbent.plan
        for step in diver.next_dive(incumbent.plan, DIVES_PER_FULL_DIVE):
            if isinstance(step, list):
                incumbent.offer(last := downsized(job, step), ENGINE)
            else:
                spent += step
                yield step
        if not incumbent.closed:
            yield from improve(run, Attempt(job, last, incumbent.best - 1, random), ANNEALING_SHARE * spent)


def _sweep(run: SheetRun, random: np.random.Generator) -> Turns:
    """Repack windows of the best plan, each in one greedy pass."""
    job, incumbent = run.job, run.incumbent
    while True:
        plan = incumbent.plan
        window = Window(job, plan, choose(job, plan, 20_000, random, int(random.integers(*WINDOW_KINDS))))
        yield 1e-3 + 2e-7 * job.items.pieces
        if not window.plan or window.job.items.kinds > 8 * MOST_KINDS:
            return
        pricer, part = SheetPricer(window.job, random, run.stop), window.job
        best = yield from pricer.plan(part.items.copies, part.count, pricer.shares, 24)
        if not part.left_by(best).any():
            incumbent.replace(window.inside, window.restored(downsized(part, best)), ENGINE)


def search(run: SheetRun) -> Turns:
    return (_dive_whole if run.job.items.kinds <= MOST_KINDS else _sweep)(run, run.random(ENGINE))
