"""From a job and the user's options to a problem."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

from benders.model.errors import InputError
from benders.model.problems import Fit, Item, Pallet, Problem, Sheets, Square, Strip, described, most_stages
from benders.model.sizes import Size, SizeLike, exact_size, size_text
from benders.reading.job import MOST_FAULTS, Job
from benders.reading.lengths import Length, parse_option, parse_pair
from benders.reading.stocking import StockLike, add_stock

Given = Length | SizeLike | None


def _length(size: Length | SizeLike, flag: str) -> Length:
    if isinstance(size, Length):
        return size
    return (
        parse_option(size, flag)
        if isinstance(size, str)
        else Length(exact_size(size, flag, zero_allowed=True))
    )


def adopt_unit(job: Job, sides: Iterable[Given]) -> Job:
    """Give a job of bare numbers the unit of its container, with a note, if all the sides given agree on one."""
    units = {_length(side, "--width").unit for side in sides if side is not None}
    if job.unit or len(units) != 1 or None in units:
        return job
    (unit,) = units
    note = f"The items have no unit: taken as {unit}, like the container. --unit says otherwise."
    return replace(job, unit=unit, notes=(*job.notes, note))


def _size(job: Job, size: Given, flag: str, otherwise: Size | None) -> Size | None:
    if size is None:
        return otherwise
    length = _length(size, flag)
    if length.unit and length.value and job.unit is None:
        raise InputError(
            f"{flag} is in {length.unit}, but the sizes of {job.name or 'the items'} have no unit: "
            f"say which with --unit, such as --unit {length.unit}"
        )
    return exact_size(length.to(job.unit), flag, zero_allowed=flag in ("--kerf", "--trim"))


def pose(
    job: Job,
    kind: str,
    *,
    width: Given = None,
    height: Given = None,
    rotation: bool = True,
    guillotine: bool | None = None,
    kerf: Given = None,
    trim: Given = None,
    stages: int | None = None,
    stock: StockLike = None,
    min_leftover: str | tuple[Given, Given] | None = None,
) -> Problem:
    """A strip, square, fit or sheets; or a saved pallet. None means as the input says, or else the default."""
    posed = job.posed
    if isinstance(posed, Pallet) != (kind == "pallet"):
        raise InputError(f"{job.name} holds a {job.kind} problem, which cannot be posed as a {kind}")
    if rotation not in (True, False):
        raise InputError(f"rotation must be True or False, not {rotation!r}")
    if stages is not None and kind not in ("strip", "fit", "sheets"):
        raise InputError(f"--stages is for sheets, scp and fit: a {kind} takes only --guillotine")
    if stages is None and posed and guillotine is not False:
        stages = most_stages(posed)
    if kind == "sheets":
        job = add_stock(job, stock)

    def saved(field: str) -> Size:
        return Length(getattr(posed, field), posed.unit).to(job.unit) if posed else 0

    gap, margin = (
        _size(job, kerf, "--kerf", saved("kerf")) or 0,
        _size(job, trim, "--trim", saved("trim")) or 0,
    )
    cutting = bool(posed and posed.guillotine) if guillotine is None else guillotine, gap, margin, job.unit
    items = job.items
    if not rotation:
        items = tuple(Item(i.width, i.height, i.copies, i.name, False, i.material) for i in items)
    if kind == "sheets":
        if width is not None or height is not None:
            raise InputError("sheets take their size from the stock: give no width or height with it")
        try:
            return Sheets(
                job.stock, items, *cutting, stages=stages, min_leftover=_leftover(job, min_leftover)
            )
        except InputError as error:
            if job.places and "fits no sheet" in str(error):
                _check_sheets(job, items, margin)
            raise
    if kind == "square":
        if width is not None or height is not None:
            raise InputError(
                f"{job.name} is posed as a square, whose side is found: it takes no width or height"
            )
        return Square(items, *cutting)
    across = _size(job, width, "--width", job.width)
    if across is None:
        raise InputError(f"no width is given for {job.name or 'the items'}: give one with --width")
    if kind == "strip":
        _check_widths(job, items, across - 2 * margin, trimmed=margin > 0)
        return Strip(across, items, *cutting, stages=stages)
    along = _size(job, height, "--height", job.height)
    if along is None:
        raise InputError(f"no height is given for {job.name or 'the items'}: give one with --height")
    if isinstance(posed, Pallet):
        box, turns = (items[0].width, items[0].height), items[0].rotatable
        return Pallet(
            across, along, box, *cutting, rotatable=turns, overhang=saved("overhang"), centred=posed.centred
        )
    return Fit(across, along, items, *cutting, stages=stages)


def _leftover(job: Job, given: str | tuple[Given, Given] | None) -> tuple[Size, Size] | None:
    flag = "--min-leftover"
    if given is None and isinstance(job.posed, Sheets) and (saved := job.posed.min_leftover):
        given = Length(saved[0], job.posed.unit), Length(saved[1], job.posed.unit)
    if given is None:
        return None
    sides = parse_pair(given, flag) if isinstance(given, str) else given
    if not isinstance(sides, tuple | list) or len(sides) != 2:
        raise InputError(f"min_leftover must be a pair (width, height), not {given!r:.60}")
    return _size(job, sides[0], flag, 0) or 0, _size(job, sides[1], flag, 0) or 0


def _check_widths(job: Job, items: tuple[Item, ...], usable: Size, trimmed: bool) -> None:
    if usable <= 0:
        return
    room = " ".join(["the width of", size_text(usable, job.unit), *filter(None, [job.unit])])
    room += " left after trimming" if trimmed else ""
    causes = {
        index: f"fits {room} neither way" if item.rotatable else f"is wider than {room}, and may not turn"
        for index, item in enumerate(items)
        if item.width > usable and not item._fits(usable)
    }
    _refuse_misfits(job, items, causes, "width")


def _check_sheets(job: Job, items: tuple[Item, ...], trim: Size) -> None:
    """Find the items that fit no sheet, by posing each alone."""
    causes: dict[int, str] = {}
    for index, item in enumerate(items):
        try:
            Sheets(job.stock, [item], trim=trim, unit=job.unit)
        except InputError as error:
            causes[index] = str(error).removeprefix(described(item, 0, job.unit)).strip()
    _refuse_misfits(job, items, causes, "stock")


def _refuse_misfits(job: Job, items: tuple[Item, ...], causes: dict[int, str], container: str) -> None:
    """The problems refuse these items too, but cannot say which row of which file they came from."""
    if not causes or not job.places:
        return
    lines = [
        f"{job.places[index]}: " * bool(job.places[index])
        + f"{described(items[index], index, job.unit)} {cause}"
        for index, cause in islice(causes.items(), MOST_FAULTS)
    ]
    if len(causes) > MOST_FAULTS:
        lines.append(f"and {len(causes) - MOST_FAULTS:,} more")
    if len(causes) == len(items) > 1:
        lines.append(
            f"Nothing fits: if the items and the {container} are in different units, say so with --unit."
        )
    raise InputError("\n".join(lines))
