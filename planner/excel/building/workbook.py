"""A new workbook, from the input schema and the macros."""

from collections.abc import Mapping
from datetime import datetime
from io import BytesIO
from pathlib import Path

import pandas as pd
import xlsxwriter

from planner.excel import installation, start_cells
from planner.excel.building import vba
from planner.excel.building.formats import Formats
from planner.excel.building.formulas_sheet import add_formulas_sheet
from planner.excel.building.input_sheets import add_input_sheet, add_settings_sheet
from planner.excel.building.start_sheet import add_start_sheet
from planner.inputs.schema import DEMAND, DEPOTS, ITEMS, SETTINGS_SHEET, SHEETS, STOCKING
from planner.version import FORMAT_VERSION

_CURRENT_CALCULATION = 191029  # Excel recalculates, on opening, what an older Excel calculated
_IN_VIEW = (DEMAND, ITEMS, DEPOTS, STOCKING, SETTINGS_SHEET)
"""The other input sheets are hidden while they are empty."""
_TEMPLATE_DATE = datetime(2024, 1, 1)


def build_workbook(
    path: Path,
    tables: Mapping[str, pd.DataFrame] | None = None,
    *,
    formulas: bool = False,
    portable: bool = False,
    unattended: bool = False,
) -> None:
    """Write a new file: with macros if `path` ends in .xlsm. `tables` fill the input sheets.

    `formulas` adds the Formulas sheet. A `portable` workbook says nothing of this machine or of
    today, and so is the same on every build. The buttons of an `unattended` one show no dialogs.
    """
    macros = path.suffix.lower() == ".xlsm"
    tables = tables or {}
    content = BytesIO()
    workbook = xlsxwriter.Workbook(content, {"in_memory": True, "strings_to_urls": False})
    properties = {"title": "Reorder points for spare parts"}
    workbook.set_properties(properties | ({"created": _TEMPLATE_DATE} if portable else {}))
    workbook.set_custom_property("Format version", FORMAT_VERSION)
    workbook.set_size(2400, 1400)
    workbook.set_tab_ratio(85)
    formats = Formats(workbook)

    others = [sheet for sheet in SHEETS if sheet not in _IN_VIEW]
    shown = [*_IN_VIEW, *(sheet for sheet in others if len(tables.get(sheet.name, ())))]
    start = add_start_sheet(workbook, formats, macros, shown)
    for sheet in (*_IN_VIEW, *others):
        if sheet is SETTINGS_SHEET:
            add_settings_sheet(workbook, formats, tables.get(sheet.name))
        else:
            add_input_sheet(workbook, formats, sheet, tables.get(sheet.name))
        if sheet not in shown:
            workbook.get_worksheet_by_name(sheet.name).hide()
    if macros:
        if formulas:
            add_formulas_sheet(workbook, formats)
        configuration = workbook.add_worksheet(installation.CONFIGURATION_SHEET)
        for row, pair in enumerate(installation.configuration(portable).items()):
            configuration.write_row(row, 0, pair)
        configuration.set_column(0, 1, 40)
        configuration.hide()
        if unattended:
            workbook.define_name(start_cells.UNATTENDED, f"={start_cells.SHEET}!$A$1")
        workbook.add_vba_project(BytesIO(vba.new_project()), is_stream=True)
        workbook.set_vba_name("ThisWorkbook")
        start.set_vba_name("Sheet1")
        workbook.set_calc_mode("auto", _CURRENT_CALCULATION)
        workbook.calc_on_load = False  # the formulas show their results before macros are enabled
    workbook.close()
    _write_new(path, content.getvalue())


def _write_new(path: Path, content: bytes) -> None:
    """Raises FileExistsError rather than overwrite, and leaves no half-written file."""
    file = path.open("xb")
    try:
        with file:
            file.write(content)
    except BaseException:
        path.unlink(missing_ok=True)
        raise
