"""Reading our own sheets back from a results workbook, so that a later save can keep them.

The cells hold only a sheet's data. Its outline (titles, columns and charts) is stored among the
workbook's custom properties, which stay when Excel or LibreOffice saves the file.
"""

import base64
import json
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import pandas as pd

from planner.inputs.raw import CellError, RawSheet
from planner.inputs.read import read_sheets
from planner.sheets.sheet import Chart, Column, Sheet, Table

_PROPERTY = "planner outline "
_LONGEST_PROPERTY = 255


def outline_properties(sheets: Sequence[Sheet]) -> dict[str, str]:
    """The custom properties that describe `sheets`."""
    outlines = [
        _fields(sheet, Sheet)
        | {"tables": list(map(_outline, sheet.tables)), "charts": list(map(asdict, sheet.charts))}
        for sheet in sheets
    ]
    text = base64.b64encode(zlib.compress(json.dumps(outlines).encode())).decode()
    starts = range(0, len(text), _LONGEST_PROPERTY)
    return {f"{_PROPERTY}{n:04}": text[at : at + _LONGEST_PROPERTY] for n, at in enumerate(starts)}


def read_outlines(path: Path) -> dict[str, Sheet]:
    """The sheets that we wrote to `path`, without their data. Empty if none is described."""
    try:
        with zipfile.ZipFile(path) as archive:
            root = ElementTree.fromstring(archive.read("docProps/custom.xml"))
        parts = sorted((one.get("name", ""), "".join(one.itertext())) for one in root)
        text = "".join(part for name, part in parts if name.startswith(_PROPERTY))
        sheets = map(_sheet, json.loads(zlib.decompress(base64.b64decode(text))))
        return {sheet.name: sheet for sheet in sheets}
    except (
        zipfile.BadZipFile,
        ElementTree.ParseError,
        zlib.error,
        KeyError,
        TypeError,
        ValueError,
    ):
        return {}


def read_back(path: Path, outlines: Sequence[Sheet]) -> list[Sheet]:
    """The sheets with their data, less those whose tables are no longer as we wrote them."""
    names = {sheet.name for sheet in outlines}
    cells = read_sheets(path, names.__contains__) if names else {}
    sheets = (_filled(sheet, cells[sheet.name]) for sheet in outlines if sheet.name in cells)
    return [sheet for sheet in sheets if sheet]


def _fields(one: object, kind: type) -> dict[str, Any]:
    return {field.name: getattr(one, field.name) for field in fields(kind)}


def _outline(table: Table) -> dict[str, Any]:
    columns = list(map(asdict, table.columns))
    return _fields(table, Table) | {"columns": columns, "data": len(table.data)}


def _sheet(outline: dict[str, Any]) -> Sheet:
    for table in outline["tables"]:
        table["columns"] = tuple(Column(**column) for column in table["columns"])
        table["data"] = pd.DataFrame(index=range(table["data"]))
    outline["tables"] = tuple(Table(**table) for table in outline["tables"])
    outline["charts"] = tuple(Chart(**chart) for chart in outline["charts"])
    return Sheet(**outline)


def _filled(sheet: Sheet, raw: RawSheet) -> Sheet | None:
    """The sheet with its tables' data read from `raw`, or None if a table was changed.

    Each table is found by its headers, as rows or columns may have been inserted.
    """
    tables, start = [], 0
    for table in sheet.tables:
        names = [column.name for column in table.columns]
        rows = range(start, raw.height - len(table.data))
        header = next((row for row in rows if set(names) <= set(raw.row(row))), None)
        if header is None:
            return None
        start, headers, data = header + 1 + len(table.data), raw.row(header), {}
        for name in names:
            cells = raw.columns[headers.index(name)]
            values = [str(one) if isinstance(one, CellError) else one for one in cells.values]
            data[name] = cells.spread(values)[header + 1 : start]
        frame = pd.DataFrame(data).infer_objects()
        if frame.isna().all(axis=1).any():  # rows were inserted into the table, or deleted
            return None
        tables.append(replace(table, data=frame))
    return replace(sheet, tables=tuple(tables))
