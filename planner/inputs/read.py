"""The input, from wherever it comes, as a Dataset."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from planner.inputs import limits
from planner.inputs.cleaning.classes import clean_classes
from planner.inputs.cleaning.demand import read_lines
from planner.inputs.cleaning.depots import clean_depots
from planner.inputs.cleaning.items import clean_items
from planner.inputs.cleaning.lines import Lines
from planner.inputs.cleaning.orders import clean_orders
from planner.inputs.cleaning.receipts import clean_receipts
from planner.inputs.cleaning.settings import clean_scenarios
from planner.inputs.cleaning.stocking import clean_stocking
from planner.inputs.dataset import Dataset
from planner.inputs.files.opening import SheetSource, open_path
from planner.inputs.gather import gather
from planner.inputs.gc_pause import collection_paused
from planner.inputs.log import Log
from planner.inputs.raw import RawSheet
from planner.inputs.sheets import is_input_sheet
from planner.problems import PlannerError

__all__ = ["is_input_sheet", "load", "read_sheets"]

PathLike: TypeAlias = str | os.PathLike[str]


def read_sheets(
    path: PathLike, wanted: Callable[[str], bool] = is_input_sheet
) -> dict[str, RawSheet]:
    """A workbook's sheets, or a folder's files without their endings, whose names are `wanted`."""
    return {offer.name: offer.read("") for offer in open_path(Path(path)) if wanted(offer.name)}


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
    found = gather(_sources(source), overrides or {}, history, Path(folder or home), log)
    settings, tables = found.settings, found.tables
    if (count := sum(map(len, found.demand))) > limits.MAX_LINES:
        raise PlannerError(
            f"Demand has {count:,} lines, and the limit is {limits.MAX_LINES:,}. "
            "Give fewer years or fewer items."
        )

    items, book = clean_items(tables["Items"], settings, log)
    depots = clean_depots(tables["Depots"], settings, log)
    stocking = clean_stocking(tables["Stocking"], book, depots, settings, log)
    lines = Lines.joined([read_lines(part, book, depots, settings, log) for part in found.demand])
    demand = clean_orders(lines, items, settings, log)
    classes = clean_classes(tables["Classes"], settings, log)
    receipts = clean_receipts(tables["Receipts"], book, settings, log)
    scenarios = clean_scenarios(tables["Scenarios"], settings, log)
    log.stop_if_fatal()
    _check_for_demand(demand, stocking, lines.sheets[0], count, log)

    if log.skipped:
        items, stocking, demand, receipts = (
            frame[~frame["item"].isin(log.skipped)] for frame in (items, stocking, demand, receipts)
        )
    frames = (items, depots.frame, stocking, demand, receipts)
    items, places, stocking, demand, receipts = (frame.reset_index(drop=True) for frame in frames)
    layouts = {t.spec.name: t.layout for t in (*tables.values(), found.demand[0]) if t.positions}
    return Dataset(
        settings,
        items,
        places,
        stocking,
        demand,
        receipts,
        scenarios,
        log.problems,
        frozenset(log.skipped),
        layouts,
        lines.span,
        classes,
        files=tuple(Path(path).absolute() for path in (given, found.demand_file) if path),
    )


def _sources(source: PathLike | Mapping[str, pd.DataFrame | RawSheet]) -> list[SheetSource]:
    if not isinstance(source, Mapping):
        return open_path(Path(source))

    def offer(name: str, sheet: object) -> SheetSource:
        def read(_: str) -> RawSheet:
            if isinstance(sheet, RawSheet):
                return sheet
            if not isinstance(sheet, pd.DataFrame):
                raise TypeError(f"{name} must be a DataFrame, not {type(sheet).__name__}")
            return RawSheet.from_frame(name, sheet)

        return SheetSource(name, name, read)

    return [offer(str(name), sheet) for name, sheet in source.items() if sheet is not None]


def _check_for_demand(
    demand: pd.DataFrame, stocking: pd.DataFrame, sheet: str, rows: int, log: Log
) -> None:
    """A history that was lost on the way must not turn into a plan that stocks nothing."""
    if len(demand) or stocking["orders_a_year"].notna().any():
        return
    if errors := [problem for problem in log.problems if problem.severity == "error" and rows]:
        raise PlannerError(f"No line of {sheet} can be used. {errors[0]}", log.problems)
    log.warn("there are no orders, so nothing is stocked; add the order lines", sheet)
