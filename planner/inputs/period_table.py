"""Demand with a column for each week, month or quarter, turned into a line for each filled cell."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np

from planner.inputs.headers import Match, match_name
from planner.inputs.log import Log
from planner.inputs.names import counted
from planner.inputs.period_headers import full_headers, lacks_years, names_period, read_spans
from planner.inputs.raw import Cells, Indices, RawSheet
from planner.inputs.schema import DEMAND
from planner.inputs.table import InputTable, Use, table_at, top_rows
from planner.inputs.values.periods import spelled_out
from planner.settings import Settings

PERIOD = Use("Quantity in one period", "its header is a period")
_KEYS = ("item", "depot", "movement_type", "unit", "base_unit", "year")
_KEY_COLUMNS = tuple(DEMAND.column(field) for field in _KEYS)


@dataclass(frozen=True, eq=False, kw_only=True)
class PeriodLines(InputTable):
    """Lines made from the cells of `source`, each from one of its `source_rows` and columns.

    `span` is the first and last day of the columns. It is None where each row has its own year.
    """

    source: InputTable
    source_rows: Indices
    source_columns: Indices
    span: tuple[date, date] | None
    period_days: float

    def address(self, row: int, column: int) -> str:
        own = self.source.positions.get(self.matches[column].field, self.source_columns[row])
        return self.source.address(int(self.source_rows[row]), int(own))

    def numbers_of(self, field: str) -> tuple[Indices, Indices]:
        raw = self.source.raw
        rows, columns = self.source_rows[self.rows], self.source_columns[self.rows]
        return rows + raw.first_row, columns + raw.first_column


def find_period_table(raw: RawSheet, own_names: Mapping[str, str]) -> InputTable | None:
    """The table under the first row that names the item and several periods."""
    for row in top_rows(raw):
        if sum(map(names_period, spelled_out(raw.row(row)))) < 2:
            continue
        headers = full_headers(raw, row)
        found = {at: match_name(cell, _KEY_COLUMNS, own_names) for at, cell in enumerate(headers)}
        matches = {at: match for at, match in found.items() if match}
        if any(match.field == "item" for match in matches.values()):
            changes = enumerate(zip(headers, raw.row(row), strict=True), raw.first_column)
            cells = {(row + raw.first_row, at): new for at, (new, old) in changes if new != old}
            table = table_at(raw.with_cells(cells), DEMAND, row, matches, own_names)
            return table if period_columns(table) else None
    return None


def period_columns(table: InputTable) -> list[int]:
    """The columns that hold a period each; none in a table of order lines."""
    if "item" not in table.positions or {"date", "quantity"} & table.positions.keys():
        return []
    columns = [at for at, header in table.unread.items() if names_period(header)]
    return columns if len(columns) > 1 else []


def unfold(table: InputTable, settings: Settings, log: Log) -> PeriodLines:
    spans = read_spans(table, period_columns(table), settings, log)
    cells = {at: table.cells_at(at) for at in spans}
    is_by_year = "year" in table.positions and lacks_years(table, list(spans))
    if any(map(_is_zero, (value for column in cells.values() for value in column.values))):
        while len(spans) > 1 and not cells[at := max(spans, key=spans.__getitem__)].filled.any():
            first, _ = spans.pop(at)
            place = table.name, table.address(table.header, at)
            log.note(f"left out: the empty column for {first}", *place)
    # With a row for each year, the zeros must show how far the last year goes.
    used = {
        at: np.flatnonzero(cells[at].where(lambda value: is_by_year or not _is_zero(value)))
        for at in spans
    }
    indices = np.concatenate(list(used.values()))
    which = np.repeat(np.arange(len(used)), [len(rows) for rows in used.values()])
    columns = {field: table.cells(field).take(indices) for field in table.positions}
    columns["quantity"] = Cells.joined([cells[at].take(used[at]) for at in spans])
    span = min(spans.values())[0], max(spans.values())[1]
    days = float(np.mean([(last - first).days + 1 for first, last in spans.values()]))
    if is_by_year:
        columns["date"] = Cells(
            [None, *(table.raw.columns[at][table.header] for at in spans)], which + 1
        )
    else:
        columns["date"] = Cells([None, *(first for first, _ in spans.values())], which + 1)
        columns.pop("year", None)
        log.note(_described(len(spans), span, days), table.name)
    return PeriodLines(
        DEMAND,
        RawSheet(table.name, tuple(columns.values()), delimiter=table.raw.delimiter),
        -1,
        {at: Match(field, 0) for at, field in enumerate(columns)},
        {field: at for at, field in enumerate(columns)},
        np.arange(len(indices)),
        table.habits,
        source=table.passing_over(period_columns(table), PERIOD),
        source_rows=table.rows[indices],
        source_columns=np.array(list(spans))[which],
        span=None if is_by_year else span,
        period_days=days,
    )


def _described(count: int, span: tuple[date, date], days: float) -> str:
    names = {1: "day", 7: "week", 30: "month", 91: "quarter"}
    period = next(
        (name for length, name in names.items() if abs(days / length - 1) < 0.07), "column"
    )
    return (
        f"read {counted(count, period)}, from {span[0]} to {span[1]}; a {period}'s total counts as "
        "one order, so give order lines if you have them"
    )


def _is_zero(value: object) -> bool:
    return value in (0, "0", "-", "0.0", "0,0", "0.00", "0,00", "0.000", "0,000")
