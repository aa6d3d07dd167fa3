"""How the engines for sheets divide their time."""

from benders.sheets.incumbent import SheetRun
from benders.sheets.job import Job

HEAD_START_SECONDS = 0.03
"""Annealing and the scales close most small jobs within this, before the heavier engines are loaded."""
MANY_COPIES = 2
"""Pieces for each kind, from which the LP's plans and its dynamic program pay."""
MANY_PIECES = 160
MANY_KINDS = 400
"""Past this, no LP takes the job whole."""
PURCHASES_SHARE = 2.0
CROWDED = 12
"""Pieces on a sheet, past which exact pricing seldom ends."""
BEAM_PIECES = 9
"""Pieces on a sheet, from which the beam beats annealing."""
KNAPSACK_PIECES = 9, 80
"""The knapsack prices where a sheet holds more than the first, and the job no more than the second."""
FEW_PIECES = 40
"""Up to this, the assignment master often finishes."""


def _is_long_and_priced(run: SheetRun) -> bool:
    """Then the plans that come from an LP beat those of annealing."""
    return run.job.priced_kinds > 1 and run.job.items.pieces > FEW_PIECES


def annealing(run: SheetRun) -> float:
    return 0.3 if run.job.items.pieces > MANY_PIECES else 0.7 if _is_long_and_priced(run) else 1.0


def diving(run: SheetRun) -> float:
    items = run.job.items
    share = 1.0 if items.pieces > MANY_PIECES else 0.3 if items.pieces >= MANY_COPIES * items.kinds else 0.15
    if _is_long_and_priced(run):
        share = 1.0 if run.job.rules.guillotine and is_crowded(run) else max(share, 0.4)
    return share * (run.work > HEAD_START_SECONDS)


def suits_diving(job: Job) -> bool:
    """Its patterns are guillotine, and on a bar the covering is quicker."""
    return job.rules.guillotine and not job.is_one_dimensional


def purchase_diving(run: SheetRun) -> float:
    job = run.job
    if not len(run.incumbent.aims) or job.items.kinds > MANY_KINDS or run.work <= 10 * HEAD_START_SECONDS:
        return 0.0
    return 0.2 if not suits_diving(job) else 5.0 if job.priced_kinds > 1 else 1.0


def beam(run: SheetRun) -> float:
    """Its layouts are free. They count most where stock is chosen, since any gain in fill is then a saving."""
    job, incumbent = run.job, run.incumbent
    if job.rules.guillotine or not incumbent.is_solved or run.work <= 5 * HEAD_START_SECONDS:
        return 0.0
    on_a_sheet = job.items.pieces / len(incumbent.plan)
    share = 1.0 if on_a_sheet >= BEAM_PIECES else 0.05 * (2 * on_a_sheet >= BEAM_PIECES)
    return share * (8 if job.priced_kinds > 1 and job.items.pieces <= MANY_PIECES else 1)


def _has_many_copies(run: SheetRun) -> bool:
    return run.job.items.pieces >= 2 * MANY_COPIES * run.job.items.kinds


def scales(run: SheetRun) -> float:
    """Bounds that look at single pieces say little where those come in many copies."""
    return 0.3 if _has_many_copies(run) and run.work > 10 * HEAD_START_SECONDS else 1.0


def set_pricing(run: SheetRun) -> float:
    """It adds little where the purchases have exact pricing of their own, or have no use for it."""
    is_spare = purchases(run) and (run.job.rules.guillotine or not is_crowded(run))
    return (0.1 if is_spare else 0.8) * scales(run) * (run.work > 5 * HEAD_START_SECONDS)


def table_pricing(run: SheetRun) -> float:
    if run.job.items.kinds > MANY_KINDS / 2 or run.work <= HEAD_START_SECONDS:
        return 0.0
    if run.job.is_one_dimensional or _has_many_copies(run):
        return 1.5
    return 1.5 if run.job.rules.stages == 2 and _is_long_and_priced(run) else 0.3 * run.job.rules.guillotine


def is_crowded(run: SheetRun) -> bool:
    job, plan = run.job, run.incumbent.plan
    placed = job.items.pieces if run.incumbent.is_solved else sum(len(one.rows) for one in plan)
    return not job.is_one_dimensional and placed > max(FEW_PIECES, CROWDED * len(plan))


def suits_knapsack(run: SheetRun) -> bool:
    on_a_sheet, in_all = KNAPSACK_PIECES
    is_small = suits_diving(run.job) and run.job.items.pieces <= in_all
    return is_small and any(len(one.rows) > on_a_sheet for one in run.incumbent.plan)


def purchases(run: SheetRun) -> float:
    """With one size the master has no choice. It then runs for what closes a purchase: on bars, or on full sheets."""
    job = run.job
    has_choice = job.priced_kinds > 1 or job.is_one_dimensional
    share, head_starts = PURCHASES_SHARE * has_choice, 2
    if suits_knapsack(run):
        share, head_starts = 3.0 if has_choice else 1.0, 10
    elif is_crowded(run):
        is_wanted = has_choice or (job.rules.guillotine and job.items.pieces <= MANY_PIECES)
        share = (0.4 if job.rules.stages == 2 else 0.08) * is_wanted
    elif _has_many_copies(run):  # Its purchases are too many until the pattern LP has a good row.
        share, head_starts = 3 * share, 2 if job.is_one_dimensional else 8
    return share * (run.work > head_starts * HEAD_START_SECONDS)


def assignment(run: SheetRun) -> float:
    """It closes purchases that covering cannot, so it keeps its part of the time beside them."""
    share = (
        0.03
        if run.job.items.pieces > FEW_PIECES
        else 1.0
        if purchases(run) and not suits_knapsack(run)
        else 0.3
    )
    return share * (run.work > 5 * HEAD_START_SECONDS)


def last_sheet(run: SheetRun) -> float:
    return float(run.incumbent.is_solved and run.polishing == "leftover")


def easy(run: SheetRun) -> float:
    return float(run.incumbent.is_solved and run.polishing == "easy")
