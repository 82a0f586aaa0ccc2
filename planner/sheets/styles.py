"""How result sheets look, on screen and on paper. The .xlsx and the live writer follow it."""

from dataclasses import dataclass, replace
from typing import Literal

from planner.sheets.layout import PlacedTable, place_tables
from planner.sheets.sheet import Kind, Sheet, Tone

HEADER_COLOUR = "#1F3864"
GROUP_LINE_COLOUR = "#8497B0"
QUIET_COLOUR = "#595959"
INPUT_COLOUR = "#FFFBE6"
SERIES_COLOURS = ("#2F5597", "#ED7D31", "#548235", "#7F7F7F", "#7030A0", "#BF9000", "#00A3B4")
TONE_COLOURS: dict[Tone, tuple[str, str]] = {  # fill, font
    "good": ("#E2F0D9", "#1E5B24"),
    "caution": ("#FFF2CC", "#7F6000"),
    "bad": ("#F8D7DA", "#9C0006"),
}
NUMBER_FORMATS: dict[Kind, str] = {
    "text": "@",
    "integer": "#,##0",
    "number": "#,##0.00",
    "share": "0.0%",
    "money": "#,##0.00",
    "date": "yyyy-mm-dd",
}
TABLE_STYLE = "TableStyleLight1"
ROWS_A_PAGE = 35


@dataclass(frozen=True)
class Style:
    """The look of a cell. A blank field is left as Excel has it. `top` aligns the text up."""

    bold: bool = False
    size: float = 11
    colour: str = ""
    fill: str = ""
    align: Literal["", "left", "right"] = ""
    indent: int = 0
    wrap: bool = False
    top: bool = False
    number_format: str = ""


TITLE = Style(bold=True, size=16, colour=HEADER_COLOUR)
LINE = Style(colour=QUIET_COLOUR)
TABLE_TITLE = Style(bold=True, size=12, colour=HEADER_COLOUR)
HEADER = Style(bold=True, colour="#FFFFFF", fill=HEADER_COLOUR, wrap=True, top=True)


def header_style(placed: PlacedTable, index: int) -> Style:
    """A header stands over its column's text or numbers, and clear of a filter button."""
    align: Literal["left", "right"] = (
        "left" if placed.table.columns[index].kind == "text" else "right"
    )
    clear_of_button = 2 if placed.has_filters and align == "right" else 0
    return replace(HEADER, align=align, indent=clear_of_button or placed.indent(index))


def cell_style(placed: PlacedTable, index: int, kind: Kind | None = None) -> Style:
    """The cells of a column; `kind` is a row's own, in a table with `row_kinds`."""
    column, indent = placed.table.columns[index], placed.indent(index)
    return Style(
        fill=INPUT_COLOUR if column.editable else "",
        align="left" if indent else "",
        indent=indent,
        wrap=column.wrap,
        top=True,
        number_format=NUMBER_FORMATS[kind or column.kind],
    )


@dataclass(frozen=True)
class PageSetup:
    """A sheet prints one page wide, on the printer's own paper, so on A4 and on Letter alike.

    `pages_tall` is 0 for as many as it takes. The header of the table named `repeated_table` is
    repeated on later pages. `margin` is in inches, and `footer` in Excel's codes.
    """

    landscape: bool
    pages_tall: int
    repeated_table: str = ""
    margin: float = 0.5
    footer: str = "&L&A&RPage &P of &N"


def page_setup(sheet: Sheet) -> PageSetup:
    """How a sheet is printed.

    Excel repeats only one header on later pages. We choose that of a table that is longer than a
    page, or else that of the last table.
    """
    if sheet.one_page:
        return PageSetup(landscape=False, pages_tall=1, footer="")
    tables = [placed.table for placed in place_tables(sheet).values()]
    long = [table for table in tables if len(table.data) > ROWS_A_PAGE]
    repeated = max(long, key=lambda table: len(table.data)).name if long else ""
    return PageSetup(True, 0, repeated or (tables[-1].name if tables else ""))
