import datetime
import io
import sys

import openpyxl
import pytest

TABLE = [["Employee ID", "Reports To"], [1, None], [2, 1.0], ["3", 2]]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_table_is_found_under_a_title_on_a_later_sheet(load, blank):
    rows = [[], [None, "Staff"], [], *([None, *row] for row in TABLE)]
    summary = load(workbook(Cover=[["Made", "today"]], Staff=rows))
    assert dict(blank) == {1: None, 2: 1, 3: 2}
    assert "'Staff'" in summary.notes[0]


def test_columns_and_lines_are_numbered_as_the_spreadsheet_shows_them(refusal):
    data = workbook(A=[[], [], [None, 1, 2], [None, 1, 3]])
    assert "'2' on line 3 and '3' on line 4" in refusal(data, key=2, target=3)


def test_two_likely_sheets_need_a_choice(load, refusal, blank):
    data = workbook(Old=TABLE, New=[*TABLE, [4, 3]])
    assert "--sheet" in refusal(data)
    assert "'Old', 'New'" in refusal(data, sheet="Newer")
    load(data, sheet="New")
    assert blank[4] == 3


@pytest.mark.parametrize(
    ("cell", "cause"),
    [(datetime.date(2024, 3, 1), "date"), (1e17, "lost digits"), ("#REF!", "#REF!"), ("=A2", "no result")],
)
def test_cell_that_is_no_longer_a_key_is_refused(cell, cause, refusal):
    message = refusal(workbook(A=[*TABLE, [4, cell]]))
    assert "line 5" in message
    assert cause in message


def test_such_cells_do_no_harm_in_other_columns(load):
    rows = [["id", "parent", "since"], [1, None, datetime.date(2024, 3, 1)], [2, 1, "#REF!"]]
    assert load(workbook(A=rows)).keys == 2


def test_missing_extra_is_named(refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    assert "dpfstore[xlsx]" in refusal(workbook(A=TABLE))
