"""The Start sheet: the monthly steps, the input, the further buttons and the last run."""

from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import xl_range_abs

from planner.excel import start_cells
from planner.excel.building.formats import Formats
from planner.excel.button_list import BUTTONS
from planner.inputs.schema import SHEETS, InputSheet
from planner.sheets.styles import HEADER_COLOUR, NUMBER_FORMATS, TONE_COLOURS, PageSetup
from planner.sheets.text_size import broken
from planner.sheets.xlsx import set_up_page

MONTHLY = (
    ("1", "Check data", "Add the new order lines to Demand first. Lists what is wrong."),
    ("2", "Review", "Plans. Overview shows what you get, and Review lists the changes."),
    ("3", "Accept all", "Type accept, keep or your own number on Review. This accepts the rest."),
    ("4", "Apply", "Makes the decided values today's values, on Items and Stocking."),
    ("5", "Export", "Writes the decided values to a CSV file for your ERP."),
)
"""Each step's number, its button's caption, and what that does."""
MORE = (
    ("", "Undo apply", "Puts back what the last Apply replaced."),
    ("", "Plan", "The reorder points and their totals, without a review."),
    ("", "Budget", "The service that each amount of stock can buy."),
    ("", "Backtest", "Plans on your earlier orders, and replays the later ones."),
    ("", "Compare", "Today, the plan and your own Scenarios, side by side."),
    ("", "Simulate", "Tests the plan on made-up orders like yours."),
    ("", "Simulate current", "The same test for today's reorder points."),
    ("", "Explain item", "Why one item got its numbers."),
    ("", "Plan selected", "Plans only some items anew."),
)
_COMMANDS = (
    ("planner check BOOK.xlsx", "Lists what is wrong with the data."),
    ("planner review BOOK.xlsx", "Plans, and lists what would change in BOOK.results.xlsx."),
    (
        "planner export BOOK.results.xlsx",
        "Writes what you decided to a CSV file for your ERP.",
    ),
)
_NUMBER, _BUTTON, _TEXT, _LABEL, _VALUE, _HIDDEN = 0, 1, 2, 4, 5, 7
_ROW_HEIGHT, _BUTTON_WIDTH = 25, 124  # pixels
_STATUS_ROWS, _HEADLINE_ROWS, _SHEET_ROWS = 3, 12, 17
_ROWS = 42


def add_start_sheet(
    workbook: Any, formats: Formats, macros: bool, shown: Sequence[InputSheet]
) -> Any:
    """`shown` are the input sheets whose tabs are in view."""
    page = workbook.add_worksheet(start_cells.SHEET)
    page.hide_gridlines(2)
    page.hide_row_col_headers()
    page.set_tab_color(HEADER_COLOUR)
    set_up_page(page, PageSetup(landscape=True, pages_tall=1))
    page.set_column_pixels(_NUMBER, _NUMBER, 28)
    page.set_column_pixels(_BUTTON, _BUTTON, _BUTTON_WIDTH + 10 if macros else 250)
    page.set_column_pixels(_TEXT, _TEXT, 560)
    for row in range(_ROWS):  # fixed heights keep the buttons in their places
        page.set_row_pixels(row, _ROW_HEIGHT if row else 34)
    page.write_string(0, _BUTTON, "Reorder points for spare parts", formats.title)
    first_time = "The first time, paste your order lines on Demand and your parts on Items."
    page.write_string(1, _BUTTON, first_time, formats.quiet)
    if macros:
        row = _add_buttons(page, formats, 2, "Each month", MONTHLY)
        row = _add_sheet_links(page, formats, row, shown)
        row = _add_buttons(page, formats, row, "More", MORE)
        _add_item_cell(workbook, page, formats, row)
        _add_last_run(workbook, page, formats)
        _add_format_samples(workbook, page, formats)
    else:
        _add_sheet_links(page, formats, _add_commands(page, formats, 2), shown)
    return page


def _heading(page: Any, formats: Formats, row: int, text: str, first: int = _BUTTON) -> None:
    if first == _BUTTON:  # a little room above it
        page.set_row_pixels(row, _ROW_HEIGHT + 10)
    page.write_string(row, first, text, formats.heading)
    page.write_blank(row, first + 1, None, formats.heading)


def _add_buttons(
    page: Any, formats: Formats, row: int, heading: str, steps: tuple[tuple[str, str, str], ...]
) -> int:
    """Returns the next free row."""
    _heading(page, formats, row, heading)
    macros = {button.caption: button.macro for button in BUTTONS}
    number_format = formats(bold=True, font_color=HEADER_COLOUR, align="center", valign="vcenter")
    for at, (number, caption, text) in enumerate(steps, row + 1):
        if number:
            page.write_string(at, _NUMBER, number, number_format)
        size = {"width": _BUTTON_WIDTH, "height": _ROW_HEIGHT - 3, "y_offset": 2}
        names = {"macro": macros[caption], "caption": caption, "description": caption}
        page.insert_button(at, _BUTTON, names | size)
        page.write_string(at, _TEXT, text, formats(valign="vcenter"))
    return row + 1 + len(steps)


