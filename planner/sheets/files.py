"""Replacing a file safely: whole or not at all, and not while another program has it open."""

import os
import re
import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

from planner.problems import PlannerError

STALE_TEMPORARY = 600
STALE_LOCK = 20
"""Seconds after which such a file is taken to be left over from a run that was killed."""
_TEMPORARY = re.compile(r"\.planner-[0-9a-f]{8}(\.\w+)?\.tmp")


def check_file(path: Path) -> None:
    """Raise PlannerError unless this one file can be created or replaced. Makes its folder."""
    with explained(path):
        if path.is_dir():
            raise PlannerError(f"{path} is a folder. Choose another name for the results.")
        path.parent.mkdir(parents=True, exist_ok=True)
        check_not_open(path)
        with temporary_beside(path) as probe:
            probe.touch()


def check_not_open(path: Path) -> None:
    """Windows locks an open file. A Mac does not, but Excel and LibreOffice leave a marker."""
    with explained(path):
        if not path.exists():
            return
        for marker in (f"~${path.name}", f".~lock.{path.name}#"):
            if path.with_name(marker).exists():
                raise PlannerError(
                    f"{path} is open in Excel or another program. Close it and run again. "
                    f"If it is not open, delete the hidden file {marker} beside it."
                )
        path.open("r+b").close()


@contextmanager
def atomic_write(path: Path) -> Iterator[Path]:
    """A temporary path, which takes the place of `path` if the block succeeds."""
    sweep(path.parent)
    with temporary_beside(path) as temporary:
        yield temporary
        check_not_open(path)
        put_in_place(temporary, path)


@contextmanager
def temporary_beside(path: Path) -> Iterator[Path]:
    """A free name in the folder of `path`. A file that still has it at the end is deleted."""
    temporary = path.with_name(f".planner-{uuid.uuid4().hex[:8]}{path.suffix}.tmp")
    with explained(path):
        try:
            yield temporary
        finally:
            temporary.unlink(missing_ok=True)


def put_in_place(temporary: Path, path: Path) -> None:
    with explained(path):
        if path.exists():
            shutil.copymode(path, temporary)
        temporary.replace(path)


def keep_copy(path: Path) -> str:
    """Copy the file to NAME.saved-DATE beside it, and return the copy's name."""
    stem = f"{path.stem}.saved-{datetime.fromtimestamp(path.stat().st_mtime):%Y-%m-%d-%H%M%S}"
    copy, number = path.with_stem(stem), 1
    while copy.exists():
        number += 1
        copy = path.with_stem(f"{stem}-{number}")
    with explained(copy):
        shutil.copy2(path, copy)
    return copy.name


def sweep(folder: Path) -> None:
    """Delete the temporary files that killed runs have left."""
    for file in folder.glob(".planner-*.tmp"):
        with suppress(OSError):
            if _TEMPORARY.fullmatch(file.name) and _age(file) > STALE_TEMPORARY:
                file.unlink()


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Let one run at a time replace files in `folder`. That takes a moment, so others wait."""
    lock, waited_from = folder / ".planner.lock", time.monotonic()
    while True:
        try:
            os.close(os.open(lock, os.O_CREAT | os.O_EXCL))
            break
        except FileExistsError:
            with suppress(FileNotFoundError):
                # A network drive's clock may run ahead of ours, so the wait counts too.
                if max(_age(lock), time.monotonic() - waited_from) > STALE_LOCK:
                    lock.unlink()
                    waited_from = time.monotonic()
            time.sleep(0.05)
    try:
        yield
    finally:
        lock.unlink(missing_ok=True)


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn the system's refusal to write `path` into a PlannerError with a remedy."""
    try:
        yield
    except PermissionError as error:
        raise PlannerError(
            f"Cannot write {path}: it is open in Excel, or read-only. "
            "Close it, or choose another place."
        ) from error
    except OSError as error:
        raise PlannerError(
            f"Cannot write {path}: {error.strerror or error}. Choose another place."
        ) from error


def _age(file: Path) -> float:
    return time.time() - file.stat().st_mtime
