"""Replacing files safely: whole or not at all, and not while another program has one open."""

import json
import os
import re
import shutil
import time
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

from planner.problems import PlannerError

STALE_TEMPORARY = 600
STALE_LOCK = 20
"""Seconds after which such a file is taken to be left over from a run that was killed."""
PENDING = ".planner-pending"
"""Lists the files of a save while they are put in place, so that a killed save can be finished."""
REPLACE_ATTEMPTS = 5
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
    """Raise PlannerError if another program has the file open.

    Windows locks an open file. A Mac does not, but Excel and LibreOffice leave a marker file.
    """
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
    temporary = _temporary_name(path)
    with explained(path):
        try:
            yield temporary
        finally:
            temporary.unlink(missing_ok=True)


def _temporary_name(path: Path) -> Path:
    return path.with_name(f".planner-{uuid.uuid4().hex[:8]}{path.suffix}.tmp")


def put_in_place(temporary: Path | None, path: Path) -> None:
    """Replace `path` by `temporary`, or delete it if that is None.

    A refusal is tried again, as virus scanners and sync programs hold a file for a moment.
    """
    with explained(path):
        if temporary and path.exists():
            shutil.copymode(path, temporary)
        for attempts_left in reversed(range(REPLACE_ATTEMPTS)):
            try:
                if temporary:
                    temporary.replace(path)
                else:
                    path.unlink(missing_ok=True)
                return
            except PermissionError:
                if not attempts_left:
                    raise
                time.sleep(0.1)


def put_all_in_place(drafts: Mapping[Path, Path | None]) -> None:
    """Replace several files of one folder, all or none. The caller has the folder `locked`.

    `drafts` has the temporary file that is to become each file, or None to delete the file. If
    the system refuses one, those before it are put back. If the process is killed, the next run
    completes the work: see `finish_interrupted_save`.
    """
    if len(drafts) == 1:  # one rename needs no safety net
        ((file, draft),) = drafts.items()
        put_in_place(draft, file)
        return
    pending = next(iter(drafts)).with_name(PENDING)
    before = {file: _version(file) for file in drafts}
    backups = {file: _temporary_name(file) if before[file] else None for file in drafts}
    try:
        for file, backup in backups.items():
            if backup:
                with explained(file):
                    shutil.copyfile(file, backup)
        try:
            _carry_out(drafts, pending)
        except BaseException:
            replaced = [
                file
                for file, draft in drafts.items()
                if not (draft.exists() if draft else file.exists())
            ]
            _carry_out({file: backups[file] for file in replaced}, pending)
            raise
    finally:
        for backup in backups.values():
            if backup and not pending.exists():  # or the next run needs it
                backup.unlink(missing_ok=True)


def _carry_out(drafts: Mapping[Path, Path | None], pending: Path) -> None:
    """Write down what is to be done in the file `pending`, do it, and delete that file."""
    steps = [(file.name, draft and draft.name, _version(file)) for file, draft in drafts.items()]
    with temporary_beside(pending) as temporary:
        temporary.write_text(json.dumps(steps), "ascii")
        put_in_place(temporary, pending)
    for file, draft in drafts.items():
        put_in_place(draft, file)
    put_in_place(None, pending)


def finish_interrupted_save(folder: Path) -> None:
    """Complete a save in `folder` that was killed between two files. Call it before reading there.

    A file that someone has changed since stays as it is: it may hold new decisions.
    """
    pending = folder / PENDING
    if not pending.is_file():
        return
    with explained(folder), locked(folder):
        for name, draft_name, version in _pending_steps(pending):
            file, draft = folder / name, folder / draft_name if draft_name else None
            if _version(file) == version and (draft is None or draft.exists()):
                put_in_place(draft, file)
        put_in_place(None, pending)


def _pending_steps(pending: Path) -> list[tuple[str, str | None, list[int]]]:
    """Empty if the list is gone or damaged. It can name only files in its own folder."""
    try:
        return [
            (name, draft, version)
            for name, draft, version in json.loads(pending.read_bytes())
            if Path(name).name == name and (draft is None or _TEMPORARY.fullmatch(draft))
        ]
    except (FileNotFoundError, ValueError, TypeError):
        return []


def _version(file: Path) -> list[int]:
    """The file's size and time of change; empty if there is no such file."""
    try:
        status = file.stat()
    except FileNotFoundError:
        return []
    return [status.st_size, status.st_mtime_ns]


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
    """Delete the temporary files that killed runs have left, unless a save still needs them."""
    if (folder / PENDING).exists():
        return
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
