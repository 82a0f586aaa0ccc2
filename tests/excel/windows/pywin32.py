"""The modules of pywin32 and the parts of ctypes that xlwings imports, for a Computer."""

import ctypes
import importlib
import sys
from datetime import UTC, datetime
from types import ModuleType, SimpleNamespace
from unittest import mock

from tests.excel.windows import com

MESSAGE_STYLES = {
    "MB_OK": 0,
    "MB_OKCANCEL": 1,
    "MB_YESNOCANCEL": 3,
    "MB_YESNO": 4,
    "MB_ICONWARNING": 48,
    "MB_ICONINFORMATION": 64,
}


def import_xlwings_for_windows(computer):
    """Fresh copies of xlwings' `_xlwindows` and `udfs`, which reach `computer` for all they do."""
    modules = _modules(computer)
    with (
        mock.patch.multiple(ctypes, create=True, **_libraries(computer)),
        mock.patch("atexit.register", computer.register_at_exit),
    ):
        sys.modules.update(modules)
        try:
            windows = importlib.import_module("xlwings._xlwindows")
            udfs = importlib.import_module("xlwings.udfs")
        finally:
            for name in (*modules, "xlwings._xlwindows", "xlwings.udfs"):
                sys.modules.pop(name, None)
    windows.subprocess = computer.subprocess
    return windows, udfs


def _modules(computer):
    def message_box(hwnd, text, title, style):
        computer.dialogs.append(text)
        return 6 if style & MESSAGE_STYLES["MB_YESNO"] else 1  # Yes, or OK

    def child_window(hwnd, after, kind, title):
        """Only an Excel with a workbook has the window EXCEL7."""
        return hwnd if kind == "XLDESK" or computer.excels[hwnd].model.workbooks() else 0

    client = {
        "CDispatch": com.Dispatch,
        "DispatchBaseClass": com.Dispatch,
        "Dispatch": lambda target: target,
        "DispatchEx": lambda name: computer.start_excel().dispatch,
    }
    contents = {
        "pywintypes": {
            "com_error": com.com_error,
            "error": OSError,
            "TimeType": datetime,
            "IID": str,
        },
        "pythoncom": {
            "__file__": "pythoncom.dll",
            "CoInitialize": lambda: None,
            "ole_error": com.com_error,
            "com_error": com.com_error,
            "DISPATCH_PROPERTYGET": 2,
            "DISPATCH_PROPERTYPUT": 4,
        },
        "win32api": {"MessageBox": message_box},
        "win32con": MESSAGE_STYLES,
        "win32com": {},
        "win32com.client": client,
        "win32gui": {"FindWindowEx": child_window},
        "win32process": {"GetWindowThreadProcessId": lambda hwnd: (0, hwnd)},
        "win32timezone": {"TimeZoneInfo": SimpleNamespace(utc=lambda: UTC)},
    }
    modules = {name: ModuleType(name) for name in contents}
    for name, module in modules.items():
        vars(module).update(contents[name])
    modules["win32com"].client = modules["win32com.client"]
    return modules


def _libraries(computer):
    """A window's handle is the id of its process."""

    def next_window(after=0, _=None):
        return next((pid for pid in computer.running() if pid > (after or 0)), 0)

    def object_from_window(hwnd, kind, interface, pointer):
        pointer._obj.value = hwnd

    def from_pointer(pointer, *_):
        return computer.excels[pointer.value].dispatch

    return {
        "windll": SimpleNamespace(
            user32=SimpleNamespace(GetTopWindow=next_window, GetWindow=next_window)
        ),
        "oledll": SimpleNamespace(
            ole32=SimpleNamespace(CLSIDFromString=lambda *_: None),
            oleacc=SimpleNamespace(AccessibleObjectFromWindow=object_from_window),
        ),
        "PyDLL": lambda _: SimpleNamespace(PyCom_PyObjectFromIUnknown=from_pointer),
    }
