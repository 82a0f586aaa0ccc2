"""A folder of results. A hidden list of checksums tells our files from those a person changed."""

import hashlib
import json
from functools import partial
from pathlib import Path
from typing import NamedTuple

from planner.inputs.names import listing
from planner.sheets.csv_files import csv_bytes, file_names
from planner.sheets.replacement import Contents, Replacement

LIST = ".planner-files"


class _Written(NamedTuple):
    sheet: str
    checksum: str


def replacement(contents: Contents, folder: Path) -> Replacement:
    """The files to write and to remove, to save `contents` as CSV files in a folder.

    The files of other sheets stay, and a notice names them. Those of tables that a saved sheet no
    longer has are removed.
    """
    before = _read_list(folder)
    files, written = {}, {}
    for sheet in contents.sheets:
        for name, table in file_names([sheet]):
            files[name] = csv_bytes(table)
            written[name] = _Written(sheet.name, _checksum(files[name]))
    sheets = {sheet.name for sheet in contents.sheets}
    others = {n: one for n, one in before.items() if n not in files and (folder / n).is_file()}
    removed = [name for name, one in others.items() if one.sheet in sheets]
    left = {name: one for name, one in others.items() if one.sheet not in sheets}

    copied = {}
    for name in (*files, *removed):
        ours = {entries[name].checksum for entries in (before, written) if name in entries}
        if (file := folder / name).is_file() and _checksum(file.read_bytes()) not in ours:
            copied[file] = (
                f"Someone had changed {name}."
                if name in before
                else f"planner has no record of writing {name}."
            )
    files[LIST] = json.dumps(left | written, indent=1).encode()
    notices = [f"Still there from earlier runs: {listing(sorted(left))}."] if left else []
    writers = {folder / name: partial(Path.write_bytes, data=data) for name, data in files.items()}
    return Replacement(writers, copied, notices, [folder / name for name in removed])


def files_to_check(folder: Path) -> list[Path]:
    """The files that a save may have to replace."""
    ours = [folder / name for name in _read_list(folder)]
    return [*filter(Path.is_file, ours or folder.glob("*.csv")), folder / LIST]


def _read_list(folder: Path) -> dict[str, _Written]:
    """The folder's list of the files that we wrote. If it is missing or damaged, it is empty."""
    try:
        entries = json.loads((folder / LIST).read_bytes())
        return {name: _Written(*one) for name, one in entries.items() if Path(name).name == name}
    except (OSError, ValueError, TypeError, AttributeError):
        return {}


def _checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
