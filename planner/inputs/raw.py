"""A sheet's cells before any interpretation. Files, DataFrames and live Excel all produce this."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, compress, islice, zip_longest
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Indices = NDArray[np.integer]
Mask = NDArray[np.bool_]

_BLOCK_CELLS = 400_000


@dataclass(frozen=True, slots=True)
class CellError:
    """A cell that holds an error, such as #N/A."""

    text: str

    def __str__(self) -> str:
        return self.text


NO_SAVED_VALUE = CellError("a formula with no saved value")


@dataclass(frozen=True, eq=False)
class Cells:
    """A column, stored so that each distinct value is looked at once.

    Row i holds `values[index[i]]`. `values[0]` is None, and stands for every blank cell. A truth
    value is stored as the text TRUE or FALSE.
    """

    values: list[Any]
    index: Indices

    @classmethod
    def of(cls, cells: Sequence[Any]) -> "Cells":
        types = set(map(type, cells))
        if bool in types or np.bool_ in types:  # or True would merge with 1
            cells = [str(c).upper() if isinstance(c, bool | np.bool_) else c for c in cells]
        if int in types:
            cells = [_within_floats(cell) for cell in cells]
        array = np.fromiter(cells, object, len(cells))
        try:
            if str in types and len(types) == 1:  # pandas would cut such texts at a NUL
                array = np.append(array, np.array([None]))
            index, values = pd.factorize(array)
        except TypeError:  # a cell of a DataFrame holds a list, say
            index, values = pd.factorize(np.fromiter(map(_hashable, cells), object, len(cells)))
        return cls.encoded(values.tolist(), index[: len(cells)])

    @classmethod
    def encoded(cls, values: list[Any], index: Indices) -> "Cells":
        """From distinct values and each row's position among them, where -1 is a blank."""
        try:
            filled = np.fromiter(map(bool, map(str.strip, values)), bool, len(values))
        except TypeError:  # not all are texts
            filled = np.array([not isinstance(v, str) or bool(v.strip()) for v in values], bool)
        position = np.append(np.cumsum(filled) * filled, 0).astype(np.int32)
        return cls([None, *compress(values, filled.tolist())], position[index])

    @classmethod
    def blank(cls, length: int) -> "Cells":
        return cls([None], np.zeros(length, np.int32))

    @classmethod
    def joined(cls, parts: Sequence["Cells"]) -> "Cells":
        """The parts, one below the other."""
        if len(parts) == 1:
            return parts[0]
        distinct = cls.of([value for part in parts for value in part.values])
        starts = np.cumsum([0, *(len(part.values) for part in parts)])
        pieces = [distinct.index[at:][part.index] for at, part in zip(starts, parts, strict=False)]
        return cls(distinct.values, np.concatenate(pieces))

    def mapped(self, results: Sequence[Any]) -> "Cells":
        """The column with each of `values` replaced by its result. Equal results are merged."""
        distinct = Cells.of(results)
        return Cells(distinct.values, distinct.index[self.index])

    def __len__(self) -> int:
        return len(self.index)

    def __getitem__(self, row: int) -> Any:
        return self.values[self.index[row]]

    @property
    def filled(self) -> Mask:
        return self.index > 0

    def first(self, text: str) -> int:
        """The first row that holds this text."""
        return int(np.argmax(self.index == self.values.index(text)))

    def take(self, rows: Indices | Mask) -> "Cells":
        """The cells of some rows, without the values that those rows do not use."""
        index = self.index[rows]
        used = np.zeros(len(self.values), bool)
        used[index] = used[0] = True
        position = (np.cumsum(used) - 1).astype(np.int32)
        return Cells([self.values[at] for at in np.flatnonzero(used).tolist()], position[index])

    def where(self, test: Callable[[Any], object]) -> Mask:
        """The filled rows whose value passes a test."""
        return self.spread([False, *map(bool, map(test, islice(self.values, 1, None)))], bool)

    def paired(self, other: "Cells", combine: Callable[[Any, Any], Any]) -> "Cells":
        """A function of each row's cells in two columns, called once for each distinct pair."""
        base = len(other.values)
        index, pairs = pd.factorize(self.index.astype(np.int64) * base + other.index)
        results = [
            combine(self.values[at // base], other.values[at % base]) for at in pairs.tolist()
        ]
        return Cells(results, index).mapped(results)

    def spread(self, results: Sequence[Any], dtype: Any = object) -> NDArray[Any]:
        """Each row's result, given a result for each of `values`."""
        return np.fromiter(results, dtype, len(self.values))[self.index]

    def texts(self) -> Any:
        """A column of texts as a pandas array, with "" for a blank."""
        return pd.array(["", *self.values[1:]], "str").take(self.index)


@dataclass(frozen=True, eq=False)
class RawSheet:
    """A block of cells whose top left corner is at `first_row` and `first_column`, from 1.

    `remarks` are warnings from reading the file, such as a code page that had to be guessed. A
    text file has a `delimiter`, and `widths` holds each row's number of fields if they may differ.
    `merged` holds the column, first row and last row of each range of cells merged downwards.
    """

    name: str
    columns: tuple[Cells, ...]
    first_row: int = 1
    first_column: int = 1
    date1904: bool = False
    remarks: tuple[str, ...] = ()
    delimiter: str = ""
    widths: Indices | None = None
    merged: tuple[tuple[int, int, int], ...] = ()

    @classmethod
    def from_rows(
        cls,
        name: str,
        rows: Iterable[Sequence[Any]],
        first_row: int = 1,
        first_column: int = 1,
        date1904: bool = False,
    ) -> "RawSheet":
        """From rows of None, str, float, bool, Decimal, datetime or CellError, of any lengths."""
        rest, count = iter(rows), 1000
        blocks: list[tuple[int, list[Cells]]] = []
        while block := list(islice(rest, count)):  # only the distinct values stay in memory
            blocks.append((len(block), _columns_of(block)))
            count = max(_BLOCK_CELLS // (len(blocks[-1][1]) or 1), 1000)
        columns = tuple(
            Cells.joined([part[at] if at < len(part) else Cells.blank(n) for n, part in blocks])
            for at in range(max((len(part) for _, part in blocks), default=0))
        )
        return cls(name, columns, first_row, first_column, date1904)

    @classmethod
    def from_frame(cls, name: str, frame: pd.DataFrame) -> "RawSheet":
        """From a DataFrame, as if its headers stood in row 1. A named index counts as columns."""
        if any(level is not None and level not in frame.columns for level in frame.index.names):
            frame = frame.reset_index(allow_duplicates=True)
        return cls(name, tuple(_with_header(header, series) for header, series in frame.items()))

    @property
    def height(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def row(self, row: int) -> list[Any]:
        """The cells of a row of the block, counted from 0."""
        return [column[row] for column in self.columns]

    def with_cells(self, cells: Mapping[tuple[int, int], Any]) -> "RawSheet":
        """The sheet with other values at some rows and columns, which may lie outside the block."""
        if not cells:
            return self
        changes: dict[int, dict[int, Any]] = defaultdict(dict)
        for (row, at), value in cells.items():
            changes[at][row] = value
        rows = [self.first_row, self.first_row + self.height - 1, *(row for row, _ in cells)]
        top, height = min(self.first_row, *rows[2:]), max(rows) + 1
        old = dict(enumerate(self.columns, self.first_column))
        left, columns = min(*old, *changes, self.first_column), []
        for at in range(left, max([*old, *changes]) + 1):
            column, new = old.get(at, Cells.blank(0)), Cells.of(list(changes[at].values()))
            index = np.zeros(height - top, np.int32)
            index[self.first_row - top :][: len(column)] = column.index
            index[np.array(list(changes[at]), int) - top] = new.index + len(column.values) - 1
            columns.append(Cells(column.values + new.values[1:], index))
        return replace(self, columns=tuple(columns), first_row=top, first_column=left)


def cell_address(row: int, column: int) -> str:
    """The address of a cell, from its row and column numbers: C14 for 14 and 3."""
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row}"


def _columns_of(rows: list[Sequence[Any]]) -> list[Cells]:
    if len(widths := set(map(len, rows))) > 1:
        return [Cells.of(column) for column in zip_longest(*rows)]
    cells, width = list(chain.from_iterable(rows)), widths.pop()
    return [Cells.of(cells[at::width]) for at in range(width)]


def _within_floats(cell: Any) -> Any:
    return math.inf if type(cell) is int and abs(cell) > 1e308 else cell


def _hashable(cell: Any) -> Any:
    if isinstance(cell, list | tuple | np.ndarray):
        return "; ".join(map(str, cell))
    try:
        hash(cell)
    except TypeError:
        return str(cell)
    return cell


def _days(moments: pd.Series) -> pd.Series:
    return moments.dt.tz_localize(None).dt.floor("D")


def _with_header(header: Any, series: pd.Series) -> Cells:
    if series.dtype.kind in "iufM":
        index, values = pd.factorize(_days(series) if series.dtype.kind == "M" else series)
        body = Cells.encoded(values.tolist(), index)
    else:
        body = Cells.of(series.tolist())
    if header is None or not str(header).strip():
        return Cells(body.values, np.append(0, body.index).astype(np.int32))
    return Cells([*body.values, header], np.append(len(body.values), body.index).astype(np.int32))
