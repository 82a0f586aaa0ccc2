"""One Demand sheet, as order lines."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.inputs.cleaning.depots import KnownDepots
from planner.inputs.cleaning.exclusions import Exclusions
from planner.inputs.cleaning.flags import without_flagged
from planner.inputs.cleaning.line_dates import with_days
from planner.inputs.cleaning.line_quantities import (
    with_asked_quantity,
    with_base_quantity,
    with_units_apart,
    without_receipts,
)
from planner.inputs.cleaning.movements import demand_movements, signed, with_movement_column
from planner.inputs.cleaning.rows import known_items, typed_columns
from planner.inputs.cleaning.totals import only_order_lines, only_period_rows
from planner.inputs.cleaning.units import UnitFactors
from planner.inputs.cleaning.unread import report_unread_columns
from planner.inputs.columns import parse_column, report_faults
from planner.inputs.lines import Lines
from planner.inputs.log import Log
from planner.inputs.period_table import PeriodLines, period_columns, unfold
from planner.inputs.raw import Cells
from planner.inputs.table import InputTable
from planner.inputs.tally import READ, Tally
from planner.inputs.values.codes import CodeBook
from planner.inputs.values.periods import DAYS, MONTH, QUARTER, month_end
from planner.settings import Settings

USED_IN_READING = ("item", "depot", "movement_type", "unit")
"""The fields of Demand that are read in their own way. Every other goes into its line as it is."""


@dataclass(frozen=True, eq=False)
class DemandSheet:
    """A sheet's lines without errors. Their quantities may still be zero or fractional.

    `days` are the dates of its lines, those with errors too. `span` is the days that its columns
    cover, if it has one for each period. `period_days` is the time that a line's date stands for.
    """

    table: InputTable
    lines: Lines
    tally: Tally
    days: NDArray[np.datetime64]
    span: tuple[date, date] | None
    period_days: float

    def last_day(self, first: date) -> date:
        """The end of the week, month or quarter that starts on this day."""
        if self.period_days in (DAYS[MONTH], DAYS[QUARTER]):
            return month_end(first + timedelta(self.period_days - 15))
        return first + timedelta(self.period_days - 1)


@dataclass(frozen=True, eq=False)
class DemandReader:
    """Reads a Demand sheet, given the items, depots, units and exclusions of the other sheets."""

    items: CodeBook
    depots: KnownDepots
    units: UnitFactors
    exclusions: Exclusions
    settings: Settings
    log: Log

    def read(self, table: InputTable) -> DemandSheet:
        settings, log, tally = self.settings, self.log, Tally()
        if period_columns(table):
            table = with_movement_column(table, settings, log)
            table = unfold(only_period_rows(table, self.items, self.depots, log), settings, log)
        else:
            table = with_units_apart(with_base_quantity(table, settings, log))
            table = with_asked_quantity(table, settings, log)
        table, kind = with_days(table, log)
        typed = _typed_quantities(table, settings)
        tally.after(READ, typed[table.rows])
        if not isinstance(table, PeriodLines):
            table = only_order_lines(table, typed[table.rows], self.items, self.depots, log)
            tally.after("Totals, headings and remarks", typed[table.rows])
        table = self.exclusions.applied_to(table, settings, by_value=True)
        tally.after("Listed on Exclusions", typed[table.rows])
        table = with_movement_column(table, settings, log)
        if "quantity_in" in table.positions:
            table = without_receipts(table, settings, log)
            tally.after("Receipts on a stock card", typed[table.rows])
            typed = _typed_quantities(table, settings)
            tally.after("Returns on a stock card", typed[table.rows])
        table = demand_movements(table, settings, log)
        tally.after("Other movement types", typed[table.rows])
        table = without_flagged(table, typed[table.rows], log)
        tally.after("Cancelled", typed[table.rows])
        _refuse_lines_without_item(table, log)
        table = self.exclusions.applied_to(table, settings, by_value=False)
        tally.after("Listed on Exclusions", typed[table.rows])
        table, items = known_items(table, self.items, log)
        tally.after("Item is not on Items", typed[table.rows])
        lines, days = self._lines(table, items, tally)
        if isinstance(table, PeriodLines) and not kind:
            return DemandSheet(table, lines, tally, days, table.span, table.period_days)
        return DemandSheet(table, lines, tally, days, None, DAYS.get(kind, 1.0))

    def _lines(
        self, table: InputTable, items: Cells, tally: Tally
    ) -> tuple[Lines, NDArray[np.datetime64]]:
        settings, log = self.settings, self.log
        places = _depots(table, items, self.depots, log)
        sheet = table.source if isinstance(table, PeriodLines) else table
        report_unread_columns(self.exclusions.with_columns_used(sheet), log)
        types = parse_column(table, "movement_type", settings, log)
        untyped = report_faults(table, "movement_type", types, items, log)
        columns, bad = typed_columns(
            table, table.spec.fields(but=USED_IN_READING), items, settings, log
        )
        rows, column = table.numbers_of("quantity")
        frame = pd.DataFrame(
            {"item": items.texts(), "depot": places.texts(), **columns}, copy=False
        )
        frame = frame.assign(
            sheet=np.int16(0), row=rows.astype("int32"), column=column.astype("int16")
        )
        good = ~bad & ~untyped & places.filled
        lines = Lines(frame, (table.name,)).only(good)
        tally.after("The line has an error", lines.quantity)
        lines = signed(lines, types.meanings().take(good), settings, tally, log)
        factors = self.units.of_lines(table, items, settings, log)[good]
        lines = lines.with_quantity(lines.quantity * factors)
        tally.after("Converted to the item's unit", lines.quantity)
        return lines, columns["date"]


def _typed_quantities(table: InputTable, settings: Settings) -> NDArray[np.float64]:
    """The quantity in each row of the raw sheet, or NaN. Its faults are reported later."""
    typed = np.full(table.raw.height, np.nan)
    typed[table.rows] = parse_column(table, "quantity", settings, Log()).numbers()
    return typed


def _refuse_lines_without_item(table: InputTable, log: Log) -> None:
    """Stops if many lines have no item. They probably belong to the item above them, so leaving
    them out would lose most of the demand.
    """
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
    if "depot" in table.positions and (depots.names or table.cells("depot").filled.any()):
        return depots.named_in(table, items, log)
    names = depots.names or [depots.settings.direct_depot]
    if len(table) and (len(names) > 1 or depots.faulty):
        log.fatal(
            "there is no column Depot; add it, or say which it is in the setting Column names, "
            "as in: Your header = Depot",
            table.name,
        )
    elif len(table):
        place = names[0] if depots.names else "one warehouse"
        log.note(f"there is no column Depot, so all demand is at {place}", table.name)
    return Cells([None, names[0]], np.ones(len(table), np.int32))
