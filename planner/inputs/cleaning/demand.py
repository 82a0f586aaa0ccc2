"""One Demand sheet, as order lines."""

import re
from datetime import date

import numpy as np
import pandas as pd

from planner.inputs.cleaning.depots import KnownDepots
from planner.inputs.cleaning.lines import Lines
from planner.inputs.cleaning.movements import demand_movements, signed
from planner.inputs.cleaning.rows import known_items, leave_out, says_total, typed_columns
from planner.inputs.cleaning.unread import warn_of_unread_columns
from planner.inputs.columns import holds_months, parse_column, report_faults
from planner.inputs.log import Log
from planner.inputs.period_table import PeriodLines, month_end, period_columns, unfold
from planner.inputs.raw import Cells, Mask
from planner.inputs.table import InputTable, filled_cells
from planner.inputs.values.codes import CodeBook
from planner.settings import Settings

_NO_DATE = re.compile(r"[^\W\d]{4}|[-=*]{3}")


def read_lines(
    table: InputTable, book: CodeBook, depots: KnownDepots, settings: Settings, log: Log
) -> Lines:
    """The lines without errors. Their quantities may still be zero or fractional."""
    if period_columns(table):
        table = unfold(_without_monthly_totals(table, book, depots, log), settings, log)
    else:
        table = _without_totals(table, book, settings, log)
    table = demand_movements(table, settings, log)
    _refuse_grouped_report(table, log)
    table, items = known_items(table, book, log)
    places = _depots(table, items, depots, log)
    if not isinstance(table, PeriodLines):
        warn_of_unread_columns(table, items, log)
    types = parse_column(table, "movement_type", settings, log)
    report_faults(table, "movement_type", types, items, log)
    columns, bad = typed_columns(table, ["date", "quantity"], items, settings, log)
    rows, column = table.numbers_of("quantity")
    frame = pd.DataFrame({"item": items.texts(), "depot": places.texts(), **columns}, copy=False)
    frame = frame.assign(sheet=np.int16(0), row=rows.astype("int32"), column=column.astype("int16"))
    good = ~bad & ~types.bad & places.filled
    lines = Lines(frame, (table.name,), _span(table, frame["date"], log)).only(good)
    return signed(lines, types.meanings().take(good), settings, log)


def _without_totals(table: InputTable, book: CodeBook, settings: Settings, log: Log) -> InputTable:
    """A total has no date. Nor has it an item, unless it says so or adds up the item's lines."""
    dates = table.cells("date")
    undated = ~dates.filled | says_total(dates) | _is_remark(table, dates)
    if not undated.any():
        return table
    rest = table.only(undated)
    items = rest.cells("item")
    is_total = ~items.filled | rest.cells("date").filled | says_total(rest.cells("depot"))
    is_known = items.spread([bool(book.matches(value)) for value in items.values], bool)
    is_remark = ~rest.cells("quantity").filled & ~rest.cells("depot").filled
    is_total |= is_remark | (~is_known & (says_total(items) | ~rest.cells("depot").filled))
    if not is_total.all():
        is_total |= _adds_up(table, undated, settings)[undated]
    undated[undated] = is_total
    return leave_out(table, undated, "with a total or a remark", log)


def _is_remark(table: InputTable, dates: Cells) -> Mask:
    """A page's title or a ruled line that happens to stand alone in the column of dates."""
    alone = filled_cells(table.raw)[table.rows] == 1
    cells = dates.take(alone)
    is_text = [isinstance(v, str) and bool(_NO_DATE.search(v)) for v in cells.values]
    alone[alone] = cells.spread(is_text, bool)
    return alone


def _adds_up(table: InputTable, undated: Mask, settings: Settings) -> Mask:
    """The rows with no depot whose quantity is the sum of their item's dated lines."""
    quantity, items = (
        parse_column(table, "quantity", settings, Log()).numbers(),
        table.cells("item"),
    )
    sums = np.bincount(items.index, np.nan_to_num(quantity) * ~undated)
    return np.isclose(quantity, sums[items.index], rtol=1e-9) & ~table.cells("depot").filled


def _without_monthly_totals(
    table: InputTable, book: CodeBook, depots: KnownDepots, log: Log
) -> InputTable:
    items, places = table.cells("item"), table.cells("depot")
    is_item = items.spread([bool(book.matches(value)) for value in items.values], bool)
    is_depot = places.spread([depots.knows(value) for value in places.values], bool)
    totals = (~is_item & says_total(items)) | (~is_depot & (says_total(places) | ~items.filled))
    table = leave_out(table, totals, "with a total, or with no item", log)
    keys = pd.DataFrame({field: table.cells(field).index for field in table.positions})
    if (again := keys.duplicated().to_numpy() & table.cells("item").filled).any():
        log.warn(
            f"{again.sum():,} of the rows have the item and depot of an earlier row, and count as "
            "further orders; remove them if they are copies",
            table.name,
            table.cell("item", int(again.argmax())),
        )
    return table


def _refuse_grouped_report(table: InputTable, log: Log) -> None:
    """Where only a group's first row names its item, every item would lose most of its demand."""
    blank = ~table.cells("item").filled
    if blank.sum() > max(0.2 * len(table), 3):
        log.fatal(
            f"{blank.sum():,} of the {len(table):,} lines have no item; unmerge the cells or "
            "repeat the labels, so that each row names its item, or remove those rows",
            table.name,
            table.cell("item", int(blank.argmax())),
        )


def _depots(table: InputTable, items: Cells, depots: KnownDepots, log: Log) -> Cells:
    """Without a Depot column, all demand is at the only depot, or at the DC if there is none."""
    if "depot" in table.positions:
        return depots.named_in(table, items, log)
    names = depots.names or [depots.settings.direct_depot]
    if len(table) and (len(names) > 1 or depots.faulty):
        log.fatal(
            "there is no column Depot; add it, or say which it is in the setting Column names, "
            "as in: Your header = Depot",
            table.name,
        )
    elif len(table):
        log.note(f"there is no column Depot, so all demand is at {names[0]}", table.name)
    return Cells([None, names[0]], np.ones(len(table), np.int32))


def _span(table: InputTable, days: pd.Series, log: Log) -> tuple[date, date] | None:
    if isinstance(table, PeriodLines):
        return table.span
    if days.isna().all():
        return None
    first, last = days.min().date(), days.max().date()
    if holds_months(table.cells("date")):
        log.note("the dates are months, and each line counts as one order", table.name)
        return first, month_end(last)
    return first, last
