"""The area bound with pieces that may not be divided: a plain knapsack, by dynamic programming."""

import numpy as np

from benders.knapsack.incumbent import KnapsackRun
from benders.search.run import Turns

ENGINE = "whole pieces"
MOST_CELLS, MOST_WORK = 6_500_000, 1_000_000_000
SECONDS_PER_CELL = 1.2e-9


def search(run: KnapsackRun) -> Turns:
    """On a large sheet, areas are rounded down: what fits still fits."""
    job, incumbent, room = run.job, run.incumbent, run.job.usable_area
    batches = sum(copies.bit_length() for copies in job.items.copies.tolist())
    shift = (room // min(MOST_CELLS, MOST_WORK // batches)).bit_length()
    most = np.zeros((room >> shift) + 1, np.int64)
    for kind in job.by_density.tolist():
        left, batch = int(job.items.copies[kind]), 1
        while left:  # Batches of 1, 2, 4, ... make every count.
            batch = min(batch, left)
            if (size := batch * int(job.area[kind]) >> shift) < len(most):
                np.maximum(most[size:], most[: len(most) - size] + batch * job.value[kind], out=most[size:])
            left, batch = left - batch, 2 * batch
            yield 1e-5 + SECONDS_PER_CELL * len(most)
        if most[-1] >= incumbent.upper:
            return
    incumbent.cap(most[-1], ENGINE)
