"""The Stocking sheet."""

import pandas as pd

from planner.inputs.cleaning.depots import KnownDepots, without_direct_lead_time
from planner.inputs.cleaning.policies import with_current_policy
from planner.inputs.cleaning.rows import drop_repeats, known_items, typed_columns, without_totals
from planner.inputs.log import Log
from planner.inputs.table import InputTable
from planner.inputs.values.codes import CodeBook
from planner.settings import Settings


def clean_stocking(
    table: InputTable, book: CodeBook, depots: KnownDepots, settings: Settings, log: Log
) -> pd.DataFrame:
    table, items = known_items(without_totals(table, "item", "depot", log), book, log)
    places = depots.named_in(table, items, log)
    fields = [column.field for column in table.spec.columns if not column.required]
    columns, _ = typed_columns(table, fields, items, settings, log)
    frame = pd.DataFrame({"item": items.texts(), "depot": places.texts(), **columns})
    frame = frame.assign(row=table.row_numbers)[places.filled]
    frame = without_direct_lead_time(table, frame, settings, log)
    return with_current_policy(drop_repeats(table, frame, ["item", "depot"], log)[0])
