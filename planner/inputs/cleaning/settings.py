"""The Settings and Scenarios sheets."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from planner.inputs.cleaning.rows import overflow_fault, overflowing
from planner.inputs.dataset import Scenario
from planner.inputs.log import Log
from planner.inputs.names import did_you_mean, quoted
from planner.inputs.overrides import (
    apply_overrides,
    apply_some,
    changed,
    conflict,
    find_setting,
    similar_setting,
)
from planner.inputs.raw import RawSheet
from planner.inputs.schema import SETTINGS_SHEET
from planner.inputs.table import InputTable, find_table, top_rows
from planner.inputs.values.codes import cell_text
from planner.inputs.values.dates import fitting_orders
from planner.inputs.values.numbers import marks_shown
from planner.inputs.values.parse import BadValue, Notation
from planner.problems import PlannerError, Problem
from planner.settings import Settings

_NOTATION = ("date_order", "decimal_mark")


def with_header(raw: RawSheet) -> RawSheet:
    """A list of settings needs no header: the names and values are where the first name is."""
    if not find_table(raw, SETTINGS_SHEET).missing:
        return raw
    for row in top_rows(raw):
        for at, cell in enumerate(raw.row(row)):
            if find_setting(cell):
                above, left = raw.first_row + row - 1, raw.first_column + at
                headers = {(above, left): "Setting", (above, left + 1): "Value"}
                return replace(raw.with_cells(headers), widths=None)
    return raw


def clean_settings(table: InputTable, overrides: Mapping[str, object], log: Log) -> Settings:
    """The sheet's settings, and then the overrides. A value that is overridden is not read."""
    _refuse_newer_format(table)
    overridden = {setting.field for name in overrides if (setting := find_setting(name))}
    settings = apply_some(Settings(), overrides, _NOTATION)
    rows = []
    for index in np.flatnonzero(overflowing(table)).tolist():
        if (
            setting := find_setting(table.cells("setting")[index])
        ) and setting.field not in overridden:
            log.fatal(
                f"{setting.name} {overflow_fault(table)}", table.name, table.cell("value", index)
            )
    for index, name, value in _rows(table):
        if setting := find_setting(name):
            rows.append((setting.field not in _NOTATION, index, setting, name, value))
        elif value is not None:
            _report_unknown(table, index, name, log)
    seen: dict[str, int] = {}
    for _, index, setting, name, value in sorted(rows):
        if value is None or setting.field in overridden:
            continue
        place = table.name, table.cell("value", index)
        try:
            before, settings = settings, changed(settings, name, value, _notation(table, settings))
        except BadValue as fault:
            log.fatal(str(fault), *place)
            continue
        if seen.setdefault(setting.field, index) != index and settings != before:
            other = table.cell("value", seen[setting.field])
            log.fatal(f"{setting.name} has another value in {other}; keep one of the two", *place)
    settings = apply_overrides(settings, overrides)
    if found := conflict(settings):
        field, message = found
        log.fatal(message, table.name, table.cell("value", seen[field]) if field in seen else "")
    return settings


def clean_scenarios(table: InputTable, settings: Settings, log: Log) -> tuple[Scenario, ...]:
    """A blank name continues the scenario above. A scenario with a fault is left out."""
    scenarios: dict[str, Settings] = {}
    faults: dict[str, tuple[str, str]] = {}
    names, title = table.cells("scenario"), ""
    notation, too_wide = _notation(table, settings), overflowing(table)
    for index, name, value in _rows(table):
        title = cell_text(names[index]) or title
        scenario = scenarios.setdefault(title, settings)
        if name is None and value is None:
            continue
        try:
            if not title:
                raise BadValue("it has no name; fill in Scenario")
            if too_wide[index]:
                raise BadValue(f"its row {overflow_fault(table)}")
            if (setting := find_setting(name)) and setting.reading:
                raise BadValue(f"it cannot change {setting.name}; set that on Settings")
            scenarios[title] = changed(scenario, name or "", value, notation)
        except BadValue as fault:
            faults.setdefault(title, (str(fault), table.cell("value" if title else "", index)))
    for title, scenario in scenarios.items():
        if found := conflict(scenario):
            faults.setdefault(title, (found[1], ""))
    for title, (message, cell) in faults.items():
        log.warn(f"the scenario {quoted(title)} is left out: {message}", table.name, cell)
    return tuple(Scenario(*pair) for pair in scenarios.items() if pair[0] and pair[0] not in faults)


def _rows(table: InputTable) -> Iterator[tuple[int, Any, Any]]:
    names, values = table.cells("setting"), table.cells("value")
    return ((index, names[index], values[index]) for index in range(len(table)))


def _notation(table: InputTable, settings: Settings) -> Notation:
    """What the settings say, or else what the sheet's other values show."""
    values = table.cells("value").values
    marks, orders = marks_shown(values), fitting_orders(values)
    notation = Notation(settings.decimal_mark, settings.date_order, table.raw.date1904)
    if not notation.decimal_mark and len(marks) == 1:
        notation = replace(notation, decimal_mark=marks.pop())
    if not notation.date_order and len(orders) == 1:
        notation = replace(notation, date_order=orders[0])
    return notation


def _report_unknown(table: InputTable, index: int, name: object, log: Log) -> None:
    similar = similar_setting(name)
    what = "this value names no setting" if name is None else f"there is no setting {quoted(name)}"
    message = f"{what}{did_you_mean(similar)}; correct the name, or remove the row"
    (log.fatal if similar else log.warn)(message, table.name, table.cell("setting", index))


def _refuse_newer_format(table: InputTable) -> None:
    """Stops at once, as the other faults in a newer workbook may be none for a newer release."""
    for index, name, value in _rows(table):
        if (setting := find_setting(name)) and setting.field == "format_version":
            try:
                changed(Settings(), name, value, Notation())
            except BadValue as fault:
                problem = Problem("error", str(fault), table.name, table.cell("value", index))
                raise PlannerError(str(problem), (problem,)) from None
