"""The input sheets of a new workbook: headers with help, drop-downs and validation."""

import math
from datetime import date
from typing import Any

import pandas as pd

from planner.excel.building.formats import Formats
from planner.inputs.limits import FIRST_YEAR, LAST_YEAR
from planner.inputs.readings import SETTINGS_HELP
from planner.inputs.schema import (
    DEPOTS,
    ITEMS,
    SCENARIOS,
    SETTINGS,
    SETTINGS_SHEET,
    STOCKING,
    Definition,
    InputColumn,
    InputSheet,
    Kind,
    Setting,
    display_value,
)
from planner.settings import OF_TODAY, Settings
from planner.sheets.layout import SHEET_ROWS
from planner.sheets.styles import GROUP_LINE_COLOUR, QUIET_COLOUR, TABLE_STYLE, PageSetup
from planner.sheets.xlsx import set_up_page
from planner.version import FORMAT_VERSION

_FORMATS: dict[Kind, str] = {
    "code": "@",
    "text": "@",
    "sizes": "@",
    "date": "yyyy-mm-dd",
    "target": "0.0%",
    "rate": "0.0%",
}
_NUMBERS: dict[Kind, str] = {
    "number": "a number",
    "whole": "a whole number",
    "days": "a number of days",
    "ratio": "a number",
}
_RARE = (
    *("unit", "extra_lead_time", "minimum_order", "order_multiple", "min_stock"),
    *("order_interval", "last_buy_by", "needed_until"),
)
"""On Items and Stocking these columns come last, and are folded away while they are empty."""
_NEW_WORKBOOK = {
    "Shipment cost": 10,
    "Format version": FORMAT_VERSION,
    "Export form": "as input",
    "Compare models": "no",
}
"""What a new workbook sets. The defaults stay as they were, for workbooks that rely on them."""
_MEANING_WIDTH = 100
_DEPOT_CODES, _SETTING_NAMES = "DepotCodes", "SettingNames"


def add_input_sheet(
    workbook: Any, formats: Formats, sheet: InputSheet, data: pd.DataFrame | None
) -> None:
    page = _add_page(workbook, sheet)
    rows = 0 if data is None else len(data)
    folded = [one for one in sheet.columns if sheet in (ITEMS, STOCKING) and _is_rare(one, data)]
    columns = [*(one for one in sheet.columns if one not in folded), *folded]
    if folded:  # the + that unfolds them stands above the next column
        page.set_column(len(columns), len(columns), None, None, {"collapsed": True})
    headers = []
    for index, column in enumerate(columns):
        is_text = column.kind in ("code", "text", "sizes", "choice", "date", "any")
        plain = "#,##0.00" if column.field == "price" else "General"
        side = {"align": "left", "indent": 0} if is_text else {"align": "right", "indent": 2}
        style = formats(num_format=_FORMATS.get(column.kind, plain), **side)
        outline = {"level": 1, "hidden": True} if column in folded else {}
        page.set_column(index, index, _width(column), style, outline)
        header = formats.header(column.required, **side)
        headers.append({"header": column.header, "header_format": header, "format": style})
        need = "" if column.required else " (optional)"
        page.data_validation(0, index, 0, index, {"validate": "any", **_help(column, need)})
        if rule := _rule(column) or _suggestions(sheet, column):
            page.data_validation(1, index, SHEET_ROWS - 1, index, rule)
    name = f"Input{sheet.name.title().replace(' ', '')}"
    options = {"name": name, "style": TABLE_STYLE, "columns": headers}
    page.add_table(0, 0, max(rows, 1), len(headers) - 1, options)
    if any(len(column.header) + 4 > _width(column) for column in sheet.columns):
        page.set_row(0, 32)
    for index, header in enumerate(headers):
        if data is not None and header["header"] in data:
            for row, value in enumerate(data[header["header"]].tolist(), 1):
                _write(page, row, index, value, header["format"])
    if sheet is DEPOTS:
        workbook.define_name(_DEPOT_CODES, f"={name}[{sheet.column('depot').header}]")


def _is_rare(column: InputColumn, data: pd.DataFrame | None) -> bool:
    is_filled = data is not None and column.header in data and data[column.header].notna().any()
    return column.field in _RARE and not is_filled


