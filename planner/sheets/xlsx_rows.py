"""The rows of long tables, added to a workbook as XML: several times faster than cell by cell.

XlsxWriter has written everything else, and each such table with one row, which shows the styles.
"""

import re
import zipfile
from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import IO, Any
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd
from xlsxwriter.utility import xl_col_to_name

from planner.sheets.layout import LINE_HEIGHT, PlacedTable, is_text
from planner.sheets.sheet import Column

_BLOCK = 20_000
_LONGEST_TEXT = 32_767
_DAY_ZERO = datetime(1899, 12, 30)
_ESCAPED = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")


def add_rows(source: IO[bytes], target: IO[bytes], tables: Mapping[int, PlacedTable]) -> None:
    """Copy a workbook, completing the last table of some sheets, by their numbers from 1."""
    parts = {f"xl/worksheets/sheet{number}.xml": place for number, place in tables.items()}
    with (
        zipfile.ZipFile(source) as old,
        zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            if name.startswith("xl/worksheets/sheet"):
                xml = _with_automatic_heights(old.read(name).decode())
                with new.open(name, "w") as part:
                    for text in _completed(xml, parts[name]) if name in parts else [xml]:
                        part.write(text.encode())
            elif name.startswith("xl/tables/"):
                xml = old.read(name).decode()
                places = [p for p in tables.values() if f'displayName="{p.table.name}"' in xml]
                new.writestr(name, _lengthened(xml, *places) if places else xml)
            else:
                new.writestr(name, old.read(name))


def _with_automatic_heights(xml: str) -> str:
    """Rows keep their heights, but Excel may fit them again, as when someone types a comment.

    With no height at all, LibreOffice prints wrapped text over the next row.
    """
    return xml.replace(' customHeight="1"', "")


def _lengthened(xml: str, place: PlacedTable) -> str:
    """`xml`, with the ranges of the sheet, the table and its filter ending at the last row."""
    ranges = r'(<(?:dimension|table|autoFilter) [^>]*?\bref="\w+:[A-Z]+)\d+'
    return re.sub(ranges, rf"\g<1>{place.last_row + 1}", xml)


def _completed(xml: str, place: PlacedTable) -> Iterator[str]:
    head, end, tail = xml.partition("</sheetData>")
    first = place.header_row + 2  # as Excel counts
    styles = dict(re.findall(rf'<c r="([A-Z]+){first}" s="(\d+)"', head))
    yield _lengthened(head, place)
    table = place.table
    heights = [f' ht="{height}"' if height > LINE_HEIGHT else "" for height in place.row_heights()]
    for start in range(1, len(table.data), _BLOCK):
        block = table.data.iloc[start : start + _BLOCK]
        rows = np.array([str(first + at) for at in range(start, start + len(block))], object)
        pieces = np.full((len(block), len(table.columns) + 2, 3), "", object)
        pieces[:, 0, 0], pieces[:, 0, 1], pieces[:, -1, 0] = '<row r="', rows, "</row>"
        pieces[:, 0, 2] = [f'"{height}>' for height in heights[start : start + _BLOCK]]
        for index, column in enumerate(table.columns):
            letter, cells = xl_col_to_name(index), pieces[:, index + 1]
            cells[:, 2], is_written = _ends(block[column.name], column, styles[letter])
            cells[is_written, 0], cells[is_written, 1] = f'<c r="{letter}', rows[is_written]
        yield "".join(pieces.ravel().tolist())
    yield end + tail


def _ends(cells: pd.Series, column: Column, style: str) -> tuple[np.ndarray, np.ndarray]:
    """The `_end` of each cell, and whether it has one."""
    if cells.dtype == object:  # 1, 1.0 and True would be one value to pandas
        codes, values = np.arange(len(cells)), cells.tolist()
    else:
        codes, distinct = pd.factorize(cells)
        values = distinct.tolist()
    if cells.dtype == float and column.kind not in ("text", "date") and np.isfinite(values).all():
        ends = [f'" s="{style}"><v>{value:.16G}</v></c>' for value in values]  # most cells
    else:
        ends = [_end(value, column, style) for value in values]
    ends.append(_end(None, column, style))
    known = np.array(ends, object)
    return known[codes], known.astype(bool)[codes]


def _end(value: Any, column: Column, style: str) -> str:
    """A cell's XML after its address, or nothing if the cell can be left out."""
    if pd.isna(value) or value == "":
        return f'" s="{style}"/>' if column.editable else ""
    if is_text(value, column.kind):
        text = _ESCAPED.sub(lambda match: f"_x{ord(match[0]):04X}_", str(value)[:_LONGEST_TEXT])
        space = ' xml:space="preserve"' if text != text.strip() else ""
        return f'" s="{style}" t="inlineStr"><is><t{space}>{escape(text)}</t></is></c>'
    if column.kind == "date":
        value = (pd.Timestamp(value) - _DAY_ZERO) / pd.Timedelta(days=1)
    return f'" s="{style}"><v>{value:.16G}</v></c>'
