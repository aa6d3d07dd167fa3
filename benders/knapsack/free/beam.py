"""Swaps a few pieces of the best layout for a set that is worth more, and has the beam search pack it anew."""

import numpy as np

from benders.heuristics.beam.passes import complete
from benders.heuristics.beam.weights import RankingSampler
from benders.knapsack.incumbent import KnapsackRun
from benders.model.question import KIND, transposed
from benders.search.run import Turns
from preprocess.shapes import Ints

ENGINE = "beam"
FIRST_WIDTH, WIDEST, WIDENING = 50, 500, 1.05
SETS, MOST_SWAPS, SWAP_CHANCE = 2000, 6, 0.7
DENSITY_POWER = 5
"""A piece is swapped in with a chance by this power of its value for area."""
NOISE, PER_PIECE = 0.04, 0.03
"""Of a set's merit, which is the logarithm of the area that it leaves free. Many small pieces pack more easily."""


def _better_set(run: KnapsackRun, random: np.random.Generator) -> Ints | None:
    """As copies by kind."""
    job, placed, each = run.job, run.incumbent.layout[:, KIND], np.arange(SETS)
    density = job.value / job.area
    appeal = job.items.copies * (density / density.max()) ** DENSITY_POWER
    sets = np.tile(np.bincount(placed, minlength=job.items.kinds), (SETS, 1))
    for _ in range(int(random.integers(2, MOST_SWAPS + 1))):
        sets[each, random.choice(placed, SETS)] -= random.random(SETS) < SWAP_CHANCE
        sets[each, random.choice(len(appeal), SETS, p=appeal / appeal.sum())] += (
            random.random(SETS) < SWAP_CHANCE
        )
    sets = sets.clip(0, job.items.copies)
    free = job.width * job.height - (sets * job.area.astype(float)).sum(axis=1)
    is_better = (sets @ job.value > run.incumbent.value) & (free >= 0)
    merit = np.log1p(free.clip(min=0)) + PER_PIECE * sets.sum(axis=1) + random.gumbel(0, NOISE, SETS)
    return sets[np.where(is_better, merit, -np.inf).argmax()] if is_better.any() else None


def search(run: KnapsackRun) -> Turns:
    job, incumbent, random, width = run.job, run.incumbent, run.random(ENGINE), float(FIRST_WIDTH)
    sampler = RankingSampler(random, job.items.kinds)
    while not run.over:
        copies = _better_set(run, random)
        yield 1e-3 + 1e-8 * SETS * job.items.kinds
        if copies is None:
            continue
        (question, kinds), is_turned = job.question(copies), random.random() < 0.5
        question = question.transposed() if is_turned else question
        ranking, prices = sampler.draw(question.items.pieces), job.area[kinds] / question.width
        ranking = ranking._replace(urgency=ranking.urgency[kinds])
        for cost, layout in complete(question, incumbent.layout[:0], prices, ranking, int(width), 0):
            if layout is not None:
                layout[:, KIND] = kinds[layout[:, KIND]]
                incumbent.offer(transposed(layout) if is_turned else layout, ENGINE)
            yield cost
        width = min(WIDEST, WIDENING * width)
