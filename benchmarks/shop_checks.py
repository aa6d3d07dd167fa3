"""The targets for a workshop: priced stock, bars, knapsacks, easy sawing, the whole order, and limits that hold."""

import json
import random
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path
from statistics import fmean

import benders
from benchmarks.cabinets import cabinet_job
from benchmarks.figures import Figure, all_proven, enough_proven
from benchmarks.lab import Lab
from benchmarks.peers import counted
from benchmarks.sheet_checks import PRICED_STOCK
from benders import InputError, Item, Knapsack, Result, Sheets, Stock
from benders.bench.generators import generate
from benders.bench.rows import Conditions
from benders.bench.selection import Instance
from benders.model.problems import Problem

SOLVE_SAVED = """import sys, benders
problem = benders.load_result(sys.argv[1]).posed
benders.save(benders.solve(problem, float(sys.argv[2]), int(sys.argv[3])), sys.argv[1])"""


def _given(family: str, problems: Sequence[Problem]) -> list[Instance]:
    """Solves are shared by name, so each family has its own."""
    return [Instance(f"{family} {at + 1}", family, "sheets", given=one) for at, one in enumerate(problems)]


def _cost(result: Result) -> float:
    return float(result.objective or "inf")


def _both(lab: Lab, problem: Problem, seconds: float, prefer: str = "leftover") -> tuple[Result, Result]:
    """Our plan, and then that of the other install."""
    if not lab.options.beside:
        raise InputError("give the Python of the other install with --beside")
    seconds, workers = seconds * lab.options.time_scale, lab.options.workers
    ours = benders.solve(problem, seconds, workers, prefer=prefer)
    with tempfile.TemporaryDirectory() as folder:
        benders.save(ours, saved := Path(folder, "plan.json"))
        command = [lab.options.beside, "-I", "-c", SOLVE_SAVED, str(saved), str(seconds), str(workers)]
        subprocess.run(command, check=True)
        theirs = benders.load_result(saved)
    print(f"  {ours.bound} to {ours.objective}, beside {theirs.bound} to {theirs.objective}", flush=True)
    return ours, theirs


def priced_jobs(lab: Lab) -> Iterator[Figure]:
    jobs = json.loads((lab.options.reference / "priced-jobs.json").read_text()).values()
    yield all_proven(lab, "priced jobs", _given("priced", [benders.loads(one["job"]) for one in jobs]), 1)


def bar_job(seed: int) -> Sheets:
    """Up to 40 lengths, from one to five priced bars."""
    draw = random.Random(f"bars:{seed}")
    lengths = [6000, *draw.sample((2400, 3000, 3600, 4200, 4800), seed % 5)]
    stock = [Stock(None, one, cost=round(one * draw.uniform(0.9, 1.1) / 10), bar=True) for one in lengths]
    items = [Item(None, draw.randint(200, 2900), draw.randint(1, 12)) for _ in range(draw.randint(5, 40))]
    return Sheets(stock, items, True, 3)


def fresh_bars(lab: Lab) -> Iterator[Figure]:
    yield enough_proven(lab, "bars", _given("bars", [bar_job(seed) for seed in range(20)]), 18, 20, 10)


def priced_shop(lab: Lab) -> Iterator[Figure]:
    pairs = [
        _both(lab, one.pose(Conditions(guillotine=True, stages=stages, stock=PRICED_STOCK)), 10)
        for stages in (2, 3)
        for one in lab.select(f"fresh:shop:30,60,120,300:{70 + stages}", problem="sheets")
    ]
    sides = list(zip(*pairs, strict=True))
    gaps = [fmean(100 * (_cost(one) / float(one.bound) - 1) for one in side) for side in sides]
    costs = [sum(map(_cost, side)) for side in sides]
    yield Figure("mean gap {:.2f}%, beside {:.2f}%".format(*gaps), "0.6 of that", gaps[0] <= 0.6 * gaps[1])
    yield Figure("{:g} in all, beside {:g}".format(*costs), "no dearer", costs[0] <= costs[1])