def _add_item_cell(workbook: Any, page: Any, formats: Formats, row: int) -> None:
    page.write_string(row, _BUTTON, "Item codes", formats(valign="vcenter", indent=1))
    page.write_blank(row, _TEXT, None, formats.entry("@", valign="vcenter"))
    _define(workbook, start_cells.ITEMS, row, _TEXT, row, _TEXT)
    hint = "For the last two: type codes here, with ; between them, or select rows on Items."
    page.write_string(row + 1, _TEXT, hint, formats.quiet)


def _add_commands(page: Any, formats: Formats, row: int) -> int:
    _heading(page, formats, row, "Each month: save, and run in a terminal")
    for at, (command, meaning) in enumerate(_COMMANDS, row + 1):
        page.write_string(at, _BUTTON, command, formats(bold=True))
        page.write_string(at, _TEXT, meaning)
    row += 1 + len(_COMMANDS)
    _heading(page, formats, row, "More")
    page.write_string(row + 1, _BUTTON, "planner --help", formats(bold=True))
    page.write_string(row + 1, _TEXT, "Lists budget, backtest and the other commands.")
    page.write_string(row + 2, _BUTTON, "planner init BOOK.xlsm", formats(bold=True))
    page.write_string(row + 2, _TEXT, "Makes a workbook with buttons, which needs no terminal.")
    return row + 3


def _add_sheet_links(page: Any, formats: Formats, row: int, shown: Sequence[InputSheet]) -> int:
    """Returns the next free row. Excel cannot follow a link to a hidden sheet."""
    _heading(page, formats, row, "Your data")
    link = formats(font_color="#0563C1", underline=1)
    for at, sheet in enumerate(shown, row + 1):
        page.write_url(at, _BUTTON, f"internal:'{sheet.name}'!A1", link, sheet.name)
        text = f"{'Needed' if sheet.required else 'Optional'}. A row is {sheet.row}."
        page.write_string(at, _TEXT, text, None if sheet.required else formats.quiet)
    hints = [
        "Dark headers are needed. Click a header for help, and + for more columns or settings."
    ]
    if others := ", ".join(sheet.name for sheet in SHEETS if sheet not in shown):
        hints += broken(f"Right-click a tab and choose Unhide for more sheets: {others}.", 95)
    for at, hint in enumerate(hints, row + 1 + len(shown)):
        page.write_string(at, _BUTTON, hint, formats.quiet)
    return row + 1 + len(shown) + len(hints)


def _add_last_run(workbook: Any, page: Any, formats: Formats) -> None:
    page.set_column_pixels(_TEXT + 1, _TEXT + 1, 20)
    page.set_column_pixels(_LABEL, _VALUE, 260)
    _heading(page, formats, 2, "Last run", _LABEL)
    status = "Nothing has run yet. If the buttons do not respond, click Enable Content at the top."
    row = 3 + _STATUS_ROWS
    page.merge_range(3, _LABEL, row - 1, _VALUE, status, formats(text_wrap=True, valign="top"))
    fill, font = TONE_COLOURS["bad"]
    failed = {"type": "text", "criteria": "begins with", "value": start_cells.FAILED}
    red = formats(bg_color=fill, font_color=font)
    page.conditional_format(3, _LABEL, row - 1, _VALUE, failed | {"format": red})
    _define(workbook, start_cells.STATUS, 3, _LABEL, 3, _LABEL)

    _add_list(workbook, page, formats, start_cells.HEADLINE, row, _HEADLINE_ROWS, bold=True)
    row += _HEADLINE_ROWS
    _heading(page, formats, row, "Result sheets, and the run that wrote each", _LABEL)
    _add_list(workbook, page, formats, start_cells.SHEETS, row + 1, _SHEET_ROWS, bold=False)


def _add_list(
    workbook: Any, page: Any, formats: Formats, name: str, top: int, rows: int, bold: bool
) -> None:
    for row in range(top, top + rows):
        page.write_blank(row, _LABEL, None, formats(num_format="@", shrink=True))
        page.write_blank(row, _VALUE, None, formats(num_format="@", shrink=True, bold=bold))
    _define(workbook, name, top, _LABEL, top + rows - 1, _VALUE)


def _add_format_samples(workbook: Any, page: Any, formats: Formats) -> None:
    samples = list(dict.fromkeys(NUMBER_FORMATS.values()))
    page.set_column(_HIDDEN, _HIDDEN, None, None, {"hidden": True})
    for row, text in enumerate(samples):
        page.write_string(row, _HIDDEN, text, formats(num_format=text))
    _define(workbook, start_cells.FORMATS, 0, _HIDDEN, len(samples) - 1, _HIDDEN)
    page.ignore_errors({"number_stored_as_text": "A1:Z99"})


def _define(workbook: Any, name: str, *corners: int) -> None:
    workbook.define_name(name, f"={start_cells.SHEET}!{xl_range_abs(*corners)}")
