"""The tests' model of Excel behind a real COM server, which xlwings finds as it finds Excel.

xlwings looks for the windows XLMAIN, XLDESK and EXCEL7, and asks the last for its native object.
The server lives in the test's own thread, and answers while `Excel.run` waits for a program.
"""

import ctypes
import json
import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from unittest import mock

import pythoncom
import win32con
import win32event
import win32gui
import winerror
from pyopenvba.interpreter._values import MISSING
from win32com.server.exception import COMException
from win32com.server.util import NewEnum

from tests.excel.windows import com
from tests.excel.windows.computer import ExcelProcess
from tests.excel.windows.corrections import MODEL_CHANGES

SIGNATURES = 1
_WM_GETOBJECT, _NATIVE_OBJECT = 0x3D, -16
_LATE_BINDING = Path(__file__).with_name("late_binding")
_names = ["Item", "(signatures)"]
"""Each member's name, by its id. 0 is the default member."""


def _member_id(name):
    if name not in _names:
        _names.append(name)
    return _names.index(name)


def _is_method(spec):
    return spec.kind == "method" or (spec.name in com.NEED_ARGUMENTS and bool(spec.parameters))


@cache
def _signatures(kind):
    """The id, name, kind and parameters of each member. pywin32 asks for any other by its name."""
    method, plain = pythoncom.INVOKE_FUNC, pythoncom.INVOKE_PROPERTYGET
    specs = [one for one in kind._vba_members.values() if not one.varargs]
    found = [(one.name, method, one.parameters) for one in specs if _is_method(one)]
    found += [(one.name, plain, ()) for one in specs if not (_is_method(one) or one.settable)]
    if address := kind._vba_members.get("address"):
        found.append(("GetAddress", method, address.parameters))
    return json.dumps([(_member_id(one[0]), *one) for one in found])


class _Served:
    """IDispatch, over the interface of one object of the model."""

    def __init__(self, interface):
        self.interface = interface

    def _QueryInterface_(self, iid):
        return iid == pythoncom.IID_IDispatch or None

    def _GetTypeInfoCount_(self):
        return 0

    def _GetTypeInfo_(self, *_):
        raise COMException(scode=winerror.DISP_E_BADINDEX)

    def _GetIDsOfNames_(self, names, _):
        try:
            self.interface.find(names[0])
        except AttributeError:
            raise COMException(scode=winerror.DISP_E_UNKNOWNNAME) from None
        return (_member_id(names[0]),)

    def _Invoke_(self, member_id, _, flags, arguments):
        try:
            return winerror.S_OK, -1, _to_com(self._answer(member_id, flags, arguments))
        except com.com_error as error:
            *_, text, _, _, code = error.excepinfo
            raise COMException(text, code, "Microsoft Excel") from None

    def _answer(self, member_id, flags, arguments):
        served = com.Dispatch(self.interface.target, self.interface.excel)
        if member_id == SIGNATURES:
            return _signatures(type(self.interface.target))
        if member_id == pythoncom.DISPID_NEWENUM:
            return NewEnum([_to_com(one) for one in served])
        name, arguments = _names[member_id], list(map(_from_com, arguments))
        if flags & (pythoncom.DISPATCH_PROPERTYPUT | pythoncom.DISPATCH_PROPERTYPUTREF):
            return None if name == "HasAxis" else setattr(served, name, *arguments)
        spec = self.interface.target.vba_member(name)
        if spec and _is_method(spec) and flags == pythoncom.DISPATCH_PROPERTYGET and not arguments:
            raise COMException(scode=winerror.DISP_E_MEMBERNOTFOUND)
        return self.interface.get("Address" if name == "GetAddress" else name, arguments)


def _to_com(value):
    """pywin32 would take a tuple for several results."""
    if isinstance(value, com.Dispatch):
        return pythoncom.WrapObject(_Served(value._oleobj_))
    return list(map(_to_com, value)) if isinstance(value, tuple) else value


def _from_com(value):
    if isinstance(value, pythoncom.TypeIIDs[pythoncom.IID_IDispatch]):
        interface = pythoncom.UnwrapObject(value).interface
        return com.Dispatch(interface.target, interface.excel)
    return None if value is MISSING or value == com.MISSING_ARGUMENT else value


class _Files:
    def __contains__(self, path):
        return Path(path).exists()


class Excel:
    """To the model this is the computer, whose shell starts real programs. See `Computer`."""

    def __init__(self):
        self.dialogs, self.files, self.user_settings, self.blocks_python = [], _Files(), {}, False
        self._windows = []
        for kind in ("XLMAIN", "XLDESK", "EXCEL7"):
            self._add_window(kind)
        self.process = ExcelProcess(self, self._windows[0])

    def _add_window(self, kind):
        window = win32gui.WNDCLASS()
        window.lpszClassName, window.lpfnWndProc = kind, {_WM_GETOBJECT: self._native_object}
        win32gui.RegisterClass(window)
        parent = self._windows[-1] if self._windows else 0
        style = win32con.WS_CHILD if parent else win32con.WS_OVERLAPPED
        self._windows.append(win32gui.CreateWindow(kind, "", style, 0, 0, 9, 9, parent, 0, 0, None))

    def _native_object(self, window, message, flags, wanted):
        if ctypes.c_int32(wanted).value != _NATIVE_OBJECT:
            return 0
        served, library = _to_com(self.process.dispatch), ctypes.PyDLL(pythoncom.__file__)
        pointer, iid = ctypes.c_void_p(), bytes(memoryview(pythoncom.IID_IDispatch))
        library.PyCom_InterfaceFromPyObject(ctypes.py_object(served), iid, ctypes.byref(pointer), 0)
        return ctypes.windll.oleacc.LresultFromObject(iid, ctypes.c_size_t(flags), pointer)

    def close(self):
        win32gui.DestroyWindow(self._windows[0])

    def run(self, command):
        """Run a program, and answer its calls until it ends. Returns its exit code and output."""
        environment = os.environ | {"PYTHONPATH": str(_LATE_BINDING)}
        with tempfile.TemporaryFile() as output:
            streams = {"stdin": subprocess.DEVNULL, "stdout": output, "stderr": output}
            with subprocess.Popen(command, env=environment, cwd=sys.prefix, **streams) as program:
                while program.poll() is None:
                    win32event.MsgWaitForMultipleObjects([], False, 50, win32event.QS_ALLINPUT)
                    pythoncom.PumpWaitingMessages()
            output.seek(0)
            return program.returncode, output.read().decode(errors="replace")

    def run_python(self, command):
        """Run the command line that xlwings' VBA makes, but keep the errors out of its log file."""
        return self.run(command.partition(" 2> ")[0])[1]


@contextmanager
def running_excel():
    with ExitStack() as stack:
        for owner, name, value in MODEL_CHANGES:
            stack.enter_context(mock.patch.object(owner, name, value))
        excel = Excel()
        stack.callback(excel.close)
        yield excel
