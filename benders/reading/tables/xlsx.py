"""The cells of an .xlsx workbook, as text.

This reads the XML itself: openpyxl takes several times as long over a large sheet, and cannot tell a formula that
was never calculated from an empty cell.
"""

import io
import lzma
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple, NoReturn
from xml.parsers import expat

from benders.model.errors import InputError
from benders.reading.cutlists.cells import Stored
from benders.reading.cutlists.headers import MAX_COLUMNS, Row
from benders.saved.source import MAX_BYTES, SIZE_LIMIT

Attributes = dict[str, str]
UNCALCULATED = "=(a formula with no saved value)"
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, expat.ExpatError, EOFError, OSError, RuntimeError)
_NONSENSE = (ValueError, LookupError, OverflowError)
_MOST_ELEMENTS = 5_000_000
_MOST_IN_AN_INDEX = 500_000
_MOST_MEMBERS = 10_000
_CHUNK = 2**16
_DATE = "date"
_DATE_FORMATS = frozenset(map(str, [*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)]))
_SHOWN_UNIT = re.compile(r'[#0?][\\ ]*(?:" ?(mm|cm|m|in|ft)\.?"|\\(")$)')
_ESCAPED = re.compile("_x(00[0-9A-F]{2})_")


class Sheet(NamedTuple):
    name: str
    part: str
    hidden: bool


