"""The Items sheet."""

import re

import numpy as np
import pandas as pd

from planner.inputs import limits
from planner.inputs.cleaning.effects import EXTRA_TIMES, judge_columns
from planner.inputs.cleaning.order_units import in_own_units
from planner.inputs.cleaning.policies import with_current_policy, without_unset_max
from planner.inputs.cleaning.prices import unit_prices
from planner.inputs.cleaning.rows import (
    drop_repeats,
    known_codes,
    leave_out,
    typed_columns,
    without_totals,
)
from planner.inputs.cleaning.statuses import read_statuses
from planner.inputs.cleaning.stock_list import stock_list_fields, with_stock_added_up
from planner.inputs.cleaning.suppliers import with_one_supplier
from planner.inputs.cleaning.unread import report_unread_columns
from planner.inputs.cleaning.used_codes import UsedCodes
from planner.inputs.columns import parse_column, report_faults
from planner.inputs.log import Log
from planner.inputs.names import counted, item_name, listing, named_items, quoted
from planner.inputs.raw import Cells
from planner.inputs.table import InputTable
from planner.inputs.values.codes import CodeBook
from planner.settings import Settings

_APART = ("item", "replaced_by", "lead_time", "status")
_LOW_TARGET = 0.5
_CUT_CODE = re.compile(r"\d[.,]\d{1,5}E\+\d\d")


def clean_items(
    table: InputTable, settings: Settings, used: UsedCodes, log: Log
) -> tuple[pd.DataFrame, CodeBook]:
    """A row for each item, those with errors included, and the book of their codes."""
    table = without_totals(table, "item", "lead_time", log, used.has)
    table = with_one_supplier(table, log)
    nameless = ~table.cells("item").filled & ~table.cells("description").filled
    table = leave_out(table, nameless, "with no item", log)
    codes = parse_column(table, "item", settings, log)
    report_faults(table, "item", codes, None, log)
    table, items = table.only(~codes.bad), codes.meanings().take(~codes.bad)
    book = CodeBook(items.values[1:])
    if not len(table):
        log.fatal(f"there are no items; enter a row for each part{log.offer}", table.name)
        log.stop_if_fatal()
    if len(book) > limits.MAX_ITEMS:
        message = f"there are {len(book):,} items, and the limit is {limits.MAX_ITEMS:,}"
        log.fatal(f"{message}; plan them in parts", table.name)
        log.stop_if_fatal()

    _report_cut_codes(table, items, log)
    fields = table.spec.fields(but=_APART)
    fields += [field for field in (*EXTRA_TIMES[1:], "price_unit") if field in table.positions]
    if "order_unit" in table.positions:
        fields += ["order_factor"] * ("order_factor" in table.positions)
    elif "order_factor" in table.positions:
        table = table.not_reading(table.positions["order_factor"])
    columns, _ = typed_columns(table, fields + stock_list_fields(table), items, settings, log)
    table, columns["status"] = read_statuses(table, items, used.share, log)
    if (low := (columns["target"] > 0) & (columns["target"] < _LOW_TARGET)).any():
        log.warn(
            f"{quoted(table.header_of('target'))} is read as a service target, and is under "
            f"{_LOW_TARGET:.0%} in {counted(int(low.sum()), 'row')}; if it is something else, add "
            f"'{table.header_of('target')} = ignore' to the setting Column names",
            table.name,
            table.cell("target", int(low.argmax())),
        )
    columns["price"] = unit_prices(
        table, columns["price"], columns.pop("price_unit", None), items, log
    )
    successors = known_codes(table, "replaced_by", book, "Items")
    report_faults(table, "replaced_by", successors, items, log)
    frame = pd.DataFrame(
        {"item": items.texts(), **columns, "replaced_by": successors.texts(), "lead_time": 0.0}
    ).assign(row=table.row_numbers)
    is_stocked = ~successors.known & (frame["status"] != "obsolete").to_numpy()
    needed = is_stocked | table.cells("lead_time").filled
    times, _ = typed_columns(table.only(needed), ["lead_time"], items.take(needed), settings, log)
    frame.loc[needed, "lead_time"] = times["lead_time"]
    if (unset := ((frame["actual_lead_time"] == 0) & (frame["lead_time"] > 0)).to_numpy()).any():
        message = (
            f"Actual lead time is 0 in {counted(int(unset.sum()), 'row')}, which is read as a blank"
        )
        log.warn(message, table.name, table.cell("actual_lead_time", int(unset.argmax())))
        frame.loc[unset, "actual_lead_time"] = np.nan
    table, frame = with_stock_added_up(table, frame, ["item"], log)
    report_unread_columns(table, log)
    frame, _ = drop_repeats(table, frame, ["item"], log)
    frame = without_unset_max(table, frame, log)
    judge_columns(table, frame, settings, log)
    frame = in_own_units(table, frame, log)
    if extras := [field for field in EXTRA_TIMES[1:] if field in frame]:
        days = frame[["extra_lead_time", *extras]].sum(axis=1, min_count=1)
        frame = frame.drop(columns=extras).assign(extra_lead_time=days)
    frame = with_current_policy(table, frame, log)
    return frame.assign(replaced_by=_last_successors(table, frame, log)), book


def _report_cut_codes(table: InputTable, items: Cells, log: Log) -> None:
    """Excel saves a long code in a CSV file as 5.39829E+11, so that several parts may share it."""
    is_cut = items.where(lambda code: "E+" in code and _CUT_CODE.fullmatch(code))
    if not is_cut.any():
        return
    remedy = "export the files again, and open them in Excel only with the codes set to Text"
    log.warn(
        f"Excel has cut the codes of {named_items(items.take(is_cut).values[1:])} to their first "
        f"digits, so the ERP will not know them; {remedy}",
        table.name,
        table.cell("item", int(is_cut.argmax())),
    )
    names = pd.Series(table.cells("description").index).groupby(items.index).transform("nunique")
    for code in items.take(is_cut & (names > 1).to_numpy()).values[1:]:
        message = f"{item_name(code)} stands for several parts, as the code has lost digits"
        log.error(f"{message}; {remedy}", table.name, table.cell("item", items.first(code)), code)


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
            message = (
                f"Replaced by of {item_name(item)} leads into a loop ({loop}); "
                "clear it for the newest"
            )
            log.error(message, table.name, table.layout.cell("replaced_by", row), item)
        last |= dict.fromkeys(chain, "" if loop else last.get(at, at))
    return pd.Series([last.get(item, "") for item in frame["item"].tolist()], frame.index, "str")
