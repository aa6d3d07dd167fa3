"""The first layout and the first bound, with nothing to compile."""

from itertools import product

import numpy as np

from benders.guillotine.layouts.shelves import split_into_shelves, stacked
from benders.knapsack.incumbent import KnapsackRun
from benders.knapsack.job import Job
from benders.model.proofs.knapsack import dantzig_bound
from benders.model.question import KIND, Layout, transposed
from benders.search.evidence import Evidence
from benders.search.run import Turns
from preprocess.shelves import decreasing_shelves, upright

SURPLUSES = (1.1, 2.5, 0.85)
"""The shelves are made of the densest pieces, of so many times the sheet's area."""
MANY_PIECES = 3000


def area_bound(run: KnapsackRun) -> Turns:
    job = run.job
    offers = list(zip(job.value.tolist(), job.area.tolist(), job.items.copies.tolist(), strict=True))
    run.incumbent.cap(dantzig_bound(offers, job.width * job.height), "area", Evidence("area"))
    yield 0.0
    run.incumbent.cap(dantzig_bound(offers, job.usable_area), "area", Evidence("area"))


def _shelved(job: Job, surplus: float, stand: bool) -> Layout:
    """Of the shelves that the densest pieces make, those with the most value for their height."""
    order = job.by_density
    area, copies = job.area[order].astype(np.float64), job.items.copies[order]
    room = surplus * job.width * job.height - (area * copies).cumsum() + area * copies
    taken = np.zeros_like(copies)
    taken[order] = np.ceil(room / area).clip(0, copies)
    question, kinds = job.question(taken)
    shapes = upright(question.shapes()) if stand else question.shapes()
    shelves, value = split_into_shelves(decreasing_shelves(shapes, job.width)), job.value[kinds]
    chosen, left = [], job.height
    for shelf in sorted(shelves, key=lambda one: -value[one.rows[:, KIND]].sum() / one.height):
        if shelf.height <= left:
            chosen.append(shelf)
            left -= shelf.height
    layout = stacked(chosen)
    layout[:, KIND] = kinds[layout[:, KIND]]
    return layout


def shelves(run: KnapsackRun) -> Turns:
    job, shapes = run.job, run.job.shapes
    best = int(job.value[shapes.kind].argmax())
    alone = [[shapes.kind[best], 0, 0, shapes.width[best], shapes.height[best]]]
    run.incumbent.offer(np.array(alone, np.int64), "shelves")
    stands = (False, True)[: 1 + bool(job.items.turnable.any())]
    for surplus, axis, stand in product(SURPLUSES, job.rules.first_axes, stands):
        layout = (
            _shelved(job, surplus, stand) if axis else transposed(_shelved(job.transposed(), surplus, stand))
        )
        run.incumbent.offer(layout, "shelves")
        yield 1e-4 + 5e-6 * len(layout)
        if len(layout) > MANY_PIECES:
            break