def add_settings_sheet(workbook: Any, formats: Formats, data: pd.DataFrame | None) -> None:
    """Every setting, with a blank Value unless `data` has one, and its default and meaning.

    The first group holds the few that matter to everyone. The others are folded away, unless
    `data` has a value for them.
    """
    page = _add_page(workbook, SETTINGS_SHEET)
    values = {} if data is None else dict(zip(data["Setting"], data["Value"], strict=True))
    given, values = set(values), _NEW_WORKBOOK | values
    extras = tuple(zip(SETTINGS_HELP, (22, 23, _MEANING_WIDTH), strict=True))
    for index, column in enumerate(SETTINGS_SHEET.columns):
        page.set_column(index, index, column.width)
        page.write_string(0, index, column.header, formats.header())
        page.data_validation(0, index, 0, index, {"validate": "any", **_help(column)})
    for index, (header, width) in enumerate(extras, len(SETTINGS_SHEET.columns)):
        page.set_column(index, index, width)
        page.write_string(0, index, header, formats.header(False, align="left", indent=1))
    for row, setting in enumerate(SETTINGS, 1):
        opens_group = row == 1 or setting.group != SETTINGS[row - 2].group
        line = {"valign": "top", "top": int(opens_group), "top_color": GROUP_LINE_COLOUR}
        is_main = setting.group == SETTINGS[0].group
        page.write_string(row, 0, setting.name, formats(bold=is_main, **line))
        entry = formats.entry(_FORMATS.get(setting.kind, "General"), align="left", valign="top")
        page.write_blank(row, 1, None, entry)
        _write(page, row, 1, values.get(setting.name), entry)
        page.data_validation(row, 1, row, 1, {"validate": "any"} | _rule(setting) | _help(setting))
        outline = {} if is_main else {"level": 1, "hidden": setting.name not in given}
        page.set_row(row, 3 + 14.5 * math.ceil(len(setting.help) / _MEANING_WIDTH), None, outline)
        default = display_value(setting, Settings()) or setting.blank
        quiet = formats(font_color=QUIET_COLOUR, text_wrap=True, align="left", indent=1, **line)
        for index, text in enumerate((default, setting.group * opens_group, setting.help), 2):
            page.write_blank(row, index, None, quiet)
            _write(page, row, index, text, quiet)
    page.set_row(len(SETTINGS) + 1, None, None, {"collapsed": True})
    more = "For more settings, click the + to the left of this row."
    page.write_string(len(SETTINGS) + 1, len(SETTINGS_SHEET.columns) + 2, more, formats.quiet)
    workbook.define_name(_SETTING_NAMES, f"={SETTINGS_SHEET.name}!$A$2:$A${len(SETTINGS) + 1}")


def _add_page(workbook: Any, sheet: InputSheet) -> Any:
    page = workbook.add_worksheet(sheet.name)
    page.freeze_panes(1, 1)
    page.set_tab_color("#FFD966" if sheet.required or sheet is SETTINGS_SHEET else "#FFF2CC")
    set_up_page(page, PageSetup(landscape=True, pages_tall=0), header_row=0)
    page.ignore_errors({"number_stored_as_text": f"A1:XFD{SHEET_ROWS}"})
    return page


def _width(column: InputColumn) -> float:
    """Wide enough for the header on two lines, beside its filter button."""
    words = column.header.split()
    halves = [(" ".join(words[:cut]), " ".join(words[cut:])) for cut in range(len(words))]
    return max(column.width, min(max(map(len, pair)) for pair in halves) + 4)


def _write(page: Any, row: int, column: int, value: Any, style: Any) -> None:
    if pd.isna(value) or value == "":
        return
    if isinstance(value, str):
        page.write_string(row, column, value, style)
    elif isinstance(value, date):
        page.write_datetime(row, column, value, style)
    else:
        page.write_number(row, column, value, style)


def _help(entry: Definition, remark: str = "") -> dict[str, Any]:
    """Excel shows it while the cell is selected, and allows no more characters than these."""
    title = entry.name + remark if len(entry.name + remark) <= 32 else entry.name[:32]
    return {"input_title": title, "input_message": entry.help[:255]}


def _rule(entry: Definition) -> dict[str, Any]:
    """What Excel checks as the user types. The reader checks again, since pasting passes this."""
    rule: dict[str, Any]
    if isinstance(entry, Setting) and entry.field in OF_TODAY:  # they also take the word today
        return {}
    if entry.kind in ("choice", "flag"):
        rule = {"validate": "list", "source": list(entry.choices)}
        wanted = f"one of: {', '.join(entry.choices)}"
    elif entry.kind == "date":
        rule = _between("date", date(FIRST_YEAR, 1, 1), date(LAST_YEAR, 12, 31))
        wanted = f"a date from {FIRST_YEAR} to {LAST_YEAR}"
    elif entry.kind == "target":
        rule, wanted = _between("decimal", 0, 0.999999), "a share below 100%, such as 95%"
    elif entry.kind == "rate":
        rule, wanted = _between("decimal", entry.minimum, entry.maximum), "a share, such as 25%"
    elif entry.kind in _NUMBERS:
        kind = "integer" if entry.kind == "whole" else "decimal"
        rule = _between(kind, entry.minimum, min(entry.maximum, 1e15))
        wanted = _NUMBERS[entry.kind]
        if entry.minimum >= 0:
            most = f" and at most {entry.maximum:,.0f}" if math.isfinite(entry.maximum) else ""
            wanted += f" of at least {entry.minimum:g}{most}"
    else:
        return {}
    return rule | {"error_title": entry.name[:32], "error_message": f"Enter {wanted}."}


def _between(kind: str, minimum: object, maximum: object) -> dict[str, Any]:
    return {"validate": kind, "criteria": "between", "minimum": minimum, "maximum": maximum}


def _suggestions(sheet: InputSheet, column: InputColumn) -> dict[str, Any]:
    """A drop-down that accepts other values too, such as the DC's name for a depot."""
    if column.field == "depot" and sheet is not DEPOTS:
        return {"validate": "list", "source": f"={_DEPOT_CODES}", "show_error": False}
    if column.field == "setting" and sheet is SCENARIOS:
        return {"validate": "list", "source": f"={_SETTING_NAMES}", "show_error": False}
    return {}
