"""A workbook of results. It is written whole, so the sheets that stay are read back first."""

import re
import zipfile
import zlib
from dataclasses import replace
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

from planner.inputs.names import listing
from planner.inputs.sheets import is_input_sheet
from planner.problems import PlannerError
from planner.sheets import layout
from planner.sheets.outlines import read_back, read_outlines
from planner.sheets.replacement import Contents, Replacement
from planner.sheets.sheet import Sheet
from planner.sheets.xlsx import AUTHOR, write_workbook

_UNREADABLE = (zipfile.BadZipFile, zlib.error, KeyError, ElementTree.ParseError)


def replacement(contents: Contents, path: Path) -> Replacement:
    """How to save `contents` over the workbook at `path`.

    Our earlier result sheets stay, unless the new ones outdate them. If anything else would be
    lost, the old file is kept as a copy.
    """
    parts = [_fitted(sheet) for sheet in contents.sheets]
    sheets = [sheet for part in parts for sheet in part]
    notices = [
        f"{first.name} is too long for a sheet, and goes on in {', '.join(s.name for s in rest)}."
        for first, *rest in parts
        if rest
    ]
    copied = {}
    if path.exists() and path.stat().st_size:
        outlines, untouched = read_outlines(path), _is_as_we_wrote_it(path)
        replaced = {sheet.name for sheet in sheets}
        others = [name for name in _sheet_names(path) if name not in replaced]
        ours = [name for name in others if untouched or name in outlines]
        outdated = [n for n in ours if contents.outdate or n.rstrip("0123456789 ") in replaced]
        kept = read_back(path, [outlines[n] for n in ours if n in outlines and n not in outdated])
        sheets += kept
        if shown := [sheet.name for sheet in kept if not sheet.hidden]:
            notices.append(f"Still there from earlier runs: {listing(shown)}.")
        if outdated:
            notices.append(f"Removed, as they came from an earlier run: {listing(outdated)}.")
        lost = [n for n in others if n not in {*outdated, *(sheet.name for sheet in kept)}]
        if lost:
            copied[path] = f"{path.name} had sheets that the new one lacks: {listing(lost, 99)}."
        elif not untouched:
            copied[path] = f"{path.name} had been saved by someone."
    return Replacement({path: partial(write_workbook, sheets)}, copied, notices)


def check_holds_no_input(path: Path) -> None:
    """Refuse a workbook with input sheets and no results, even if this run did not read it."""
    names = _sheet_names(path) if path.exists() else []
    inputs = list(filter(is_input_sheet, names))
    if inputs and "Problems" not in names and not read_outlines(path):
        raise PlannerError(
            f"{path} holds input ({listing(inputs)}), which is never changed. "
            "Choose another place for the results."
        )


def _sheet_names(path: Path) -> list[str]:
    try:
        with zipfile.ZipFile(path) as archive:
            root = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    except _UNREADABLE:
        return []
    return [sheet.get("name", "") for sheet in root.iterfind("{*}sheets/{*}sheet")]


def _is_as_we_wrote_it(path: Path) -> bool:
    """Whether no other program has saved the workbook: each leaves its name or a later time."""
    try:
        with zipfile.ZipFile(path) as archive:
            core, app = archive.read("docProps/core.xml"), archive.read("docProps/app.xml")
    except _UNREADABLE:
        return False
    times = set(re.findall(rb">(\d{4}-\d\d-\d\dT[^<]*)<", core))
    return len(times) == 1 and f">{AUTHOR}<".encode() in core and b">12.0000<" in app


def _fitted(sheet: Sheet) -> list[Sheet]:
    """The sheet, continued on further ones if it has more rows than Excel allows."""
    last = [*layout.place_tables(sheet).values()][-1]
    if last.last_row < layout.SHEET_ROWS:
        return [sheet]
    if len(sheet.tables) > 1 or any(column.editable for column in last.table.columns):
        raise PlannerError(
            f"{sheet.name} has more rows than a sheet holds. "
            "Write CSV files instead: give the name of a folder for the results."
        )
    table, room = last.table, layout.SHEET_ROWS - last.header_row - 1
    parts = []
    for number, first in enumerate(range(0, len(table.data), room), start=1):
        suffix = str(number) if first else ""
        part = replace(table, name=table.name + suffix, data=table.data.iloc[first : first + room])
        name = f"{sheet.name} {suffix}".strip()
        parts.append(
            replace(sheet, name=name, tables=(part,), charts=() if first else sheet.charts)
        )
    return parts
