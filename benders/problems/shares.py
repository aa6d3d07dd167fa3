"""How `auto` divides its time. The layout engine has a share of 1; the others go by the instance's shape."""

from collections.abc import Callable

import numpy as np

from benders.model.question import Question
from benders.search.run import Run
from preprocess.bounds import least_per_kind

ROWS_FIRST_SECONDS = 6
ROWS_PESSIMISM = 10
"""The row search's first forecasts are about so many times too long."""
MOST_KINDS_FOR_ARCS = 400
MOST_PIECES_FOR_TREE_ALONE = 50
LONG_ROUND_SECONDS = 0.4
WARM_UP_SECONDS = 0.3
"""Most small jobs end within this, and then never load the heavier engines."""


def _highest(run: Run) -> Question:
    return run.goal.question(run.board.best - 1)


def _row_promise(run: Run) -> float:
    from benders.decomposition.rows.engine import promise

    return promise(run)


def rows(run: Run) -> float:
    """By its own forecast of the time that a proof needs."""
    promise = _row_promise(run)
    return 0.01 + promise + 12 * promise**2


def _pieces_per_row(run: Run) -> float:
    question = _highest(run)
    shapes = question.shapes()
    return float(question.width / np.average(least_per_kind(shapes, shapes.width), weights=shapes.copies))


def _arc_flow_share(run: Run) -> float:
    question = _highest(run)
    shapes = question.shapes()
    if question.items.kinds > MOST_KINDS_FOR_ARCS or not shapes.cover_all_kinds():
        return 0.0
    from benders.decomposition.arcflow.arcs import arc_count

    arcs = arc_count(question)
    if arcs is None:
        return 0.0
    # The master is strong when a row holds few pieces, or when the pieces are many copies of a few kinds.
    if run.shared(_pieces_per_row) < 2.75 or question.items.pieces >= 6 * question.items.kinds:
        return 8.0 if arcs <= 800 else 1.0 if arcs <= 3000 else 0.1
    return 0.1 if arcs <= 1000 else 0.0


def arc_flow(run: Run) -> float:
    """By its master's size and forecast. It waits while the row search is about to finish."""
    if run.spent < WARM_UP_SECONDS or (run.spent < ROWS_FIRST_SECONDS and _row_promise(run) > 0.4):
        return 0.0
    if not (share := run.shared(_arc_flow_share)):
        return 0.0
    from benders.decomposition.arcflow.drivers import seconds_left

    nearness = run.nearness(seconds_left(run))
    return min(share, 0.15) + share * nearness * (0.1 + nearness)


def open_arc_tree(run: Run) -> float:
    """One for each further thread, while the master's tree has nodes to hand out."""
    from benders.decomposition.arcflow.drivers import open_tree

    return run.workers - 1 if open_tree(run) else 0.0


def arc_flow_helper(run: Run) -> float:
    """As much as the master itself, once the row search is unlikely to finish first."""
    if run.workers == 1 or not (share := arc_flow(run)):
        return 0.0
    from benders.decomposition.arcflow import drivers
    from benders.decomposition.rows import engine as rows

    may_lose = rows.seconds_left(run) < ROWS_PESSIMISM * drivers.seconds_left(run)
    return 0.0 if may_lose and run.spent < ROWS_FIRST_SECONDS else share * open_arc_tree(run)


def second_arc_flow(run: Run) -> float:
    """Where the pieces are many and a proof is near, but a round of the tree drags on."""
    if run.goal.items.pieces <= MOST_PIECES_FOR_TREE_ALONE or (share := arc_flow(run)) < 1:
        return 0.0
    from benders.decomposition.arcflow.drivers import open_tree

    tree = open_tree(run)
    return share if tree and tree.spent > LONG_ROUND_SECONDS else 0.0


def _has_little_waste(run: Run) -> bool:
    question = run.goal.question(run.board.bound)
    return question.waste * 100 * run.goal.items.pieces <= question.width * question.height


def staircase(run: Run) -> float:
    """Where a layout at the bound would waste under a hundredth of a piece."""
    return 0.2 if run.spent > WARM_UP_SECONDS and run.shared(_has_little_waste) else 0.0


def scales(run: Run) -> float:
    """A short, one-off effort, which pays where the items are of few kinds."""
    return 0.5 if run.spent > WARM_UP_SECONDS and run.goal.items.kinds <= 30 else 0.0


def guillotine_exact(run: Run) -> float:
    pieces = run.goal.items.pieces
    return 1.0 if pieces <= 25 else 0.15 if pieces <= 60 else 0.03


def for_its_bound(share: Callable[[Run], float]) -> Callable[[Run], float]:
    """Under guillotine cuts, a free engine can raise the bound but seldom finds a layout that counts."""
    return lambda run: share(run) / 8 if run.spent > WARM_UP_SECONDS else 0.0
