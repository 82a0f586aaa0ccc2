"""A sheet's cells before any interpretation. Files, DataFrames and live Excel all produce this."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Indices = NDArray[np.integer]
Mask = NDArray[np.bool_]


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
        filled = [not (isinstance(value, str) and not value.strip()) for value in values]
        position = np.append(np.cumsum(filled) * filled, 0).astype(np.int32)
        kept = [value for value, keep in zip(values, filled, strict=True) if keep]
        return cls([None, *kept], position[index])

    def __len__(self) -> int:
        return len(self.index)

    def __getitem__(self, row: int) -> Any:
        return self.values[self.index[row]]

    @property
    def filled(self) -> Mask:
        return self.index > 0

    def take(self, rows: Indices | Mask) -> "Cells":
        """The cells of some rows, without the values that those rows do not use."""
        index = self.index[rows]
        used = np.zeros(len(self.values), bool)
        used[index] = used[0] = True
        position = (np.cumsum(used) - 1).astype(np.int32)
        return Cells([self.values[at] for at in np.flatnonzero(used).tolist()], position[index])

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
    text file has a `delimiter`, and `widths` holds the number of fields in each of its first rows.
    """

    name: str
    columns: tuple[Cells, ...]
    first_row: int = 1
    first_column: int = 1
    date1904: bool = False
    remarks: tuple[str, ...] = ()
    delimiter: str = ""
    widths: tuple[int, ...] = ()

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
        rows = rows if isinstance(rows, list) else list(rows)
        widths = set(map(len, rows))
        if len(widths) == 1:
            cells: Iterable[Sequence[Any]] = ([row[i] for row in rows] for i in range(max(widths)))
        else:
            cells = zip_longest(*rows)
        return cls(name, tuple(map(Cells.of, cells)), first_row, first_column, date1904)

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


def cell_address(row: int, column: int) -> str:
    """The address of a cell, from its row and column numbers: C14 for 14 and 3."""
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row}"


def _hashable(cell: Any) -> Any:
    if isinstance(cell, list | tuple | np.ndarray):
        return "; ".join(map(str, cell))
    try:
        hash(cell)
    except TypeError:
        return str(cell)
    return cell


def _with_header(header: Any, series: pd.Series) -> Cells:
    if series.dtype.kind in "iufM":
        index, values = pd.factorize(series)
        body = Cells.encoded(values.tolist(), index)
    else:
        body = Cells.of(series.tolist())
    if header is None or not str(header).strip():
        return Cells(body.values, np.append(0, body.index).astype(np.int32))
    return Cells([*body.values, header], np.append(len(body.values), body.index).astype(np.int32))
