"""The decided reorder points as the ERP gets them."""

import csv
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from planner.inputs.names import counted, listing
from planner.inputs.overrides import apply_overrides, find_setting
from planner.inputs.raw import cell_address
from planner.network import NO_STOCK
from planner.parallel import Runner
from planner.problems import PlannerError, Problem
from planner.settings import Settings
from planner.sheets.csv_files import harmless
from planner.sheets.files import atomic_write, check_file
from planner.sheets.problems import problems_sheet
from planner.sheets.report import Report
from planner.sheets.sheet import Column, Sheet, Table
from planner.workflows.review.decisions import as_loaded, with_export_form
from planner.workflows.review.files import read_results
from planner.workflows.review.goals import against_goal
from planner.workflows.review.plan import Plan, decision_problems, plan_of
from planner.workflows.review.state import UNSTOCKED, Key, ReviewRow, ReviewState, StockRule
from planner.workflows.review.typed import take_in

EXPORT, SAFETY_STOCK = "Export", "Safety stock"
_HEADERS = {
    "reorder point": ("Item", "Location", "Reorder point", "Order quantity"),
    "min max": ("Item", "Location", "Min", "Max", "Order quantity"),
}


class Export(NamedTuple):
    sheet: Sheet
    problems: list[Problem]


class _Line(NamedTuple):
    row: ReviewRow
    rule: StockRule
    is_change: bool


def export_results(
    results: str | os.PathLike[str],
    out: str | os.PathLike[str] | None = None,
    settings: Mapping[str, object] | None = None,
    runner: Runner = Runner(),
) -> Report:
    """The decided reorder points, written to `out` if it is given. `results` is only read."""
    if not Path(results).exists():
        raise PlannerError(f"{results} does not exist. Give the results of planner review.")
    if out:
        check_export_path(Path(out))
    saved = read_results(results)
    if not saved.state.items or saved.layout is None:
        raise PlannerError(
            f"{results} holds no complete review. Run planner review on the input, type your "
            "decisions on the sheet Review of its results, and export those results."
        )
    for name in settings or {}:
        if (setting := find_setting(name)) and not setting.field.startswith("export_"):
            raise PlannerError(f"{setting.name} cannot change in an export; set it for the review.")
    state, numbers, problems = take_in(saved)
    changed = apply_overrides(state.settings, settings or {})
    state = replace(state, settings=with_export_form(changed, state.uses_min_max))
    name, column = saved.layout.sheet, saved.layout.columns.get("Decision", 1)

    def locate(key: Key) -> tuple[str, str]:
        return name, cell_address(numbers[key], column) if key in numbers else ""

    plan = plan_of(state, runner)
    sheet, own_problems = export_of(state, plan)
    problems += [*decision_problems(state, plan, locate, "exported"), *own_problems]
    if plan.values():
        problems += against_goal(state, plan).problems
    if out:
        write_export(sheet, Path(out))
    items = sheet.tables[0].data["Item"]
    headline = (
        ("Exported", f"{counted(len(items), 'row')}, of {counted(items.nunique(), 'item')}"),
        ("Kept", counted(sum(one.keeps for one in plan.choices.values()), "row")),
        ("Undecided", counted(len(plan.undecided()), "row")),
    )
    return Report((sheet, problems_sheet(problems)), tuple(problems), headline)


def export_of(state: ReviewState, plan: Plan) -> Export:
    settings, lines = state.settings, list(_lines(state, plan))
    names = [*_HEADERS[settings.export_form]]
    data = pd.DataFrame([_cells(line, settings) for line in lines], columns=names)
    data = data.astype(dict.fromkeys(names[2:], "Int64"))
    columns = [Column(name, "text" if name in names[:2] else "integer", 16) for name in names]
    if settings.export_safety_stock:
        data[SAFETY_STOCK] = pd.Series([_safety_stock(one, settings) for one in lines], dtype=float)
        columns.append(Column(SAFETY_STOCK, "number", 16))
    sheet = Sheet(EXPORT, (Table(EXPORT, tuple(columns), data),))
    problems = list(_problems(lines, settings))
    if state.uses_min_max and settings.export_form == "reorder point":
        message = (
            "Your input has Min and Max, but the export has reorder points, which are Min - 1. "
            "For Min and Max, set Export form to 'as input'"
        )
        problems.append(Problem("warning", message))
    return Export(sheet, problems)


