"""The Python process that Excel starts: its log, its turn, and how it ends."""

import atexit
import hashlib
import logging
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import wraps
from pathlib import Path
from typing import IO, Any

BUSY_SECONDS = 30
"""How long a call is tried again while Excel is busy."""
_EXCEL_TYPE_LIBRARY = "00020813-0000-0000-C000-000000000046"


def spare_other_excels() -> None:
    """Keep xlwings from killing, as Python ends, each Excel on Windows that shows no window.

    It takes those for its own leftovers, but they may be another program's, with unsaved work.
    """
    if windows := sys.modules.get("xlwings._xlwindows"):
        atexit.unregister(windows.cleanup)


def retry_while_busy(is_busy: Callable[[BaseException], bool]) -> None:
    """Make xlwings try each COM call again while Excel is busy, as it does only when it sets."""

    def patient(call: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(call)
        def retrying(*arguments: Any, **named: Any) -> Any:
            deadline = time.monotonic() + BUSY_SECONDS
            while True:
                try:
                    return call(*arguments, **named)
                except Exception as error:
                    if not is_busy(error) or time.monotonic() > deadline:
                        raise
                time.sleep(0.1)

        return retrying

    if windows := sys.modules.get("xlwings._xlwindows"):
        methods, objects = windows.COMRetryMethodWrapper, windows.COMRetryObjectWrapper
        for kind, name in ((methods, "__call__"), (objects, "__call__"), (objects, "__getattr__")):
            if not hasattr(call := getattr(kind, name), "__wrapped__"):
                setattr(kind, name, patient(call))


def stale_com_caches() -> list[Path]:
    """pywin32's generated code for Excel, where a clean-up of the temporary folder has broken it.

    Every call into Excel then fails, with "has no attribute CLSIDToClassMap" (pywin32 #1694).
    """
    if sys.platform != "win32":
        return []
    import win32com

    folders = Path(win32com.__gen_path__).glob(f"{_EXCEL_TYPE_LIBRARY}x*")
    return [one for one in folders if one.is_dir() and not (one / "__init__.py").is_file()]


def clear_stale_com_caches() -> None:
    """pywin32 works without that code, and makes it anew for a program that asks for it."""
    for folder in stale_com_caches():
        shutil.rmtree(folder, ignore_errors=True)


def book_file(book_name: str, ending: str) -> Path:
    """A scratch file through which the runs on one workbook know of each other."""
    key = hashlib.sha256(book_name.lower().encode(errors="replace")).hexdigest()[:16]
    return _scratch(f"{key}.{ending}")


def log_file() -> Path:
    return _scratch("buttons.log")


@contextmanager
def logging_to_file() -> Iterator[None]:
    """Log faults to a file. xlwings shows whatever goes to stderr as an error dialog on a Mac."""
    logger = logging.getLogger("planner")
    handler = _Log(log_file(), "w", "utf-8", delay=True)
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        handler.close()


@contextmanager
def only_run(book_name: str) -> Iterator[bool]:
    """Whether no other button is at work on this workbook.

    A Mac does not wait for Python, so a double click would start two runs; and `planner press` may
    run beside a macro.
    """
    alone = True
    with ExitStack() as held:
        with suppress(OSError):  # no scratch folder: no guard
            alone = _lock(held.enter_context(book_file(book_name, "lock").open("a")))
        yield alone


def _lock(file: IO[str]) -> bool:
    """Lock a file until it is closed. False if another process has it locked."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True


class _Log(logging.FileHandler):
    def emit(self, record: logging.LogRecord) -> None:
        with suppress(OSError):  # a log that cannot be written must not stop a roll-back
            super().emit(record)


def _scratch(name: str) -> Path:
    return Path(tempfile.gettempdir(), f"planner-{name}")  # each user has their own folder
