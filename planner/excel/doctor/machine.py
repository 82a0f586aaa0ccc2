"""What the buttons and formulas need of this computer."""

import ctypes
import os
import re
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module, metadata
from importlib.util import find_spec
from pathlib import Path

from planner.excel import installation
from planner.excel.doctor import Finding
from planner.excel.installation import XLWINGS_VERSION
from planner.excel.process import stale_com_caches
from planner.version import __version__

COMPILED = {
    "numpy": "numpy",
    "scipy.special": "scipy",
    "pandas": "pandas",
    "python_calamine": "python-calamine",
}
"""The modules that load compiled code, each with the name that pip knows it by."""
_BLOCK_CHILD_PROCESSES = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
_DEFENDER = r"SOFTWARE\Policies\Microsoft\Windows Defender"
_RULE_PLACES = (
    (rf"{_DEFENDER}\Windows Defender Exploit Guard\ASR\Rules", _BLOCK_CHILD_PROCESSES),
    (rf"{_DEFENDER}\Policy Manager", "ASRRules"),
)
"""The registry's keys and values through which Group Policy, and Intune, set that rule."""


def check_machine(platform: str = sys.platform) -> Iterator[Finding]:
    python = installation.interpreter()
    yield _check_python(python)
    yield _check_xlwings()
    yield from _check_imports(COMPILED, python)
    if platform == "win32":
        yield _check_package("win32com", "pywin32")
        yield _check_dlls(python)
        yield from _check_windows(python)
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


def _check_imports(modules: dict[str, str], python: Path) -> Iterator[Finding]:
    for module, package in modules.items():
        try:
            import_module(module)
        except (ImportError, OSError) as error:
            reason = str(error).strip().splitlines()[-1:]
            yield Finding(
                f"{package} cannot be loaded: {''.join(reason)}",
                f'Run: "{python}" -m pip install --force-reinstall {package}. If that does not '
                "help, ask IT whether a security program blocks the DLLs in that Python's folder.",
            )


def _check_dlls(python: Path) -> Finding:
    """The VBA looks beside the interpreter, then one folder up, for the DLL of Excel's own kind."""
    names = [f"xlwings{bits}-{XLWINGS_VERSION}.dll" for bits in (32, 64)]
    found = {
        name: next((at / name for at in python.parents[:2] if (at / name).is_file()), None)
        for name in names
    }
    reinstall = (
        f"{installation.reinstall_advice()}, and if the fault comes back, have your antivirus "
        "program allow the DLL. The buttons work without it."
    )
    if missing := " and ".join(name for name, file in found.items() if file is None):
        if sysconfig.get_platform() == "win-arm64":
            return Finding(
                "cell formulas need xlwings' DLLs, which an ARM Python does not get",
                "Install planner with a 64-bit x64 Python. The buttons work without the DLLs.",
            )
        where = f"{python.parent} or the folder above"
        return Finding(f"cell formulas need {missing} in {where}", reinstall)
    if not _fits_code_page(python):
        return Finding(
            f"Excel's macros cannot pass on the path {python}, as it has a letter that this "
            "Windows' code page lacks",
            r"Install planner in a folder with a plain name, such as C:\planner.",
        )
    own = found[names[sys.maxsize > 2**32]]
    if not _loads(own):
        return Finding(f"Windows does not load {own}, which cell formulas need", reinstall)
    return Finding("the files that cell formulas need (xlwings' DLLs) are in place")


def _fits_code_page(path: Path) -> bool:
    """VBA hands a text to a DLL in the system's code page."""
    if sys.platform == "win32":
        return str(path).encode("mbcs", "replace").decode("mbcs") == str(path)
    return True


def _loads(dll: Path | None) -> bool:
    """Load it with the call that the VBA uses."""
    if sys.platform == "win32":
        return bool(ctypes.windll.kernel32.LoadLibraryA(str(dll).encode("mbcs")))
    return True


def _check_windows(python: Path) -> Iterator[Finding]:
    if sys.platform != "win32" or not find_spec("win32com"):
        return
    if broken := list(_check_imports({"win32com.client": "pywin32"}, python)):
        yield from broken
        return
    for folder in stale_com_caches():
        text = f"pywin32's cache {folder} is damaged, which stops every call into Excel"
        yield Finding(text, "Run: planner doctor --repair")
    if _blocks_child_processes():
        yield Finding(
            "the Microsoft Defender rule 'Block all Office applications from creating child "
            "processes' is on, which stops the buttons and the cell formulas",
            f"Unless IT has done so, ask them to exclude {python} and {sys.base_prefix} from it. "
            "Until then, use planner press on the open workbook.",
        )


def _blocks_child_processes() -> bool:
    """Whether a policy sets the rule to block (1) or to warn (6). Not all set-ups show here."""
    if sys.platform == "win32":
        import winreg

        for key, name in _RULE_PLACES:
            with suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, key) as opened:
                rules = f"{name}={winreg.QueryValueEx(opened, name)[0]}".lower()
                if re.search(rf"{_BLOCK_CHILD_PROCESSES}=[16]", rules):
                    return True
    return False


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
