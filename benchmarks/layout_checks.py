"""How short the layouts are, beside other solvers' and the published ones."""

import math
import random
import time
from collections.abc import Iterator
from statistics import fmean

from benchmarks.figures import Figure, by, heights, mean_no_taller, none_taller
from benchmarks.lab import Lab
from benchmarks.peers import OURS, QUICK, Comparison, compare, counted, height
from benchmarks.proof_checks import GUILLOTINE
from benchmarks.rivals import PACKINGSOLVER
from benders import Item, Square, Strip, solve
from benders.bench.rows import Conditions
from benders.bench.selection import Instance

# Bekrar and Kacem (2009), the better of their two heuristics.
PUBLISHED_SCPL = (54, 154, 178, 67, 140, 22, 135, 71, 99)
# Fakhri (2024), without rotation.
PUBLISHED_EDGE_LABELS = (23, 30, 30, 20, 36, 31, 20, 35, 54, 80, 57, 87)


def _column(table: list[dict[str, str]], name: str) -> dict[str, float]:
    return {entry["instance"]: float(entry[name]) for entry in table if entry[name]}


def reference_heights(lab: Lab) -> Iterator[Figure]:
    table = lab.reference("peers.csv")
    theirs = _column(table, "packingsolver_height")
    rows = lab.rows(lab.select(*theirs), lab.settings(10))
    yield none_taller(rows, theirs, "PackingSolver")
    yield mean_no_taller(heights(rows), _column(table, "prototype_height"), "the prototype")


def guillotine_heights(lab: Lab) -> Iterator[Figure]:
    theirs = _column(lab.reference("peers-guillotine.csv"), "packingsolver_height")
    rows = lab.rows(lab.select(*theirs), lab.settings(10, GUILLOTINE))
    yield none_taller(rows, theirs, "PackingSolver")
    shorter = sum(height(row) < theirs[row.instance] for row in rows)
    yield Figure(f"{shorter} of {len(rows)} shorter", "at least half", 2 * shorter >= len(rows))


def _never_taller(comparison: Comparison) -> Figure:
    shared = comparison.against(PACKINGSOLVER)
    taller = shared.taller(OURS, PACKINGSOLVER)
    measured = f"of the {len(shared.races)} of {len(comparison.races)} that PackingSolver solved, taller: "
    return Figure(measured + counted(taller), "none", bool(shared.races) and not taller)


def guillotine_shop(lab: Lab) -> Iterator[Figure]:
    settings = lab.settings(10, Conditions(guillotine=True))
    comparison = compare(lab, lab.select("fresh:shop:30,60,120,300"), settings, [PACKINGSOLVER], quick=False)
    print(comparison.table())
    yield _never_taller(comparison)


def fresh_instances(lab: Lab) -> Iterator[Figure]:
    instances = lab.select("fresh:class3-10:40,100", "fresh:shop:20,50,100,300")
    comparison = compare(lab, instances, lab.settings(10), [PACKINGSOLVER])
    print(comparison.table())
    yield _never_taller(comparison)
    ours, quick, theirs = map(comparison.against(PACKINGSOLVER).excess, (OURS, QUICK, PACKINGSOLVER))
    excess = f"mean excess over the best bound {ours:.3f}%, PackingSolver {theirs:.3f}%"
    yield Figure(excess, "at most a third of its", 3 * ours <= theirs)
    yield Figure(f"in a tenth of the time: {quick:.3f}%", "at most its", quick <= theirs)


def guillotine_heuristics(lab: Lab) -> Iterator[Figure]:
    instances = lab.select("scpl")
    one, other = (heights(lab.rows(instances, lab.settings(60, by(m, GUILLOTINE)))) for m in ("bshf", "nshf"))
    published = {f"scpl{n}": float(value) for n, value in enumerate(PUBLISHED_SCPL, 1)}
    yield mean_no_taller({name: min(one[name], other[name]) for name in one}, published, "published")


def edge_labels(lab: Lab) -> Iterator[Figure]:
    """A short try first; the full limit only where that is taller than published, and the mean is not yet met."""
    published = {f"ngcut{n:02}": float(value) for n, value in enumerate(PUBLISHED_EDGE_LABELS, 1)}
    instances, like = lab.select("ngcut"), by("edge-labels", GUILLOTINE)
    ours = heights(lab.rows(instances, lab.settings(60 if lab.options.thorough else 5, like)))
    for one in instances if not lab.options.thorough else ():
        if ours[one.name] > published[one.name] and not mean_no_taller(ours, published, "").met:
            ours[one.name] = height(lab.row(one, lab.settings(60, like)))
    yield mean_no_taller(ours, published, "published")


def huge_jobs(lab: Lab) -> Iterator[Figure]:
    settings = lab.settings(10)
    for pieces in (10_000, 100_000):
        (row,) = lab.rows(lab.select(f"fresh:shop:{pieces}"), settings)
        gap, peak = math.inf if row.gap is None else row.gap, row.peak_mb or math.inf
        met = gap <= 0.5 and row.seconds <= 1.1 * settings.time_limit + 1 and peak < 2000
        measured = f"{pieces:,} parts: gap {gap:.3f}%, {row.seconds:.1f} s, {peak} MB"
        yield Figure(measured, "0.5%, in 10 s (to 10% + 1 s), under 2 GB", met)


def large_square(lab: Lab) -> Iterator[Figure]:
    gaps = []
    for seed in range(3):
        draw = random.Random(seed)
        square = Square([Item(draw.randint(1, 100), draw.randint(1, 100)) for _ in range(900)])
        row = lab.row(Instance(f"900 items, seed {seed}", "random", "square", given=square), lab.settings(3))
        gaps.append(math.inf if row.gap is None else row.gap)
    yield Figure(f"mean gap {fmean(gaps):.2f}% on {len(gaps)} squares", "0.4%, in 3 s", fmean(gaps) <= 0.4)


def distinct_pieces(lab: Lab) -> Iterator[Figure]:
    """Timed around the whole call, since a result's own time leaves out its verification."""
    sizes = (divmod(number, 1000) for number in random.Random(0).sample(range(10**6), 100_000))
    strip = Strip(2800, [Item(50 + width, 50 + height) for width, height in sizes], guillotine=True)
    settings, began = lab.settings(3), time.monotonic()
    result = solve(strip, settings.time_limit, settings.workers)
    seconds, gap = (
        time.monotonic() - began,
        100 * float((result.objective or math.inf) / (result.bound or 1) - 1),
    )
    yield Figure(f"gap {gap:.2f}%", "2%", gap <= 2)
    yield Figure(f"{seconds:.1f} s", "3 s", seconds <= settings.time_limit)
