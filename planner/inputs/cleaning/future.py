"""The sheets Open orders and Planned demand: what is known to come in and to go out."""

import numpy as np
import pandas as pd

from planner.inputs.cleaning.depots import KnownDepots
from planner.inputs.cleaning.flags import without_flagged
from planner.inputs.cleaning.rows import known_codes, typed_columns, without_totals
from planner.inputs.cleaning.unread import report_unread_columns
from planner.inputs.columns import report_faults
from planner.inputs.log import Log
from planner.inputs.names import counted
from planner.inputs.table import InputTable
from planner.inputs.values.codes import CodeBook
from planner.settings import Settings


def clean_future_lines(
    table: InputTable, book: CodeBook, depots: KnownDepots, dc: str, settings: Settings, log: Log
) -> pd.DataFrame:
    """A row for each line with a quantity. A line that cannot be read is left out, with a warning.

    `dc` is what the result calls the DC, which a blank Depot stands for.
    """
    table = without_totals(table, "item", "quantity", log, book.matches)
    table = without_flagged(table, np.ones(len(table)), log)
    report_unread_columns(table, log)
    items, places = known_codes(table, "item", book, "Items"), depots.column(table)
    for field, codes in (("item", items), ("depot", places)):
        report_faults(table, field, codes, None, log)
    fields = table.spec.fields(but=("item", "depot"))
    columns, _ = typed_columns(table, fields, items.meanings(), settings, log)
    frame = pd.DataFrame({"item": items.texts(), "depot": places.texts(), **columns})
    frame["depot"] = frame["depot"].mask(frame["depot"].isin(("", settings.direct_depot)), dc)
    required = [column.field for column in table.spec.columns if column.required]
    good = ~items.bad & ~places.bad & frame[required].notna().all(axis=1) & (frame["quantity"] > 0)
    return frame.assign(row=table.row_numbers)[good]


def with_on_order(
    items: pd.DataFrame,
    stocking: pd.DataFrame,
    orders: pd.DataFrame,
    table: InputTable,
    settings: Settings,
    log: Log,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Items and Stocking, with On order as the sum of the open `orders` from the sheet `table`.

    A sheet of purchase orders alone leaves On order at the depots as it is, and so the other way
    round. A part that is on order at a depot gets a row on Stocking, with the row number 0.
    """
    if orders.empty:
        return items, stocking
    at_dc = orders["depot"] == settings.dc_name
    is_direct = stocking["depot"] == settings.direct_depot
    typed = [items["on_order"], stocking["on_order"]]
    if at_dc.any():
        sums = orders[at_dc].groupby("item")["quantity"].sum()
        items = items.assign(on_order=items["item"].map(sums).astype(float))
        stocking = stocking.assign(on_order=stocking["on_order"].mask(is_direct))
    if not at_dc.all():
        keys = ["item", "depot"]
        sums = orders[~at_dc].groupby(keys)["quantity"].sum()
        listed = pd.MultiIndex.from_frame(stocking[keys])
        own = sums.reindex(listed).to_numpy()
        stocking = stocking.assign(on_order=stocking["on_order"].where(is_direct, own))
        further = sums[~sums.index.isin(listed)].rename("on_order").reset_index()
        blanks = dict.fromkeys(stocking.select_dtypes("str").columns.difference(keys), "")
        nothing = dict.fromkeys(stocking.columns[stocking.dtypes == "object"])
        further = further.assign(row=0, **blanks, **nothing)
        stocking = pd.concat([stocking.reset_index(drop=True), further], ignore_index=True)
    summed = [items["on_order"], stocking["on_order"][: len(is_direct)].mask(is_direct.to_numpy())]
    typed[1] = typed[1].mask(is_direct)
    differing = sum(
        int(((before > 0) & (before != after.fillna(0).to_numpy())).sum())
        for before, after in zip(typed, summed, strict=True)
    )
    if differing:
        log.warn(
            f"in {counted(differing, 'row')} of Items and Stocking, On order is not the sum of the "
            "open orders, which is used; add the orders that are missing, or clear On order",
            table.name,
        )
    return items, stocking
