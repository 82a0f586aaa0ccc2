"""How the user stops a button: with Esc in Excel, with Ctrl-C in a console, or by a second press.

Each only asks for the stop. The run looks at the request between two steps, where it can still take
back its changes.
"""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from planner.excel import process
from planner.problems import PlannerError

_POLL_SECONDS = 0.03
_ESCAPE, _IS_DOWN = 0x1B, 0x8000


class Stopped(PlannerError):
    def __init__(self) -> None:
        super().__init__("You stopped it, and the workbook is as it was.")


def ask_to_stop(book_name: str) -> None:
    """Ask the run that another process has under way on this workbook."""
    process.book_file(book_name, "stop").touch()


class StopRequest:
    """While it is `watching`, `check` raises Stopped once the user has asked for that."""

    def __init__(self, book_name: str) -> None:
        self._file, self._asked = process.book_file(book_name, "stop"), threading.Event()

    def check(self) -> None:
        if self._asked.is_set() or self._file.exists():
            raise Stopped

    @contextmanager
    def watching(self, excel_pid: int) -> Iterator[None]:
        with suppress(OSError):
            self._file.unlink(missing_ok=True)
        with ExitStack() as stack:
            if threading.current_thread() is threading.main_thread():
                before = signal.signal(signal.SIGINT, self._on_ctrl_c)
                stack.callback(signal.signal, signal.SIGINT, before)
            if sys.platform == "win32":
                over = threading.Event()
                stack.callback(over.set)
                arguments = excel_pid, over
                threading.Thread(target=self._watch_escape, args=arguments, daemon=True).start()
            yield

    def _on_ctrl_c(self, *_: object) -> None:
        """A second Ctrl-C does not wait, in case Excel has stopped answering."""
        if self._asked.is_set():
            raise KeyboardInterrupt
        self._asked.set()

    def _watch_escape(self, excel_pid: int, over: threading.Event) -> None:
        while not over.wait(_POLL_SECONDS):
            if _is_escape_down_in(excel_pid):
                self._asked.set()


def _is_escape_down_in(pid: int) -> bool:
    """Whether Esc is held while this process's window is in front. Excel itself is locked."""
    import win32api
    import win32gui
    import win32process

    if not win32api.GetAsyncKeyState(_ESCAPE) & _IS_DOWN:
        return False
    return win32process.GetWindowThreadProcessId(win32gui.GetForegroundWindow())[1] == pid
