"""Gives a job its stock: from options, objects and files, or else from the job's own source."""

import os
import re
from collections.abc import Iterable
from dataclasses import replace

from benders.model.errors import InputError
from benders.model.stock import Stock
from benders.reading.job import Job, shown
from benders.reading.lengths import common_unit, parse_pair, parse_price
from benders.saved.source import Source

StockLike = Stock | Source | Iterable[Stock | Source] | None


def add_stock(job: Job, stock: StockLike = None, offcuts: StockLike = None) -> Job:
    """`stock` takes the place of all the job's own, and `offcuts` that of its offcuts."""
    sheets, rack = _given(stock, "--stock"), _given(offcuts, "--offcut")
    notes = list(job.notes)
    if sheets and job.stock:
        notes.append(f"The stock in {job.name} is not used: --stock takes its place.")
    if not sheets and not job.stock and job.width and job.height:
        job = replace(job, stock=(Stock(job.width, job.height),))
    own = [sheet for sheet in job.stock if not sheets and not (rack and sheet.offcut)]
    units = sorted({given.unit for given in (*sheets, *rack) if given.unit})
    if units and not job.unit:
        if len(units) > 1:
            raise InputError(
                f"the stock is in {' and '.join(units)}, and the items have no unit: give it with --unit"
            )
        notes.append(f"The items have no unit: taken as {units[0]}, like the stock. --unit says otherwise.")
        job = replace(job, unit=units[0])
    added = [sheet for given in (*sheets, *rack) for sheet in given.in_unit(job.unit).stock]
    return replace(job, stock=(*own, *added), notes=tuple(notes))


def _given(stock: StockLike, flag: str) -> list[Job]:
    """Each source as a job of stock alone, in its own unit."""
    if stock is None:
        return []
    several = isinstance(stock, Iterable) and not isinstance(stock, str)
    return [_read(source, flag) for source in (stock if several else [stock])]  # type: ignore[union-attr]


def _read(source: object, flag: str) -> Job:
    if isinstance(source, Stock):
        return Job((), stock=(source,))
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"stock must be a benders.Stock, text such as '1220x2440' or a path, not {source!r:.60}"
        )
    return _typed(str(source), flag)


def _typed(text: str, flag: str) -> Job:
    what, offcut = f"{flag} {shown(text)}", flag == "--offcut"
    rest, priced, price = text.partition("@")
    sides, limited, count = rest.partition(":")
    if priced and offcut:
        raise InputError(f"{what}: offcuts cost nothing; give a piece that has a cost with --stock")
    if priced and ":" in price:
        raise InputError(f"{what}: the count comes before the cost, as in 1220x2440:3@42")
    if limited and not (re.fullmatch(r"\s*[0-9]{1,30}\s*", count) and int(count) > 0):
        raise InputError(f"{what}: the count must be a whole number of at least 1, not {shown(count)}")
    width, height = parse_pair(sides, what)
    unit = common_unit({side.unit for side in (width, height) if side.unit})
    cost = parse_price(price, f"{what}: the cost") if priced else None
    sheet = Stock(width.to(unit), height.to(unit), int(count) if limited else None, cost, offcut=offcut)
    return Job((), unit=unit, stock=(sheet,))
