"""The VBA, as stored in the shipped workbooks, and run by an interpreter that mimics Excel's."""

import importlib
import inspect
import re
import subprocess
import sys
import warnings
import zipfile
from pathlib import Path

import pytest
from pyopenvba.apps.excel import ExcelApplication

from planner.excel import installation, udfs
from planner.excel.building import vba
from planner.excel.building.workbook import build_workbook
from planner.excel.button_list import BUTTONS
from planner.excel.formulas.calling import FORMULAS

ROOT = Path(__file__).parents[2]
SHIPPED = ROOT / "workbook_templates" / "example.xlsm"
SHELL = """
Public Function Run(command, style, waitOnReturn)
    Commands = Commands & command
    Application.EnableEvents = False ' as a Python that was killed would leave it
    Run = 0
End Function
Public Function ExpandEnvironmentStrings(text)
    ExpandEnvironmentStrings = text
End Function
Public Function CallUDF(moduleName, functionName, args, book, caller)
    If Answer = "" Then Err.Raise 1000, , "No DLL"
    CallUDF = Answer
End Function
"""
PROBE = """
Public Commands As String, Answer As String
Public Function TheCaller() As Range
    Set TheCaller = Sheets("Items").Range("CZ9")
End Function
Public Function Pressed(macro) As String
    Application.Run macro
    Pressed = Commands
End Function
Public Function Outcome(given) As String
    Answer = given
    TheCaller().Value = PLAN_EOQ(1, 2, 3)
    TheCaller().Value = PLAN_EOQ(1, 2, 3) ' again, now that the cell holds what it will hold
    Outcome = CLng(TheCaller().Value) & " " & PLAN_WHY(TheCaller())
End Function
"""


@pytest.fixture(scope="module")
def stored():
    """The modules of the shipped workbook, as a tool other than the builder's reads them."""
    with warnings.catch_warnings(action="ignore"):  # it uses old names of pyparsing
        from oletools.olevba import VBA_Parser
    parser = VBA_Parser(str(SHIPPED))
    return {Path(name).stem: code for _, _, name, code in parser.extract_macros()}


def test_the_stored_vba_equals_the_macros_folder(stored):
    files = sorted((ROOT / "macros").glob("*.bas"))
    assert set(stored) == {
        "ThisWorkbook",
        "Sheet1",
        "xlwings",
        "Dictionary",
        *(f.stem for f in files),
    }
    for file in files:
        assert stored[file.stem].splitlines() == file.read_text("ascii").splitlines()
    assert f'XLWINGS_VERSION As String = "{installation.XLWINGS_VERSION}"' in stored["xlwings"]
    assert "BSD 3-clause" in stored["xlwings"]


def test_the_vba_passes_a_static_check():
    tool = Path(sys.executable).with_name("pyvbaanalysis")
    ours = [word for file in (ROOT / "macros").glob("*.bas") for word in ("--only", file.stem)]
    result = subprocess.run([tool, SHIPPED, "--fail-level", "warning", *ours], capture_output=True)
    assert result.returncode == 0, result.stdout.decode()


def test_every_button_leads_to_a_python_function(stored):
    with zipfile.ZipFile(SHIPPED) as archive:
        drawing = archive.read("xl/drawings/vmlDrawing1.vml").decode()
    bound = re.findall(r"<x:FmlaMacro>\[0\]!(\w+)<", drawing)
    calls = dict(re.findall(r'Public Sub (\w+)\(\)\s+Press "(.*)"', stored["PlannerButtons"]))
    assert sorted(bound) == sorted(calls) == sorted(button.macro for button in BUTTONS)
    for _, macro, module, name in BUTTONS:
        assert calls[macro] == f"import {module}; {module}.{name}()"
        inspect.signature(getattr(importlib.import_module(module), name)).bind()


