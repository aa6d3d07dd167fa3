"""What every solve does around its search: keeps time, keeps the caller informed, and verifies."""

import math
import time
from collections.abc import Callable, Sequence

from benders.model.bulk import collector_paused
from benders.model.errors import SolverError
from benders.model.result import Progress, Result
from benders.model.sizes import size_text
from benders.model.verify import plan_faults
from benders.problems.grid import Grid
from benders.problems.settings import Settings
from benders.search.compiling import Foresight, off_the_clock
from benders.search.portfolio import Seat, play
from benders.search.run import Engine, Run
from benders.search.stop import Stop

REPORT_SECONDS = 0.1
ROUNDED_SHARE = 0.7
"""Of the time, for the layout, where the bound needs a search of its own."""
# Time set aside for turning the last layout into a verified result.
FINISHING_SECONDS_PER_PIECE = 1.4e-5
SLOWDOWN_BY_FRACTIONS = 2
CUTTING_SECONDS_PER_PIECE = 2.5e-5
CERTIFYING_SECONDS_PER_ITEM = 8e-6


def finishing_seconds(grid: Grid, pieces: int | None = None) -> float:
    per_piece = FINISHING_SECONDS_PER_PIECE + CUTTING_SECONDS_PER_PIECE * grid.problem.guillotine
    per_piece += CERTIFYING_SECONDS_PER_ITEM * min(1, len(grid.problem.items) / max(1, grid.items.pieces))
    if any(type(step) is not int for step in grid.steps):
        per_piece *= SLOWDOWN_BY_FRACTIONS
    return per_piece * (grid.items.pieces if pieces is None else pieces)


def rounding_note(grid: Grid) -> str:
    return (
        f"Some sizes are finer than the grid's step of {size_text(grid.resolution)}. The layout is "
        "for sizes rounded up and the bound for sizes rounded down, so both hold for the sizes as given, but "
        "they may not meet. If they do not, round the sizes yourself for a full proof."
    )


def watched_play(
    run: Run,
    opening: Sequence[Engine],
    seats: Sequence[Seat],
    settings: Settings,
    progress: Callable[[bool], Progress],
    clock: Stop | None = None,
    foresight: Foresight | None = None,
) -> None:
    """`progress` is told whether kernels are compiling. The `clock` stands still meanwhile, as the run's does."""
    reported = -math.inf

    def tick() -> None:
        nonlocal reported
        if settings.is_stopped:
            run.stop.request()
        if settings.progress and time.monotonic() >= reported + REPORT_SECONDS:
            reported = time.monotonic()
            settings.progress(progress(run.stop.paused))

    with off_the_clock(run.stop), off_the_clock(clock or Stop()):
        play(run, opening, seats, tick, foresight)


@collector_paused()
def verified(make: Callable[[], Result]) -> Result:
    if wrong := plan_faults(result := make()):
        raise SolverError(f"the result failed verification: {wrong[0]}")
    return result
