"""Where Python and xlwings are on this machine, as a workbook's macros must know it.

Nothing here imports xlwings: on a Mac, a process that did calls into Excel as it ends.
"""

import csv
import os
import sys
from importlib.util import find_spec
from pathlib import Path

from planner.problems import PlannerError

XLWINGS_VERSION = "0.37.8"
"""The VBA names the DLL and the AppleScript of exactly this version."""
CONFIGURATION_SHEET = "xlwings.conf"
UDF_MODULE = "planner.excel.udfs"
WINDOWS, MAC = "INTERPRETER_WIN", "INTERPRETER_MAC"
USER_KEY = "PLANNER_PYTHON"
"""In the user's settings file. xlwings ignores it, so their other workbooks are not affected."""
SWITCHES = ("USE UDF SERVER", "DEBUG UDFS", "SHOW CONSOLE")
"""Stored as 0 or 1. xlwings passes each through a text, and French VBA cannot read "Faux" back."""
_VBA_ENCODING = {"win32": "mbcs", "darwin": "mac_roman"}.get(sys.platform, "utf-8")


def interpreter_key() -> str:
    return WINDOWS if sys.platform == "win32" else MAC


def interpreter() -> Path:
    """This Python. Links are not followed, since that would lead out of its virtual environment.

    On Windows, xlwings hides python.exe's console, and the workers share that hidden console.
    """
    path = Path(sys.executable).absolute()
    return path.with_name("python.exe") if path.name.lower() == "pythonw.exe" else path


def configuration(portable: bool = False) -> dict[str, str | int]:
    """The rows of the configuration sheet. They overrule the user's own settings for xlwings.

    A `portable` workbook names no Python.
    """
    rows: dict[str, str | int] = {
        WINDOWS: "",
        MAC: "",
        "UDF MODULES": UDF_MODULE,
        "ADD_WORKBOOK_TO_PYTHONPATH": "false",  # or xlwings must find a OneDrive file's folder
        "PYTHONPATH": "",
        "CONDA PATH": "",
        "CONDA ENV": "",
        **dict.fromkeys(SWITCHES, 0),
    }
    return rows if portable else rows | {interpreter_key(): str(interpreter())}


def user_settings_file() -> Path | None:
    """The file in which xlwings' macros look for this user's settings; None without Excel."""
    if sys.platform == "win32":
        return Path.home() / ".xlwings" / "xlwings.conf"
    if sys.platform == "darwin":
        return Path.home() / "Library/Containers/com.microsoft.Excel/Data/xlwings.conf"
    return None


def users_interpreter() -> str:
    """The Python that `register_interpreter` recorded for this user, or "" if there is none."""
    try:
        rows = csv.reader(_user_settings())
        return next((row[1] for row in rows if row[:1] == [USER_KEY] and len(row) > 1), "")
    except (OSError, UnicodeError, csv.Error):
        return ""


def register_interpreter() -> None:
    """Record this Python as the user's own, for workbooks that a colleague has set up.

    The file's other settings stay. Raises OSError, or UnicodeError for a path that VBA cannot read.
    """
    file = user_settings_file()
    if file is None or users_interpreter() == str(interpreter()):
        return
    others = [line for line in _user_settings() if line and not line.startswith(f'"{USER_KEY}"')]
    lines = [*others, f'"{USER_KEY}","{interpreter()}"']
    content = "".join(line + os.linesep for line in lines).encode(_VBA_ENCODING)
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_bytes(content)


def _user_settings() -> list[str]:
    file = user_settings_file()
    return file.read_text(_VBA_ENCODING).splitlines() if file and file.exists() else []


def started_interpreter(in_workbook: str) -> str:
    """The Python that a workbook's macros start, given the one that its configuration names.

    This is the rule of the macro PlannerPython. A Mac's macros cannot see whether a file exists.
    """
    if sys.platform != "darwin" and os.path.isfile(os.path.expandvars(in_workbook)):  # noqa: PTH113
        return in_workbook
    return users_interpreter() or in_workbook


def xlwings_folder() -> Path:
    spec = find_spec("xlwings")
    if spec is None or spec.origin is None:
        raise PlannerError(f"xlwings is missing. {reinstall_advice()}")
    return Path(spec.origin).parent


def reinstall_advice() -> str:
    return f'Run: "{interpreter()}" -m pip install --force-reinstall xlwings=={XLWINGS_VERSION}'


def mac_script() -> Path:
    """Where Excel for Mac looks for the AppleScript through which it starts Python."""
    folder = Path.home() / "Library" / "Application Scripts" / "com.microsoft.Excel"
    return folder / f"xlwings-{XLWINGS_VERSION}.applescript"


def install_mac_script() -> None:
    """What `xlwings runpython install` does."""
    target = mac_script()
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_bytes((xlwings_folder() / target.name).read_bytes())