def test_every_wrapper_leads_to_a_python_function_with_its_arguments(stored):
    source = stored["PlannerFormulas"]
    pattern = (
        r'Function (\w+)\((.*)\) As Variant\s+.*\s+\1 = .*CallUDF\("(.*)", "\1", Array\((.*?)\)'
    )
    wrappers = re.findall(pattern, source)
    assert {name for name, *_ in wrappers} == set(FORMULAS)
    for name, declared, module, passed in wrappers:
        assert module == udfs.__name__
        parameters = inspect.signature(getattr(udfs, name)).parameters.values()
        assert passed.split(", ") == [one.name for one in parameters]
        optional = [word.startswith("Optional ") for word in declared.split(", ")]
        assert optional == [one.default is not one.empty for one in parameters]
    assert "Volatile" not in source


def test_the_vba_stays_within_excels_limits(stored):
    for name in ("PlannerButtons", "PlannerFormulas", "PlannerSupport"):
        assert max(map(len, stored[name].splitlines())) <= 1023
        assert not re.search(r"(?:.* _\r\n){25}", stored[name])
    helps = re.findall(r'"((?:[^"\r]|"")*)"', stored["PlannerFormulas"])
    assert max(map(len, helps)) <= 255


@pytest.fixture
def excel(tmp_path, monkeypatch):
    """xlwings' own VBA and ours, on 'Windows'. Only the shell, the DLL and the disk stand in."""
    monkeypatch.setattr(installation, "interpreter_key", lambda: installation.WINDOWS)
    monkeypatch.setattr(installation, "interpreter", lambda: r"C:\My Tools\venv\python.exe")
    build_workbook(tmp_path / "plan.xlsm")
    application = ExcelApplication.open(tmp_path / "plan.xlsm", with_vba=False)
    sources = vba.modules()
    del sources["Dictionary"]  # for a Mac
    source = re.sub(r"(?m)^( *#[^'\r]*)'[^\r]*", r"\1", sources["xlwings"])
    for name, parameters, body in (
        ("WScript", "", "Set WScript = New Shell"),
        ("XLPy", "", "Set XLPy = New Shell"),
        ("CreateGUID", "", 'CreateGUID = "1"'),
        ("FileExists", "path", 'FileExists = Right(path, 4) = ".exe"'),
    ):
        whole = rf"(?ms)^(Public )?Function {name}\(.*?^End Function"
        source = re.sub(whole, f"Function {name}({parameters})\r\n{body}\r\nEnd Function", source)
    for lacking in (r"Application\.(Hwnd|Path)", r'Environ\("\w+"\)'):
        source = re.sub(lacking, '"1"', source)
    source = source.replace("Kill LOG_FILE", "").replace("False) = True", 'False) = "True"')
    application.add_module(SHELL, name="Shell", kind="class")
    for name, text in (sources | {"xlwings": source, "Probe": PROBE}).items():
        application.add_module(text.replace("Application.Caller", "TheCaller()"), name=name)
    return application


def test_a_button_starts_the_interpreter_that_init_wrote(excel):
    command = excel.run("Pressed", "PlannerPlan")
    assert r'"C:\My Tools\venv\python.exe" -B -c "' in command
    assert 'prepare_sys_path(\\"false;' in command  # the workbook's folder is not looked for
    assert 'planner.excel.buttons.plan()"  --wb="plan.xlsm"' in command
    assert excel.evaluate("Application.EnableEvents") is True


def test_a_python_without_planner_answers_in_one_sentence(excel, tmp_path):
    code = excel.run("Pressed", "PlannerPlan").partition('\\"); ')[2].partition('"')[0]
    bare = subprocess.run([sys.executable, "-I", "-S", "-c", code], capture_output=True, text=True)
    assert bare.returncode == 1
    assert bare.stderr.startswith("planner is not installed in ")
    assert len(bare.stderr.splitlines()) == 1


@pytest.mark.parametrize(
    ("answer", "outcome"),
    [
        ("#VALUE! price is blank.", "2015 price is blank."),
        ("#NUM! Too large.", "2036 Too large."),
        ("#DIV/0! price is the error.", "2007 price is the error."),
        ("", "2042 Python did not answer; run planner doctor on this workbook. No DLL"),
    ],
)
def test_a_fault_becomes_a_real_error_value_whose_reason_can_be_had(excel, answer, outcome):
    assert excel.run("Outcome", answer) == outcome
