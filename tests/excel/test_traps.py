"""What Excel does to a careless program. The engine in `office/` does the same.

Each test first shows that the trap is there. The numbers are xlwings' bug reports.
"""

from decimal import Decimal

import pytest

import planner
from planner.excel import buttons
from planner.excel.live import area
from tests.excel.company import CODES, small_company
from tests.excel.fixtures import LIVE
from tests.excel.looking import cell_of, press, result, same_cells
from tests.excel.office import cells
from tests.excel.office.calls import ExcelError
from tests.workflows.review.live import hide_all_but

pytestmark = [LIVE, pytest.mark.usefixtures("unstyled")]
POINTS = "Reorder points"


def test_codes_stay_text_2322(new_book):
    book = new_book()
    careless = book.sheets.add("Careless")["A1:D1"]
    careless.value = CODES[:4]
    assert not set(careless.value) & set(CODES)
    press(book, buttons.plan)
    rows = result(book, POINTS)
    assert list(dict.fromkeys(rows["Item"])) == CODES
    assert "007" in set(rows["Location"])


def test_filters_are_cleared_before_writing_679(new_book):
    book, tables = new_book(), small_company()
    press(book, buttons.plan)
    hide_all_but(book, "1E5", POINTS)
    careless = book.sheets[POINTS]["B2:B3"]
    careless.value = [["a"], ["b"]]
    assert careless.value != ["a", "b"]
    press(book, buttons.plan)
    same_cells(result(book, POINTS), planner.plan(tables)[POINTS])


def test_currency_cells_are_numbers_640_in_any_regions_formats_638(new_book):
    book = new_book()
    price = cell_of(book, "Items", "Price", "00123")
    price.number_format = "[$$-409]#,##0.00"
    assert isinstance(price.value, Decimal)
    book.impl.comma = True
    press(book, buttons.plan)
    same_cells(result(book, POINTS), planner.plan(small_company())[POINTS])
    book.impl.comma = False
    assert cell_of(book, POINTS, "Expected service", "North").number_format == "0.0%"


def test_an_error_cell_is_named_and_not_taken_as_blank_61(new_book):
    book = new_book()
    quantity = cell_of(book, "Items", "Order quantity", "1-2")
    quantity.formula = "=1/0"
    assert quantity.value is None
    press(book, buttons.plan)
    errors = result(book, "Problems").query("Severity == 'error'")
    address = quantity.address.replace("$", "")
    assert errors[["Sheet", "Cell", "Item"]].to_numpy().tolist() == [["Items", address, "1-2"]]
    assert "#DIV/0!" in errors["Message"].item()
    assert set(result(book, POINTS)["Item"]) == set(CODES) - {"1-2"}


def test_a_large_range_goes_in_blocks_2300(new_book, monkeypatch):
    book = new_book()
    assert area.BLOCK_CELLS <= cells.MOST_CELLS
    monkeypatch.setattr(cells, "MOST_CELLS", 250)
    monkeypatch.setattr(area, "BLOCK_CELLS", 200)
    with pytest.raises(ExcelError, match="timed out"):
        book.sheets["Demand"].used_range.value  # noqa: B018
    press(book, buttons.plan)
    monkeypatch.undo()
    same_cells(result(book, POINTS), planner.plan(small_company())[POINTS])
