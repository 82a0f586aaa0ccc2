"""The decided reorder points as the ERP gets them."""

import csv
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from planner.inputs.names import counted, listing
from planner.problems import PlannerError, Problem
from planner.sheets.csv_files import harmless
from planner.sheets.files import atomic_write, check_file
from planner.sheets.sheet import Column, Sheet, Table
from planner.workflows.review.decisions import as_loaded
from planner.workflows.review.mix import Mix
from planner.workflows.review.state import Applied, Key, State

EXPORT = "Export"
_HEADERS = {
    "reorder point": ("Item", "Location", "Reorder point", "Order quantity"),
    "min max": ("Item", "Location", "Min", "Max", "Order quantity"),
}


def to_export(state: State, mix: Mix) -> dict[Key, int]:
    """What is decided and not yet in the input, and what Apply has put there."""
    return {key: one.value for key, one in state.applied.items()} | mix.values()


def marked_as_exported(state: State) -> State:
    """Applied values stay in the export until the next period, so that it can be made again."""
    applied = {key: Applied(one.value, state.period) for key, one in state.applied.items()}
    return replace(state, applied=applied)


def export_sheet(state: State, values: Mapping[Key, int]) -> Sheet:
    settings = state.settings
    rows: list[tuple[object, ...]] = []
    for name in sorted({item for item, _ in values}):
        for place in state.items[name]:
            if place.key not in values:
                continue
            point, quantity = as_loaded(values[place.key], settings), place.facts.quantity
            if settings.export_form == "reorder point":
                rows.append((*place.key, point, quantity))
            else:
                limits = (None, None) if point is None else (point + 1, point + quantity)
                rows.append((*place.key, *limits, quantity))
    names = _HEADERS[settings.export_form]
    data = pd.DataFrame(rows, columns=names).astype(dict.fromkeys(names[2:], "Int64"))
    columns = tuple(Column(name, "text" if name in names[:2] else "integer", 16) for name in names)
    return Sheet(EXPORT, (Table(EXPORT, columns, data),))


def export_problems(state: State, values: Mapping[Key, int]) -> list[Problem]:
    settings, problems = state.settings, []
    if not values:
        message = "No change is decided, so the export has no rows; type accept under Decision"
        problems.append(Problem("warning", message))
    if codes := sorted({code for key in values for code in key if harmless(code) != code}):
        message = (
            f"The export holds its codes exactly, and a spreadsheet would run {listing(codes, 3)} "
            "as a formula; load the file into the ERP without opening it in Excel"
        )
        problems.append(Problem("warning", message))
    strict = replace(settings, export_negatives="blank")
    if negative := sum(as_loaded(value, strict) is None for value in values.values()):
        what = {
            "keep": "If your ERP takes none, change the setting Export negative values",
            "zero": "Each is written as 0, which holds more stock than was decided",
            "blank": "Each is written as a blank; have the ERP order those parts on demand",
        }[settings.export_negatives]
        problems.append(
            Problem("note", f"The export has {counted(negative, 'negative value')}. {what}")
        )
    return problems


def write_export(sheet: Sheet, path: Path) -> None:
    """Plain UTF-8 for a program to read: no byte order mark, and nothing added to a code."""
    check_export_path(path)
    data = sheet.tables[0].data.astype(object)
    with atomic_write(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(data.columns)
        writer.writerows(data.where(data.notna(), None).to_numpy().tolist())


def check_export_path(path: Path) -> None:
    """Only an earlier export is overwritten, and never an input or a result."""
    if path.suffix.lower() not in (".csv", ".txt"):
        raise PlannerError(
            f"The export is a CSV file, so its name must end in .csv, unlike {path}."
        )
    check_file(path)
    if path.exists():
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            first = file.readline(200).strip().replace(";", ",")
        if first and first not in map(",".join, _HEADERS.values()):
            raise PlannerError(
                f"{path} exists, and is not an export. Move it, or choose another name."
            )


def is_export(path: Path) -> bool:
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        first = file.readline(200).strip().replace(";", ",")
    return not first or first in map(",".join, _HEADERS.values())


def export_results(*arguments: Any, **options: Any) -> Any:
    from planner.workflows.review import files

    return files.export_results(*arguments, **options)