def shop_knapsack(pieces: int, stages: int | None, has_values: bool) -> Knapsack:
    """A piece is worth its area, or else up to half more or less."""
    draw, items = (
        random.Random(pieces),
        generate(f"fresh:shop:{pieces}:{80 + (stages or 0) + has_values}").items,
    )
    values = [
        round(one.width * one.height * draw.uniform(0.5, 1.5) / 100) if has_values else None for one in items
    ]
    valued = [
        Item(one.width, one.height, one.copies, value=value) for one, value in zip(items, values, strict=True)
    ]
    return Knapsack(1220, 2440, valued, stages=stages)


def knapsack_shop(lab: Lab) -> Iterator[Figure]:
    lab.rivals.prepare()
    seconds, races = 10 * lab.options.time_scale, {}
    for job in product((30, 60, 120, 300), (None, 3), (False, True)):
        problem = shop_knapsack(*job)
        ours, (theirs, faults) = (
            benders.solve(problem, seconds, lab.options.workers),
            lab.rivals.haul(problem, seconds),
        )
        print(
            f"  {job}: {ours.objective} to {ours.bound}, beside {theirs.objective} to {theirs.bound}",
            *faults[:1],
        )
        # A bound below a verified layout is no bound.
        is_weaker = _cost(ours) <= float(theirs.bound or 0) < float(ours.bound or 0)
        races[str(job)] = 1 if faults else _cost(ours) - _cost(theirs), is_weaker
    more, less = (sum(sign * lead > 0 for lead, _ in races.values()) for sign in (1, -1))
    weaker = [name for name, (_, is_weaker) in races.items() if is_weaker]
    yield Figure(
        f"of {len(races)}: {more} worth more than PackingSolver's, {less} less", "none less", not less
    )
    yield Figure(f"weaker bounds: {counted(weaker)}", "none", not weaker)


def easy_sawing(lab: Lab) -> Iterator[Figure]:
    pairs = [_both(lab, cabinet_job(*size), 10, "easy") for size in product((25, 60, 100, 150), (1, 2))]
    dearer = sum(_cost(ours) > _cost(theirs) for ours, theirs in pairs)
    turns = [sum(one.sawing.turns for one in side) for side in zip(*pairs, strict=True)]
    yield Figure(f"{dearer} of {len(pairs)} dearer", "none", not dearer)
    yield Figure("{} turns, beside {}".format(*turns), "0.75 of that", turns[0] <= 0.75 * turns[1])


def _largest_jobs() -> dict[str, Sheets]:
    draw, sheet = random.Random(1), Stock(1220, 2440, cost=42)

    def parts(kinds: int, materials: int) -> list[Item]:
        return [
            Item(
                draw.randint(100, 600),
                draw.randint(100, 900),
                draw.randint(1, 4),
                material=f"m{at % materials}",
            )
            for at in range(kinds)
        ]

    sizes = [(draw.randint(500, 2000), draw.randint(500, 3000)) for _ in range(5000)]
    priced = [Stock(*size, cost=draw.randint(30, 90)) for size in sizes[:1000]]
    return {
        "30,000 small parts": Sheets([sheet], [Item(13, 16, 15000), Item(9, 20, 15000)], True),
        "200 materials on 1,000 kinds of stock": Sheets(priced, parts(2000, 200), True),
        "5,000 offcuts": Sheets([sheet, *(Stock(*size, offcut=True) for size in sizes)], parts(100, 1), True),
    }


def limits_hold(lab: Lab) -> Iterator[Figure]:
    for name, problem in _largest_jobs().items():
        began = time.monotonic()
        benders.solve(problem, 5, lab.options.workers)
        limited, stop = time.monotonic(), threading.Event()
        threading.Timer(3, stop.set).start()
        benders.solve(problem, 60, lab.options.workers, stop=stop)
        whole, late = limited - began, time.monotonic() - limited - 3
        ending = f"{late:.1f} s after a stop" if late > 0 else "by itself before a stop"
        measured = f"{name}: {whole:.1f} s of 5, and ends {ending}"
        yield Figure(measured, "6 s and 2 s", whole <= 6 and late <= 2)
