"""Every cell formula, through xlwings' DLL and the formula server that it starts."""

import ctypes
import re
import sys
from pathlib import Path

import openpyxl
import pytest
import pythoncom
from win32com.client import VARIANT

from planner.excel import installation, udfs  # noqa: F401  (udfs fills FORMULAS)
from planner.excel.formulas.calling import FORMULAS

MADE_ON_LINUX = Path(__file__).parents[2] / "workbook_templates" / "example.xlsm"
LEFT_OUT = VARIANT(pythoncom.VT_ERROR, -2147352572)
NOT_AVAILABLE = -2146826246
START, STOP = 1, -1


def array(values):
    return VARIANT(pythoncom.VT_ARRAY | pythoncom.VT_VARIANT, values)


@pytest.fixture(scope="module")
def call():
    """Starts the server with the command that xlwings' macro XLPyCommand makes."""
    dll = ctypes.WinDLL(str(Path(sys.prefix, f"xlwings64-{installation.XLWINGS_VERSION}.dll")))
    command = (
        f'cmd.exe /K ""{installation.interpreter()}" -B -c "import sys, os;import xlwings.utils;'
        'xlwings.utils.prepare_sys_path(\\"false;plan.xlsm;plan.xlsm;;;;\\");'
        "import xlwings; xlwings.serve('$(CLSID)')\"\""
    ).encode("mbcs")
    answer = (ctypes.c_uint64 * 3)()  # a VARIANT, whose second word is its value
    assert not dll.XLPyDLLActivateAuto(answer, command, START), ctypes.wstring_at(answer[1])
    server = pythoncom.ObjectFromAddress(answer[1], pythoncom.IID_IDispatch)

    def call_formula(name, *arguments):
        given = installation.UDF_MODULE, name, array(list(arguments)), None, None
        return server.Invoke(server.GetIDsOfNames("CallUDF"), 0, 1, True, *given)

    yield call_formula
    server = None  # released while its process still runs
    dll.XLPyDLLActivateAuto(answer, command, STOP)


def test_each_formula_gives_the_values_that_linux_put_in_the_example(call):
    typed = openpyxl.load_workbook(MADE_ON_LINUX)["Formulas"]
    stored = openpyxl.load_workbook(MADE_ON_LINUX, data_only=True)["Formulas"]

    def values(address):
        cells = stored[address.replace("$", "").strip()]
        if not isinstance(cells, tuple):
            return float(cells.value) if type(cells.value) is int else cells.value
        return [[values(cell.coordinate) for cell in row] for row in cells]

    called = set()
    for cell in (cell for row in typed.iter_rows() for cell in row):
        text = str(getattr(cell.value, "text", cell.value))
        match = re.fullmatch(r"=?(PLAN_\w+)\((.*)\)", text)
        if cell.data_type != "f" or not match or match[1] not in FORMULAS:
            continue
        arguments = [values(address) for address in match[2].split(",")]
        found = call(match[1], *(array(one) if type(one) is list else one for one in arguments))
        wanted = values(getattr(cell.value, "ref", cell.coordinate))
        if isinstance(found, str):  # the sheet shows one formula with a bad argument
            assert found.startswith(f"{wanted} ")
        else:
            assert flat(found) == pytest.approx(flat(wanted), abs=1e-5), text
            called.add(match[1])
    assert called == set(FORMULAS)


def flat(cells):
    if isinstance(cells, list | tuple):
        return [cell for part in cells for cell in flat(part)]
    return [None if cells == "" else cells]


def test_arguments_arrive_in_each_form_that_vba_has(call):
    integer, long = VARIANT(pythoncom.VT_I2, 3), VARIANT(pythoncom.VT_I4, 30)
    assert round(call("PLAN_SERVICE", integer, 36.5, long, 5.0, *[LEFT_OUT] * 3), 3) == 0.867
    assert call("PLAN_EOQ", 100.0, 50.0, 4.0, LEFT_OUT) == 100  # √(2 × 100 × 50 / (4 × 25%))
    assert call("PLAN_EOQ", NOT_AVAILABLE, 50.0, 4.0, LEFT_OUT).startswith("#N/A ")
    depots = array([["Depot", "Orders a year", "Lead time (days)"], ["Łódź 北", 30.0, 2.0]])
    assert "Łódź 北" in flat(call("PLAN_NETWORK", depots, 30.0, *[LEFT_OUT] * 3))
