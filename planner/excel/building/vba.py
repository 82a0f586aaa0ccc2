"""The VBA project: our macros, and the two modules that make xlwings' add-in unnecessary."""

import re
import tempfile
from pathlib import Path

from pyopenvba import ExcelFile
from pyopenvba.vba import VBAModuleKind

from planner.excel import installation

CLASSES = ("Dictionary",)
_INTERPRETER_SETTING = re.compile(r'GetConfig\("INTERPRETER_(?:WIN|MAC)", ""\)')


def macros_folder() -> Path:
    """Inside the package once it is installed, and at the top of a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "macros" if (package / "macros").is_dir() else package.parents[1] / "macros"


def modules() -> dict[str, str]:
    """Each module's source, by its name.

    xlwings' module gets one change: it asks our macro PlannerPython which Python to start.
    """
    xlwings = installation.xlwings_folder()
    files = [xlwings / "xlwings.bas", xlwings / "addin" / "Dictionary.cls"]
    files += sorted(macros_folder().glob("*.bas"))
    sources = {file.stem: file.read_text("cp1252").replace("\n", "\r\n") for file in files}
    return sources | {"xlwings": _INTERPRETER_SETTING.sub("PlannerPython()", sources["xlwings"])}


def code_of(source: str) -> list[str]:
    """A module's code, without what Excel's editor changes as it saves: attributes, case, gaps."""
    lines = ["".join(line.lower().split()) for line in source.splitlines()]
    start = next((at for at, line in enumerate(lines) if line.startswith("attributevb_name")), 0)
    return [line for line in lines[start:] if line and not line.startswith("attribute")]


def put_modules(file: ExcelFile) -> None:
    """Add or renew our modules. Any others are the user's, and stay."""
    project = file.vba_project()
    present = {name.lower() for name in project.module_names()}
    for name, source in modules().items():
        if name.lower() in present:
            project.delete_module(name)
        kind = VBAModuleKind.other if name in CLASSES else VBAModuleKind.standard
        project.add_module(name, source, kind=kind)


def new_project() -> bytes:
    """The content of vbaProject.bin, which is the same on every build."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "macros.xlsm")
        with ExcelFile.create_new(path) as file:
            file.vba_project().delete_module("Module1")
            put_modules(file)
            file.save()
        with ExcelFile(path) as file:
            return bytes(file.vba_project_bytes())
