"""The input, from wherever it comes, as a Dataset."""

import os
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from planner.inputs.cleaning.demand import read_lines
from planner.inputs.cleaning.depots import clean_depots
from planner.inputs.cleaning.items import clean_items
from planner.inputs.cleaning.receipts import clean_receipts
from planner.inputs.cleaning.settings import clean_scenarios, clean_settings
from planner.inputs.cleaning.stocking import clean_stocking
from planner.inputs.dataset import Dataset
from planner.inputs.files.text import read_text
from planner.inputs.log import Log
from planner.inputs.raw import RawSheet
from planner.inputs.schema import SHEETS
from planner.inputs.sheets import identify, is_input_sheet
from planner.inputs.table import find_table

__all__ = ["is_input_sheet", "load", "read_sheets"]


def read_sheets(path: str | os.PathLike[str]) -> dict[str, RawSheet]:
    """The input sheets of a workbook or a folder, by their own names."""
    path = Path(path)
    if path.is_dir():
        return {f.stem: read_text(f) for f in path.glob("*.csv") if is_input_sheet(f.stem)}
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_path(path)
    return {
        name: RawSheet.from_rows(name, book.get_sheet_by_name(name).to_python(False))
        for name in filter(is_input_sheet, book.sheet_names)
    }


def load(
    source: str | os.PathLike[str] | Mapping[str, pd.DataFrame | RawSheet],
    overrides: Mapping[str, object] | None = None,
    demand_file: str | os.PathLike[str] | None = None,
    folder: str | os.PathLike[str] | None = None,
) -> Dataset:
    """Reads and cleans the input. The setting Demand file starts at `folder`."""
    log = Log()
    raws = {sheet.name: RawSheet(sheet.name, ()) for sheet in SHEETS}
    for name, raw in (source if isinstance(source, Mapping) else read_sheets(source)).items():
        if found := identify(name):
            raws[found[0].name] = (
                raw if isinstance(raw, RawSheet) else RawSheet.from_frame(name, raw)
            )
    if demand_file:
        raws["Demand"] = read_text(Path(demand_file))
    tables = {sheet.name: find_table(raws[sheet.name], sheet) for sheet in SHEETS}
    for table in tables.values():
        if table.missing and table.spec.required:
            log.fatal(f"there is no column {table.missing[0]}; add it", table.name)
    settings = clean_settings(tables["Settings"], overrides or {}, log)
    log.stop_if_fatal()
    items, book = clean_items(tables["Items"], settings, log)
    depots = clean_depots(tables["Depots"], settings, log)
    stocking = clean_stocking(tables["Stocking"], book, depots, settings, log)
    lines = read_lines(tables["Demand"], book, depots, settings, log)
    receipts = clean_receipts(tables["Receipts"], book, settings, log)
    scenarios = clean_scenarios(tables["Scenarios"], settings, log)
    log.stop_if_fatal()
    demand = lines.frame[["date", "item", "depot", "quantity"]].sort_values("date", kind="stable")
    demand["quantity"] = np.ceil(demand["quantity"]).astype("int64")
    old = items[items["replaced_by"] != ""]
    demand["item"] = demand["item"].replace(dict(zip(old["item"], old["replaced_by"], strict=True)))
    items, stocking, demand, receipts = (
        frame[~frame["item"].isin(log.skipped)].reset_index(drop=True)
        for frame in (items, stocking, demand, receipts)
    )
    layouts = {name: table.layout for name, table in tables.items() if table.positions}
    return Dataset(
        settings,
        items,
        depots.frame,
        stocking,
        demand,
        receipts,
        scenarios,
        log.problems,
        frozenset(log.skipped),
        layouts,
        lines.span,
    )
