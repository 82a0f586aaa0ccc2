"""Surveys a sheet of an .xlsx or .xlsm file. Most of its XML is only searched, not parsed."""

import io
import posixpath
import re
from collections.abc import Iterator
from itertools import pairwise
from xml.etree import ElementTree
from zipfile import ZipFile

from planner.inputs import limits
from planner.inputs.files.survey import FAR_COLUMNS, FAR_ROWS, Survey, related_parts
from planner.inputs.raw import NO_SAVED_VALUE, CellError

_BLOCK = 1 << 22
_SMALL_SHEET, _MOST_STRAYS = 500_000, 100
_TRUE = ("1", "true")
_DIMENSION = re.compile(rb'dimension ref="[A-Z]+\d+:([A-Z]+)(\d+)"')
_ROW_OR_CELL = re.compile(
    rb"<(?:\w+:)?(?:row\b([^>]*)>|c\b([^>]*?)(?:/>|>(.*?)</(?:\w+:)?c>))", re.DOTALL
)
_ROW = re.compile(rb"<(?:\w+:)?row\b([^>]*)>")
_ADDRESS = re.compile(rb"""\br=["']([A-Z]*)(\d+)""")
_TYPE = re.compile(rb"""\bt=["'](\w+)""")
_VALUE = re.compile(rb"<(?:\w+:)?v(?: [^>/]*)?>([^<]*)")
_FORMULA = re.compile(rb"<(?:\w+:)?f\b")
_UNFINISHED_FORMULA = re.compile(rb"f(?:(?<=</f)>|(?<=<f)[^>]*/>)(?!<v>[^<])")


def survey(archive: ZipFile, part: str, sheet: str) -> Survey:
    book = ElementTree.fromstring(archive.read(part))
    flags = {key for node in book.iter() for key, value in node.items() if value in _TRUE}
    node = next(one for one in book.iterfind(".//{*}sheet") if one.get("name") == sheet)
    reference = next(value for key, value in node.items() if key.endswith("}id"))
    found = Survey("date1904" in flags)
    scan = _Scan(found, "fullCalcOnLoad" in flags)
    cells = related_parts(archive, part)[reference]
    for block in _blocks(archive, cells):
        scan.feed(block)
    found.broken |= dict.fromkeys(scan.zeros, NO_SAVED_VALUE)
    if found.height * found.width > max(archive.getinfo(cells).file_size, _SMALL_SHEET):
        _trim(archive, cells, found)  # it has fewer bytes than cells, so nearly all are empty
    return found


def _trim(archive: ZipFile, part: str, found: Survey) -> None:
    """Takes the stray cells out, as memory is reserved for every cell up to the farthest one."""
    xml, cells = archive.read(part), {}
    for match in _ROW_OR_CELL.finditer(xml):
        if match[3] and (address := _ADDRESS.search(match[2])):
            cells[int(address[2]), _column_number(address[1])] = match.span()
    height = _end_of_block({row for row, _ in cells}, FAR_ROWS)
    width = _end_of_block({column for _, column in cells}, FAR_COLUMNS)
    strays = [(row, column) for row, column in cells if row > height or column > width]
    if not 0 < len(strays) <= min(_MOST_STRAYS, len(cells) / 2):
        return
    height = max(row for row, column in cells if row <= height and column <= width)
    edges = [0, *(edge for place in strays for edge in cells[place]), len(xml)]
    kept = b"".join(xml[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True))
    with ZipFile(buffer := io.BytesIO(), "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            is_other_sheet = name != part and posixpath.dirname(name) == posixpath.dirname(part)
            copy.writestr(
                name, kept if name == part else b"" if is_other_sheet else archive.read(name)
            )
    found.height, found.width, found.strays, found.trimmed = (
        height,
        width,
        strays,
        buffer.getvalue(),
    )
    found.broken = {place: error for place, error in found.broken.items() if place not in strays}


def _end_of_block(numbers: set[int], gap: int) -> int:
    ordered = sorted(numbers) or [0]
    return next((one for one, after in pairwise(ordered) if after - one > gap), ordered[-1])


class _Scan:
    """Libraries that write formulas store 0 for all of them, and ask Excel to calculate."""

    def __init__(self, found: Survey, is_uncalculated: bool) -> None:
        self.found, self.is_uncalculated = found, is_uncalculated
        self.zeros: list[tuple[int, int]] = []
        self.row = 0
        self.knows_size: bool | None = None

    def feed(self, block: bytes) -> None:
        if self.knows_size is None:
            size = _DIMENSION.search(block, 0, 5000)
            height, width = (int(size[2]), _column_number(size[1])) if size else (0, 0)
            self.knows_size = 0 < height * width <= limits.MAX_SHEET_CELLS
            if self.knows_size:
                self.found.reach(height, width)
        last = _ROW.match(block, max(block.rfind(b"<row"), 0))
        address = _ADDRESS.search(last[1]) if last else None
        if self.knows_size and address and not self._may_be_broken(block):
            self.row = int(address[2])
        else:
            self._read(block)

    def _may_be_broken(self, block: bytes) -> bool:
        """One letter is found ten times as fast as three, and most blocks have no e or f."""
        if b"e" in block and (b'"e"' in block or b"'e'" in block):
            return True
        if b"f" not in block or b"<f" not in block:
            return False
        return self.is_uncalculated or bool(_UNFINISHED_FORMULA.search(block))

    def _read(self, block: bytes) -> None:
        column = 0
        for match in _ROW_OR_CELL.finditer(block):
            row_attributes, attributes, content = match.groups()
            if attributes is None:
                address = _ADDRESS.search(row_attributes)
                self.row, column = int(address[2]) if address else self.row + 1, 0
                continue
            address = _ADDRESS.search(attributes)
            column = _column_number(address[1]) if address else column + 1
            if content:
                row = int(address[2]) if address else self.row
                self.found.reach(row, column)
                if b"f" in content or b"e" in attributes:
                    self._inspect((row, column), attributes, content)

    def _inspect(self, place: tuple[int, int], attributes: bytes, content: bytes) -> None:
        typed, stored = _TYPE.search(attributes), _VALUE.search(content)
        kind, value = typed[1] if typed else b"n", stored[1].strip() if stored else b""
        if kind == b"e":
            self.found.broken[place] = CellError(value.decode(errors="replace") or "#ERROR!")
        elif _FORMULA.search(content) and kind != b"inlineStr":
            if not value and kind != b"str":
                self.found.broken[place] = NO_SAVED_VALUE
            elif value == b"0" and kind == b"n" and self.is_uncalculated:
                self.zeros.append(place)
            else:
                self.is_uncalculated, self.zeros = False, []


def _blocks(archive: ZipFile, part: str) -> Iterator[bytes]:
    """The part's bytes, cut between rows."""
    rest = b""
    with archive.open(part) as stream:
        while block := stream.read(_BLOCK):
            whole, end, tail = block.rpartition(b"row>")
            if end:
                yield rest + whole + end
            rest = tail if end else rest + block
    yield rest


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number
