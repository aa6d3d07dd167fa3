"""What the commands do. Each returns its exit code."""

import json
import os
import time
from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from benders.cli import terminal
from benders.cli.interrupt import interruptible
from benders.cli.progress import watching
from benders.cli.request import Request, task_for
from benders.cli.summary import search_report, summary
from benders.model.errors import InputError
from benders.model.problems import Pallet, Problem, Sheets, Strip
from benders.model.verify import faults, plan_faults
from benders.model.verify_proof import checked_proof
from benders.plans import buying, saving, spreadsheet, wording
from benders.plans.drawing.views import MOST_LABELLED
from benders.plans.patterns import MOST_LABELLED_IN_PLAN
from benders.plans.proof_wording import proof_text
from benders.saved.exact_json import size_member
from benders.saved.result_json import read_result, to_json
from benders.saved.source import place_of

# Time set aside for writing: for each piece, and more for those that get a label.
SECONDS_PER_PIECE = {".json": 6e-6, ".csv": 4e-6, ".svg": 8e-6, ".html": 1.5e-5, ".dxf": 1e-5}
SECONDS_PER_LABEL = {".svg": 8e-5, ".html": 2e-4, ".dxf": 8e-5}
SECONDS_TO_LOAD_DXF = 0.5
DRAWN_COPIES = 5
"""On sheets layouts repeat, so that an item is drawn about this often at most."""


def solve(kind: str, request: Request) -> int:
    kept = [*request.sources, *(request.stock or ())]
    outputs = checked_outputs(request.outputs, [*kept, *(request.offcuts or ())])
    if (rack := request.save_leftovers) is not None:
        _check_rack(rack, kept, outputs)
    task = task_for(kind, request)
    first = task.problems[0]
    formats = [*map(saving.format_of, outputs), *[".json"] * request.json]
    with interruptible() as stop:
        with watching(None if kind in ("pallet", "sheets") else first.unit, request.verbose) as progress:
            from benders.problems import rolls, solving

            settings = solving.Settings(
                request.time_limit,
                request.workers,
                request.seed,
                request.method,
                request.master,
                progress,
                stop,
            )
            # Sheets keep half of the time however long the writing takes: a poor plan costs material.
            least = settings.time_limit / 2 if kind == "sheets" else 0
            settings = replace(
                settings, time_limit=max(least, settings.time_limit - _writing_seconds(first, formats))
            )
            if task.too_narrow is None:
                result = solving.solve(first, settings, request.began)
            else:
                result = rolls.compare(
                    cast(list[Strip], task.problems), task.too_narrow, settings, request.began
                )
        warnings = buying.warnings(result)
        result = replace(result, notes=(*task.notes, *result.notes, *warnings))
        # A file that fails now must not cost the user the rest of a long search.
        written, failures = [], []
        for path in outputs:
            try:
                saving.save(result, path)
                written.append(path)
            except InputError as error:
                failures.append(str(error))
        # The rack may be the only record of the offcuts, so only a plan that can be cut from replaces it.
        if rack is not None and (result.unplaced or failures):
            why = "parts are unplaced" if result.unplaced else "the plan could not be saved"
            warnings.append(f"The leftovers were not saved to {rack}, since {why}.")
            result = replace(result, notes=(*result.notes, warnings[-1]))
        elif rack is not None:
            try:
                saving.write_whole(rack, spreadsheet.rack_csv(result, cast(Sheets, first)).encode())
                written.append(rack)
            except InputError as error:
                failures.append(str(error))
        if request.verbose:
            terminal.tell(search_report(result))
        if request.json:
            terminal.emit(to_json(result))
            terminal.tell(result.notes if request.verbose or terminal.is_watched() else warnings)
        else:
            terminal.say(summary(result, written, stop.is_set()))
    if failures:
        raise InputError("\n".join(failures))
    return 0 if result.status in ("optimal", "feasible") else 1


def checked_outputs(outputs: Sequence[str] | None, sources: Sequence[str]) -> list[str]:
    for path in outputs or ():
        saving.format_of(path)
        saving.check_writable(path)
        _refuse_to_replace(path, sources)
    return list(dict.fromkeys(outputs or ()))


def _check_rack(path: str, sources: Sequence[str], outputs: Sequence[str]) -> None:
    """The rack may replace a file of offcuts, and no other input."""
    if (ending := os.path.splitext(path)[1].lower()) not in (".csv", ".txt", ""):
        raise InputError(
            f"--save-leftovers writes CSV, and cannot write {path}: end its name in .csv, not {ending}"
        )
    saving.check_writable(path)
    _refuse_to_replace(path, sources)
    if os.path.realpath(path) in map(os.path.realpath, outputs):
        raise InputError(f"cannot write {path} twice: give -o and --save-leftovers different files")


