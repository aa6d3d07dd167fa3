"""Finds the cut list among a workbook's sheets."""

from dataclasses import replace
from itertools import chain, islice

from benders.model.errors import InputError
from benders.model.sizes import MAX_PIECES
from benders.reading.cutlists.headers import HEADER_WITHIN, Row, Table, find_header, listing, missing_header
from benders.reading.cutlists.parts import read_cut_list
from benders.reading.cutlists.vocabulary import folded
from benders.reading.job import MAX_ROWS, PIECE_LIMIT, ROW_LIMIT, Choices, Job, shown
from benders.reading.tables.xlsx import Sheet, Workbook


def read_workbook(data: bytes, place: str, choices: Choices) -> Job:
    book = Workbook(data, place)
    tables: dict[Sheet, Table] = {}
    headless: list[tuple[str, list[Row]]] = []
    for sheet in _sheets(book, choices.sheet):
        where = f"{place}, sheet {shown(sheet.name)}"
        rows = book.rows(sheet)
        top = list(islice(rows, HEADER_WITHIN))
        if found := find_header(top, choices.columns):
            start, header = found
            above = [number for number, cells in top[:start] if cells != header]
            tables[sheet] = Table(where, header, chain(top[start:], rows), above)
        elif top:
            headless.append((where, top))
    if not tables:
        raise missing_header(*(headless[0] if headless else (place, [])), choices.columns)
    if len(tables) > 1:
        names = listing([sheet.name for sheet in tables])
        raise InputError(f"{place}: the sheets {names} each hold a list: choose one with --sheet")
    ((chosen, table),) = tables.items()
    name, rows_below = chosen.name, book.filled_rows(chosen) - len(table.above) - 1
    # Parsing is slow, so a sheet that is plainly too long is refused unread.
    if choices.material is None and rows_below > MAX_PIECES + HEADER_WITHIN:
        raise InputError(f"{table.place}: there are {rows_below:,} rows, past {PIECE_LIMIT}")
    if rows_below > MAX_ROWS:
        raise InputError(f"{table.place}: too many rows, past {ROW_LIMIT}")
    job = read_cut_list(table, choices)
    others = listing([sheet.name for sheet in book.sheets if sheet.name != name])
    return replace(
        job, notes=(f"Sheet: {shown(name)}." + (f" Not used: {others}." if others else ""), *job.notes)
    )


def _sheets(book: Workbook, wanted: str | None) -> list[Sheet]:
    """The sheet that is asked for, by name or by number, or else all that are not hidden."""
    if wanted is None:
        return [sheet for sheet in book.sheets if not sheet.hidden]
    for matches in (
        [sheet for sheet in book.sheets if sheet.name == wanted],
        [sheet for sheet in book.sheets if folded(sheet.name) == folded(wanted)],
        [sheet for number, sheet in enumerate(book.sheets, 1) if str(number) == wanted],
    ):
        if matches:
            return matches
    names = listing([sheet.name for sheet in book.sheets])
    raise InputError(f"{book.place}: --sheet {shown(wanted)} is not among the sheets: {names}")
