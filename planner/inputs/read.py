"""The input, from wherever it comes, as a Dataset."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from planner.inputs import limits
from planner.inputs.cleaning.classes import clean_classes
from planner.inputs.cleaning.demand import DemandReader
from planner.inputs.cleaning.depots import clean_depots
from planner.inputs.cleaning.exclusions import Exclusions
from planner.inputs.cleaning.future import clean_future_lines, with_on_order
from planner.inputs.cleaning.goal_settings import warn_of_ignored_settings
from planner.inputs.cleaning.items import clean_items
from planner.inputs.cleaning.orders import clean_orders
from planner.inputs.cleaning.policies import with_dc_min_and_max, with_min_and_max
from planner.inputs.cleaning.receipts import clean_receipts
from planner.inputs.cleaning.settings import clean_scenarios
from planner.inputs.cleaning.span import find_span, period_days
from planner.inputs.cleaning.stocking import clean_stocking, filled_from
from planner.inputs.cleaning.units import clean_units
from planner.inputs.cleaning.unread import report_unread_columns
from planner.inputs.cleaning.used_codes import UsedCodes
from planner.inputs.dataset import Dataset, no_rows
from planner.inputs.files.opening import SheetSource, open_path
from planner.inputs.gather import FoundTables, gather
from planner.inputs.gc_pause import collection_paused
from planner.inputs.lines import Lines
from planner.inputs.log import Log
from planner.inputs.names import listing
from planner.inputs.raw import RawSheet
from planner.inputs.sheets import is_input_sheet
from planner.inputs.tally import Tally
from planner.problems import PlannerError

__all__ = ["is_input_sheet", "load", "read_sheets"]

PathLike: TypeAlias = str | os.PathLike[str]


def read_sheets(
    path: PathLike, wanted: Callable[[str], bool] = is_input_sheet
) -> dict[str, RawSheet]:
    """A workbook's sheets, or a folder's files without their endings, whose names are `wanted`."""
    return {one.name: one.read("") for one in open_path(Path(path)) if wanted(one.name)}


@collection_paused()
def load(
    source: PathLike | Mapping[str, pd.DataFrame | RawSheet],
    overrides: Mapping[str, object] | None = None,
    demand_file: PathLike | None = None,
    folder: PathLike | None = None,
) -> Dataset:
    """Reads and cleans a workbook, a folder, or sheets by name.

    `overrides` take the place of the source's settings, and `demand_file` that of its Demand. The
    setting Demand file starts at `folder`, which is by default where the source is.
    Raises PlannerError if nothing can be planned.
    """
    log = Log()
    given = None if isinstance(source, Mapping) else Path(source)
    home = Path() if given is None else given if os.path.isdir(given) else given.parent  # noqa: PTH112
    history = Path(demand_file) if demand_file else None
    found = gather(_sources(source), overrides or {}, history, folder or home, log)
    if (count := sum(map(len, found.demand))) > limits.MAX_LINES:
        raise PlannerError(
            f"Demand has {count:,} lines, and the limit is {limits.MAX_LINES:,}. "
            "Give fewer years or fewer items."
        )

    data = _cleaned(found, log)
    files = tuple(Path(path).absolute() for path in (given, found.demand_file) if path)
    return replace(data, files=files)


def _cleaned(found: FoundTables, log: Log) -> Dataset:
    settings, tables = found.settings, dict(found.tables)
    for name in ("Items", "Stocking"):
        tables[name] = with_min_and_max(tables[name], settings, log)
    items, book = clean_items(
        tables["Items"], settings, UsedCodes(found.demand, tables["Stocking"], "item"), log
    )
    depots = clean_depots(
        tables["Depots"], settings, UsedCodes(found.demand, tables["Stocking"], "depot").has, log
    )
    report_unread_columns(tables["Exclusions"], log)
    exclusions = Exclusions(tables["Exclusions"], items, book, depots, settings, log)
    stocking = clean_stocking(tables["Stocking"], book, depots, exclusions, settings, log)
    if found.depot_rows is not None:
        master = with_min_and_max(found.depot_rows, settings, log)
        from_master = clean_stocking(master, book, depots, exclusions, settings, log)
        if len(tables["Stocking"]):
            stocking = filled_from(from_master, stocking)
        else:
            stocking, tables["Stocking"] = from_master, master
    items = with_dc_min_and_max(items, stocking, settings)
    classes, items = clean_classes(tables["Classes"], items, settings, log)
    units = clean_units(tables["Units"], items, book, settings, log)
    reader = DemandReader(book, depots, units, exclusions, settings, log)
    sheets = [reader.read(table) for table in found.demand]
    lines, tally = clean_orders(sheets, items, exclusions, settings, log)
    span, days = find_span(sheets, lines, settings, log), period_days(sheets, lines, log)
    receipts = clean_receipts(tables["Receipts"], items, book, settings, log)
    open_orders, planned = (
        clean_future_lines(tables[name], book, depots, dc, settings, log)
        if len(tables[name])
        else no_rows(tables[name].spec)
        for name, dc in (
            ("Open orders", settings.dc_name),
            ("Planned demand", settings.direct_depot),
        )
    )
    items, stocking = with_on_order(
        items, stocking, open_orders, tables["Open orders"], settings, log
    )
    scenarios = clean_scenarios(tables["Scenarios"], settings, log)
    log.stop_if_fatal()
    _check_for_demand(lines, stocking, tally, log)
    warn_of_ignored_settings(settings, scenarios, items, depots.frame, log)

    def of_items(frame: pd.DataFrame) -> pd.DataFrame:
        kept = frame[~frame["item"].isin(log.skipped)] if log.skipped else frame
        return kept.reset_index(drop=True)

    if log.skipped:
        lines = lines.only(~lines.frame["item"].isin(log.skipped).to_numpy())
        tally.after("The item has an error", lines.quantity)
    demand = lines.frame[found.demand[0].spec.fields(but=("movement_type", "unit"))]
    if not demand["date"].is_monotonic_increasing:
        demand = demand.sort_values("date", kind="stable")
    read = (*tables.values(), found.demand[0])
    return Dataset(
        settings=settings,
        items=of_items(items),
        depots=depots.frame.reset_index(drop=True),
        stocking=of_items(stocking),
        demand=demand.reset_index(drop=True),
        receipts=of_items(receipts),
        open_orders=of_items(open_orders),
        planned_demand=of_items(planned),
        scenarios=scenarios,
        problems=log.problems,
        skipped=frozenset(log.skipped),
        skipped_items=items[items["item"].isin(log.skipped)],
        skipped_stocking=stocking[stocking["item"].isin(log.skipped)],
        layouts={table.spec.name: table.layout for table in read if table.positions},
        span=span,
        classes=classes,
        gaps=exclusions.gaps(),
        period_days=days,
        lines=lines,
        tally=tally.steps,
        columns=log.readings.columns,
        code_lists=log.code_lists,
    )


def _sources(source: PathLike | Mapping[str, pd.DataFrame | RawSheet]) -> list[SheetSource]:
    if not isinstance(source, Mapping):
        return open_path(Path(source))

    def source_of(name: str, sheet: object) -> SheetSource:
        def read(_: str) -> RawSheet:
            if isinstance(sheet, RawSheet):
                return sheet
            if not isinstance(sheet, pd.DataFrame):
                raise TypeError(f"{name} must be a DataFrame, not {type(sheet).__name__}")
            return RawSheet.from_frame(name, sheet)

        return SheetSource(name, name, read)

    return [source_of(str(name), sheet) for name, sheet in source.items() if sheet is not None]


def _check_for_demand(lines: Lines, stocking: pd.DataFrame, tally: Tally, log: Log) -> None:
    """A history that was lost on the way must not turn into a plan that stocks nothing."""
    if (lines.quantity > 0).any() or stocking["orders_a_year"].notna().any():
        return
    sheet, (read, *steps) = lines.sheets[0], tally.steps
    if errors := [
        problem for problem in log.problems if problem.severity == "error" and read.lines
    ]:
        raise log.refusal(f"No line of {sheet} can be used. {errors[0]}{log.offer}")
    reasons = listing([f"{step.reason.lower()}: {-step.lines:,}" for step in steps if step.lines])
    log.fatal(
        f"there are no orders{f' left ({reasons})' * bool(reasons)}, so there is nothing to plan "
        "on; add the order lines, or enter Orders a year on Stocking",
        sheet,
    )
    log.stop_if_fatal()
