"""The Formulas sheet of the example: every cell formula at work, with its result stored."""

from collections.abc import Callable, Sequence
from typing import Any

from xlsxwriter.utility import xl_cell_to_rowcol, xl_range

from planner.excel import udfs
from planner.excel.building.formats import Formats
from planner.sheets.styles import QUIET_COLOUR, PageSetup
from planner.sheets.xlsx import set_up_page

_SHARE = "0.0%"
_LOCATION = (
    ("Orders a year", 12, "General"),
    ("Lead time (days)", 30, "General"),
    ("Order quantity", 2, "General"),
    ("Order sizes", "1; 1; 2", "@"),
    ("Reorder point", 3, "General"),
    ("Target", 0.95, _SHARE),
    ("Wait time (days)", 7, "General"),
    ("Units a year", 16, "General"),
    ("Order cost", 50, "General"),
    ("Price", 180, "General"),
)
_SINGLE = (
    ("Fill rate", udfs.PLAN_SERVICE, "B9 B5 B6 B7 B8", _SHARE),
    ("Within the wait", udfs.PLAN_SERVICE, "B9 B5 B6 B7 B8 B11", _SHARE),
    ("Reorder point", udfs.PLAN_REORDER_POINT, "B10 B5 B6 B7 B8", "General"),
    ("EOQ", udfs.PLAN_EOQ, "B12 B13 B14", "General"),
)
_DC = (("DC lead time (days)", 60), ("DC order quantity", 5), ("DC reorder point", 8))
_HEADERS = (
    *("Depot", "Orders a year", "Lead time (days)", "Order sizes", "Order quantity", "Target"),
    *("Wait time (days)", "Reorder point"),
)
_DEPOTS = (
    ("North", 24, 3, "1; 1; 2", 2, 0.95, 0, 3),
    ("South", 9, 5, "1", 1, 0.95, 0, 1),
    ("Island", 0.8, 2, "1", 1, 0.95, 4, -1),
)
_GIVEN = "A21:G24 H22:H24 B19 B17 B18"


def add_formulas_sheet(workbook: Any, formats: Formats) -> None:
    page = _Page(workbook.add_worksheet("Formulas"), formats)
    page.text("A1", "Cell formulas", formats.title)
    line = "Change a yellow cell, and the results follow. The formulas need Excel for Windows."
    page.text("A2", line, formats.quiet)

    page.heading(4, "One location")
    for row, (label, value, number_format) in enumerate(_LOCATION, 5):
        page.text(f"A{row}", label)
        page.enter(row, 1, value, number_format)
    for row, (label, function, arguments, number_format) in enumerate(_SINGLE, 5):
        page.text(f"D{row}", label)
        text = page.call(f"E{row}", function, arguments, [number_format])
        page.text(f"F{row}", text, formats(font_color=QUIET_COLOUR, indent=1))
    page.text(
        "D10", "Type 100% as the target, and =PLAN_WHY(E7) says below why E7 fails.", formats.quiet
    )
    page.sheet.write_formula("D11", "=PLAN_WHY(E7)", formats(font_color="#9C0006"), "")

    page.heading(16, "A DC and its depots")
    for row, (label, value) in enumerate(_DC, 17):
        page.text(f"A{row}", label)
        page.enter(row, 1, value, "General")
    for column, (header, *values) in enumerate(zip(_HEADERS, *_DEPOTS, strict=True)):
        page.header(21, column, header)
        number_format = {"Target": _SHARE, "Order sizes": "@"}.get(str(header), "General")
        for row, value in enumerate(values, 22):
            page.enter(row, column, value, number_format)

    text = page.call("A28", udfs.PLAN_NETWORK, "A21:G24 B17 B18", ["General", "General", _SHARE])
    page.heading(26, "The best reorder points", text)
    text = page.call("A36", udfs.PLAN_NETWORK_SERVICE, _GIVEN, ["General", _SHARE])
    page.heading(34, "The service of the reorder points above", text)
    page.text("A43", "Days")
    for column, days in enumerate((0, 1, 2, 4, 7, 14, 30), 1):
        page.enter(43, column, days, "General")
    page.text("A44", "Chance")
    text = page.call("B44", udfs.PLAN_WAIT_CHANCE, f"B43:H43 A24 {_GIVEN}", [_SHARE] * 7)
    page.heading(41, "The chance that a customer of Island waits at most so long", text)
    number_formats = ["General", _SHARE, _SHARE, _SHARE, "General", "0.00", "0.00"]
    text = page.call("A48", udfs.PLAN_SIMULATE, _GIVEN, number_formats)
    page.heading(46, "The same reorder points, simulated for 1,000 years", text)
    text = page.call(
        "A56", udfs.PLAN_BEST_QUANTITY, "B10 B5 B6 B13 B14", ["General", "General", "0"]
    )
    page.heading(54, "The cheapest reorder point and order quantity for one location", text)


