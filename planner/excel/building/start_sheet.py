"""The Start sheet: what to fill in, the buttons, and the last run."""

from typing import Any

from xlsxwriter.utility import xl_range_abs

from planner.excel import start_cells
from planner.excel.building.styles import Styles
from planner.inputs.schema import SHEETS
from planner.sheets.sheet import HEADER_COLOUR, NUMBER_FORMATS, TONE_COLOURS

STEPS = (
    (
        "2  Plan",
        "Check data lists what is wrong. Plan finds the least stock that meets every target.",
        (("Check data", "PlannerCheck"), ("Plan", "PlannerPlan")),
    ),
    (
        "3  Look at single items",
        "Select rows on Items, or type codes in the yellow cell, with ; between them.",
        (("Plan selected", "PlannerPlanSelected"), ("Explain item", "PlannerExplain")),
    ),
    (
        "4  Test the plan",
        "Against generated demand, other models and what-ifs, and your own history.",
        (
            ("Simulate", "PlannerSimulate"),
            ("Simulate current", "PlannerSimulateCurrent"),
            ("Compare", "PlannerCompare"),
            ("Backtest", "PlannerBacktest"),
        ),
    ),
    (
        "5  Put it to use",
        "Review what would change, decide, apply it to this workbook, and export it for the ERP.",
        (
            ("Review", "PlannerReview"),
            ("Accept all", "PlannerAcceptAll"),
            ("Apply", "PlannerApply"),
            ("Undo apply", "PlannerUndoApply"),
            ("Export", "PlannerExport"),
        ),
    ),
)
_COMMANDS = (
    ("planner check BOOK.xlsx", "lists what is wrong with the data"),
    ("planner plan BOOK.xlsx", "writes the reorder points to BOOK.results.xlsx"),
    ("planner init BOOK.xlsm", "makes a workbook with buttons, which needs no terminal"),
)
_SLOT, _SLOTS = 122, 5  # a button's column, in pixels, and their number
_LABEL, _VALUE, _HIDDEN = _SLOTS + 2, _SLOTS + 3, _SLOTS + 5
_STATUS_ROWS, _HEADLINE_ROWS, _SHEET_ROWS = 4, 9, 14
_ROWS = 32


def add_start_sheet(workbook: Any, styles: Styles, macros: bool) -> Any:
    page = workbook.add_worksheet(start_cells.SHEET)
    page.hide_gridlines(2)
    page.hide_row_col_headers()
    page.set_tab_color(HEADER_COLOUR)
    page.set_landscape()
    page.fit_to_pages(1, 1)
    page.set_column_pixels(0, 0, 16)
    page.set_column_pixels(1, _SLOTS, _SLOT)
    page.set_row(0, 30)
    for row in range(1, _ROWS):  # fixed heights keep the buttons in their places
        page.set_row_pixels(row, 8 if row == 1 else 21)
    page.write_string(0, 1, "Reorder points for spare parts", styles.title)
    _heading(page, styles, 2, "1  Fill in the yellow tabs")
    link = styles(font_color="#0563C1", underline=1)
    for row, sheet in enumerate(SHEETS, 3):
        page.write_url(row, 1, f"internal:'{sheet.name}'!A1", link, sheet.name)
        need = "Needed." if sheet.required else "Optional."
        text = f"{need} A row is {sheet.row}."
        page.write_string(row, 2, text, None if sheet.required else styles.quiet)
    row = 3 + len(SHEETS)
    hint = "Dark headers are needed, light ones optional. Click a header for help."
    page.write_string(row, 1, hint, styles.quiet)
    if macros:
        _add_buttons(workbook, page, styles, row + 2)
        _add_last_run(workbook, page, styles)
        _add_format_samples(workbook, page, styles)
    else:
        _heading(page, styles, row + 2, "2  Save, and run in a terminal")
        for line, (command, meaning) in enumerate(_COMMANDS, row + 3):
            page.write_string(line, 1, command, styles(bold=True))
            page.write_string(line, 3, meaning)
    return page


def _heading(page: Any, styles: Styles, row: int, text: str, first: int = 1) -> None:
    for column in range(first, (_SLOTS if first == 1 else _VALUE) + 1):
        page.write_blank(row, column, None, styles.heading)
    page.write_string(row, first, text, styles.heading)


def _add_buttons(workbook: Any, page: Any, styles: Styles, row: int) -> None:
    for heading, line, buttons in STEPS:
        _heading(page, styles, row, heading)
        page.write_string(row + 1, 1, line, styles.quiet)
        for column, (caption, macro) in enumerate(buttons, 1):
            size = {"width": _SLOT - 8, "height": 27, "description": caption}
            page.insert_button(row + 2, column, {"macro": macro, "caption": caption, **size})
        if buttons[0][1] == "PlannerPlanSelected":
            page.merge_range(row + 2, 3, row + 2, _SLOTS, "", styles.entry("@"))
            _define(workbook, start_cells.ITEMS, row + 2, 3, row + 2, 3)
        row += 4


def _add_last_run(workbook: Any, page: Any, styles: Styles) -> None:
    page.set_column_pixels(_SLOTS + 1, _SLOTS + 1, 30)
    page.set_column_pixels(_LABEL, _VALUE, 245)
    _heading(page, styles, 2, "Last run", _LABEL)
    status = "Nothing has run yet. If the buttons do not respond, click Enable Content at the top."
    row = 3 + _STATUS_ROWS
    page.merge_range(3, _LABEL, row - 1, _VALUE, status, styles(text_wrap=True, valign="top"))
    fill, font = TONE_COLOURS["bad"]
    failed = {"type": "text", "criteria": "begins with", "value": start_cells.FAILED}
    red = styles(bg_color=fill, font_color=font)
    page.conditional_format(3, _LABEL, row - 1, _VALUE, failed | {"format": red})
    _define(workbook, start_cells.STATUS, 3, _LABEL, 3, _LABEL)

    _add_list(workbook, page, styles, start_cells.HEADLINE, row, _HEADLINE_ROWS, bold=True)
    row += _HEADLINE_ROWS
    _heading(page, styles, row, "Result sheets, and the run that wrote each", _LABEL)
    _add_list(workbook, page, styles, start_cells.SHEETS, row + 1, _SHEET_ROWS, bold=False)


def _add_list(
    workbook: Any, page: Any, styles: Styles, name: str, top: int, rows: int, bold: bool
) -> None:
    for row in range(top, top + rows):
        page.write_blank(row, _LABEL, None, styles(num_format="@", shrink=True))
        page.write_blank(row, _VALUE, None, styles(num_format="@", shrink=True, bold=bold))
    _define(workbook, name, top, _LABEL, top + rows - 1, _VALUE)


def _add_format_samples(workbook: Any, page: Any, styles: Styles) -> None:
    formats = list(dict.fromkeys(NUMBER_FORMATS.values()))
    page.set_column(_HIDDEN, _HIDDEN, None, None, {"hidden": True})
    for row, text in enumerate(formats):
        page.write_string(row, _HIDDEN, text, styles(num_format=text))
    _define(workbook, start_cells.FORMATS, 0, _HIDDEN, len(formats) - 1, _HIDDEN)
    page.ignore_errors({"number_stored_as_text": "A1:Z99"})


def _define(workbook: Any, name: str, *corners: int) -> None:
    workbook.define_name(name, f"={start_cells.SHEET}!{xl_range_abs(*corners)}")
