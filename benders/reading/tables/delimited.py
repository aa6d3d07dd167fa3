"""CSV, TSV and their relatives. The separator is the one under which the file has a header."""

import csv
import re
from collections.abc import Iterator, Mapping
from itertools import chain, islice

from benders.model.errors import InputError
from benders.reading.cutlists.headers import HEADER_WITHIN, Row, Table, find_header, missing_header

_SEPARATORS = ("\t", ";", ",", "|", " ")
_DECLARED = re.compile(r'\s*"?sep=([^"\w])"?[,;\t ]*', re.IGNORECASE)
_LONGEST_LINE = 100_000


def read_delimited(lines: list[str], place: str, named: Mapping[str, str]) -> Table:
    if max(map(len, lines)) > _LONGEST_LINE:
        row = next(row for row, line in enumerate(lines, 1) if len(line) > _LONGEST_LINE)
        raise InputError(f"{place}, row {row}: longer than the limit of {_LONGEST_LINE:,} characters a row")
    separators: tuple[str, ...] = _SEPARATORS
    if declared := _DECLARED.fullmatch(lines[0][:200]):
        lines, separators = ["", *lines[1:]], (declared[1], *separators)
    tried: list[list[Row]] = []
    broken = None
    for separator in separators:
        # Spaces are a last resort: they would split any header, and any title, of several words.
        if separator == " " and any(sum(len(cells) > 1 for _, cells in top) * 2 > len(top) for top in tried):
            break
        rows, top = _rows(lines, separator, place), list[Row]()
        try:
            top.extend(islice(rows, HEADER_WITHIN))
        except InputError as error:
            if find_header(top, named):
                raise
            broken = broken or (error if separator in lines[top[-1][0] - 1 if top else 0] else None)
        if found := find_header(top, named):
            start, header = found
            above = [number for number, cells in top[:start] if cells != header]
            return Table(place, header, chain(top[start:], rows), above, separator)
        tried.append(top)
    if broken:
        raise broken
    raise missing_header(place, max(tried, key=lambda top: sum(len(cells) > 1 for _, cells in top)), named)


def _rows(lines: list[str], separator: str, place: str) -> Iterator[Row]:
    """The rows that hold anything, each with the number of the line on which it starts."""
    texts = (" ".join(line.split()) for line in lines) if separator == " " else lines
    reader = csv.reader((text + "\n" for text in texts), delimiter=separator, skipinitialspace=True)
    last = 0
    try:
        for cells in reader:
            first, last = last + 1, reader.line_num
            if last > first:
                # A quote left open swallows the rows below it, and only a strict reader minds.
                record = (line + "\n" for line in lines[first - 1 : last])
                last = first - 1
                next(csv.reader(record, delimiter=separator, skipinitialspace=True, strict=True))
                if any(_swallows_a_row(cell, separator, len(cells)) for cell in cells if "\n" in cell):
                    raise csv.Error
                last = reader.line_num
            if "".join(cells).strip():
                yield first, cells
    except csv.Error:
        raise InputError(
            f'{place}, row {last + 1}: a cell opens a quotation mark (") and does not close it'
        ) from None


def _swallows_a_row(cell: str, separator: str, cells: int) -> bool:
    """Whether a cell of several lines holds what looks like a row: an inch mark can close a stray quote."""
    numbers = re.compile(rf"\d *{re.escape(separator)} *\d")
    return any(line.count(separator) >= cells - 1 and numbers.search(line) for line in cell.split("\n")[1:])
