"""The Items sheet."""

import pandas as pd

from planner.inputs import limits
from planner.inputs.cleaning.policies import with_current_policy
from planner.inputs.cleaning.rows import (
    drop_repeats,
    known_codes,
    leave_out,
    typed_columns,
    without_totals,
)
from planner.inputs.cleaning.unread import warn_of_price_units
from planner.inputs.columns import parse_column, report_faults
from planner.inputs.log import Log
from planner.inputs.names import listing
from planner.inputs.table import InputTable
from planner.inputs.values.codes import CodeBook
from planner.settings import Settings

_APART = ("item", "replaced_by", "lead_time")


def clean_items(table: InputTable, settings: Settings, log: Log) -> tuple[pd.DataFrame, CodeBook]:
    """A row for each item, those with errors included, and the book of their codes."""
    table = without_totals(table, "item", "lead_time", log)
    nameless = ~table.cells("item").filled & ~table.cells("description").filled
    table = leave_out(table, nameless, "with no item", log)
    warn_of_price_units(table, log)
    codes = parse_column(table, "item", settings, log)
    report_faults(table, "item", codes, None, log)
    table, items = table.only(~codes.bad), codes.meanings().take(~codes.bad)
    book = CodeBook(items.values[1:])
    if not len(table):
        log.fatal("there are no items; enter a row for each part", table.name)
        log.stop_if_fatal()
    if len(book) > limits.MAX_ITEMS:
        message = f"there are {len(book):,} items, and the limit is {limits.MAX_ITEMS:,}"
        log.fatal(f"{message}; plan them in parts", table.name)
        log.stop_if_fatal()

    fields = [column.field for column in table.spec.columns if column.field not in _APART]
    columns, _ = typed_columns(table, fields, items, settings, log)
    successors = known_codes(table, "replaced_by", book, "Items")
    report_faults(table, "replaced_by", successors, items, log)
    frame = pd.DataFrame(
        {"item": items.texts(), **columns, "replaced_by": successors.texts(), "lead_time": 0.0}
    ).assign(row=table.row_numbers)
    needed = ~successors.known | table.cells("lead_time").filled  # a replaced part needs none
    days, _ = typed_columns(table.only(needed), ["lead_time"], items.take(needed), settings, log)
    frame.loc[needed, "lead_time"] = days["lead_time"]
    frame, _ = drop_repeats(table, frame, ["item"], log)
    frame = with_current_policy(frame).assign(status=frame["status"].replace("", "active"))
    return frame.assign(replaced_by=_last_successors(table, frame, log)), book


def _last_successors(table: InputTable, frame: pd.DataFrame, log: Log) -> pd.Series:
    """The end of each item's chain of replacements. A loop is an error of all that lead to it."""
    replaced = frame[frame["replaced_by"] != ""]
    following = dict(zip(replaced["item"], replaced["replaced_by"], strict=True))
    last: dict[str, str] = {}
    loops: dict[str, str] = {}
    for item, row in zip(replaced["item"], replaced["row"], strict=True):
        chain: dict[str, None] = {}
        at = item
        while at in following and at not in chain and at not in last:
            chain[at], at = None, following[at]
        if loop := (listing([*chain, at]).replace(", ", " → ") if at in chain else loops.get(at)):
            loops |= dict.fromkeys(chain, loop)
            message = f"Replaced by of {item} leads into a loop ({loop}); clear it for the newest"
            log.error(message, table.name, table.layout.cell("replaced_by", row), item)
        last |= dict.fromkeys(chain, "" if loop else last.get(at, at))
    return pd.Series([last.get(item, "") for item in frame["item"].tolist()], frame.index, "str")
