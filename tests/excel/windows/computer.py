"""A Windows computer with Excel on it, on which xlwings' own Windows code runs.

No process is started or ended: an Excel is a model in memory, and the Python that it starts runs
in this one, with its own arguments and exit handlers.
"""

import importlib.util
import shlex
import sys
import traceback
from contextlib import ExitStack, contextmanager
from pathlib import PureWindowsPath
from types import SimpleNamespace
from unittest import mock

import xlwings as xw
from pyopenvba.apps.excel import ExcelApplication

from planner.excel import installation
from planner.excel.formulas.calling import FORMULAS
from planner.excel.selftest import programs
from tests.excel.windows import lacking  # noqa: F401
from tests.excel.windows.com import Dispatch
from tests.excel.windows.corrections import CORRECTIONS, MODEL_CHANGES
from tests.excel.windows.macros import calculate_with_macros, load_macros
from tests.excel.windows.pywin32 import import_xlwings_for_windows

PYTHON = PureWindowsPath(r"C:\Program Files\planner\.venv\Scripts\python.exe")


class ExcelProcess:
    corrections = CORRECTIONS

    def __init__(self, computer, pid):
        self.computer, self.pid, self.is_running = computer, pid, True
        self.model = ExcelApplication()
        self.model.application.hwnd = pid
        self.model.interpreter.dialogs = computer.dialogs
        self.dispatch = Dispatch(self.model.application, self)

    def before_call(self):
        """A test replaces this, to act as the user between two calls from Python."""

    def open(self, path):
        book = self.model.open_workbook(path)
        for sheet in book.sheets_[1:]:  # the model inserts no row where a file has drawn a chart
            sheet.shapes_.clear()
        if path.suffix == ".xlsm":
            load_macros(self, path)
            calculate_with_macros(self, book)
        return book


class Computer:
    """`dialogs` lists every dialog that was shown, and `excels` every Excel that was started."""

    def __init__(self):
        self.excels, self.dialogs, self.files = {}, [], {str(PYTHON)}
        self.subprocess = SimpleNamespace(
            run=self._run_tool, PIPE=-1, STDOUT=-2, CREATE_NO_WINDOW=0, SubprocessError=OSError
        )
        self.user_settings, self.blocks_python = {}, False
        self._at_exit = []
        self.xlwings, self._udfs = import_xlwings_for_windows(self)
        self._system = SimpleNamespace(**vars(sys) | {"platform": "win32"})

    def start_excel(self):
        pid = 1000 + len(self.excels)
        self.excels[pid] = ExcelProcess(self, pid)
        return self.excels[pid]

    def running(self):
        return [pid for pid, excel in self.excels.items() if excel.is_running]

    def register_at_exit(self, handler):
        self._at_exit.append(handler)
        return handler

    @contextmanager
    def python_process(self):
        """What happens inside is one process: as it ends, xlwings' exit handlers run."""
        handlers = list(self._at_exit)

        def unregister(handler):
            handlers[:] = [one for one in handlers if one != handler]

        with mock.patch("atexit.unregister", unregister):
            yield
        for handler in handlers:
            handler()

    def run_python(self, command):
        """Run the command line that xlwings' VBA makes. Returns what Python writes to stderr."""
        _, found, rest = command.partition(f'"{PYTHON}" -B -c ')
        if not found:
            return f"No Python is found in: {command}"
        code, *arguments = shlex.split(rest.partition(" 2> ")[0])
        self._system.argv = ["-c", *arguments]
        with self.python_process(), mock.patch.object(sys, "path", list(sys.path)):
            try:
                exec(code, {})
            except (Exception, SystemExit):
                return traceback.format_exc()
        return ""

    def call_formula(self, module, function, *arguments):
        """The formula server imports the module anew, where xlwings' decorators do their work."""
        if module not in self._udfs.udf_modules:
            spec = importlib.util.find_spec(module)
            fresh = importlib.util.module_from_spec(spec)
            decorators = {"func": self._udfs.xlfunc, "arg": self._udfs.xlarg}
            decorating = mock.patch.multiple(xw, **decorators)
            with self.python_process(), decorating, mock.patch.dict(FORMULAS):
                spec.loader.exec_module(fresh)
            self._udfs.udf_modules[module] = {"module": fresh, "filetime": None}
        return self._udfs.call_udf(module, function, *arguments)

    def _run_tool(self, command, **_):
        if command[0] == "taskkill":
            self.excels[int(command[command.index("/PID") + 1])].is_running = False
            return None
        assert command[0] == "tasklist"
        rows = [f"EXCEL.EXE {pid} Console 1 90,000 K" for pid in self.running()]
        return SimpleNamespace(stdout="\n".join(["", "Image Name PID", "=====", *rows]))


@contextmanager
def windows_computer():
    """While it lasts, xlwings and the workbooks that planner builds take this for Windows."""
    computer = Computer()
    engine = xw.Engine(impl=computer.xlwings.engine)
    modules = {
        "xlwings._xlwindows": computer.xlwings,
        "xlwings.com_server": SimpleNamespace(loop=None),
    }
    with ExitStack() as stack:
        sys.modules.update(modules)
        for name in modules:
            stack.callback(sys.modules.pop, name)
        stack.enter_context(mock.patch.dict(xw.engines.engines_by_name, excel=engine))
        for owner, name, value in (
            (xw.main, "sys", computer._system),
            (xw.engines, "active", engine),
            *MODEL_CHANGES,
            (programs, "subprocess", computer.subprocess),
            (installation, "interpreter", lambda: PYTHON),
            (installation, "interpreter_key", lambda: installation.WINDOWS),
        ):
            stack.enter_context(mock.patch.object(owner, name, value))
        yield computer
