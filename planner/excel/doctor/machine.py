"""What the buttons and formulas need of this computer."""

import os
import subprocess
import sys
from collections.abc import Iterator
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

from planner.excel import installation
from planner.excel.doctor import Finding
from planner.excel.installation import XLWINGS_VERSION
from planner.version import __version__


def check_machine(platform: str = sys.platform) -> Iterator[Finding]:
    python = installation.interpreter()
    yield _check_python(python)
    yield _check_xlwings()
    if platform == "win32":
        yield _check_package("win32com", "pywin32")
        yield _check_dlls(python)
    elif platform == "darwin":
        yield _check_package("appscript", "appscript")
        yield from _check_mac(python)
    else:
        yield Finding("there is no Excel for this system; use the commands, which need none")


def version_seen_by(python: Path) -> str:
    """The version of planner that `python` finds when Excel starts it, or "" if none."""
    code = "import planner; print(planner.__version__)"
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    try:
        answer = subprocess.run(
            [python, "-c", code],
            cwd=python.parent,
            env=environment,
            capture_output=True,
            timeout=60,
        )
    except (OSError, subprocess.TimeoutExpired):
        return ""
    return "" if answer.returncode else answer.stdout.decode(errors="replace").strip()


def _check_python(python: Path) -> Finding:
    if version_seen_by(python) == __version__:
        return Finding(f"planner {__version__} is installed for {python}")
    return Finding(
        f"{python} will not find planner {__version__} when Excel starts it",
        f'In planner\'s folder, run: "{python}" -m pip install .',
    )


def _check_xlwings() -> Finding:
    try:
        version = metadata.version("xlwings")
    except metadata.PackageNotFoundError:
        return Finding("xlwings is not installed", installation.reinstall_advice())
    if version != XLWINGS_VERSION:
        text = f"xlwings is version {version}, and the macros need {XLWINGS_VERSION}"
        return Finding(text, installation.reinstall_advice())
    return Finding(f"xlwings, which links Excel and Python, is version {version}")


def _check_package(module: str, package: str) -> Finding:
    if find_spec(module):
        return Finding(f"{package}, which xlwings needs, is installed")
    return Finding(
        f"{package}, which xlwings needs, is not installed", installation.reinstall_advice()
    )


def _check_dlls(python: Path) -> Finding:
    """The VBA looks beside the interpreter, then one folder up, for the DLL of Excel's own kind."""
    names = [f"xlwings{bits}-{XLWINGS_VERSION}.dll" for bits in (32, 64)]
    folders = python.parents[:2]
    missing = [name for name in names if not any((at / name).is_file() for at in folders)]
    if not missing:
        return Finding("the files that cell formulas need (xlwings' DLLs) are in place")
    return Finding(
        f"cell formulas need {' and '.join(missing)} in {python.parent} or the folder above",
        f"{installation.reinstall_advice()}, and if the DLL vanishes again, have your antivirus "
        "program allow it. The buttons work without it.",
    )


def _check_mac(python: Path) -> Iterator[Finding]:
    script = installation.mac_script()
    if script.is_file():
        yield Finding("Excel has the script through which it starts Python")
    else:
        yield Finding(f"Excel cannot start Python without {script}", "Run: planner doctor --repair")
    if any(sign in str(python) for sign in " '\"&()|;"):
        yield Finding(
            f"xlwings cannot start {python} on a Mac, because that path has a space or one of "
            "the characters ' \" & ( ) | ;",
            "Install planner in a folder with a plain name, and repair the workbook from there.",
        )
