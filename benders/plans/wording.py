"""A result in plain words, for the terminal, the page and the drawing alike."""

import math
import re
from collections import Counter
from fractions import Fraction

from benders.model.problems import Fit, Pallet, Problem, Strip
from benders.model.result import Result, Roll
from benders.model.sizes import MILLIMETRES, Size, size_text

# Control codes, overrides of the writing direction, and what XML or UTF-8 cannot hold.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Text on one line, with nothing in it that a terminal or a parser would act on."""
    return _UNSAFE.sub(lambda found: " " if found[0] in "\t\r\n" else "\ufffd", text)


def length(size: Size, unit: str | None) -> str:
    return size_text(size, unit) + (f" {unit}" if unit else "")


def sides(width: Size, height: Size, unit: str | None, *, with_unit: bool = True) -> str:
    return f"{size_text(width, unit)} × {(length if with_unit else size_text)(height, unit)}"


def counted(number: Size, singular: str, plural: str = "") -> str:
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def area_text(area: Size, unit: str | None) -> str:
    """In the unit that material is sold by, unless the area is small."""
    if unit:
        large = "ft" if unit == "in" else "m"
        per_large = 144 if unit == "in" else int(1000 / MILLIMETRES[unit]) ** 2
        if Fraction(area, per_large) >= Fraction(1, 100):
            area, unit = Fraction(area) / per_large, large
    number = f"{area.numerator:,}" if area.denominator == 1 else f"{float(area):,.3f}".rstrip("0").rstrip(".")
    return (f"{float(area):.2g}" if number == "0" else number) + (f" {unit}²" if unit else "")


def gap_text(objective: Size, bound: Size) -> str:
    """Rounded up, so that a gap never reads as none."""
    return f"{math.ceil(abs(Fraction(objective - bound)) * 1000 / (objective or bound or 1)) / 10:.1f}%"


def headline(result: Result) -> str:
    posed, unit, objective = result.posed, result.unit, result.objective
    if isinstance(posed, Fit):
        verb = {"feasible": "The items fit", "infeasible": "The items do not fit"}
        start = verb.get(result.status, "It is not known whether the items fit")
        return f"{start} in {sides(posed.width, posed.height, unit)}"
    if objective is None:
        return "No layout exists" if result.status == "infeasible" else "No layout was found"
    if isinstance(posed, Pallet):
        boxes, pallet = counted(objective, "box", "boxes"), sides(posed.width, posed.height, unit)
        return f"{boxes} of {sides(*posed.box, unit)} on a pallet of {pallet}"
    if isinstance(posed, Strip):
        return f"Height {length(objective, unit)} on a strip {length(posed.width, unit)} wide"
    return f"A square of side {length(objective, unit)}"


def verdict(result: Result) -> str:
    """Whether the result is proven and, if not, the most that could still be gained."""
    objective, bound, unit = result.objective, result.bound, result.unit
    layout = "guillotine layout" if result.posed.guillotine else "layout"
    if result.status == "infeasible":
        return f"Proven impossible: there is no such {layout}."
    if result.status == "unknown":
        return "Not proven impossible: the search ended with neither a layout nor a proof."
    if objective is None or bound is None:
        return "The layout has been checked."
    if isinstance(result.posed, Pallet):
        if result.status == "optimal":
            return f"Proven optimal: no {layout} holds more."
        more = counted(bound - objective, "more box", "more boxes")
        return f"Not proven optimal: at most {more} could fit, since no {layout} holds over {bound}."
    better = "shorter" if isinstance(result.posed, Strip) else "smaller"
    if result.rolls:
        layout, better = f"{layout} on any of the rolls", "less material"
    if result.status == "optimal":
        return f"Proven optimal: no {layout} {'uses' if result.rolls else 'is'} {better}."
    saving = f"at most {length(objective - bound, unit)} ({gap_text(objective, bound)}) could still be saved"
    reason = f"uses {better} than a height of" if result.rolls else f"is {better} than"
    return f"Not proven optimal: {saving}, since no {layout} {reason} {length(bound, unit)}."


def usage(result: Result) -> list[tuple[str, str]]:
    """The material used and wasted, as captions and figures."""
    if not (result.placements and result.width and result.height):
        return []
    items, whole = result.posed.items, result.width * result.height
    copies = Counter(placed.index for placed in result.placements)
    parts = sum(item.width * item.height * copies[index] for index, item in enumerate(items))
    pallet = isinstance(result.posed, Pallet)
    captions = ("Load area", "Covered", "Empty") if pallet else ("Material used", "In parts", "Waste")
    figures = [area_text(whole, result.unit)]
    figures += [f"{area_text(a, result.unit)} ({float(a / whole):.1%})" for a in (parts, whole - parts)]
    return list(zip(captions, figures, strict=True))


def terms_of(posed: Problem) -> str:
    """The number of pieces, and the rules for placing them."""
    items = posed.items
    said = [] if isinstance(posed, Pallet) else [counted(sum(item.copies for item in items), "piece")]
    locked = sum(item.copies for item in items if not item.rotatable)
    if not any(item.rotatable for item in items):
        said.append("no rotation")
    else:
        said.append(f"{locked:,} may not turn" if locked else "rotation allowed")
    margins = ((name, getattr(posed, name, 0)) for name in ("overhang", "kerf", "trim"))
    return ", ".join(said + [f"{name} {length(size, posed.unit)}" for name, size in margins if size])


def terms(result: Result) -> str:
    said = [terms_of(result.posed)]
    if isinstance(result.posed, Pallet) and (turned := sum(placed.rotated for placed in result.placements)):
        said.append(f"{turned:,} of {len(result.placements):,} turned")
    if result.posed.guillotine:
        said.append(counted(len(result.cuts), "guillotine cut") if result.cuts else "guillotine cuts only")
    return ", ".join(said)


def roll_outcome(roll: Roll, result: Result) -> str:
    """How one of the rolls that were compared did."""
    unit = result.unit
    if roll.status == "infeasible":
        return "too narrow, passed over"
    if roll.objective is None:
        return "no layout in the time"
    said = f"height {length(roll.objective, unit)}, {area_text(roll.width * roll.objective, unit)}"
    if roll.bound is not None and roll.bound < roll.objective:
        said += f" (at best {area_text(roll.width * roll.bound, unit)})"
    return said + (", chosen" if roll.width == result.width else "")
