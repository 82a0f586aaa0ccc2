"""Limits of Excel for Windows, and faults of xlwings there. The engine in `office/` has them too.

Each test first shows that the limit is there. The numbers are xlwings' bug reports.
"""

import atexit
import subprocess
import sys
from datetime import datetime
from types import SimpleNamespace

import pandas as pd
import pytest

import planner
from planner.excel import buttons
from planner.excel.live.area import Area
from planner.excel.live.journal import Journal
from planner.excel.live.reading import read_sheet
from planner.excel.live.selection import chosen_items
from planner.excel.live.writer import write_sheets
from planner.inputs.read import load
from planner.sheets.sheet import Chart, Column, Sheet, Table
from tests.excel.company import CODES, small_company
from tests.excel.fixtures import LIVE
from tests.excel.looking import everything, press, result, same_cells, write
from tests.excel.office.calls import ExcelError

pytestmark = LIVE


def texts(*cells):
    table = Table("Texts", (Column("Text"),), pd.DataFrame({"Text": cells}))
    return Sheet("Texts", (table,), hidden=True)


def test_a_long_text_is_rewritten_and_put_back_887(empty_book):
    book, cells = empty_book, ["short", "z" * 30_001, "=1+1"]
    write(book, texts(*cells))
    with pytest.raises(ExcelError):
        book.sheets["Texts"].used_range.formula  # noqa: B018
    journal = Journal()
    write_sheets(book, [texts("other")], journal)
    assert result(book, "Texts")["Text"].tolist() == ["other"]
    assert journal.roll_back()
    assert result(book, "Texts")["Text"].tolist() == cells


def test_a_number_that_is_no_date_does_not_stop_the_reading_2003(new_book, unstyled):
    book, tables = new_book(), small_company()
    book.sheets["Demand"]["A9"].value = float(f"{tables['Demand']['Date'][7]:%Y%m%d}")
    with pytest.raises(ExcelError):
        book.sheets["Demand"].used_range.value  # noqa: B018
    press(book, buttons.plan)
    same_cells(result(book, "Reorder points"), planner.plan(tables)["Reorder points"])


def test_dates_stay_dates_beside_such_a_number_and_a_price_keeps_its_decimals(empty_book):
    sheet = empty_book.sheets.add("Mine")
    sheet["A1:B1"].number_format, sheet["C1"].number_format = "yyyy-mm-dd", "[$$-409]#,##0.00"
    sheet["A1:C1"].value = [20240131.0, 45322.0, 0.001234]
    assert float(sheet["C1"].value) == 0.0012
    assert Area(sheet, 1, 1, 1, 3).values() == [[20240131.0, datetime(2024, 1, 31), 0.001234]]


@pytest.mark.parametrize("comma", [False, True], ids=["English", "German"])
def test_a_drop_down_has_each_choice_and_help_is_a_whole_prompt(empty_book, comma):
    book, help = empty_book, "Help that is far too long for the small box of a note. " * 4
    book.impl.comma = comma
    careless = book.sheets["Sheet1"]["A1"].data_validation
    careless.set_list(["accept", "keep"])
    assert len(careless.impl.choices) == 1
    column = Column("Decision", help=help, editable=True, choices=("accept", "keep"))
    write(book, Sheet("List", (Table("Choices", (column,), pd.DataFrame({"Decision": ["", ""]})),)))
    rule = book.sheets["List"]["A3"].data_validation.impl
    assert (rule.choices, rule.ShowError) == (["accept", "keep"], False)
    assert book.sheets["List"]["A1"].data_validation.input_message == help


def test_a_button_does_not_kill_other_excels_as_python_ends(new_book, unstyled, monkeypatch):
    windows, spared = SimpleNamespace(cleanup=object()), []
    monkeypatch.setitem(sys.modules, "xlwings._xlwindows", windows)
    monkeypatch.setattr(atexit, "unregister", spared.append)
    monkeypatch.setattr("planner.excel.process.retry_while_busy", lambda _: None)
    press(new_book(), buttons.check)
    assert spared == [windows.cleanup]


def test_nor_does_the_formula_server():
    server = (
        "import atexit, sys, types, xlwings; "
        "cleanup = atexit.register(lambda: print('killed')); "
        "sys.modules['xlwings._xlwindows'] = types.SimpleNamespace(cleanup=cleanup); "
        "import planner.excel.udfs; print('served')"
    )
    assert subprocess.check_output([sys.executable, "-c", server], text=True) == "served\n"


def test_select_all_whole_columns_and_several_areas_choose_items(new_book):
    book, data = new_book(), load(small_company(), {}, None)
    items = book.sheets["Items"]
    items.impl.activate()
    items.cells.select()
    with pytest.raises(ExcelError, match="Overflow"):
        book.app.selection  # noqa: B018
    assert chosen_items(book, data) == CODES
    items["B2,D4:D5"].select()
    assert chosen_items(book, data) == [CODES[0], *CODES[2:4]]
    items["3:4"].rows.hidden = True
    items["B:B"].select()
    assert chosen_items(book, data) == [CODES[0], *CODES[3:]]


def test_a_scatter_charts_titles_stand_on_their_own_axes(empty_book):
    """As on Comparison, the column for the upright axis stands to the left of the other."""
    book, data = empty_book, pd.DataFrame({"Stock": [100.0, 900.0], "Service": [0.8, 0.9]})
    table = Table("Points", (Column("Stock", "money"), Column("Service", "share")), data)
    chart = Chart("Both", "scatter", "Points", "Service", ("Stock",), "Service", "Stock")
    write(book, Sheet("Points", (table,), (chart,)))
    across, up = book.sheets["Points"].charts[0].impl.axes()
    assert (across, up) == (("Service", [0.8, 0.9]), ("Stock", [100, 900]))


def test_a_new_table_is_taken_back_though_clearing_does_not_remove_it(empty_book):
    book = empty_book
    first, second = (
        Table(name, (Column("A"),), pd.DataFrame({"A": ["a"]})) for name in ("One", "Two")
    )
    write(book, Sheet("Both", (first,), hidden=True))
    before, journal = everything(book), Journal()
    write_sheets(book, [Sheet("Both", (first, second), hidden=True)], journal)
    assert len(book.sheets["Both"].tables) == 2
    assert journal.roll_back()
    assert [table.name for table in book.sheets["Both"].tables] == ["One"]
    assert everything(book) == before


def test_a_stray_cell_far_to_the_right_is_not_read_up_to(new_book):
    book = new_book()
    width = len(read_sheet(book.sheets["Depots"]).columns)
    book.sheets["Depots"]["KA3000"].value = "x"
    raw = read_sheet(book.sheets["Depots"])
    assert len(raw.columns) == width
    assert "KA3000" in raw.remarks[0]
