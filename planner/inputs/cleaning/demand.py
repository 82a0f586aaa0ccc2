"""Demand with a row for each order line."""

import numpy as np
import pandas as pd

from planner.inputs.cleaning.depots import Depots
from planner.inputs.cleaning.lines import Lines
from planner.inputs.cleaning.rows import known_items, typed_columns, without_totals
from planner.inputs.log import Log
from planner.inputs.table import Table
from planner.inputs.values.codes import CodeBook
from planner.settings import Settings


def read_lines(table: Table, book: CodeBook, depots: Depots, settings: Settings, log: Log) -> Lines:
    table, items = known_items(without_totals(table, "item", "date", log), book, log)
    places = depots.named_in(table, items, log)
    columns, bad = typed_columns(table, ["date", "quantity"], items, settings, log)
    frame = pd.DataFrame({"item": items.texts(), "depot": places.texts(), **columns})
    frame = frame.assign(row=table.row_numbers, column=np.int16(table.layout.columns["quantity"]))
    days = frame["date"].dropna()
    span = (days.min().date(), days.max().date()) if len(days) else None
    return Lines(frame[~bad & places.filled], (table.name,), span)
