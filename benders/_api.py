"""The public functions. Each imports what it needs when it is called, so that `import benders` is quick."""

import os
import threading
import time
from collections.abc import Callable, Iterable, Mapping

from benders.model.problems import Problem
from benders.model.result import Progress, Result
from benders.model.sizes import SizeLike
from benders.model.stock import Stock
from benders.model.verify import faults


def solve(
    problem: Problem,
    time_limit: float = 60,
    workers: int | None = None,
    seed: int = 0,
    method: str = "auto",
    *,
    master: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Find the best layout and prove it, or return the best layout and bound reached in `time_limit` seconds.

    `workers` is the number of threads, by default one per core; with one, a run that ends by proof repeats
    exactly for the same `seed`. `master` is the arc-flow back end, "cp-sat" or "scip". `progress` is called on
    this thread while the search runs. Setting `stop` ends the search early, as the time limit does.
    """
    began = time.monotonic()
    from benders.problems import solving

    settings = solving.Settings(time_limit, workers, seed, method, master, progress, stop)
    return solving.solve(problem, settings, began)


def verify(result: Result) -> list[str]:
    """What is wrong with a result's layout, cuts, figures or certificate. The list is empty if it is valid."""
    return faults(result)


def load(
    source: str | os.PathLike[str],
    *,
    width: SizeLike | None = None,
    stock: Stock | str | os.PathLike[str] | Iterable[Stock | str | os.PathLike[str]] | None = None,
    rotation: bool = True,
    guillotine: bool | None = None,
    stages: int | None = None,
    kerf: SizeLike | None = None,
    trim: SizeLike | None = None,
    unit: str | None = None,
    material: str | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    format: str | None = None,
) -> Problem:
    """The problem in a cut list, a research file or a saved result, or the benchmark of that name.

    Each keyword means what the command line's option does; one left out is as the input says. Sizes may be text,
    such as "1/8" or "3mm". The result is a `Strip`, unless the input poses another problem. With `stock` it is a
    `Sheets`: give `Stock` objects, text such as "1220x2440:3@42", or files.
    """
    from benders.reading.loading import adopt_unit, pose, read_job

    job = read_job(
        [source],
        unit=unit,
        material=material,
        columns=columns,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        format=format,
        mixed=width is None,
    )
    kind = "strip" if job.kind in ("square", "sheets") and width is not None else job.kind
    return pose(
        adopt_unit(job, [width]),
        kind if stock is None else "sheets",
        width=width,
        stock=stock,
        rotation=rotation,
        guillotine=guillotine,
        stages=stages,
        kerf=kerf,
        trim=trim,
    )


def save(result: Result, path: str | os.PathLike[str]) -> None:
    """Write a result, whole or not at all, as the path's ending says: .json, .csv, .svg, .html or .dxf."""
    from benders.plans import saving

    saving.save(result, path)


def load_result(path: str | os.PathLike[str]) -> Result:
    """A result that was saved as JSON, by this release or an earlier one. `verify` checks its layout."""
    from benders.saved.result_json import read_result

    return read_result(path)


def _draw_in_notebook(result: Result) -> str:
    from benders.plans.svg import to_svg

    return to_svg(result, compact=True)


Result._draw = _draw_in_notebook
