"""How the .xlsx looks and prints, read from the file."""

import zipfile
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

from planner.sheets import xlsx
from planner.sheets.sheet import Chart, Column, Sheet, Table
from planner.sheets.xlsx import write_workbook


def table(name, rows, *columns, title=""):
    columns = columns or (Column("Item"), Column("Value", "money"))
    data = pd.DataFrame(rows, columns=[column.name for column in columns])
    return Table(name, columns, data, title)


@pytest.fixture
def written(tmp_path):
    def write(sheet):
        write_workbook([sheet], tmp_path / "r.xlsx")
        return openpyxl.load_workbook(tmp_path / "r.xlsx").active

    return write


def width(page, column):
    return next(
        one.width for one in page.column_dimensions.values() if one.min <= column <= one.max
    )


def test_an_empty_table_leaves_no_hole_and_no_chart(written):
    tables = table("None_", [], title="Misses"), table("Some", [("a", 1)], title="Totals")
    charts = tuple(Chart("Chart", "column", one.name, "Item", ("Value",)) for one in tables)
    page = written(Sheet("S", tables, charts, title="Title"))
    assert [cell.value for cell in page["A"]] == ["Title", None, "Totals", "Item", "a"]
    assert len(page._charts) == 1
    assert [cell.value for cell in written(Sheet("S", tables[:1], title="Title"))["A"]] == ["Title"]


def test_an_empty_table_in_row_1_keeps_its_headers_for_scripts(written):
    assert [cell.value for cell in written(Sheet("S", (table("Rows", []),)))[1]] == [
        "Item",
        "Value",
    ]


def test_columns_fit_their_header_words_numbers_and_codes(written):
    columns = (
        Column("Item", width=5),
        Column("Replenishments in a whole year", "integer", 5),
        Column("Value", "money", 5),
        Column("Reason", width=20, wrap=True),
    )
    row = ("A-LONG-ITEM-CODE-000123", 1, -123456789.5, "long " * 50)
    page = written(Sheet("S", (table("Rows", [row], *columns),)))
    assert width(page, 1) > len(row[0])
    assert width(page, 2) > 14 + 3  # Calibri takes 13.6 digits for it; then the filter button
    assert width(page, 3) > len("-123,456,789.50")
    assert page.row_dimensions[1].height >= 30
    assert width(page, 4) < 21


@pytest.mark.parametrize("long_table", [1, 1000])
def test_a_row_is_as_high_as_its_wrapped_text(written, tmp_path, monkeypatch, long_table):
    monkeypatch.setattr(xlsx, "LONG_TABLE", long_table)
    columns = Column("Reason", width=21, wrap=True), Column("Description"), Column("Value", "money")
    rows = [
        ("a\nb", "", 1),
        ("short", None, 1),
        ("0123456789 " * 3, "", 1),
        (None, "word " * 15, 1),
    ]
    page = written(Sheet("S", (table("Rows", rows, *columns),)))
    assert [page.row_dimensions[row].height for row in range(2, 6)] == [30, None, 45, 30]
    assert page["A2"].alignment.wrap_text and page["B5"].alignment.wrap_text
    with zipfile.ZipFile(tmp_path / "r.xlsx") as archive:  # or Excel would never fit them again
        assert b"customHeight" not in archive.read("xl/worksheets/sheet1.xml")


def test_the_last_text_of_a_narrow_table_runs_on_and_widens_no_other_table(written):
    narrow = table("Narrow", [("a", "word " * 9)], Column("Figure"), Column("Meaning"))
    wide = table("Wide", [(1,) * 6], *(Column(name, "integer") for name in "abcdef"))
    page = written(Sheet("S", (narrow, wide)))
    assert width(page, 2) < 13 and not page["B2"].alignment.wrap_text


def test_a_long_line_is_broken_and_loses_no_word(written):
    line = "=A sentence that goes on. " * 12
    page = written(Sheet("S", (table("Rows", [("a", 1)]),), title="Title", lines=(line,)))
    parts = page["A"][1:4]
    assert " ".join(cell.value for cell in parts) == line.strip()
    assert {cell.data_type for cell in parts} == {"s"}


@pytest.mark.parametrize(
    ("lengths", "title", "repeated"),
    [([3], "", 1), ([3], "Title", 3), ([2, 2], "Title", 7), ([2, 90, 2], "Title", 7)],
)
def test_a_sheet_prints_one_page_wide_and_repeats_a_header(written, lengths, title, repeated):
    tables = tuple(table(f"Rows_{n}", [("a", 1)] * rows) for n, rows in enumerate(lengths))
    page = written(Sheet("S", tables, title=title))
    assert page.sheet_properties.pageSetUpPr.fitToPage and page.page_setup.fitToHeight == 0
    assert page.page_setup.fitToWidth in (None, 1) and page.page_setup.paperSize is None
    assert page.print_title_rows == f"${repeated}:${repeated}"
    assert page.cell(repeated, 1).value == "Item"


def test_on_one_page_the_charts_stand_under_the_tables_and_within_their_width(written):
    columns = Column("Item", width=60), Column("Value", "money", 40)
    chart = Chart("Chart", "line", "Rows", "Item", ("Value",))
    sheet = Sheet("S", (table("Rows", [("a", 1)], *columns),), (chart, chart), title="Title")
    page = written(replace(sheet, one_page=True))
    assert page.page_setup.orientation == "portrait" and page.page_setup.fitToHeight in (None, 1)
    assert [(one.anchor._from.row, one.anchor.to.col) for one in page._charts] == [(4, 0), (4, 1)]


def test_a_page_ends_between_charts(written):
    chart = Chart("Chart", "line", "Rows", "Item", ("Value",))
    rows = table("Rows", [("a", 1)], Column("Item", width=90), Column("Value", "money"))
    page = written(Sheet("S", (rows,), (chart,) * 5, title="Title"))
    spans = [(one.anchor._from.row, one.anchor.to.row) for one in page._charts]
    breaks = [one.id for one in page.row_breaks.brk]
    assert breaks == [spans[2][0], spans[4][0]]
    assert not any(first < row <= last for first, last in spans for row in breaks)


@pytest.mark.parametrize(("text", "is_hidden"), [("", True), (None, True), ("Pump", False)])
def test_an_optional_column_is_hidden_while_it_is_blank(written, text, is_hidden):
    rows = table("T", [("a", ""), ("b", text)], Column("Item"), Column("Text", optional=True))
    assert written(Sheet("S", (rows,))).column_dimensions["B"].hidden == is_hidden


@pytest.mark.parametrize(
    ("kind", "values", "start"),
    [("line", "share", 0.8), ("column", "money", 0), ("line", "money", None)],
)
def test_columns_start_at_zero_and_service_just_below_its_lowest(written, kind, values, start):
    rows = table("T", [("a", 0.87), ("b", 0.99)], Column("Item"), Column("Value", values))
    page = written(Sheet("S", (rows,), (Chart("Chart", kind, "T", "Item", ("Value",)),)))
    assert page._charts[0].y_axis.scaling.min == start
