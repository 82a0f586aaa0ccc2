"""How a result is described, whatever it is written to: live Excel, .xlsx or CSV."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    import pandas as pd

Kind = Literal["text", "integer", "number", "share", "money", "date"]

Tone = Literal["good", "caution", "bad"]


@dataclass(frozen=True)
class Column:
    """A result column. People may type in an `editable` one, where `choices` are suggested.

    A cell whose text is named in `tones` is coloured. An `optional` column is hidden while it is
    blank, if its table has the sheet to itself.
    """

    name: str
    kind: Kind = "text"
    width: float = 12
    help: str = ""
    editable: bool = False
    choices: tuple[str, ...] = ()
    tones: tuple[tuple[str, Tone], ...] = ()
    wrap: bool = False
    optional: bool = False


@dataclass(frozen=True, eq=False)
class Table:
    """Rows under `columns`, taken from `data` by name. NaN and None are blank cells.

    `name` is the Excel table's name, which users' formulas refer to: CamelCase, and unique in the
    workbook. Where rows differ in kind, as in a list of totals, `row_kinds` gives the kind of each
    row's values, in the columns that are not text. In a `grouped` table, a line stands above each
    row whose first cell differs from the one before.
    """

    name: str
    columns: tuple[Column, ...]
    data: pd.DataFrame
    title: str = ""
    row_kinds: tuple[Kind, ...] = ()
    grouped: bool = False


@dataclass(frozen=True)
class Chart:
    """A native chart of the columns `series` against the column `x`, in the table named `table`.

    A `curve` is a scatter chart with lines; its series named in `marked` are large dots instead.
    A `scatter` chart can name each point by the text in the column `labels`. The y axis starts at
    `y_min`. Without one, `layout.arranged` or else Excel chooses.
    """

    title: str
    kind: Literal["column", "bar", "line", "scatter", "curve"]
    table: str
    x: str
    series: tuple[str, ...]
    x_title: str = ""
    y_title: str = ""
    marked: tuple[str, ...] = ()
    labels: str = ""
    y_min: float | None = None


@dataclass(frozen=True, eq=False)
class Sheet:
    """Tables one below the other, and charts to their right.

    With no `title`, the first table's header is row 1 and stays in view, as scripts expect of the
    sheets in the contract. Its own title is then not shown. `lines` go under the title.
    A sheet that is `one_page` prints upright on one page. Its charts stand in a row below the table
    named `charts_below`, or else below the last one.

    Printing ends with `last_printed_table` and `last_printed_column`, where these are given. The
    tab of a sheet of `details` starts out hidden, while a `hidden` sheet is not for people at all.
    """

    name: str
    tables: tuple[Table, ...]
    charts: tuple[Chart, ...] = ()
    title: str = ""
    lines: tuple[str, ...] = ()
    hidden: bool = False
    one_page: bool = False
    charts_below: str = ""
    last_printed_table: str = ""
    last_printed_column: str = ""
    details: bool = False


def named(rows: pd.DataFrame, columns: Mapping[str, Column]) -> pd.DataFrame:
    """The fields of `rows` that `columns` lists, each under the name that its column has."""
    return rows[list(columns)].set_axis([column.name for column in columns.values()], axis=1)
