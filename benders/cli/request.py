"""What a command line asks for, and the problems that this poses."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from benders.model.errors import InputError
from benders.model.problems import Pallet, Problem, Strip
from benders.model.sizes import Size
from benders.pallets.standards import STANDARD_PALLETS
from benders.reading.lengths import Length, checked_unit, parse_option, parse_pair
from benders.reading.loading import Job, add_stock, adopt_unit, pose, read_job

MOST_ROLLS = 50


@dataclass(frozen=True, kw_only=True)
class Request:
    """Every command's arguments, by their names. A command leaves out those that it does not take."""

    began: float
    sources: Sequence[str] = ()
    pallet: str = ""
    box: str = ""
    width: str | None = None
    height: str | None = None
    stock: Sequence[str] | None = None
    offcuts: Sequence[str] | None = None
    min_leftover: str | None = None
    save_leftovers: str | None = None
    no_rotation: bool = False
    guillotine: bool = False
    stages: int | None = None
    kerf: str | None = None
    trim: str | None = None
    overhang: str | None = None
    centre: bool = False
    unit: str | None = None
    material: str | None = None
    columns: Sequence[str] | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    format: str | None = None
    time_limit: float = 60
    workers: int | None = None
    seed: int = 0
    method: str = "auto"
    master: str | None = None
    json: bool = False
    outputs: Sequence[str] | None = None
    verbose: bool = False


@dataclass(frozen=True)
class Task:
    """One problem; or a strip for each roll that is wide enough, and why the others are not."""

    problems: Sequence[Problem]
    notes: Sequence[str] = ()
    too_narrow: dict[Size, str] | None = None


def task_for(kind: str, request: Request) -> Task:
    if kind == "pallet":
        return Task([_pallet(request)])
    if kind == "strip" and request.width is not None:
        widths, notes = roll_widths(request.width, request.decimal)
    else:
        widths, notes = [_optional(request.width, "--width")], []
    height = _optional(request.height, "--height")
    job = adopt_unit(_read(request, mixed=kind == "sheets"), [*widths, height])
    if kind == "sheets":
        job = add_stock(job, request.stock, request.offcuts)

    def posed(width: Length | None) -> Problem:
        return pose(
            job,
            kind,
            width=width,
            height=height,
            rotation=not request.no_rotation,
            guillotine=request.guillotine or None,
            kerf=request.kerf,
            trim=request.trim,
            stages=request.stages,
            min_leftover=request.min_leftover,
        )

    notes = [*job.notes, *notes]
    rolls = {width.to(job.unit): width for width in widths if width}
    if len(rolls) < 2:
        return Task([posed(widths[0])], notes)
    if not job.unit and any(width.unit for width in rolls.values()):
        raise InputError("--width: the widths differ in unit, and the items have none: give it with --unit")
    # Whatever is wrong with the widest roll is wrong with all. Once it passes, only a width can be at fault.
    widest, *narrower = sorted(rolls, reverse=True)
    problems, too_narrow = [posed(rolls[widest])], {}
    for size in narrower:
        try:
            problems.append(posed(rolls[size]))
        except InputError as error:
            too_narrow[size] = str(error).splitlines()[0]
    assert all(isinstance(problem, Strip) for problem in problems)
    return Task(problems, notes, too_narrow)


def roll_widths(text: str, decimal: str | None) -> tuple[Sequence[Length | None], list[str]]:
    """The widths in `--width 1220,1500`, and a note if its comma could also be a decimal mark."""
    notes = []
    if ";" in text or decimal in ("comma", ","):
        parts = text.split(";")
    else:
        parts = text.split(",")
        for before, after in pairwise(parts):
            whole, rest = re.fullmatch(r"\s*([0-9]{1,12})", before), re.match(r"[0-9]{1,12}(?![0-9/])", after)
            if not (whole and rest) or decimal in ("point", "."):
                continue
            if _one_number(whole[1], rest[0]):
                raise InputError(
                    f"--width {text[:60]}: {before},{after} could be one number or two rolls. For one width, "
                    f"write {whole[1]}.{rest[0]} or {whole[1]}{rest[0]}; for rolls, write '{before}, {after}'"
                )
            if len(parts) == 2 and len(rest[0]) <= 2:
                notes.append(f"--width {text} was read as two rolls. For one, write {before}.{after}.")
    if len(parts) > MOST_ROLLS:
        raise InputError(f"--width lists {len(parts)} rolls, past the limit of {MOST_ROLLS}")
    if decimal in ("comma", ","):
        parts = [part if "." in part else part.replace(",", ".") for part in parts]
    widths = [parse_option(part, "--width", zero_allowed=False) for part in parts]
    if not any(width.unit for width in widths[:-1]):  # As in 36,48,60in.
        widths = [Length(width.value, widths[-1].unit) for width in widths]
    return widths, notes


def _one_number(whole: str, rest: str) -> bool:
    """Whether `whole,rest` reads more like 2440,5 or 1,220 than like two rolls."""
    if rest.startswith("0") or int(whole) == 0:
        return True
    return (len(rest) <= 2 and int(whole) > 4 * int(rest)) or (len(rest) == 3 and len(whole) == 1)


def _optional(text: str | None, flag: str) -> Length | None:
    return None if text is None else parse_option(text, flag, zero_allowed=False)


def _read(request: Request, mixed: bool) -> Job:
    columns: dict[str, str] = {}
    for choice in request.columns or ():
        role, equals, header = choice.partition("=")
        if not (role and equals):
            raise InputError(f"--column takes ROLE=HEADER, such as width=Cut_W, not {choice!r}")
        if columns.setdefault(role, header) != header:
            raise InputError(f"--column gives two columns for {role!r}")
    return read_job(
        request.sources,
        unit=request.unit,
        material=request.material,
        columns=columns,
        decimal=request.decimal,
        encoding=request.encoding,
        sheet=request.sheet,
        format=request.format,
        mixed=mixed,
    )


def _pallet(request: Request) -> Pallet:
    if standard := STANDARD_PALLETS.get(request.pallet.strip().lower()):
        deck = Length(standard[0], standard[2]), Length(standard[1], standard[2])
    elif re.search("[0-9].*[xX×*]|[xX×*].*[0-9]", request.pallet):
        deck = parse_pair(request.pallet, "the pallet")
    else:
        names = ", ".join(STANDARD_PALLETS)
        raise InputError(f"the pallet {request.pallet!r:.40} is neither WIDTHxHEIGHT nor one of {names}")
    box = parse_pair(request.box, "the box")
    unit = checked_unit(request.unit) or next((side.unit for side in (*deck, *box) if side.unit), None)

    def size(text: str | None, flag: str) -> Size:
        given = parse_option("0" if text is None else text, flag)
        if given.unit and given.value and not unit:
            raise InputError(f"{flag} is in {given.unit}, but the pallet has no unit: say which with --unit")
        return given.to(unit)

    return Pallet(
        deck[0].to(unit),
        deck[1].to(unit),
        (box[0].to(unit), box[1].to(unit)),
        request.guillotine,
        size(request.kerf, "--kerf"),
        size(request.trim, "--trim"),
        unit,
        rotatable=not request.no_rotation,
        overhang=size(request.overhang, "--overhang"),
        centred=request.centre,
    )
