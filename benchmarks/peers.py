"""Our solver, PackingSolver and a plain CP-SAT model, one after the other on each instance."""

import argparse
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from benchmarks import lab as laboratory
from benchmarks.lab import Lab
from benchmarks.rivals import CP_SAT, PACKINGSOLVER
from benders.bench.report import markdown
from benders.bench.rows import Conditions, Row
from benders.bench.selection import Instance
from benders.model.sizes import size_text

OURS, QUICK = "ours", "ours, quick"
QUICK_SHARE = 0.1


def height(row: Row) -> float:
    """Infinite, if there is no verified layout."""
    return math.inf if row.failed or row.objective is None else float(row.objective)


def counted(names: Sequence[str]) -> str:
    """A count, and the first few of the names."""
    return f"{len(names)} ({', '.join(names[:8])}{', ...' * (len(names) > 8)})" if names else "0"


@dataclass(frozen=True)
class Comparison:
    races: list[dict[str, Row]]
    """For each instance, each solver's row."""

    @staticmethod
    def best_bound(race: dict[str, Row]) -> float:
        """The highest of the bounds that no verified layout refutes."""
        shortest = min(map(height, race.values()))
        bounds = [float(row.bound) for row in race.values() if row.bound and not row.failed]
        return max((bound for bound in bounds if bound <= shortest), default=math.nan)

    def refuted(self) -> list[str]:
        return [
            f"{solver} on {row.instance}"
            for race in self.races
            for solver, row in race.items()
            if row.bound and row.bound > min(map(height, race.values()))
        ]

    def against(self, rival: str) -> "Comparison":
        """Only the instances on which the rival has a layout."""
        return Comparison([race for race in self.races if height(race[rival]) < math.inf])

    def excess(self, solver: str) -> float:
        """The mean excess over the best bound, in percent."""
        shares = [height(race[solver]) / self.best_bound(race) - 1 for race in self.races]
        return 100 * fmean(shares) if shares else math.nan

    def taller(self, solver: str, than: str) -> list[str]:
        return [race[solver].instance for race in self.races if height(race[solver]) > height(race[than])]

    def summary(self, rival: str) -> str:
        shared = self.against(rival)
        taller, shorter = shared.taller(OURS, rival), shared.taller(rival, OURS)
        excesses = ", ".join(f"{name} {shared.excess(name):.3f}%" for name in self.solvers(rival))
        return (
            f"against {rival}, which has a layout for {len(shared.races)} of {len(self.races)}: "
            f"shorter on {len(shorter)}, taller on {counted(taller)}; "
            f"mean excess over the best bound: {excesses}"
        )

    def solvers(self, *rivals: str) -> list[str]:
        return [name for name in (OURS, QUICK, *rivals) if name in self.races[0]]

    def table(self) -> str:
        lines = [["Instance", "Best bound", *self.races[0]]]
        for race in self.races:
            lines.append([race[OURS].instance, f"{self.best_bound(race):.12g}", *map(_cell, race.values())])
        return markdown(lines) + "\n* proven optimal by that solver"


def _cell(row: Row) -> str:
    if row.failed or row.objective is None:
        return row.status
    return size_text(row.objective) + ("*" if row.proven else " ")


def compare(
    lab: Lab, instances: Sequence[Instance], settings: Conditions, rivals: Sequence[str], quick: bool = True
) -> Comparison:
    """With `quick`, ours runs a second time, for a tenth of the limit."""
    if PACKINGSOLVER in rivals:
        lab.rivals.prepare()
    entries = {OURS: settings}
    if quick:
        entries[QUICK] = replace(settings, time_limit=settings.time_limit * QUICK_SHARE)
    entries |= {rival: replace(settings, method=rival) for rival in rivals}
    return Comparison([{name: lab.row(one, entry) for name, entry in entries.items()} for one in instances])


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("selection", nargs="+", help="instances, as for benders bench")
    parser.add_argument("--time-limit", type=float, default=10, metavar="S")
    parser.add_argument("--no-rotation", action="store_true")
    parser.add_argument("--guillotine", action="store_true", help="leaves out CP-SAT, whose model is free")
    parser.add_argument("--only", choices=(PACKINGSOLVER, CP_SAT), help="run this peer alone")
    laboratory.add_options(parser)
    options = parser.parse_args()
    with laboratory.opened(options) as lab:
        instances = lab.select(*options.selection)
        able = {
            PACKINGSOLVER: all(one.problem == "strip" for one in instances),
            CP_SAT: not options.guillotine,
        }
        rivals = [rival for rival in able if able[rival] and options.only in (None, rival)]
        if not rivals:
            parser.error("PackingSolver takes only strips, and the CP-SAT model only free layouts")
        posed = Conditions(rotation=not options.no_rotation, guillotine=options.guillotine)
        settings = lab.settings(options.time_limit, posed)
        comparison = compare(lab, instances, settings, rivals)
    print(f"\n{comparison.table()}\n")
    quick = settings.time_limit * QUICK_SHARE
    print(f"{settings.time_limit:g} s each, and {quick:g} s for the quick run; {lab.conditions()}")
    for rival in rivals:
        print(comparison.summary(rival))
    for claim in comparison.refuted():
        print(f"FALSE BOUND: {claim} claims a bound above another solver's verified layout")
    ours = [race[name] for race in comparison.races for name in (OURS, QUICK)]
    return not comparison.refuted() and not any(row.failed for row in ours)


if __name__ == "__main__":
    laboratory.finish(main)
