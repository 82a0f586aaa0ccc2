"""Surveys a sheet of an .xlsb file. The records are those of Microsoft's [MS-XLSB]."""

from collections.abc import Iterator
from zipfile import ZipFile

from planner.inputs.files.survey import Survey, related_parts

_ROW, _CELL_ERROR, _FORMULA_ERROR, _BOOK_PROPERTIES, _SHEET = 0, 3, 11, 153, 156
_FILLED_CELLS = range(2, 12)


def survey(archive: ZipFile, part: str, sheet: str) -> Survey:
    found, references = Survey(), {}
    for kind, body in _records(archive.read(part)):
        if kind == _BOOK_PROPERTIES:
            found.date1904 = bool(body[0] & 1)
        elif kind == _SHEET:
            reference, end = _text(body, 8)
            references[_text(body, end)[0]] = reference
    row = 0
    for kind, body in _records(archive.read(related_parts(archive, part)[references[sheet]])):
        if kind == _ROW:
            row = _number(body) + 1
        elif kind in _FILLED_CELLS:
            found.reach(row, _number(body) + 1)
            if kind in (_CELL_ERROR, _FORMULA_ERROR):
                found.add_error(row, _number(body) + 1, body[8])
    return found


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, at = _varying(data, at)
        size, at = _varying(data, at)
        yield kind, data[at : at + size]
        at += size


def _varying(data: bytes, at: int) -> tuple[int, int]:
    """A number with seven bits a byte, and the position after it."""
    number = shift = 0
    while data[at] & 0x80 and shift < 21:
        number |= (data[at] & 0x7F) << shift
        at, shift = at + 1, shift + 7
    return number | data[at] << shift, at + 1


def _number(body: bytes, at: int = 0) -> int:
    return int.from_bytes(body[at : at + 4], "little", signed=True)


def _text(body: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * max(_number(body, at), 0)
    return body[at + 4 : end].decode("utf-16-le", "replace"), end