class Workbook:
    def __init__(self, data: bytes, place: str) -> None:
        self.place = place
        if data.count(b"PK\1\2") > _MOST_MEMBERS:
            raise InputError(f"{place}: the workbook is past the limit of {_MOST_MEMBERS:,} parts")
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
            # No member is ever unpacked past the size that it declares.
            if sum(member.file_size for member in self._zip.infolist()) > MAX_BYTES:
                raise InputError(f"{place}: unpacked, it is past {SIZE_LIMIT}")
            if "xl/workbook.xml" not in self._zip.namelist():
                raise InputError(
                    f"{place}: a zip archive, but not an .xlsx workbook: save it as .xlsx or CSV"
                )
            self._read_index()
        except (*_DAMAGE, *_NONSENSE) as error:
            self._damaged(error)

    def _damaged(self, error: Exception) -> NoReturn:
        if isinstance(error, InputError):
            raise error
        raise InputError(
            f"{self.place}: not an .xlsx workbook, or a damaged one ({str(error)[:80]!r})"
        ) from None

    def _read_index(self) -> None:
        links = [
            found for tag, found in self._elements("xl/_rels/workbook.xml.rels") if tag == "Relationship"
        ]
        parts = {
            link["Id"]: (
                link["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:],
            )
            for link in links
        }
        self._parts = dict(parts.values())
        self._epoch = date(1899, 12, 30)
        self.sheets: list[Sheet] = []
        for tag, found in self._elements("xl/workbook.xml"):
            if found.get("date1904") in ("1", "true"):
                self._epoch = date(1904, 1, 1)
            elif tag == "sheet":
                kind, part = parts[{key.rpartition(":")[2]: value for key, value in found.items()}["id"]]
                if kind == "worksheet" and all(part != sheet.part for sheet in self.sheets):
                    self.sheets.append(Sheet(found["name"], part, found.get("state", "visible") != "visible"))

    def _xml(self, part: str, most_elements: int = _MOST_ELEMENTS) -> bytes:
        member = self._zip.getinfo(part)
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("packed in a way that workbooks never are")
        with self._zip.open(member) as file:
            xml = file.read(member.file_size + 1)
        if xml.count(b"<") - xml.count(b"</") > most_elements:
            raise InputError(
                f"{self.place}: too many cells or styles, past the limit of {most_elements:,} XML elements"
            )
        return xml

    def _elements(self, part: str) -> list[tuple[str, Attributes]]:
        found: list[tuple[str, Attributes]] = []
        parser = _parser(lambda tag, attributes: found.append((tag.rpartition(":")[2], attributes)))
        parser.Parse(self._xml(part, _MOST_IN_AN_INDEX), True)
        return found

    @cached_property
    def _strings(self) -> list[str]:
        strings: list[str] = []
        if "sharedStrings" in self._parts:
            xml = self._xml(self._parts["sharedStrings"])
            text = _Text(xml)
            entry = text.prefix + "si"

            def end(tag: str) -> None:
                if tag == entry:
                    strings.append(text.take())
                else:
                    text.end(tag)

            _parser(text.start, end, text.data.append).Parse(xml, True)
        return strings

    @cached_property
    def _styles(self) -> dict[str, str]:
        """The styles that show a number as a date, or with a unit after it."""
        codes: dict[str, str] = {}
        formats: list[str] = []
        in_cell_styles = False
        for tag, found in self._elements(self._parts["styles"]) if "styles" in self._parts else ():
            if tag == "numFmt":
                codes.setdefault(found["numFmtId"], found.get("formatCode", "")[:300])
            elif tag in ("cellXfs", "cellStyleXfs"):
                in_cell_styles = tag == "cellXfs"
            elif tag == "xf" and in_cell_styles:
                formats.append(found.get("numFmtId", "0"))
        shows = {
            number: _shows(codes[number]) if number in codes else _DATE * (number in _DATE_FORMATS)
            for number in set(formats)
        }
        return {str(style): shows[number] for style, number in enumerate(formats) if shows[number]}

    def filled_rows(self, sheet: Sheet) -> int:
        """About how many rows hold a value, without parsing them."""
        return sum(b"v>" in row or b"is>" in row for row in self._xml(sheet.part).split(b"row>", 2**20))

    def rows(self, sheet: Sheet) -> Iterator[Row]:
        """The rows that hold anything."""
        try:
            yield from self._rows(self._xml(sheet.part))
        except (*_DAMAGE, *_NONSENSE) as error:
            self._damaged(error)

    def _rows(self, xml: bytes) -> Iterator[Row]:
        strings, styles, text = self._strings, self._styles, _Text(xml)
        row_tag, cell_tag, value_tag, formula_tag = (text.prefix + tag for tag in ("row", "c", "v", "f"))
        data, done = text.data, list[Row]()
        cells: list[str] = []
        cell: Attributes = {}
        columns: dict[str, int] = {}
        number, column, value = 0, -1, ""

        def start(tag: str, attributes: Attributes) -> None:
            nonlocal cell, number, column, cells, value
            if tag == value_tag:
                data.clear()
            elif tag == cell_tag:
                cell, value = attributes, ""
                letters = attributes.get("r", "").rstrip("0123456789")
                if letters and letters not in columns:
                    columns[letters] = (
                        sum(26**at * (ord(c) - 64) for at, c in enumerate(letters[:4][::-1])) - 1
                    )
                column = columns[letters] if letters else column + 1
            elif tag == row_tag:
                number, column, cells = int(attributes.get("r", number + 1)), -1, []
            else:
                text.start(tag, attributes)

        def end(tag: str) -> None:
            nonlocal value
            if tag == value_tag:
                saved, kind = "".join(data), cell.get("t", "n")
                if kind == "n" and saved:
                    shows = styles.get(cell.get("s", "0")) if styles else None
                    value = Stored(saved) if saved.isdigit() and not shows else self._number(saved, shows)
                elif kind == "s":
                    value = strings[int(saved)]
                elif kind != "n":
                    value = ("FALSE", "TRUE")[saved == "1"] if kind == "b" else saved
            elif tag == cell_tag:
                if text.runs:
                    value = text.take()
                if value and len(cells) <= column < MAX_COLUMNS:
                    if column > len(cells):
                        cells.extend([""] * (column - len(cells)))
                    cells.append(value)
                elif value and column < len(cells):
                    raise ValueError(f"the cells of row {number} are out of order")
            elif tag == row_tag:
                if "".join(cells).strip():
                    done.append((number, cells))
            elif tag == formula_tag:
                value = UNCALCULATED
            else:
                text.end(tag)

        parser = _parser(start, end, data.append)
        # Chunks grow, so that the top of a sheet comes quickly, and one huge tag is not scanned over and over.
        at, size = 0, _CHUNK
        while at < len(xml):
            parser.Parse(xml[at : at + size], at + size >= len(xml))
            yield from done
            done.clear()
            at, size = at + size, min(2 * size, 64 * _CHUNK)

    def _number(self, saved: str, shows: str | None) -> str:
        """A float as the shortest decimal that gives it, which is the one that was typed."""
        number = float(saved)
        if (
            shows == _DATE
        ):  # Spreadsheets turn a typed 1/2 or 12.5 into a date, whose serial number is no size.
            return str(self._epoch + timedelta(number)) if 0 <= number < 2e6 else "a date"
        return Stored(repr(number).removesuffix(".0") + (f" {shows}" if shows else ""))


def _shows(code: str) -> str:
    if unit := _SHOWN_UNIT.search(code):
        return unit[1] or unit[2]
    from openpyxl.styles.numbers import is_date_format

    return _DATE if is_date_format(code) else ""


class _Text:
    """Gathers a cell's text from its runs, without the hints on how to pronounce it."""

    def __init__(self, xml: bytes) -> None:
        root = re.search(rb"<(\w+:)?(?:worksheet|sst)\b", xml[:4096])
        self.prefix = root[1].decode() if root and root[1] else ""
        self._run, self._hint = self.prefix + "t", self.prefix + "rPh"
        self.data: list[str] = []
        self.runs: list[str] = []
        self._in_hint = False

    def start(self, tag: str, _: Attributes) -> None:
        self.data.clear()
        if tag == self._hint:
            self._in_hint = True

    def end(self, tag: str) -> None:
        if tag == self._run and not self._in_hint:
            self.runs += self.data
        elif tag == self._hint:
            self._in_hint = False

    def take(self) -> str:
        text = "".join(self.runs)
        self.runs.clear()
        return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


def _parser(
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    data: Callable[[str], None] | None = None,
) -> expat.XMLParserType:
    def refuse(*_: object) -> None:
        raise ValueError("it declares a document type, whose entities could grow without limit")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, data
    return parser
