"""The Exclusions sheet: demand that the planner wants left out."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.inputs.cleaning.depots import KnownDepots
from planner.inputs.cleaning.groups import is_only_total
from planner.inputs.cleaning.rows import leave_out, typed_columns
from planner.inputs.columns import parse_column
from planner.inputs.dataset import empty_gaps
from planner.inputs.limits import FIRST_YEAR, LAST_YEAR
from planner.inputs.lines import Lines
from planner.inputs.log import Log
from planner.inputs.names import closest, counted, did_you_mean, name_key, quoted
from planner.inputs.period_table import PeriodLines
from planner.inputs.raw import Cells, Indices, Mask
from planner.inputs.table import InputTable, Use
from planner.inputs.values.codes import CodeBook, cell_text
from planner.inputs.values.periods import MONTH, Period, read_period, read_year
from planner.inputs.values.words import read_flag
from planner.settings import Settings

BLANK = "(blank)"
_FIRST, _LAST = np.datetime64(date(FIRST_YEAR, 1, 1)), np.datetime64(date(LAST_YEAR, 12, 31))


@dataclass
class Exclusion:
    """A row of the sheet. `item` and `depot` are "" for any. `lines` counts what it left out.

    `column` is a header of Demand and `value` what a line must hold there, or both are "".
    """

    index: int
    item: str
    depot: str
    start: np.datetime64
    end: np.datetime64
    least: float
    column: str = ""
    value: str = ""
    lines: int = 0

    @property
    def is_dated(self) -> bool:
        return bool(self.start > _FIRST or self.end < _LAST)


class Exclusions:
    """Rows without a quantity are applied before the lines are checked, so they may name an item
    or a place that is on no other sheet. The others wait until the quantities are known.
    """

    def __init__(
        self,
        table: InputTable,
        items: pd.DataFrame,
        book: CodeBook,
        depots: KnownDepots,
        settings: Settings,
        log: Log,
    ) -> None:
        self._table, self._book, self._depots, self._log = table, book, depots, log
        self._headers: set[str] = set()
        self._found_columns: set[str] = set()
        self._rows = self._read(settings) if len(table) else []
        replaced = items[items["replaced_by"] != ""] if self._rows else items[:0]
        self._successors = dict(zip(replaced["item"], replaced["replaced_by"], strict=True))

    def applied_to(self, table: InputTable, settings: Settings, *, by_value: bool) -> InputTable:
        """A Demand sheet without the lines that fit a row with no Quantity from.

        The rows that name a column are applied first, `by_value`, so that no question is asked
        about the lines that they leave out. The other rows follow.
        """
        rows = [row for row in self._rows if not row.least and bool(row.column) == by_value]
        if not rows:
            return table
        days = parse_column(table, "date", settings, Log()).days()
        places = table.cells("depot")
        if "depot" not in table.positions:
            only = (self._depots.names or [settings.dc_name])[0]
            places = Cells([None, only], np.ones(len(table), np.int32))
        numbers = table.numbers_of("quantity")[0]
        has_value = {row.index: self._has_value(table, row, numbers) for row in rows if row.column}
        return table.only(~self._fitting(rows, table.cells("item"), places, days, None, has_value))

    def with_columns_used(self, table: InputTable) -> InputTable:
        """A Demand sheet on which the columns that Exclusions names no longer count as unread."""
        named = {name_key(row.column) for row in self._rows if row.column}
        used = [at for at, header in table.unread.items() if name_key(header) in named]
        return table.passing_over(used, Use("Lines to leave out", "your sheet Exclusions"))

    def applied_to_stocking(self, table: InputTable) -> InputTable:
        """Stocking without the items and places that are left out whole, and on no other sheet."""
        rows = [
            r for r in self._rows if not (r.least or r.is_dated or r.column) and self._unknown(r)
        ]
        if not rows:
            return table
        days = np.full(len(table), _FIRST)
        fits = self._fitting(
            [replace(row) for row in rows],
            table.cells("item"),
            table.cells("depot"),
            days,
            None,
            {},
        )
        return leave_out(table, fits, "that Exclusions lists", self._log)

    def applied_to_lines(self, lines: Lines, tables: Sequence[InputTable]) -> Lines:
        """The lines of the sheets `tables`, without those that fit a row with a Quantity from."""
        rows = [row for row in self._rows if row.least]
        if not rows:
            return lines
        items, places = (Cells.of(lines.frame[name].tolist()) for name in ("item", "depot"))
        days, sizes = lines.frame["date"].to_numpy(), np.abs(lines.quantity)
        has_value = {row.index: np.zeros(len(days), bool) for row in rows if row.column}
        for (sheet, table), row in product(enumerate(tables), (r for r in rows if r.column)):
            here = lines.frame["sheet"].to_numpy() == sheet
            numbers = lines.frame["row"].to_numpy()[here]
            has_value[row.index][here] = self._has_value(table, row, numbers)
        return lines.only(~self._fitting(rows, items, places, days, sizes, has_value))

    def gaps(self) -> pd.DataFrame:
        """`Dataset.gaps`: the periods in which demand is unknown, rather than nil."""
        gaps = [
            (self._successors.get(row.item, row.item), row.depot, row.start, row.end)
            for row in self._rows
            if row.is_dated and not row.least and not row.column and not self._unknown(row)
        ]
        blank = empty_gaps()
        return pd.DataFrame(gaps, columns=blank.columns).astype(blank.dtypes) if gaps else blank

    def report(self) -> None:
        """Says what each row did. One that fits no line may have a slip in it."""
        table = self._table
        for row in self._rows:
            place = (
                table.name,
                table.address(int(table.rows[row.index]), min(table.positions.values())),
            )
            if not row.lines and (unknown := self._unknown(row)):
                self._log.warn(f"this row leaves out nothing: {unknown}", *place, kind="unknown")
            elif not row.lines and (row.least or row.column):
                self._log.note("this row fits no line of Demand", *place)
        if total := sum(row.lines for row in self._rows):
            self._log.note(f"left out: {counted(total, 'line')} of Demand", table.name)

    def _read(self, settings: Settings) -> list[Exclusion]:
        table, log = _with_whole_periods(self._table), self._log
        is_total = table.cells("item").where(lambda v: is_only_total(v) and not self._book.find(v))
        table = self._table = leave_out(table, is_total, "with a total", log)
        codes = table.cells("item")
        owners = codes.mapped([self._book.find(code) for code in codes.values])
        fields = ("item", "depot", "start", "end", "date", "least_quantity", "column", "value")
        columns, bad = typed_columns(table, fields, owners, settings, log)
        are_pasted_lines = "date" in table.positions  # they bring the headers of Demand with them
        for field in () if are_pasted_lines else table.positions.keys() & fields:
            if count := int(table.cells(field).filled.sum()):
                effect = f"decides which lines are left out by {counted(count, 'row')}"
                log.readings.judge(table, table.positions[field], effect, is_large=True)
        rows = []
        for index in np.flatnonzero(~bad).tolist():
            item, depot, start, end, day, least, column, value = (columns[f][index] for f in fields)
            start = next(one for one in (start, day, _FIRST) if not np.isnat(one))
            end = next(one for one in (end, day, _LAST) if not np.isnat(one))
            item, depot = self._item(item), self._depot(depot)
            row = Exclusion(
                index, item, depot, start, end, float(np.nan_to_num(least)), column, value
            )
            if start > end:
                message = "From is after To, so this row leaves out nothing; correct the dates"
                log.warn(message, table.name, table.cell("start", index), owners[index] or "")
            elif bool(column) != bool(value) and "column" in table.positions:
                message = (
                    "Column and Value go together, so this row leaves out nothing; fill in both, "
                    f"with {BLANK} as the Value for empty cells"
                )
                log.warn(message, table.name, table.cell("column", index))
            elif item or depot or row.is_dated or row.least or column:
                rows.append(row)
        return rows

    def _item(self, cell: object) -> str:
        return self._book.find(cell) or cell_text(cell)

    def _depot(self, cell: object) -> str:
        return self._depots.find(cell) or cell_text(cell)

    def _unknown(self, row: Exclusion) -> str:
        if row.item and row.item not in self._book:
            return (
                f"there is no item {quoted(row.item)}{did_you_mean(self._book.suggest(row.item))}"
            )
        if row.depot and not self._depots.knows(row.depot):
            return f"there is no depot {quoted(row.depot)}"
        if row.column and row.column not in self._found_columns:
            similar = did_you_mean(closest(row.column, sorted(self._headers)))
            return f"Demand has no column {quoted(row.column)}{similar}"
        return ""

    def _has_value(self, table: InputTable, row: Exclusion, numbers: Indices) -> Mask:
        """For these row numbers of a Demand sheet, whether they hold the row's Value."""
        table = table.source if isinstance(table, PeriodLines) else table
        headers = {name_key(h): at for at, h in enumerate(table.headers) if h is not None}
        self._headers.update(str(header) for header in table.headers if header is not None)
        ours = {name_key(table.spec.column(f).header): at for f, at in table.positions.items()}
        if (at := (ours | headers).get(name_key(row.column))) is None:
            return np.zeros(len(numbers), bool)
        self._found_columns.add(row.column)
        return _holding(table.raw.columns[at].take(numbers - table.raw.first_row), row.value)

    def _fitting(
        self,
        rows: list[Exclusion],
        items: Cells,
        places: Cells,
        days: NDArray[np.datetime64],
        sizes: NDArray[np.float64] | None,
        has_value: Mapping[int, Mask],
    ) -> Mask:
        """The lines that fit any of `rows`. A part stands also for the parts that it replaces.

        `has_value` marks, by the index of each row that names a column, the lines with its Value.
        """
        item_names, depot_names = (
            CodeBook(filter(None, names))
            for names in zip(*((r.item, r.depot) for r in rows), strict=True)
        )
        lines_of: dict[str | None, list[Indices]] = defaultdict(list, {"": [np.arange(len(days))]})
        order = np.argsort(items.index, kind="stable")
        groups = np.split(order, np.cumsum(np.bincount(items.index, minlength=len(items.values))))
        for code, group in zip(map(self._item, items.values), groups, strict=False):
            named = code if code in self._book else item_names.find(code)
            for name in {named, self._successors.get(code)} - {None, ""}:
                lines_of[name].append(group)
        depots = np.array([depot_names.find(self._depot(value)) for value in places.values], object)
        found = np.zeros(len(days), bool)
        for row in rows:
            at = np.concatenate(lines_of[row.item] or [order[:0]])
            if row.depot:
                at = at[(depots == row.depot)[places.index[at]]]
            if row.is_dated:
                at = at[(days[at] >= row.start) & (days[at] <= row.end)]
            if row.column:
                at = at[has_value[row.index][at]]
            if sizes is not None:
                at = at[sizes[at] >= row.least - 1e-9]
            row.lines += int((~found[at]).sum())
            found[at] = True
        return found


def _holding(cells: Cells, value: str) -> Mask:
    """Case, spaces and leading zeros do not matter. Among flags, yes also finds TRUE or X."""
    if value.casefold() == BLANK:
        return ~cells.filled
    found, flags = cells.where(CodeBook([value]).matches), list(map(read_flag, cells.values[1:4]))
    is_word = len(value) > 1 and read_flag(value) is not None
    if not found.any() and is_word and None not in flags and len(set(flags)) == len(flags):
        return cells.where(lambda cell: read_flag(cell) is read_flag(value))
    return found


def _with_whole_periods(table: InputTable) -> InputTable:
    """From 2024-03 is the month's first day, and To 2024-03 its last. So it is with a year."""

    def day(cell: object, side: int) -> object:
        period = read_period(cell)
        if year := read_year(cell):
            period = Period(MONTH, year, (1, 12)[side])
        return span[side] if period and (span := period.span(period.kind or MONTH)) else cell

    for side, field in enumerate(("start", "end")):
        if field in table.positions:
            cells = table.cells(field)
            table = table.with_cells(field, cells.mapped([day(v, side) for v in cells.values]))
    return table
