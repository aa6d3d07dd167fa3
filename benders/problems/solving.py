"""From a problem to its verified result."""

import time
from functools import partial

from benders.guillotine.sawing.in_order import cuts_for
from benders.guillotine.sawing.tidy import clutter, tidied
from benders.model.errors import InputError
from benders.model.geometry import stage_count
from benders.model.problems import Fit, Pallet, Problem, Sheets, Square, Strip
from benders.model.question import boxes_of
from benders.model.result import Progress, Result, Status
from benders.problems import methods
from benders.problems.containers import FitFraming, SquareFraming, StripFraming
from benders.problems.framing import Framing
from benders.problems.grid import Grid
from benders.problems.settings import Settings
from benders.problems.watching import ROUNDED_SHARE, finishing_seconds, rounding_note, verified, watched_play
from benders.search.board import Board
from benders.search.run import Run
from benders.search.stop import Stop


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

    assert isinstance(problem, Pallet)
    return PalletFraming(grid, problem)


def solve(problem: Problem, settings: Settings, began: float) -> Result:
    """Solve within the time limit, counted from `began` on the monotonic clock."""
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Strip, Square, Fit, Pallet or Sheets, not {type(problem).__name__}")
    method = methods.choose(settings.method, problem)
    if isinstance(problem, Sheets):
        from benders.problems import sheets

        return sheets.solve(problem, settings, began)
    framing = proof_framing = frame(problem)
    notes = framing.notes()
    if framing.grid.rounded:
        board = _search(framing, method, settings, began, ROUNDED_SHARE)
        proof_framing = frame(problem, relaxed=True)
        proof = _search(proof_framing, method, settings, began)
        notes.append(rounding_note(framing.grid))
    else:
        board = proof = _search(framing, method, settings, began)
    return verified(lambda: _result(framing, board, proof_framing, proof, settings.method, notes, began))


def _search(
    framing: Framing, method: methods.Method, settings: Settings, began: float, part: float = 1
) -> Board:
    """Search for a part of the time that is left."""
    goal = framing.goal()
    board = Board(goal, partial(clutter, goal) if goal.guillotine else None)
    if not goal.items.kinds:  # A relaxation has rounded every item away, and can prove nothing.
        return board
    finishing = finishing_seconds(framing.grid, goal.question(board.bound).items.pieces)
    stop = Stop((began + settings.time_limit - finishing - time.monotonic()) * part)
    run = Run(board, stop, int(settings.seed), settings.threads, settings.master)
    progress = partial(_progress, framing, board, began)
    watched_play(run, method.opening, method.seats, settings, progress, foresight=method.foresight)
    return board


def _progress(framing: Framing, board: Board, began: float, compiling: bool) -> Progress:
    return Progress(
        objective=None if board.layout is None else framing.objective_at(board.best),
        bound=None if framing.grid.rounded or not board.bound_engine else framing.objective_at(board.bound),
        seconds=time.monotonic() - began,
        compiling=compiling,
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
        cuts = cuts_for(placements, width, height, posed.kerf, posed.trim, board.goal.stages)
    bound = proof_framing.objective_at(proof.bound)
    certificate = proof_framing.certificate(proof)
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
        certificate=certificate,
        stages=stage_count(boxes_of(layout)) if posed.guillotine and layout is not None else None,
    )
