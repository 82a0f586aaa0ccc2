"""What the buttons and formulas need of a workbook, read while Excel has it closed."""

import os
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

from pyopenvba import ExcelFile
from python_calamine import CalamineWorkbook

from planner.excel import installation
from planner.excel.building import vba
from planner.excel.button_list import BUTTONS, Button
from planner.excel.doctor import Finding
from planner.excel.installation import CONFIGURATION_SHEET
from planner.problems import PlannerError

REQUIRED_KEYS = ("UDF MODULES", "ADD_WORKBOOK_TO_PYTHONPATH")
_WEB_ZONES = ("ZoneId=3", "ZoneId=4")


def check_book(path: Path) -> Iterator[Finding]:
    repair = f'Close it, and run: planner doctor "{path}" --repair'
    if stale := stale_modules(path):
        names = ", ".join(stale)
        yield Finding(f"these macros are missing, changed or of another version: {names}", repair)
    else:
        yield Finding("the workbook's macros are up to date")
        for button in missing_buttons(path):
            yield Finding(
                f"the workbook has no button {button.caption}; in its place, choose View > Macros "
                f"in Excel, and run {button.macro}"
            )
    found, wanted = read_configuration(path), installation.configuration()
    key = installation.interpreter_key()
    started = installation.started_interpreter(str(found.get(key, "")))
    if os.path.normcase(os.path.expandvars(started)) == os.path.normcase(str(wanted[key])):
        yield Finding("the workbook starts this Python")
    else:
        other = started or "whichever Python the computer finds first"
        yield Finding(f"the workbook starts {other}, not this Python", repair)
    if wrong := [key for key in REQUIRED_KEYS if str(found.get(key)).lower() != wanted[key]]:
        rows = " and ".join(wrong)
        text = f"on the hidden sheet {CONFIGURATION_SHEET}, {rows} is missing or was changed"
        yield Finding(text, repair)
    if any(isinstance(found.get(key), bool) for key in installation.SWITCHES):
        text = "has TRUE or FALSE, on which Excel in some languages stops with 'Type mismatch'"
        yield Finding(f"the hidden sheet {CONFIGURATION_SHEET} {text}", repair)
    if signs := [sign for sign in '=|%"$`' if sign in path.name]:
        text = f"the buttons cannot find a workbook with {' or '.join(signs)} in its name"
        yield Finding(text, "Rename the file.")
    if any(zone in download_mark(path) for zone in _WEB_ZONES):
        yield Finding(
            "Windows blocks the macros, because the file came from the internet or by mail",
            "If you trust its sender: right-click the file, choose Properties, and tick Unblock.",
        )


def require_macro_workbook(path: Path) -> None:
    if not path.is_file():
        raise PlannerError(f"{path} does not exist. Check the name, or make it with planner init.")
    try:
        with zipfile.ZipFile(path) as archive:
            has_macros = "xl/vbaProject.bin" in archive.namelist()
    except zipfile.BadZipFile:
        raise PlannerError(
            f"{path} is not an .xlsm workbook, or is damaged, or has a password to open it."
        ) from None
    except OSError as error:
        raise PlannerError(f"Cannot read {path}: {error.strerror}. Close it in Excel.") from error
    if not has_macros or path.suffix.lower() != ".xlsm":
        raise PlannerError(
            f"{path} is not an .xlsm workbook with macros. The commands need none; for buttons, "
            "run planner init plan.xlsm and paste your data into it."
        )


def stale_modules(path: Path) -> list[str]:
    try:
        with ExcelFile(path) as file:
            present = {name.lower(): source for name, source in file.vba_modules().items()}
    except Exception as error:
        raise PlannerError(
            f"The macros of {path} cannot be read ({error}). Run planner init with a new name, "
            "and paste your data into that workbook."
        ) from error
    return [
        name
        for name, source in vba.modules().items()
        if vba.code_of(present.get(name.lower(), "")) != vba.code_of(source)
    ]


def missing_buttons(path: Path) -> list[Button]:
    """Those that are newer than the workbook, or were deleted. A repair changes no sheet."""
    with zipfile.ZipFile(path) as archive:
        drawings = [archive.read(name) for name in archive.namelist() if name.endswith(".vml")]
    macros = re.findall(rb"(\w+)\s*</\w+:FmlaMacro>", b"".join(drawings))
    return [button for button in BUTTONS if button.macro.encode() not in macros]


def read_configuration(path: Path, past_gaps: bool = False) -> dict[str, str | int]:
    """The rows of the configuration sheet. Like the VBA, it stops at the first blank key."""
    with CalamineWorkbook.from_path(path) as book:
        if CONFIGURATION_SHEET not in book.sheet_names:
            return {}
        rows = book.get_sheet_by_name(CONFIGURATION_SHEET).to_python(skip_empty_area=False)
    found: dict[str, str | int] = {}
    for key, value, *_ in ([*row, "", ""] for row in rows):
        if key:
            if isinstance(value, float) and value.is_integer():
                value = int(value)
            found[str(key).upper()] = value if isinstance(value, int) else str(value)
        elif not past_gaps:
            break
    return found


def download_mark(path: Path) -> str:
    """What Windows noted about where the file came from."""
    try:
        return mark_stream(path).read_text(errors="replace")
    except OSError:
        return ""


def mark_stream(path: Path) -> Path:
    return Path(f"{path}:Zone.Identifier")
