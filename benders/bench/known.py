"""Known optima and published counts, to check and compare results with. The solver never reads them."""

import csv
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from benders.bench.rows import Conditions, Row


class Optimum(NamedTuple):
    rotation: bool
    guillotine: bool
    value: int
    source: str


class Published(NamedTuple):
    proven: int
    instances: int


@cache
def _table(name: str) -> list[dict[str, str]]:
    lines = files("benders.bench").joinpath(name).read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def optima(instance: str, problem: str) -> list[Optimum]:
    """What is known of an instance, with and without rotation and guillotine cuts."""
    return [
        Optimum(
            entry["rotation"] == "yes", entry["guillotine"] == "yes", int(entry["optimum"]), entry["source"]
        )
        for entry in _table("optima.csv")
        if (entry["instance"], entry["problem"]) == (instance, problem)
    ]


def published(family: str, problem: str, settings: Conditions) -> Published | None:
    """The published count for a whole family, if it was posed in this way."""
    posed = family, problem, settings.rotation, settings.guillotine
    for entry in _table("published.csv") if settings.keeps_sizes and not settings.stages else ():
        if (
            entry["family"],
            entry["problem"],
            entry["rotation"] == "yes",
            entry["guillotine"] == "yes",
        ) == posed:
            return Published(int(entry["proven"]), int(entry["instances"]))
    return None


def contradiction(row: Row) -> str | None:
    """How a row contradicts a known optimum, if it does.

    Forbidding rotation or asking for guillotine cuts never lowers the optimum. So no layout beats the optimum of
    a looser problem, and no bound passes the optimum of a stricter one.
    """
    settings = row.settings
    if not settings.keeps_sizes or row.digest:
        return None
    for known in optima(row.instance, row.problem):
        looser = known.rotation >= settings.rotation and known.guillotine <= settings.guillotine
        stricter = (
            known.rotation <= settings.rotation
            and known.guillotine >= settings.guillotine
            and not settings.stages
        )
        fact = f"the known optimum of {known.value} (source: {known.source})"
        if looser and row.objective is not None and row.objective < known.value:
            return f"the layout of {row.objective} is below {fact}"
        if stricter and row.bound is not None and row.bound > known.value:
            return f"the bound of {row.bound} is above {fact}"
        if stricter and row.status == "infeasible":
            return f"it is called infeasible, against {fact}"
    return None
