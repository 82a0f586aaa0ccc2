"""Surveys a sheet of an .xls file. The records are those of Microsoft's [MS-XLS]."""

import struct
from collections.abc import Iterator

from planner.inputs.files.survey import Survey

_FORMULA, _END, _DATE_MODE, _PASSWORD, _SHEET, _TRUTH_OR_ERROR = 6, 0xA, 0x22, 0x2F, 0x85, 0x205
_BEGIN = 0x809


def book_stream(data: bytes) -> bytes | None:
    """The workbook within a compound file, or None if it holds another kind of document."""
    from pyopenvba.cfb import CFB

    container = CFB.from_bytes(data)
    streams = {name.lower(): name for name in container.list_streams_at()}
    name = streams.get("workbook") or streams.get("book")
    return container.get_stream_at((), name) if name else None


def is_encrypted(stream: bytes) -> bool:
    return any(kind == _PASSWORD for kind, _ in _records(stream, 0))


def survey(stream: bytes, position: int) -> Survey:
    """`position` counts the workbook's sheets from 0."""
    found, starts = Survey(), []
    for kind, body in _records(stream, 0):
        if kind == _DATE_MODE:
            found.date1904 = body[0] == 1
        elif kind == _SHEET:
            starts.append(int.from_bytes(body[:4], "little"))
    for kind, body in _records(stream, starts[position]):
        is_constant = kind == _TRUTH_OR_ERROR and body[7] == 1
        if is_constant or (kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff"):
            row, column = struct.unpack_from("<HH", body)
            found.add_error(row + 1, column + 1, body[6 if is_constant else 8])
    return found


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The records of the part that begins at `at`, without those of the charts on it."""
    depth = 0
    while True:
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size
