import datetime
import io
import re
import zipfile
from fractions import Fraction as F

import openpyxl
import pytest

from benders import Item

HEADER = ["Name", "Width", "Length", "Qty"]


def saved(book):
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def with_sheet(xml):
    data = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(saved(workbook(A=[])))) as old, zipfile.ZipFile(data, "w", 8) as new:
        for name in old.namelist():
            new.writestr(name, xml if name.endswith("sheet1.xml") else old.read(name))
    return data.getvalue()


def test_cells_of_every_type(read):
    rows = [["Kitchen"], [], [None, *HEADER, "Rotate"]]
    rows += [[None, "A & B", 564.3, 1.125, 2, False], [None, 7, "11 7/8", "2,5", 1.0, True]]
    job = read(saved(workbook(Notes=[["Nothing here"]], Parts=rows)), name="misnamed.csv")
    assert job.items == (Item("564.3", F(9, 8), 2, "A & B", False), Item(F(95, 8), F(5, 2), 1, "7"))
    assert job.places[0].endswith("sheet 'Parts', row 4")
    assert "Not used: 'Notes'" in job.notes[0]


def test_a_unit_shown_by_the_number_format(read):
    book = workbook(A=[HEADER, ["Side", 56, 720, 1]])
    book["A"]["B2"].number_format, book["A"]["C2"].number_format = '0" cm"', '0.0\\ "mm"'
    job = read(saved(book))
    assert (job.unit, job.items) == ("mm", (Item(560, 720, 1, "Side"),))


def test_choosing_a_sheet(parts, refusal):
    book = workbook(Oak=[HEADER, ["a", 1, 2, 3]], Ply=[HEADER, ["b", 4, 5, 6]])
    assert re.search("'Oak', 'Ply'.*--sheet", refusal(saved(book)))
    assert parts(saved(book), sheet="ply") == parts(saved(book), sheet=2) == [(4, 5, 6)]
    assert "'Oak', 'Ply'" in refusal(saved(book), sheet="Teak")
    book["Ply"].sheet_state = "hidden"
    assert parts(saved(book)) == [(1, 2, 3)]


def test_dates_and_formulas_without_values_are_no_sizes(refusal):
    message = refusal(
        saved(workbook(A=[HEADER, ["a", datetime.date(2024, 1, 2), 2, 3], ["=A2", "=C2", "=C2", "=D2"]]))
    )
    assert "row 2, column 'Width': the width '2024-01-02'" in message
    assert re.search("row 3, column 'Length'.*formula", message)


def test_xml_as_other_programs_write_it(read):
    def text(*runs):
        inside = "".join(f"<x:r><x:t>{run}</x:t></x:r>" for run in runs)
        return f'<x:c t="inlineStr"><x:is>{inside}<x:rPh><x:t>hint</x:t></x:rPh></x:is></x:c>'

    numbers = "<x:c><x:f>1+1</x:f><x:v>564.29999999999995</x:v></x:c><x:c><x:v>7.2E2</x:v></x:c>"
    rows = f"<x:row>{text('name')}{text('wid', 'th')}{text('h')}</x:row>"
    rows += f'<x:row r="900000">{text("a")}{numbers}</x:row>'
    job = read(with_sheet(f'<x:worksheet xmlns:x="urn:x"><x:sheetData>{rows}</x:sheetData></x:worksheet>'))
    assert job.items == (Item("564.3", 720, 1, "a"),)


@pytest.mark.parametrize(
    ("xml", "times", "cause"),
    [
        (" ", 51 * 2**20, "50 MB"),
        ("<a>", 6_000_000, "limit"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', 1, "document type"),
        ("<worksheet><row>", 1, "damaged"),
    ],
)
def test_bombs_and_damage(refusal, xml, times, cause):
    assert cause in refusal(with_sheet(xml * times))


def test_too_many_rows(refusal):
    header = "".join(f'<c t="str"><v>{text}</v></c>' for text in "wh")
    rows = "<row><c><v>1</v></c><c><v>1</v></c></row>" * 120_000
    assert "100,000" in refusal(with_sheet(f"<worksheet><row>{header}</row>{rows}</worksheet>"))
