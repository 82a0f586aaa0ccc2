"""Saving results: all or nothing, and never over something that a person typed."""

import os
import re
import shutil
import uuid
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from planner.problems import PlannerError
from planner.sheets import layout
from planner.sheets.csv_files import file_names, write_csv
from planner.sheets.sheet import Sheet


def save_sheets(sheets: Sequence[Sheet], path: str | os.PathLike[str]) -> list[str]:
    """Write a workbook if `path` ends in .xlsx, else a folder of CSV files.

    A review that is there already stays. Returns what the user should be told about it.
    """
    path = Path(path)
    check_writable(path)
    if path.exists():
        from planner.workflows.review.files import carry_over

        sheets = carry_over(sheets, path)
    if not is_workbook(path):
        with _explained(path), ExitStack() as files:
            path.mkdir(exist_ok=True)
            for name, table in file_names(sheets):
                write_csv(table, files.enter_context(atomic_write(path / name)))
        return []

    from planner.sheets.xlsx import write_workbook

    parts = [_fitted(sheet) for sheet in sheets]
    notices = [
        f"{first.name} is too long for a sheet, and goes on in {', '.join(s.name for s in rest)}."
        for first, *rest in parts
        if rest
    ]
    with atomic_write(path) as temporary:
        write_workbook([sheet for part in parts for sheet in part], temporary)
        if path.exists() and not _as_we_wrote_it(path):
            notices.append(f"{path.name} had been saved by someone; it is kept as {_copy(path)}.")
    return notices


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise PlannerError now, if results could not be saved there after a long computation."""
    path = Path(path)
    with _explained(path):
        if is_workbook(path):
            check_file(path)
        elif path.exists() and not path.is_dir():
            raise PlannerError(
                f"{path} is a file. Results go to a name that ends in .xlsx, or to a folder."
            )
        elif path.is_dir():
            for file in (*path.glob("*.csv"), path / "summary.csv"):
                check_file(file)
        else:
            check_file(path)


def check_file(path: Path) -> None:
    """Raise PlannerError unless this one file can be created or replaced. Makes its folder."""
    if path.is_dir():
        raise PlannerError(f"{path} is a folder. Choose another name for the results.")
    with _explained(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists():
            for owner in (f"~${path.name}", f".~lock.{path.name}#"):  # a Mac locks no file
                if path.with_name(owner).exists():
                    raise PlannerError(
                        f"{path} is open in Excel or another program. Close it and run again. "
                        f"If it is not open, delete the hidden file {owner} beside it."
                    )
            path.open("r+b").close()
        probe = _temporary(path)
        probe.touch()
        probe.unlink()


@contextmanager
def atomic_write(path: Path) -> Iterator[Path]:
    """A temporary path, which takes the place of `path` if the block succeeds."""
    temporary = _temporary(path)
    with _explained(path):
        try:
            yield temporary
            if path.exists():
                shutil.copymode(path, temporary)
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)


def _temporary(path: Path) -> Path:
    return path.with_name(f".planner-{uuid.uuid4().hex[:8]}{path.suffix}.tmp")


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError as error:
        raise PlannerError(
            f"Cannot write {path}: it is open in Excel, or read-only. "
            "Close it, or choose another place with --out."
        ) from error
    except OSError as error:
        raise PlannerError(
            f"Cannot write {path}: {error.strerror or error}. Choose another place with --out."
        ) from error


def _as_we_wrote_it(path: Path) -> bool:
    """Whether no other program has saved the workbook: each leaves its name or a later time."""
    from planner.sheets.xlsx import AUTHOR

    try:
        with zipfile.ZipFile(path) as archive:
            core, app = archive.read("docProps/core.xml"), archive.read("docProps/app.xml")
    except (zipfile.BadZipFile, KeyError):
        return path.stat().st_size == 0
    times = set(re.findall(rb">(\d{4}-\d\d-\d\dT[^<]*)<", core))
    return len(times) == 1 and f">{AUTHOR}<".encode() in core and b">12.0000<" in app


def _copy(path: Path) -> str:
    stem = f"{path.stem}.saved-{datetime.fromtimestamp(path.stat().st_mtime):%Y-%m-%d-%H%M%S}"
    copy, number = path.with_stem(stem), 1
    while copy.exists():
        number += 1
        copy = path.with_stem(f"{stem}-{number}")
    shutil.copy2(path, copy)
    return copy.name


def _fitted(sheet: Sheet) -> list[Sheet]:
    """The sheet, continued on further ones if it has more rows than Excel allows."""
    last = [*layout.place_tables(sheet).values()][-1]
    if last.last_row < layout.SHEET_ROWS:
        return [sheet]
    if len(sheet.tables) > 1 or any(column.editable for column in last.table.columns):
        raise PlannerError(
            f"{sheet.name} has more rows than a sheet holds. "
            "Write CSV files instead, with --out and the name of a folder."
        )
    table, room = last.table, layout.SHEET_ROWS - last.header_row - 1
    parts = []
    for number, first in enumerate(range(0, len(table.data), room), start=1):
        suffix = str(number) if first else ""
        part = replace(table, name=table.name + suffix, data=table.data.iloc[first : first + room])
        name = f"{sheet.name} {suffix}".strip()
        parts.append(
            replace(sheet, name=name, tables=(part,), charts=() if first else sheet.charts)
        )
    return parts
