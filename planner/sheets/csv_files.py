"""Result sheets as CSV files that are safe to open in a spreadsheet."""

import codecs
import re
from collections.abc import Iterator, Sequence

import pandas as pd

from planner.sheets.sheet import Kind, Sheet, Table

_ROWS_AT_A_TIME = 50_000
_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"-\d+(\.\d+)?")


def harmless(text: str) -> str:
    """`text`, with an apostrophe in front if a spreadsheet would run it as a formula."""
    return "'" + text if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def file_names(sheets: Sequence[Sheet]) -> Iterator[tuple[str, Table]]:
    """A sheet's first table has the sheet's name; further tables add their own."""
    for sheet in sheets:
        stem = _snake(sheet.name)
        yield f"{stem}.csv", sheet.tables[0]
        for table in sheet.tables[1:]:
            yield f"{stem}_{_snake(table.name).removeprefix(stem + '_')}.csv", table


def csv_bytes(table: Table) -> bytes:
    """UTF-8 with a byte order mark, without which Excel assumes the system's code page."""
    parts = [codecs.BOM_UTF8]
    for start in range(0, len(table.data) or 1, _ROWS_AT_A_TIME):
        rows = table.data.iloc[start : start + _ROWS_AT_A_TIME]
        cells = pd.DataFrame({one.name: _cells(rows[one.name], one.kind) for one in table.columns})
        parts.append(cells.to_csv(index=False, header=not start, lineterminator="\r\n").encode())
    return b"".join(parts)


def _cells(cells: pd.Series, kind: Kind) -> pd.Series:
    cells = cells.reset_index(drop=True)
    if kind == "date":
        return pd.to_datetime(cells).dt.strftime("%Y-%m-%d")
    if pd.api.types.is_numeric_dtype(cells) and not pd.api.types.is_float_dtype(cells):
        return cells
    return cells.map({value: _text(value) for value in cells.dropna().unique().tolist()})


def _text(value: object) -> str:
    """A cell as CSV text. A negative zero is written as 0."""
    return f"{value:z.12g}" if isinstance(value, float) else harmless(str(value))


def _snake(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|\W+", "_", name).lower()
