"""How result sheets look in the open workbook, on screen and on paper, from one run to the next."""

import pandas as pd
import pytest

from planner.sheets.sheet import Chart, Column, Sheet, Table
from tests.excel.fixtures import LIVE
from tests.excel.looking import write
from tests.excel.office.printing import printed_pages

pytestmark = LIVE


def table(name, rows, value=1.0):
    data = pd.DataFrame({"Name": [f"{name} {row}" for row in range(rows)], "Amount": value})
    return Table(name, (Column("Name"), Column("Amount", "money")), data, f"About {name}")


def page(*lengths, **more):
    tables = tuple(map(table, ("First", "Second", "Third"), lengths))
    return Sheet("Page", tables, title="A page", **more)


def in_view(sheet):
    """The first cell of each row that is not hidden."""
    cells = (sheet.range((row, 1)) for row in range(1, sheet.used_range.shape[0] + 1))
    return [cell.value for cell in cells if not cell.rows.hidden]


def test_tables_that_shrink_or_go_leave_no_hole_and_come_back(empty_book):
    book = empty_book
    write(book, page(4, 2, 1, lines=("One line", "Another")))
    sheet = book.sheets["Page"]
    full = in_view(sheet)
    book.sheets.add("Mine")["A1"].formula = "=SUM(Second[Amount])"
    write(book, page(1, 0, 1))
    assert in_view(sheet) == [
        *("A page", None, "About First", "Name", "First 0"),
        *(None, "About Third", "Name", "Third 0"),
    ]
    write(book, page(4, 2, 1, lines=("One line", "Another")))
    assert in_view(sheet) == full
    assert book.sheets["Mine"]["A1"].value == 2


def test_a_row_with_the_users_own_cell_is_not_hidden(empty_book):
    book = empty_book
    write(book, page(6, 1))
    book.sheets["Page"]["E9"].value = "mine"
    write(book, page(1, 1))
    assert not book.sheets["Page"]["E9"].rows.hidden
    assert book.sheets["Page"]["E8"].rows.hidden


def test_a_sheet_with_only_empty_tables_is_found_again(empty_book):
    book = empty_book
    write(book, page(0, 0))
    assert [text for text in in_view(book.sheets["Page"]) if text] == ["A page"]
    write(book, page(0, 1))
    assert [name for name in book.sheet_names if "Page" in name] == ["Page"]
    assert [text for text in in_view(book.sheets["Page"]) if text][1] == "About Second"


def test_a_column_grows_with_its_numbers_and_keeps_a_width_that_the_user_gave(empty_book):
    book = empty_book
    write(book, Sheet("List", (table("Rows", 2),)))
    sheet = book.sheets["List"]
    sheet["A1"].column_width = 50
    write(book, Sheet("List", (table("Rows", 2, 123_456_789_012.0),)))
    assert sheet["A1"].column_width == pytest.approx(50, abs=0.1)
    assert sheet["B1"].column_width > len("123,456,789,012.00")


def test_a_column_that_comes_and_goes_leaves_no_hole_and_spares_the_users_own(empty_book):
    def listed(*names):
        data = pd.DataFrame({"Item": ["A", "B"], "Price": 2.0, "Max": 3.0})
        columns = (Column("Item"), *(Column(name, "number") for name in names))
        return Sheet("List", (Table("Listed", columns, data),))

    book = empty_book
    write(book, listed("Max"))
    sheet = book.sheets["List"]
    sheet.tables[0].resize(sheet["A1:C3"])
    sheet["C1"].value = [["price"], ["mine"], [None]]
    write(book, listed("Price"))
    assert sheet["A1:D2"].value == [
        ["Item", "Max", "price (yours)", "Price"],
        ["A", None, "mine", 2],
    ]
    assert sheet["B1"].column_width == 0
    write(book, listed("Max", "Price"))
    assert (sheet["B2"].value, sheet["B1"].column_width > 0) == (3, True)


def test_a_long_text_gets_a_row_that_is_high_enough(empty_book):
    def reasons(text):
        column = Column("Reason", width=20, wrap=True)
        return Sheet("List", (Table("Reasons", (column,), pd.DataFrame({"Reason": [text, "b"]})),))

    book = empty_book
    write(book, reasons("a"))
    book.sheets["List"]["A2"].row_height = 15  # a fixed height, which does not follow the text
    write(book, reasons("many words " * 8))
    assert book.sheets["List"]["A2"].row_height > 3 * book.sheets["List"]["A3"].row_height


def test_a_long_and_wide_table_prints_one_page_wide_with_its_header_repeated(empty_book, tmp_path):
    columns = tuple(Column(f"Column{number}", "integer", 16) for number in range(14))
    data = pd.DataFrame({column.name: range(150) for column in columns})
    book = empty_book
    write(book, Sheet("Wide", (Table("Wide", columns, data),)))
    pages = printed_pages(book, "Wide", tmp_path / "wide.pdf")
    assert len(pages) > 1
    assert all("Column0" in text and "Column13" in text for text in pages)


def test_a_curve_shows_the_part_that_matters_with_few_amounts_under_it(empty_book):
    data = pd.DataFrame({"Stock": [50_000.0, 810_000.0], "Service": [0.1, 0.99]})
    curve = Table("Curve", (Column("Stock", "money"), Column("Service", "share")), data)
    book, chart = empty_book, Chart("Curve", "curve", "Curve", "Stock", ("Service",), y_min=0.7)
    write(book, Sheet("Curve", (curve,), (chart,)))
    diagram = book.sheets["Curve"].charts[0].impl.model.Diagram
    assert (diagram.YAxis.Min, diagram.YAxis.Max, diagram.XAxis.StepMain) == (0.7, 1, 200_000)


def test_the_charts_of_a_single_page_stand_side_by_side_under_its_tables(empty_book, tmp_path):
    charts = tuple(Chart(title, "column", "Second", "Name", ("Amount",)) for title in ("L", "R"))
    book = empty_book
    write(book, page(60, 2, charts=charts, one_page=True))
    sheet = book.sheets["Page"]
    left, right = (shape.Position for shape in sheet.impl.uno.DrawPage)
    below = sheet.impl.uno.getCellByPosition(0, sheet.used_range.shape[0]).Position
    assert left.Y == right.Y > below.Y and left.X < right.X
    assert len(printed_pages(book, "Page", tmp_path / "page.pdf")) == 1