def _refuse_to_replace(path: str, sources: Sequence[str]) -> None:
    if os.path.exists(path) and any(os.path.exists(s) and os.path.samefile(s, path) for s in sources):
        raise InputError(f"cannot write {path}: it is the input, and would be lost")


def _writing_seconds(problem: Problem, formats: Sequence[str]) -> float:
    if isinstance(problem, Pallet):
        (width, height), box = problem._load_area, problem.items[0]
        pieces = width * height // ((box.width + problem.kerf) * (box.height + problem.kerf))
    else:
        pieces = sum(item.copies for item in problem.items)
    fractions = any(
        type(size) is not int for i in problem.items[:100] for size in (i.width, i.height, problem.kerf)
    )
    weight = (3 if problem.guillotine else 1) * (2 if fractions else 1)
    labels = pieces if pieces <= MOST_LABELLED else 0
    if isinstance(problem, Sheets):
        drawn = min(pieces, DRAWN_COPIES * len(problem.items))
        labels = drawn if drawn <= MOST_LABELLED_IN_PLAN else 0
    each = sum(pieces * SECONDS_PER_PIECE[f] + labels * SECONDS_PER_LABEL.get(f, 0) for f in formats)
    return weight * each + SECONDS_TO_LOAD_DXF * (".dxf" in formats)


def verify(source: str, as_json: bool) -> int:
    result = read_result(source)
    proof = checked_proof(result)
    wrong = [*plan_faults(result), *proof.faults]
    if as_json:
        checked = size_member("checked_bound", proof.bound).replace('":', '": ')
        terminal.emit(f'{{"valid": {json.dumps(not wrong)}, "faults": {json.dumps(wrong)}, {checked}}}\n')
    elif wrong:
        terminal.say([f"{place_of(source)} is invalid:", *(f"  {fault}" for fault in wrong)])
    else:
        if result.status in ("infeasible", "unknown") and not result.sheets:
            lines = [
                f"{place_of(source)} is valid, but has no layout to check: its status is {result.status}."
            ]
        else:
            lines = [f"{place_of(source)} is valid. {wording.headline(result)}.", "The layout was checked."]
        terminal.say([*lines, *filter(None, [proof_text(result, proof)])])
    return 1 if wrong else 0


def draw(source: str, outputs: Sequence[str] | None) -> int:
    if not (paths := checked_outputs(outputs, [source])):
        raise InputError("say what to draw with -o, such as -o plan.html")
    result = read_result(source)
    if wrong := faults(result):
        terminal.tell(
            [f"{place_of(source)} is invalid, and was not drawn:", *(f"  {fault}" for fault in wrong)]
        )
        return 1
    for path in paths:
        saving.save(result, path)
    terminal.say(
        [f"{wording.headline(result)}.", *buying.warnings(result), *(f"Wrote {path}" for path in paths)]
    )
    return 0 if result.status in ("optimal", "feasible") else 1


def bounds(request: Request) -> int:
    task = task_for("strip", request)
    if task.too_narrow is not None:
        raise InputError("--width: bounds takes one width, not a list of rolls")
    problem, rows = cast(Strip, task.problems[0]), []
    with interruptible() as stop:
        from benders.problems.bounds import all_bounds
        from benders.problems.solving import Settings

        left = max(0.0, request.began + Settings(request.time_limit).time_limit - time.monotonic())
        if not request.json:
            width = wording.length(problem.width, problem.unit)
            title = f"Lower bounds on the height of a strip {width} wide ({wording.terms_of(problem)})"
            terminal.say([*task.notes, title, f"{'Bound':<16}{'Value':>12}{'Seconds':>10}"])
        for report in all_bounds(problem, left, stop):
            if request.json:
                rest = json.dumps({"seconds": round(report.seconds, 3), "note": report.note})
                rows.append(
                    f'{{"name": {json.dumps(report.name)}, {size_member("value", report.value)}, {rest[1:]}'
                )
            else:
                value = "-" if report.value is None else wording.length(report.value, problem.unit)
                terminal.say(
                    [f"{report.name:<16}{value:>12}{report.seconds:>10.3f}  {report.note or ''}".rstrip()]
                )
    if request.json:
        head = json.dumps({"format": 1, "unit": problem.unit, "notes": list(task.notes)})[:-1]
        terminal.emit(
            f'{head}, {size_member("width", problem.width)}, "bounds": [\n' + ",\n".join(rows) + "\n]}\n"
        )
    return 0