def marked_as_exported(state: ReviewState) -> ReviewState:
    """Applied values stay in the export until the next period, so that it can be made again."""
    applied = {key: one._replace(exported=state.period) for key, one in state.applied.items()}
    return replace(state, applied=applied)


def write_export(sheet: Sheet, path: Path) -> None:
    """Plain UTF-8 for a program to read: no byte order mark, and nothing added to a code."""
    check_export_path(path)
    data = sheet.tables[0].data.astype(object)
    with atomic_write(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(data.columns)
        writer.writerows(data.where(data.notna(), None).to_numpy().tolist())


def check_export_path(path: Path) -> None:
    """Raise PlannerError unless `path` is a free CSV name or holds an earlier export."""
    if path.suffix.lower() not in (".csv", ".txt"):
        raise PlannerError(
            f"The export is a CSV file, so its name must end in .csv, unlike {path}."
        )
    check_file(path)
    if path.exists() and not is_export(path):
        raise PlannerError(f"{path} exists, and is not an export. Move it, or choose another name.")


def is_export(path: Path) -> bool:
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        first = file.readline(200).strip().replace(";", ",").removesuffix(f",{SAFETY_STOCK}")
    return not first or first in map(",".join, _HEADERS.values())


def _lines(state: ReviewState, plan: Plan) -> Iterator[_Line]:
    """What is decided and not yet in the input, and what Apply has put there.

    With the setting Export rows at `all`, every other row follows with its current values.
    """
    values, all_rows = plan.values(), state.settings.export_rows == "all"
    for name in sorted(state.items):
        for row in state.items[name]:
            if row.key in values:
                yield _Line(row, values[row.key], True)
            elif applied := state.applied.get(row.key):
                yield _Line(row, StockRule(applied.reorder_point, applied.order_quantity), True)
            elif all_rows and row.holds_stock and name not in state.unchecked:
                yield _Line(row, row.today, False)


def _cells(line: _Line, settings: Settings) -> tuple[object, ...]:
    row, rule, is_change = line
    if is_change and rule == (NO_STOCK, row.kept_quantity):  # as Apply has written it
        rule = UNSTOCKED
    point, quantity = as_loaded(rule.reorder_point, settings), row.quantity_to_load(rule)
    if settings.export_form == "reorder point":
        return *row.key, point, quantity
    limits = (None, None) if point is None else (point + 1, point + rule.order_quantity)
    return *row.key, *limits, quantity


def _safety_stock(line: _Line, settings: Settings) -> float | None:
    point = as_loaded(line.rule.reorder_point, settings)
    stock = None if point is None else line.row.safety_stock(point)
    if stock is not None and stock < 0 and settings.export_negatives != "keep":
        return 0.0 if settings.export_negatives == "zero" else None
    return stock and round(stock, 2) + 0.0


def _problems(lines: Sequence[_Line], settings: Settings) -> Iterator[Problem]:
    if not any(line.is_change for line in lines):
        holds = "only today's values" if lines else "no rows"
        message = f"No change is decided, so the export has {holds}; type accept under Decision"
        yield Problem("warning", message)
    if codes := sorted({code for one in lines for code in one.row.key if harmless(code) != code}):
        message = (
            f"The export holds its codes exactly, and a spreadsheet would run {listing(codes, 3)} "
            "as a formula; load the file into the ERP without opening it in Excel"
        )
        yield Problem("warning", message)
    if settings.export_safety_stock and any(one.row.lead_time_demand is None for one in lines):
        message = "Safety stock is blank for rows that an earlier release reviewed; review again"
        yield Problem("warning", message)
    strict = replace(settings, export_negatives="blank")
    if negative := sum(as_loaded(line.rule.reorder_point, strict) is None for line in lines):
        what = {
            "keep": "If your ERP takes none, change the setting Export negative values",
            "zero": "Each is written as 0, which holds more stock than was decided",
            "blank": "Each is written as a blank; have the ERP order those parts on demand",
        }[settings.export_negatives]
        yield Problem("note", f"The export has {counted(negative, 'negative value')}. {what}")
