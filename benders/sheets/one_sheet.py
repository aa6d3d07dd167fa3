"""Puts a question about one sheet to the engines for strips."""

from collections.abc import Generator

from benders.decomposition.rows import engine as rows
from benders.guillotine.exact import engine as exact
from benders.guillotine.layouts import engine as layouts
from benders.heuristics import opening
from benders.heuristics.beam import engine as beam
from benders.model.geometry import Rules
from benders.model.goals import LeastHeight
from benders.model.question import Question
from benders.search.incumbent import Incumbent
from benders.search.portfolio import Engine, take_turns
from benders.search.run import Run
from benders.search.stop import Stop

LEAST_TURN = 1.5e-3


def lowest(
    question: Question, rules: Rules, least: int, effort: float, stop: Stop, seed: int
) -> Generator[float, None, Incumbent]:
    """Seeks a layout of a height from `least` to the question's, for up to `effort` nominal seconds."""
    incumbent = Incumbent(LeastHeight(question.items, rules, least, question.height, question.width))
    run = Run(incumbent, stop, seed)
    for engine in (opening.simple_bound, opening.shelves):
        if not incumbent.closed:
            yield 2e-4 + sum(engine(run))
    searches = (exact.search, layouts.search) if rules.guillotine else (rows.search, beam.search)
    yield from take_turns(run, [Engine("", search) for search in searches], effort, LEAST_TURN)
    return incumbent
