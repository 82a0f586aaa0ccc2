"""Rebuild the generated macros and the two workbooks: python workbook_templates/build.py"""

import inspect
import textwrap
from pathlib import Path

from planner.excel import udfs
from planner.excel.building.workbook import build_workbook
from planner.excel.formulas.arguments import ARGUMENTS
from planner.excel.formulas.calling import FORMULAS

FOLDER = Path(__file__).resolve().parent
WRAPPERS = FOLDER.parent / "macros" / "PlannerFormulas.bas"

_HEAD = """\
Attribute VB_Name = "PlannerFormulas"
' The cell formulas. Made from planner/excel/udfs.py by workbook_templates/build.py: do not edit.
Option Explicit
"""
_WRAPPER = """
Public Function {name}({parameters}) As Variant
    On Error GoTo failed
    {name} = PlannerResult(XLPy.CallUDF("{module}", "{name}", Array({arguments}), ThisWorkbook, Application.Caller))
    Exit Function
failed:
    {name} = PlannerFailure(Err.Description)
End Function
"""  # noqa: E501
_WHY = """
Public Function PLAN_WHY(cell As Range) As String
    PLAN_WHY = PlannerReason(cell.Cells(1, 1))
End Function
"""
_WHY_HELP = "The reason why a PLAN_ formula gives an error.", ["The cell that shows the error."]
_DESCRIBE = """
' The help in the Insert Function dialog.
Public Sub PlannerDescribeFormulas(Optional ByVal hiddenFromMacroList As Boolean)
    On Error Resume Next
{calls}End Sub

Private Sub Describe(ByVal formulaName As String, ByVal summary As String, ByVal helps As Variant)
#If Mac Then
#Else
    Application.MacroOptions Macro:=PlannerMacro(formulaName), Description:=summary, _
        Category:="planner", ArgumentDescriptions:=helps
#End If
End Sub
"""


def wrappers() -> str:
    """A VBA function for each formula, which turns Python's answer into a value or an error."""
    text, helps = _HEAD, {}
    for name, function in FORMULAS.items():
        parameters = inspect.signature(function).parameters
        declared = [
            key if one.default is one.empty else f"Optional {key}"
            for key, one in parameters.items()
        ]
        text += _WRAPPER.format(
            name=name,
            module=udfs.__name__,
            parameters=", ".join(declared),
            arguments=", ".join(parameters),
        )
        helps[name] = str(function.__doc__), [ARGUMENTS[key].help for key in parameters]
    helps["PLAN_WHY"] = _WHY_HELP
    calls = "".join(
        f"Describe {_quoted(name)}, {_quoted(summary)}, Array( _\n"
        + ", _\n".join(f"    {_quoted(line)}" for line in lines)
        + ")\n"
        for name, (summary, lines) in helps.items()
    )
    return text + _WHY + _DESCRIBE.format(calls=textwrap.indent(calls, "    "))


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def build_templates(folder: Path) -> None:
    from planner.example import example_tables

    build_workbook(folder / "blank.xlsm", portable=True)
    build_workbook(folder / "example.xlsm", example_tables(), formulas=True, portable=True)


if __name__ == "__main__":
    WRAPPERS.write_text(wrappers(), "ascii", newline="\n")
    for old in ("blank.xlsm", "example.xlsm"):
        (FOLDER / old).unlink(missing_ok=True)
    build_templates(FOLDER)
