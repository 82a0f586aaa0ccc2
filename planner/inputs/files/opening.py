"""Opens a file or a folder, and lists its sheets without reading them yet."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from planner.inputs import limits
from planner.inputs.files.text import read_text
from planner.inputs.raw import RawSheet
from planner.problems import PlannerError

SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_WORKBOOK_STARTS = (b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0")
_OTHER_KINDS = {
    rb"%PDF-": "a PDF file",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a": "a compressed archive",
    rb"<(?:\?xml|!doctype|html|table|meta|head|body|style)|MIME-Version:": "a web page or XML",
    rb'[\[\s]*\{\s*"': "a JSON file",
}


@dataclass(frozen=True)
class SheetSource:
    """A sheet that can be read. `read` takes the code page for text that is not Unicode.

    `name` is the sheet's name, or the file's without its ending. `label` is for messages.
    """

    name: str
    label: str
    read: Callable[[str], RawSheet]
    is_file: bool = False


def open_path(path: Path) -> list[SheetSource]:
    """The sheets of a workbook, the files of a folder, or the one sheet of a CSV file."""
    try:
        if not path.is_dir():
            return _open_file(path)
        files = sorted(file for file in path.iterdir() if _may_hold_a_sheet(file))
    except FileNotFoundError:
        raise PlannerError(f"{path} does not exist. Check the name.") from None
    except (OSError, ValueError) as fault:
        raise _unreadable(path, fault) from None
    return [SheetSource(file.stem, file.name, partial(_only_sheet, file), True) for file in files]


def _may_hold_a_sheet(file: Path) -> bool:
    is_hidden = file.name.startswith((".", "~$"))
    return file.suffix.lower() in SUFFIXES and not is_hidden and not file.is_dir()


def _open_file(path: Path) -> list[SheetSource]:
    if (size := path.stat().st_size) > limits.MAX_BYTES:
        raise PlannerError(
            f"{path.name} holds {size / 2**20:,.0f} MB, and the limit is "
            f"{limits.MAX_BYTES / 2**20:,.0f} MB. Export fewer columns or fewer years."
        )
    data = path.read_bytes()
    if data.startswith(_WORKBOOK_STARTS):
        from planner.inputs.files.workbook import Workbook

        book = Workbook(data, path.name)
        return [SheetSource(n, n, lambda _, n=n: book.read(n)) for n in book.sheet_names]  # type: ignore[misc]
    if not data and path.suffix.lower() in SUFFIXES[4:]:
        raise PlannerError(f"{path.name} is empty. Copy or save it again.")
    start = data[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    for pattern, kind in _OTHER_KINDS.items():
        if re.match(pattern, start, re.IGNORECASE):
            raise PlannerError(f"{path.name} is really {kind}. Save its table as .xlsx or CSV.")
    return [SheetSource(path.stem, path.name, partial(read_text, data, path.name), True)]


def _only_sheet(file: Path, code_page: str) -> RawSheet:
    """A folder's file may be a workbook: its sheet with the file's name, or its only filled one."""
    sources = open_path(file)
    named = [offer for offer in sources if offer.name.casefold() == file.stem.casefold()]
    sheets = [offer.read(code_page) for offer in named or sources]
    if len(filled := [sheet for sheet in sheets if sheet.height]) > 1:
        raise PlannerError(f"{file.name} has several sheets. Name the one to read {file.stem}.")
    return replace(filled[0], name=file.name) if filled else RawSheet(file.name, ())


def _unreadable(path: Path, fault: Exception) -> PlannerError:
    reason = getattr(fault, "strerror", None) or fault
    return PlannerError(
        f"{path} cannot be read ({reason}). Close the program that has it open, or use a copy."
    )
