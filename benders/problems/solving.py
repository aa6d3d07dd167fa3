"""From a problem to its verified result."""

import gc
import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from benders.guillotine.sawing.in_order import cuts_for
from benders.guillotine.sawing.tidy import clutter, tidied
from benders.model.errors import InputError, SolverError
from benders.model.problems import Fit, Problem, Square, Strip
from benders.model.result import Progress, Result, Status
from benders.model.sizes import size_text
from benders.model.verify import faults
from benders.problems import methods
from benders.problems.containers import FitFraming, SquareFraming, StripFraming
from benders.problems.framing import Framing
from benders.problems.grid import Grid
from benders.problems.settings import Settings
from benders.search.board import Board
from benders.search.compiling import off_the_clock
from benders.search.portfolio import play
from benders.search.run import Run
from benders.search.stop import Stop
from preprocess.isolation import available_cores

REPORT_SECONDS = 0.1
# Time set aside for turning the last layout into a verified result.
FINISHING_SECONDS_PER_PIECE = 1.2e-5
SLOWDOWN_BY_FRACTIONS = 2
CUTTING_SECONDS_PER_PIECE = 2.5e-5


def frame(problem: Problem, relaxed: bool = False) -> Framing:
    grid = Grid(problem, relaxed)
    match problem:
        case Strip():
            return StripFraming(grid, problem)
        case Square():
            return SquareFraming(grid)
        case Fit():
            return FitFraming(grid, problem)
    from benders.problems.pallet import PalletFraming

    return PalletFraming(grid, problem)


def solve(problem: Problem, settings: Settings, began: float) -> Result:
    """Solve within the time limit, counted from `began` on the monotonic clock."""
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Strip, Square, Fit or Pallet, not {type(problem).__name__}")
    method = methods.choose(settings.method, problem)
    framing = proof_framing = frame(problem)
    notes = framing.notes()
    if framing.grid.rounded:
        board = _search(framing, method, settings, began, part=0.7)
        proof_framing = frame(problem, relaxed=True)
        proof = _search(proof_framing, method, settings, began)
        notes.append(
            f"Some sizes are finer than the grid's step of {size_text(framing.grid.resolution)}. The layout is "
            "for sizes rounded up and the bound for sizes rounded down, so both hold for the sizes as given, but "
            "they may not meet. If they do not, round the sizes yourself for a full proof."
        )
    else:
        board = proof = _search(framing, method, settings, began)
    with _without_collection():
        result = _result(framing, board, proof_framing, proof, settings.method, notes, began)
        if wrong := faults(result):
            raise SolverError(f"the result failed verification: {wrong[0]}")
    return result


@contextmanager
def _without_collection() -> Iterator[None]:
    """A large result is a million small objects with no cycles, which the collector would scan again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _search(
    framing: Framing, method: methods.Method, settings: Settings, began: float, part: float = 1
) -> Board:
    """Search for a part of the time that is left."""
    goal = framing.goal()
    board = Board(goal, partial(clutter, goal) if goal.guillotine else None)
    if not goal.items.kinds:  # A relaxation has rounded every item away, and can prove nothing.
        return board
    per_piece = FINISHING_SECONDS_PER_PIECE + CUTTING_SECONDS_PER_PIECE * goal.guillotine
    if any(type(step) is not int for step in framing.grid.steps):
        per_piece *= SLOWDOWN_BY_FRACTIONS
    finishing = per_piece * goal.question(board.bound).items.pieces
    stop = Stop((began + settings.time_limit - finishing - time.monotonic()) * part)
    run = Run(board, stop, int(settings.seed), int(settings.workers or available_cores()), settings.master)
    reported = -math.inf

    def tick() -> None:
        nonlocal reported
        if settings.stop is not None and settings.stop.is_set():
            stop.request()
        if settings.progress and time.monotonic() >= reported + REPORT_SECONDS:
            reported = time.monotonic()
            settings.progress(_progress(framing, run, reported - began))

    with off_the_clock(stop):
        play(run, method.opening, method.seats, tick, method.foresight)
    return board


def _progress(framing: Framing, run: Run, seconds: float) -> Progress:
    board = run.board
    return Progress(
        objective=None if board.layout is None else framing.objective_at(board.best),
        bound=None if framing.grid.rounded or not board.bound_engine else framing.objective_at(board.bound),
        seconds=seconds,
        compiling=run.stop.paused,
        layout_engine=board.layout_engine,
        bound_engine=board.bound_engine,
    )


def _result(
    framing: Framing,
    board: Board,
    proof_framing: Framing,
    proof: Board,
    method: str,
    notes: list[str],
    began: float,
) -> Result:
    posed, layout, cuts = framing.grid.problem, board.layout, None
    if posed.guillotine and layout is not None:
        layout = tidied(board.goal, layout)
    placements = () if layout is None else framing.placements(layout)
    objective, width, height = framing.measure(placements)
    if posed.guillotine and layout is not None and width is not None and height is not None:
        cuts = cuts_for(placements, width, height, posed.kerf)
    bound = proof_framing.objective_at(proof.bound)
    status: Status
    if board.layout is not None:
        status = "optimal" if objective is not None and objective == bound else "feasible"
    else:
        status = "infeasible" if proof.closed and proof.layout is None else "unknown"
    return Result(
        posed=posed,
        status=status,
        objective=objective,
        bound=bound,
        width=width,
        height=height,
        seconds=round(time.monotonic() - began, 3),
        placements=placements,
        cuts=cuts,
        method=method,
        layout_engine=board.layout_engine,
        bound_engine=proof.bound_engine,
        statistics={name: round(amount, 3) for name, amount in board.statistics.items()},
        notes=tuple(notes),
    )
