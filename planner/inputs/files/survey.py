"""What python-calamine does not tell of a workbook.

It reads an error cell, and a formula that was never calculated, as a blank. It also reserves
memory for every cell up to the farthest one. So each format has a module that looks first.
"""

import posixpath
from dataclasses import dataclass, field
from xml.etree import ElementTree
from zipfile import ZipFile

from planner.inputs.names import listing
from planner.inputs.raw import CellError

FAR_COLUMNS, FAR_ROWS = 256, 10_000
"""A cell beyond this many empty columns or rows is a stray."""
ERROR_CODES = {
    0x00: "#NULL!",
    0x07: "#DIV/0!",
    0x0F: "#VALUE!",
    0x17: "#REF!",
    0x1D: "#NAME?",
    0x24: "#NUM!",
    0x2A: "#N/A",
}
"""As .xls and .xlsb store them."""


@dataclass
class Survey:
    """One sheet. Rows and columns count from 1. No value lies beyond `height` and `width`."""

    date1904: bool = False
    height: int = 0
    width: int = 0
    broken: dict[tuple[int, int], CellError] = field(default_factory=dict)
    strays: list[tuple[int, int]] = field(default_factory=list)
    """A few cells far from all others. `trimmed` is a copy of the workbook without them."""
    trimmed: bytes = b""

    def reach(self, row: int, column: int) -> None:
        self.height, self.width = max(self.height, row), max(self.width, column)

    def add_error(self, row: int, column: int, code: int) -> None:
        self.broken[row, column] = CellError(ERROR_CODES.get(code, "#ERROR!"))


def stray_remark(cells: list[str]) -> str:
    return f"not read, as it is far from the table: what stands in {listing(cells)}; clear it"


def related_parts(archive: ZipFile, part: str) -> dict[str, str]:
    """The names of the parts that a part of an Office file refers to, by the reference's id."""
    folder, name = posixpath.split(part)
    members = {member.lower().replace("\\", "/"): member for member in archive.namelist()}
    references = archive.read(members[posixpath.join(folder, "_rels", f"{name}.rels").lower()])
    targets = {
        one.attrib["Id"]: posixpath.normpath(posixpath.join("/", folder, one.attrib["Target"]))
        for one in ElementTree.fromstring(references)
    }
    return {key: members.get(path[1:].lower(), path) for key, path in targets.items()}
