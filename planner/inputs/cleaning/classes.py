"""The Classes sheet."""

import pandas as pd

from planner.inputs.cleaning.effects import judge_columns
from planner.inputs.cleaning.rows import drop_repeats, typed_columns, without_totals
from planner.inputs.cleaning.unread import report_unread_columns
from planner.inputs.log import Log
from planner.inputs.names import closest, did_you_mean, listing, named_items, quoted
from planner.inputs.table import InputTable
from planner.inputs.values.codes import CodeBook
from planner.settings import Settings


def clean_classes(
    table: InputTable, items: pd.DataFrame, settings: Settings, log: Log
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The classes, and the items with each class spelled one way."""
    spelled = items["item_class"].unique().tolist()
    table = without_totals(table, "item_class", "target", log, CodeBook(spelled).matches)
    report_unread_columns(table, log)
    columns, bad = typed_columns(table, table.spec.fields(), None, settings, log)
    frame = pd.DataFrame(columns).assign(row=table.row_numbers)
    names: dict[str, str] = {}
    for name in [*frame["item_class"], *spelled]:
        names.setdefault(name.casefold(), name)
    frame["item_class"] = pd.array([names[name.casefold()] for name in frame["item_class"]], "str")
    book = CodeBook(filter(None, frame["item_class"]))
    if changes := {n: m for n in spelled if (m := book.find(n) or names[n.casefold()]) != n}:
        items = items.assign(item_class=items["item_class"].replace(changes))
    if not len(frame):
        return frame, items
    judge_columns(table, frame, settings, log)
    frame, conflicts = drop_repeats(table, frame[~bad], ["item_class"], log)
    for name in sorted(set(conflicts["item_class"]) - {""}):
        if codes := items["item"][items["item_class"] == name].tolist():
            log.error(
                f"class {quoted(name)} has an error, which skips {named_items(codes)}", table.name
            )
            log.skip(codes)
    _warn_of_unused(table, frame, set(items["item_class"]) - {""}, log)
    return frame.reset_index(drop=True), items


def _warn_of_unused(table: InputTable, frame: pd.DataFrame, in_use: set[str], log: Log) -> None:
    """A class that no item has changes nothing, and a slip in an item's class loses its target."""
    listed = set(frame["item_class"])
    for name, row in zip(frame["item_class"], frame["row"], strict=True):
        place = table.name, table.layout.cell("item_class", row)
        similar = closest(name, sorted(in_use - listed), 0.85) if len(name) > 4 else None
        if name not in in_use:
            found = listing([quoted(one) for one in sorted(in_use)]) or "none"
            log.warn(
                f"no item has the class {quoted(name)}{did_you_mean(similar)}, so this row changes "
                f"nothing; the classes on Items are: {found}",
                *place,
            )
        elif similar and not similar.casefold().endswith(name.casefold()) and similar[-1].isalpha():
            message = (
                f"this row does not hold for the items whose class is spelled {quoted(similar)}"
            )
            log.warn(f"{message}; correct them if it should", *place)