class _Page:
    """A worksheet that remembers its values, so that a formula's result can be worked out."""

    def __init__(self, sheet: Any, formats: Formats) -> None:
        self.sheet, self._formats = sheet, formats
        self._values: dict[tuple[int, int], object] = {}
        sheet.hide_gridlines(2)
        set_up_page(sheet, PageSetup(landscape=False, pages_tall=1))
        sheet.set_column(0, 0, 20)
        sheet.set_column(1, len(_HEADERS) - 1, 17)
        sheet.ignore_errors({"number_stored_as_text": "A1:Z99"})

    def text(self, cell: str, text: str, style: Any = None) -> None:
        self.sheet.write_string(cell, text, style)

    def heading(self, row: int, text: str, formula: str = "") -> None:
        for column in range(len(_HEADERS)):
            self.sheet.write_blank(row - 1, column, None, self._formats.heading)
        self.text(f"A{row}", text, self._formats.heading)
        if formula:
            self.text(f"A{row + 1}", formula, self._formats.quiet)

    def header(self, row: int, column: int, text: object) -> None:
        self._values[row - 1, column] = text
        self.sheet.write(row - 1, column, text, self._formats.header(align=_side(column)))

    def enter(self, row: int, column: int, value: object, number_format: str) -> None:
        self._values[row - 1, column] = value
        style = self._formats.entry(number_format, align=_side(column))
        self.sheet.write(row - 1, column, value, style)

    def call(
        self, cell: str, function: Callable[..., Any], arguments: str, number_formats: Sequence[str]
    ) -> str:
        """Write a formula with its result, spilled if that is a table. Returns the formula."""
        formula = f"={function.__name__}({', '.join(arguments.split())})"
        result = function(*map(self._range, arguments.split()))
        rows = result if isinstance(result, list) else [[result]]
        top, left = xl_cell_to_rowcol(cell)
        for down, row in enumerate(rows):
            for across, (value, number_format) in enumerate(zip(row, number_formats, strict=True)):
                at, value = (top + down, left + across), _rounded(value)
                bold = down == 0
                style = self._formats(num_format=number_format, align=_side(at[1]), bold=bold)
                if down or across:
                    write = self.sheet.write_string if value == "" else self.sheet.write
                    write(*at, value, style)
                elif isinstance(result, list):
                    area = xl_range(*at, top + len(rows) - 1, left + len(row) - 1)
                    self.sheet.write_dynamic_array_formula(area, formula, style, value)
                else:
                    self.sheet.write_formula(*at, formula, style, value)
        return formula

    def _range(self, address: str) -> list[list[object]]:
        corners = [xl_cell_to_rowcol(corner) for corner in address.split(":")]
        (top, left), (bottom, right) = corners[0], corners[-1]
        columns = range(left, right + 1)
        return [[self._values[row, at] for at in columns] for row in range(top, bottom + 1)]


def _side(column: int) -> str:
    return "right" if column else "left"


def _rounded(value: object) -> object:
    """To digits that are the same on every machine."""
    return round(value, 5) if isinstance(value, float) else value
