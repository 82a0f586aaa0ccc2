"""The one guard that all results are saved through, by commands and by `Report.save` alike.

Whatever is at the destination is refused, kept or named. The new files are written beside the old
ones first. They take their place only if the destination has not changed in the meantime; if it
has, say by a review that ran at the same time, the save starts again from what is there now.
"""

import os
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path

from planner.inputs.sheets import is_input_sheet
from planner.problems import PlannerError
from planner.sheets import saved_folder, saved_workbook
from planner.sheets.files import (
    check_file,
    check_not_open,
    explained,
    finish_interrupted_save,
    keep_copy,
    locked,
    put_all_in_place,
    sweep,
    temporary_beside,
)
from planner.sheets.replacement import Contents, Replacement
from planner.sheets.sheet import Sheet

ATTEMPTS = 4
_OTHER_FORMATS = (".xlsm", ".xls", ".xlsb", ".ods")


def save_sheets(
    sheets: Sequence[Sheet],
    path: str | os.PathLike[str],
    inputs: Collection[Path] = (),
    carry_over: Callable[[Sequence[Sheet], Path], Contents] | None = None,
) -> list[str]:
    """Write a workbook if `path` ends in .xlsx, else a folder of CSV files.

    `inputs` are the files and folders that the results were made from. `carry_over` says what to
    save, given results that are at `path` already. Returns what the user should be told.
    """
    path = Path(path)
    check_destination(path, inputs)
    folder, kind = (path.parent, saved_workbook) if is_workbook(path) else (path, saved_folder)
    with explained(path):
        for _ in range(ATTEMPTS):
            before = _stamp(path)
            contents = carry_over(sheets, path) if carry_over and before else Contents(sheets)
            replacement = kind.replacement(contents, path)
            _check_is_no_input([*replacement.writers, *replacement.removed], inputs)
            folder.mkdir(exist_ok=True)
            sweep(folder)
            with ExitStack() as stack:
                drafts = {}
                for file, write in replacement.writers.items():
                    drafts[file] = stack.enter_context(temporary_beside(file))
                    write(drafts[file])
                with locked(folder):
                    if _stamp(path) == before:
                        return _replace(replacement, drafts)
    raise PlannerError(
        f"{path} keeps changing, so nothing was saved. Let the other run or program finish, "
        "or choose another place."
    )


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"


def check_destination(path: Path, inputs: Collection[Path] = ()) -> None:
    """Raise PlannerError if results cannot go to `path`. Commands ask before they compute."""
    with explained(path):
        _check_is_no_input([path], inputs)
        if is_workbook(path):
            check_file(path)
            saved_workbook.check_holds_no_input(path)
        elif path.is_dir():
            finish_interrupted_save(path)
            for file in saved_folder.files_to_check(path):
                check_file(file)
        elif path.suffix.lower() in _OTHER_FORMATS:
            raise PlannerError(
                f"Results cannot be written as {path.suffix}. End the name in .xlsx."
            )
        elif path.exists():
            raise PlannerError(
                f"{path} is a file. Results go to a name that ends in .xlsx, or to a folder."
            )
        else:
            check_file(path)


def _check_is_no_input(paths: Iterable[Path], inputs: Collection[Path]) -> None:
    def is_input(path: Path) -> bool:
        return path.exists() and any(one.exists() and path.samefile(one) for one in inputs)

    for path in paths:
        is_table = is_workbook(path) and is_input_sheet(path.stem) and is_input(path.parent)
        if is_table or is_input(path):
            raise PlannerError(
                f"{path} is input, which is never changed. Choose another place for the results."
            )


def _stamp(path: Path) -> set[tuple[object, ...]]:
    """Something that changes when anyone saves at `path`. It is empty if nothing is there."""
    stamp: set[tuple[object, ...]] = set()
    for file in path.glob("*.csv") if path.is_dir() else [path]:
        if file.exists():
            status = file.stat()
            stamp.add((file.name, status.st_ino, status.st_size, status.st_mtime_ns))
    return stamp


def _replace(replacement: Replacement, drafts: dict[Path, Path]) -> list[str]:
    """Nothing is replaced until every file is found free, and every copy is made."""
    for file in (*drafts, *replacement.removed):
        check_not_open(file)
    notices = [
        f"{why} It is kept as {keep_copy(file)}." for file, why in replacement.copied.items()
    ]
    put_all_in_place({**drafts, **dict.fromkeys(replacement.removed)})
    return [*notices, *replacement.notices]
