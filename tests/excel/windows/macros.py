"""The workbook's own VBA, xlwings' module included, in pyOpenVBA's interpreter.

Stood in for are the file system, the Windows shell that starts Python, and xlwings' DLL.
"""

import re

from pyopenvba import ExcelFile
from pyopenvba.apps.excel import Application
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, method
from pyopenvba.interpreter._values import VBAArray, VBAInt, error

from tests.excel.windows.com import to_python, to_vba

STAND_IN = """
Public Function Environ(name)
    Environ = "C:\\" & name
End Function
Public Function GetAttr(path)
    GetAttr = CreateObject("WScript.Shell").GetAttr(path)
End Function
Public Function ReadFile(path)
    ReadFile = CreateObject("WScript.Shell").ReadFile(path)
End Function
Public Function GetConfigFromFile(path, name, value)
    value = CreateObject("WScript.Shell").UserSetting(name)
    GetConfigFromFile = value <> ""
End Function
Public Function XLPy()
    Set XLPy = CreateObject("XLPy")
End Function
"""
PATCHES = {
    r"(?s)^Function (ReadFile|XLPy|GetConfigFromFile)\(.*?^End Function": "",
    r"^\s*Kill LOG_FILE": "",
    r"^([ \t]*#[^'\n]*)'[^\r\n]*": r"\1",  # a comment after a directive
    r'(GetConfig\("SHOW CONSOLE", False\)) = True': r"CBool(\1)",  # a text against a Boolean
}
"""What is changed in xlwings' module, because the interpreter cannot run it."""
_CELL_FORMULA = re.compile(r"=(PLAN_\w+)\((.*)\)")

Application.vba_add_member(MemberSpec("Caller", "property", lambda self: self.calling_cell))


def load_macros(excel, path):
    model = excel.model
    with ExcelFile(path) as file:
        sources = file.vba_modules()
    for name, source in sources.items():
        for pattern, replacement in PATCHES.items() if name == "xlwings" else ():
            source = re.sub(pattern, replacement, source, flags=re.MULTILINE)
        if name not in ("Dictionary", "ThisWorkbook", "Sheet1"):  # a Mac's class, and empty ones
            model.add_module(source, name=name)
    model.add_module(STAND_IN, name="StandIn")
    servers = {"WScript.Shell": Shell(excel), "XLPy": FormulaServer(excel)}
    model.interpreter.host.create = servers.__getitem__


class Shell(VBAObject):
    def __init__(self, excel):
        self._computer, self._errors = excel.computer, ""

    @method
    def Run(self, command, style, wait):
        if self._computer.blocks_python:
            raise error(70)
        self._errors = self._computer.run_python(command)
        return VBAInt(bool(self._errors), "Long")

    @method
    def ExpandEnvironmentStrings(self, text):
        return text

    @method
    def Popup(self, text, seconds, title, style):
        self._computer.dialogs.append(text)

    @method
    def GetAttr(self, path):
        if path not in self._computer.files:
            raise error(53)
        return VBAInt(0, "Long")

    @method
    def UserSetting(self, name):
        return self._computer.user_settings.get(name, "")

    @method
    def ReadFile(self, path):
        return self._errors


class FormulaServer(VBAObject):
    """Hands a call to xlwings' own `call_udf`, as its DLL and its COM server do."""

    def __init__(self, excel):
        self._excel = excel

    @method
    def CallUDF(self, module, function, arguments, book, caller):
        given = [to_python(one, self._excel) for one in (arguments, book, caller)]
        rows = self._excel.computer.call_formula(module, function, *given)
        if len(rows) > 1:
            return to_vba(rows)
        return to_vba(rows[0] if len(rows[0]) > 1 else rows[0][0])


def calculate_with_macros(excel, book):
    """Have the model call VBA for a PLAN_ formula. A table fills the same cells as before."""
    calculator, built_in = book.calculator, book.calculator._computed

    def computed(compiled, name, row, column):
        sheet = book.sheet_named(name)
        call = _CELL_FORMULA.fullmatch(sheet.cell(row, column).formula)
        if call is None:
            return built_in(compiled, name, row, column)
        ranges = [sheet.vba_get("Range", [one.strip()]) for one in call[2].split(",")]
        for cells in ranges:  # Excel calculates the arguments first
            cells.vba_get("Value2")
        excel.model.application.calling_cell = sheet.vba_get("Cells", [row, column])
        answer = excel.model.interpreter.run(call[1], ranges)
        if not isinstance(answer, VBAArray):
            return answer
        rows = to_python(answer, excel)
        for down, values in enumerate(rows if answer.dimensions == 2 else [rows]):
            for across, value in enumerate(values):
                cell = float(value) if type(value) is int else value
                sheet.cell(row + down, column + across).value = cell
        return sheet.cell(row, column).value

    calculator._computed = computed
