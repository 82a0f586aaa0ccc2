"""An Excel of our own, on Windows or on a Mac: how it is found, started and ended."""

import atexit
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import xlwings as xw

from planner.excel.process import spare_other_excels
from planner.problems import PlannerError

_NO_EXCEL = "The self-test needs Excel for Windows or for Mac, and this computer has none."


class Excel:
    """What both systems share. Nothing is started before `start`."""

    macro_waits_for_python = False

    def __init__(self) -> None:
        self._apps: dict[int, xw.App] = {}
        self._own_books: set[str] = set()
        self.is_shared = False
        """Whether someone has opened another workbook in this Excel, which then stays open."""

    def temporary_folder(self) -> Path | None:
        """Where Excel may open files. None stands for the system's temporary folder."""
        return None

    def start(self) -> None:
        self.app = self._start_one(visible=True)
        self.app.display_alerts = False  # a file that needs repair is then an error, not a question
        self._own_books = {book.name for book in self.app.books}

    def open(self, path: Path) -> xw.Book:
        self._own_books.add(path.name)
        return self.app.books.open(str(path))

    def look_for_other_books(self) -> None:
        self.is_shared = any(book.name not in self._own_books for book in self.app.books)

    def stop(self, book: xw.Book | None) -> None:
        """Close the workbook without saving, and quit."""
        if not self._apps:
            return
        self.look_for_other_books()
        if book is not None:
            book.close()
        if self.is_shared:
            self.app.display_alerts = True
        for app in self._ours().values():
            self._quit(app)

    def kill(self) -> None:
        """End what `stop` left running. It asks Excel nothing, so it works when Excel hangs."""
        for pid in self._ours():
            with suppress(OSError, subprocess.SubprocessError):
                self._kill(pid)
            del self._apps[pid]

    def _ours(self) -> dict[int, xw.App]:
        apps = self._apps.items()
        return {pid: app for pid, app in apps if not (self.is_shared and app is self.app)}

    def _start_one(self, visible: bool) -> xw.App:
        app = xw.App(visible=visible, add_book=False)
        self._apps[app.pid] = app
        return app

    def _quit(self, app: xw.App) -> None:
        raise NotImplementedError

    def _kill(self, pid: int) -> None:
        raise NotImplementedError


class WindowsExcel(Excel):
    """xlwings' own `quit` and `kill` will not do: they also end every Excel without a window."""

    macro_waits_for_python = True

    def start(self) -> None:
        spare_other_excels()
        super().start()
        self._bystander = self._start_one(visible=False)

    def bystander_is_alive(self) -> bool:
        """Whether a second Excel still runs that has no window, as one of another program has."""
        try:
            return bool(self._bystander.api.Version)
        except Exception:
            return False

    def _quit(self, app: xw.App) -> None:
        app.api.Quit()

    def _kill(self, pid: int) -> None:
        """With the Python processes that it started: the formula server keeps an Excel alive."""
        command = ["taskkill", "/F", "/T", "/PID", str(pid), "/FI", "IMAGENAME eq EXCEL.EXE"]
        subprocess.run(command, capture_output=True, timeout=30)


class MacExcel(Excel):
    def temporary_folder(self) -> Path | None:
        """Excel's sandbox: anywhere else, it asks for permission to open a file."""
        folder = Path.home() / "Library" / "Containers" / "com.microsoft.Excel" / "Data"
        return folder if os.access(folder, os.W_OK) else None

    def start(self) -> None:
        from appscript import k

        super().start()
        with suppress(Exception):  # if it is refused, Excel asks whether to enable the macros
            self.app.api.automation_security.set(k.msoAutomationSecurityLow)

    def _quit(self, app: xw.App) -> None:
        pid = app.pid
        app.quit()
        del self._apps[pid]

    def _kill(self, pid: int) -> None:
        os.kill(pid, signal.SIGTERM)


def find_excel(platform: str = sys.platform) -> Excel:
    """This computer's Excel. Raises a PlannerError if the self-test cannot run here."""
    if platform not in ("win32", "darwin"):
        raise PlannerError(_NO_EXCEL)
    if xw.engines.active is None:
        raise PlannerError("xlwings cannot reach Excel. Run planner doctor to see what is missing.")
    if platform == "win32":
        if not _is_registered():
            raise PlannerError(_NO_EXCEL)
        return WindowsExcel()
    # As a process ends, xlwings runs the macro named CleanUp in every Excel on a Mac.
    atexit.unregister(sys.modules["xlwings._xlmac"].cleanup)
    if not any((top / "Applications/Microsoft Excel.app").exists() for top in _mac_roots()):
        raise PlannerError(_NO_EXCEL)
    if len(xw.apps):
        raise PlannerError(
            "Quit Excel, and run the self-test again. On a Mac, a button reaches into every Excel "
            "that is running, and the self-test must not touch your workbooks."
        )
    return MacExcel()


def _mac_roots() -> tuple[Path, Path]:
    return Path("/"), Path.home()


def _is_registered() -> bool:
    if sys.platform == "win32":
        import winreg

        with suppress(OSError):
            return bool(winreg.QueryValue(winreg.HKEY_CLASSES_ROOT, r"Excel.Application\CLSID"))
    return False
