"""Where the scripts get their rows: solved now, or taken from a cache of earlier solves."""

import argparse
import csv
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

from benchmarks.rivals import CP_SAT, PACKINGSOLVER, Rivals
from benders import InputError
from benders.bench import ledger, report, running, selection
from benders.bench.measuring import failure
from benders.bench.rows import Conditions, Row
from benders.bench.selection import Instance
from preprocess.isolation import available_cores

ROOT = Path(__file__).resolve().parent.parent
OWN_FILE = "solved.csv"


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--sample", type=int, default=1, metavar="K", help="take every K-th instance of each family")
    add("--time-scale", type=float, default=1, metavar="F", help="multiply every time limit by F")
    add("--workers", type=int, default=min(2, available_cores()), metavar="N", help="threads for our solver")
    add(
        "--cache", type=Path, metavar="DIR", help="keep rows here and use them again; empty it after a change"
    )
    add("--rows", type=Path, action="append", default=[], metavar="CSV", help="also use a bench results file")
    add("--reference", type=Path, default=ROOT.parent / "shared" / "reference", metavar="DIR")
    add("--packingsolver-env", type=Path, default=ROOT / ".venv" / "packingsolver", metavar="DIR")
    add("--beside", metavar="EXE", help="the Python of another install of benders, to compare with")
    add("--python", default="python3.12", metavar="EXE", help="makes that environment, if it is missing")


class Lab:
    def __init__(self, options: argparse.Namespace, pool: running.Pool) -> None:
        if options.sample < 1 or not options.time_scale > 0:
            raise InputError("--sample and --time-scale must be more than zero")
        self.options = options
        self.rivals = Rivals(options.packingsolver_env, options.python)
        self.used: list[Row] = []
        self.reused = 0
        self._pool = pool
        self._known: dict[tuple[object, ...], list[Row]] = {}
        self._file: Path | None = options.cache / OWN_FILE if options.cache else None
        if self._file:
            options.cache.mkdir(parents=True, exist_ok=True)
            ledger.rewrite(self._file, ledger.read(self._file) if self._file.exists() else [])
        for path in [*options.rows, *([self._file] if self._file else [])]:
            for row in ledger.read(path):
                self._remember(row)

    def conditions(self) -> str:
        options = self.options
        parts = [f"{options.workers} workers on {available_cores()} cores"]
        parts += [f"A SAMPLE: 1 in {options.sample} of each family"] * (options.sample != 1)
        parts += [f"TIME LIMITS × {options.time_scale:g}"] * (options.time_scale != 1)
        parts += [f"{self.reused} of {len(self.used)} rows taken from earlier solves"] * bool(self.reused)
        return "; ".join(parts)

    def select(self, *words: str, problem: str | None = None) -> list[Instance]:
        return selection.select(words, problem, self.options.sample)

    def reference(self, name: str) -> list[dict[str, str]]:
        path = self.options.reference / name
        if not path.is_file():
            raise InputError(f"there is no {path}; give its folder with --reference")
        return list(csv.DictReader(path.read_text().splitlines()))

    def settings(self, seconds: float, like: Conditions | None = None) -> Conditions:
        like = like or Conditions()
        workers = like.workers or self.options.workers
        return replace(like, time_limit=seconds * self.options.time_scale, workers=workers)

    def rows(
        self, instances: Sequence[Instance], settings: Conditions, proofs_only: bool = False
    ) -> list[Row]:
        return [self.row(instance, settings, proofs_only) for instance in instances]

    def row(self, instance: Instance, settings: Conditions, proofs_only: bool = False) -> Row:
        """An instance's row, printed as it ends.

        A proof within the limit serves, whatever the limit of its own run. So does any run with the same limit;
        and if only proofs matter, a run that went on for longer.
        """
        blank = instance.blank(settings)
        limit = settings.time_limit
        row = next(
            (
                row
                for row in self._known.get(_key(blank), ())
                if (row.proven and row.seconds <= limit)
                or row.settings.time_limit == limit
                or (proofs_only and row.settings.time_limit > limit)
            ),
            None,
        )
        note = "" if row is None else ", reused"
        self.reused += row is not None
        if row is None:
            row = self._solve(instance, blank)
            self._remember(row)
            if self._file:
                ledger.append(self._file, row)
        self.used.append(row)
        print(f"  {report.line(row)}  [{_short(settings)}{note}]", flush=True)
        return row

    def _solve(self, instance: Instance, blank: Row) -> Row:
        if blank.settings.method not in (PACKINGSOLVER, CP_SAT):
            return next(self._pool.rows([instance], blank.settings))
        if blank.settings.method == PACKINGSOLVER:
            self.rivals.prepare()
        try:
            problem = instance.pose(blank.settings)
        except InputError as error:
            return failure(blank, error)
        return self.rivals.measure(blank, problem)

    def _remember(self, row: Row) -> None:
        if row.status != "error":
            self._known.setdefault(_key(row), []).append(row)


def _key(row: Row) -> tuple[object, ...]:
    return *row.key, row.digest, replace(row.settings, time_limit=0)


def _short(settings: Conditions) -> str:
    words = [settings.method, settings.master, f"{settings.time_limit:g} s", f"{settings.workers} w"]
    words += (
        ["no rotation"] * (not settings.rotation)
        + ["guillotine"] * settings.guillotine
        + [f"{settings.stages} stages"] * bool(settings.stages)
    )
    return ", ".join(filter(None, words))


@contextmanager
def opened(options: argparse.Namespace) -> Iterator[Lab]:
    with running.local() as pool:
        yield Lab(options, pool)


def finish(main: Callable[[], bool]) -> NoReturn:
    """Run a script: exit 0 if all is well, 1 if not, and 2 on bad input."""
    try:
        sys.exit(0 if main() else 1)
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
