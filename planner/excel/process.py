"""The Python process that Excel starts: its log, its turn, and how it ends."""

import atexit
import hashlib
import logging
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path


def spare_other_excels() -> None:
    """Keep xlwings from killing, as Python ends, each Excel on Windows that shows no window.

    It takes those for its own leftovers, but they may be another program's, with unsaved work.
    """
    if windows := sys.modules.get("xlwings._xlwindows"):
        atexit.unregister(windows.cleanup)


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

    A Mac does not wait for Python, so a double click would start two runs. On Windows the VBA
    waits, and keeps its own guard.
    """
    alone = True
    with ExitStack() as held:
        if sys.platform != "win32":
            import fcntl

            key = hashlib.sha256(book_name.encode(errors="replace")).hexdigest()[:16]
            with suppress(OSError):  # no scratch folder: no guard
                lock = held.enter_context(_scratch(f"{key}.lock").open("a"))
                try:
                    fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    alone = False
        yield alone


class _Log(logging.FileHandler):
    def emit(self, record: logging.LogRecord) -> None:
        with suppress(OSError):  # a log that cannot be written must not stop a roll-back
            super().emit(record)


def _scratch(name: str) -> Path:
    return Path(tempfile.gettempdir(), f"planner-{name}")  # each user has their own folder
