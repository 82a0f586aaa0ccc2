"""Where Python and xlwings are on this machine, as a workbook's macros must know it.

Nothing here imports xlwings: on a Mac, a process that did calls into Excel as it ends.
"""

import sys
from importlib.util import find_spec
from pathlib import Path

from planner.problems import PlannerError

XLWINGS_VERSION = "0.37.8"
"""The VBA names the DLL and the AppleScript of exactly this version."""
CONFIGURATION_SHEET = "xlwings.conf"
UDF_MODULE = "planner.excel.udfs"
WINDOWS, MAC = "INTERPRETER_WIN", "INTERPRETER_MAC"


def interpreter_key() -> str:
    return WINDOWS if sys.platform == "win32" else MAC


def interpreter() -> Path:
    """This Python. Links are not followed, since that would lead out of its virtual environment.

    On Windows, xlwings hides python.exe's console, and the workers share that hidden console.
    """
    path = Path(sys.executable).absolute()
    return path.with_name("python.exe") if path.name.lower() == "pythonw.exe" else path


def configuration(portable: bool = False) -> dict[str, str | bool]:
    """The rows of the configuration sheet. They overrule the user's own settings for xlwings."""
    rows: dict[str, str | bool] = {
        WINDOWS: "",
        MAC: "",
        "UDF MODULES": UDF_MODULE,
        "ADD_WORKBOOK_TO_PYTHONPATH": "false",  # or xlwings must find a OneDrive file's folder
        "PYTHONPATH": "",
        "CONDA PATH": "",
        "CONDA ENV": "",
        "USE UDF SERVER": False,
        "DEBUG UDFS": False,
        "SHOW CONSOLE": False,
    }
    return rows if portable else rows | {interpreter_key(): str(interpreter())}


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
