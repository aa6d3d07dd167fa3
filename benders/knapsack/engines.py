"""The table of a knapsack's engines, and a way to run them all from within another search."""

from collections.abc import Callable
from typing import Any

from benders.knapsack.incumbent import Haul, KnapsackRun
from benders.knapsack.job import Job
from benders.model.geometry import Rules
from benders.model.question import Layout
from benders.search.portfolio import Engine, engine, take_turns
from benders.search.stop import Stop


def guillotine(share: float, for_free_layouts: float) -> Callable[[KnapsackRun], float]:
    """The share of an engine whose layouts are guillotine. In a free job, its proofs count for nothing."""
    return lambda run: share if run.job.rules.guillotine else for_free_layouts


def table(run: KnapsackRun) -> float:
    """The blocks need good penalties early. Those of the finer grids add little, and cost much."""
    from benders.knapsack.penalties import Penalties

    return (0.5 if run.shared(Penalties).is_settled else 4.0) * (1 if run.job.rules.guillotine else 0.25)


def sets(run: KnapsackRun) -> float:
    """Sets of many pieces, or from many kinds, are too many to list."""
    pieces = len(run.incumbent.layout)
    share = 8.0 if pieces <= 15 else 1.0 if pieces <= 25 else 0.1
    return share * min(1.0, 60 / run.job.items.kinds) ** 2 * (0.5 if run.work > 3 else run.work > 0.02)


def beam(run: KnapsackRun) -> float:
    """Fewer pieces are left to the sets. From many kinds, guillotine blocks do nearly as well as a free layout."""
    kinds, suits = run.job.items.kinds, 12 <= len(run.incumbent.layout) <= 100 and run.work > 0.3
    return (3.0 if kinds <= 50 else 0.5 if kinds <= 400 else 0.0) * suits


OPENING = (engine("area", "knapsack.opening:area_bound"), engine("shelves", "knapsack.opening:shelves"))
GUILLOTINE = (
    engine("table", "knapsack.penalties:search", table),
    engine("blocks", "knapsack.blocks:search", guillotine(2.5, 0.2)),
    engine("greedy-blocks", "knapsack.blocks:greedy_search", guillotine(3.0, 1.0)),
)
FREE = (
    engine("beam", "knapsack.free.beam:search", beam, per_worker=True),
    engine("sets", "knapsack.free.sets:search", sets, per_worker=True),
    engine("whole-pieces", "knapsack.free.whole_pieces:search", lambda run: float(run.work > 0.5)),
)
ANNEALING = engine("annealing", "knapsack.free.annealing:search", per_worker=True)


def engines_for(rules: Rules) -> tuple[Engine[Any], ...]:
    return ANNEALING, *GUILLOTINE, *(() if rules.guillotine else FREE)


def most_value(job: Job, effort: float, stop: Stop, seed: int = 0, start: Layout | None = None) -> Haul:
    """Search on this thread, for up to `effort` nominal seconds. The first layout comes even when time is up."""
    run = KnapsackRun(Haul(job), stop, seed)
    if start is not None:
        run.incumbent.offer(start, "warm start")
    is_hurried = run.incumbent.value and effort < 0.05  # Then only changes to the start can pay.
    for opening in OPENING[: 1 if is_hurried else None] if job.items.kinds else ():
        run.work += sum(opening.start(run))
    sum(take_turns(run, (ANNEALING,) if is_hurried else engines_for(job.rules), effort))
    return run.incumbent
