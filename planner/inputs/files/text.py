"""CSV files, whatever their delimiter. Every cell stays text."""

import csv
import io
import re
from array import array
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, zip_longest

import numpy as np
import pandas as pd

from planner.inputs import limits
from planner.inputs.files.encoding import decode
from planner.inputs.files.survey import FAR_COLUMNS, stray_remark
from planner.inputs.headers import is_known_header
from planner.inputs.names import quoted
from planner.inputs.raw import Cells, RawSheet, cell_address
from planner.problems import PlannerError

_DELIMITERS = ",;\t|"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*(?:\n|$)', re.IGNORECASE)
_SAMPLE = 100_000


def read_text(data: bytes, name: str, code_page: str = "") -> RawSheet:
    """Read the bytes of a CSV file as a sheet called `name`, whose cells are all text.

    A blank `code_page` is found from the data. Rows are numbered as Excel shows them, so a first
    line such as `sep=;`, which tells Excel the delimiter, is not counted.
    """
    text, remarks = decode(data, name, code_page)
    if (declared := _DECLARED.match(text)) and declared[1] != '"':
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _find_delimiter(text[:_SAMPLE])
    text = text.rstrip("\n") + "\n"
    if delimiter * FAR_COLUMNS in text[:_SAMPLE]:
        text, strays = _without_padding(text, delimiter)
        remarks += [stray_remark(strays)] if strays else []
    height = text.count("\n")
    if height > limits.MAX_LINES + 1:
        raise PlannerError(
            f"{name} has {height:,} lines, and the limit is {limits.MAX_LINES:,}. "
            "Export fewer years or fewer items."
        )
    sheet = _read_regular(text, name, delimiter) or _read_any(text, name, delimiter, height)
    if sheet.height < height:
        remarks += _swallowed_lines(sheet, delimiter)
    return replace(sheet, remarks=tuple(remarks), delimiter=delimiter)


def _without_padding(text: str, delimiter: str) -> tuple[str, list[str]]:
    """Excel pads every line to reach one stray cell. Returns the text and the cells it loses."""
    lines, strays = [line.rstrip(delimiter) for line in text.split("\n")], []
    far = delimiter * FAR_COLUMNS
    width = max((line.count(delimiter) for line in lines if far not in line), default=0)
    for at, line in enumerate(lines):
        start = len(line[: max(line.rfind(far), 0)].rstrip(delimiter))
        if far in line and line.count(delimiter) > width + FAR_COLUMNS:
            lines[at] = line[:start]
            strays.append(cell_address(at + 1, line.count(delimiter) + 1))
    return "\n".join(lines), strays


def _find_delimiter(sample: str) -> str:
    """The one that gives headers that we know, or else the most rows of one width."""
    present = [delimiter for delimiter in _DELIMITERS if delimiter in sample] or [","]
    if len(present) == 1:
        return present[0]
    tables = {one: list(islice(_records(sample.split("\n"), one), 200)) for one in present}
    for row in range(min(30, *map(len, tables.values()))):
        known = {one: sum(map(is_known_header, rows[row][:50])) for one, rows in tables.items()}
        if max(known.values()) > 1:
            return max(known, key=known.__getitem__)

    def regularity(delimiter: str) -> tuple[int, int]:
        widths = Counter(len(row) for row in tables[delimiter] if len(row) > 1)
        return max(((count, width) for width, count in widths.items()), default=(0, 0))

    return max(present, key=regularity)


def _read_regular(text: str, name: str, delimiter: str) -> RawSheet | None:
    """The quick way, for a long file without quotes whose lines all have the same width."""
    width = text.count(delimiter, 0, text.index("\n")) + 1
    if len(text) < _SAMPLE or '"' in text or delimiter not in _DELIMITERS or width == 1:
        return None
    height = text.count("\n")
    if text.find("\n") >= _SAMPLE or text.count(delimiter) != (width - 1) * height:
        return None
    _check_size(name, height, width)
    sample = [line.split(delimiter) for line in text[:_SAMPLE].split("\n")[:-1]]
    varied = [len(set(cells)) > len(sample) / 4 for cells in zip_longest(*sample)]
    try:
        frame = pd.read_csv(
            io.BytesIO(text.encode(errors="replace")),
            sep=delimiter,
            header=None,
            dtype={at: object if is_varied else "category" for at, is_varied in enumerate(varied)},
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except ValueError:  # some line is wider
        return None
    return RawSheet(name, tuple(_cells(column) for _, column in frame.items()))


def _cells(column: pd.Series) -> Cells:
    """Categories save memory, but are slow for a column of many values, such as order numbers."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return Cells.encoded(column.cat.categories.tolist(), column.cat.codes.to_numpy())
    index, values = pd.factorize(column.to_numpy())
    return Cells.encoded(values.tolist(), index)


def _read_any(text: str, name: str, delimiter: str, height: int) -> RawSheet:
    widths = array("i")

    def rows() -> Iterator[list[str]]:
        widest = 0
        for row in _records(text.split("\n")[:-1], delimiter):
            widths.append(len(row))
            if len(row) > widest:
                widest = len(row)
                _check_size(name, height, widest)
            yield row

    sheet = RawSheet.from_rows(name, rows())
    return replace(sheet, widths=np.array(widths))


def _records(lines: list[str], delimiter: str) -> Iterator[list[str]]:
    """A quote that is never properly closed is an ordinary letter, and costs no other line."""
    start = 0
    while start < len(lines):
        rest = (lines[at] + "\n" for at in range(start, len(lines)))
        reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
        done = 0
        try:
            for row in reader:
                done = reader.line_num
                yield row
            return
        except csv.Error:
            line = lines[start + done]
            is_paired = line.count('"') % 2 == 0 and len(line) < csv.field_size_limit()
            loose = csv.reader([line], delimiter=delimiter, skipinitialspace=True)
            yield next(loose) if is_paired else line.split(delimiter)
            start += done + 1


def _swallowed_lines(sheet: RawSheet, delimiter: str) -> list[str]:
    """Warns of a quoted text that looks like rows of the table."""
    least = max(len(sheet.columns) - 1, 1)
    return [
        f"the quoted text {quoted(value)} runs over several lines, which are read as one cell; "
        "if they are rows, remove the stray quotes"
        for column in sheet.columns
        for value in column.values[1:]
        if "\n" in value and value.count(delimiter) >= least
    ][:10]


def _check_size(name: str, height: int, width: int) -> None:
    if height * width > limits.MAX_TEXT_CELLS or width > limits.MAX_COLUMNS:
        raise PlannerError(
            f"{name} has {height:,} lines of up to {width:,} fields, and the limit is "
            f"{limits.MAX_COLUMNS:,} a line and {limits.MAX_TEXT_CELLS:,} in all. "
            "Export fewer columns."
        )
