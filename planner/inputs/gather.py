"""Finds the settings and each sheet's table, and stops if one that is needed is missing."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from planner.inputs.cleaning.groups import with_merged_cells
from planner.inputs.cleaning.settings import clean_settings, with_header
from planner.inputs.columns import date_order_shown
from planner.inputs.files.opening import SheetSource, open_path
from planner.inputs.header_checks import check_headers
from planner.inputs.headers import read_column_names
from planner.inputs.keys import with_key_columns
from planner.inputs.log import Log
from planner.inputs.names import listing, quoted
from planner.inputs.overrides import apply_some
from planner.inputs.period_table import find_period_table, period_columns
from planner.inputs.plants import find_dc_plant, split_by_plant, without_plants
from planner.inputs.raw import RawSheet
from planner.inputs.schema import (
    CLASSES,
    DEMAND,
    DEPOTS,
    EXCLUSIONS,
    ITEMS,
    OPEN_ORDERS,
    PLANNED_DEMAND,
    SETTINGS_SHEET,
    SHEETS,
    STOCKING,
    UNITS,
    InputSheet,
)
from planner.inputs.sheets import choose, read_source
from planner.inputs.table import Habits, InputTable, find_table
from planner.inputs.time_units import with_time_units
from planner.inputs.unlisted import code_lists, places_in
from planner.inputs.values.codes import CodeBook
from planner.inputs.values.numbers import marks_shown
from planner.problems import PlannerError
from planner.settings import Settings


@dataclass(frozen=True, eq=False)
class FoundTables:
    """`tables` has each sheet but Demand, by its name in the schema; empty if it is absent."""

    settings: Settings
    tables: dict[str, InputTable]
    demand: list[InputTable]
    demand_file: Path | None
    depot_rows: InputTable | None
    """The rows of Items that are read as Stocking, if it has a row for each plant."""


def gather(
    sources: Sequence[SheetSource],
    overrides: Mapping[str, object],
    demand_file: Path | None,
    folder: str | os.PathLike[str],
    log: Log,
) -> FoundTables:
    """Finds every input table among `sources`, the sheets of a workbook or the files of a folder.

    `overrides` replace settings. `demand_file` replaces the Demand sheet, and the setting Demand
    file is relative to `folder`.
    """
    code_page = apply_some(Settings(), overrides, ("text_encoding",)).text_encoding
    raw = _read(choose(sources, SETTINGS_SHEET, log), SETTINGS_SHEET, code_page)
    tables = {"Settings": find_table(with_header(raw), SETTINGS_SHEET)}
    settings = clean_settings(tables["Settings"], overrides, log)
    if settings.text_encoding != code_page and raw.remarks:  # it named its own code page
        return gather(
            sources,
            {**overrides, "Text encoding": settings.text_encoding},
            demand_file,
            folder,
            log,
        )
    bad_settings = log.fatal_count  # they need not keep the other sheets from being checked
    names, code_page = read_column_names(settings.column_names), settings.text_encoding
    chosen = {spec.name: choose(sources, spec, log) for spec in SHEETS if spec is not DEMAND}
    for spec in SHEETS:
        if spec not in (DEMAND, SETTINGS_SHEET):
            tables[spec.name] = find_table(_read(chosen[spec.name], spec, code_page), spec, names)

    demand_file = demand_file or (_located(settings, folder) if settings.demand_file else None)
    if demand_file:
        demand = _demand_file(demand_file, settings, log)
    else:
        parts = choose(sources, DEMAND, log) or (sources if len(sources) == 1 else [])
        demand = [_demand_table(read_source(part, DEMAND, code_page), names) for part in parts]
    if len(sources) == 1 and demand and not chosen["Items"] and period_columns(demand[0]):
        items = without_plants(find_table(demand[0].raw, ITEMS, names))  # one table holds it all
        read = {*demand[0].matches, *period_columns(demand[0])}
        tables["Items"] = items.passing_over(read - items.matches.keys(), None)
        demand = [demand[0].passing_over(items.matches.keys() - demand[0].matches.keys(), None)]
        chosen["Items"] = list(sources)
    elif len(sources) == 1 and sources[0].is_file and not (demand_file and chosen["Items"]):
        log.code_lists = code_lists(tables, [t for t in demand if "date" in t.positions], settings)
        for table in demand if log.code_lists else ():
            log.readings.record(table)
        raise log.refusal(
            f"{sources[0].label} holds only one table. Give a workbook, or a folder with "
            f"items.csv, depots.csv and demand.csv{log.offer}."
        )

    tables, demand = with_key_columns(tables, demand, settings.dc_name, log)
    tables = {name: _prepared(table, log) for name, table in tables.items()}
    demand = [with_merged_cells(table) for table in demand]
    places = places_in(demand, settings) if not len(tables["Depots"]) else []
    if len(places) == 1 and settings.dc_name == Settings().dc_name != places[0].upper():
        settings = replace(settings, dc_name=places[0])
        log.note(
            f"there are no depots, so {quoted(places[0])} is the one warehouse", demand[0].name
        )
    log.code_lists = code_lists(tables, demand, settings)
    dc_plant = find_dc_plant(tables["Items"], tables["Depots"], settings.dc_name, log)
    if not dc_plant:
        tables["Items"] = without_plants(tables["Items"])
    elif settings.dc_name == Settings().dc_name != dc_plant.upper() and not _names_dc(demand):
        settings = replace(settings, dc_name=dc_plant)
    needs_depots = not demand or (len(places) > 1 and not len(tables["Exclusions"]))
    present = {ITEMS: chosen["Items"], DEPOTS: chosen["Depots"] or not needs_depots, DEMAND: demand}
    for spec in [spec for spec, is_there in present.items() if not is_there]:
        _report_missing(spec, sources, log)
    for table in tables.values():
        is_one_place = table.spec is STOCKING and not len(tables["Depots"])
        check_headers(table, [h for h in table.missing if h != "Depot" or not is_one_place], log)
    for table in demand:
        optional: tuple[str, ...] = (
            ("Depot", "Date", "Quantity") if period_columns(table) else ("Depot",)
        )
        optional += ("Quantity",) * ("base_quantity" in table.positions)
        check_headers(table, [header for header in table.missing if header not in optional], log)
    if log.fatal_count > bad_settings:
        log.stop_if_fatal()
    every = [*tables.values(), *demand]
    tables = {name: _with_habits(table, tables["Items"], every) for name, table in tables.items()}
    demand = [_with_habits(table, tables["Items"], every) for table in demand]
    depot_rows = None
    if dc_plant:
        tables["Items"], depot_rows = split_by_plant(
            tables["Items"], dc_plant, tables["Depots"], log
        )
    return FoundTables(settings, tables, demand, demand_file, depot_rows)


def _names_dc(demand: Sequence[InputTable]) -> bool:
    """Whether Demand calls the DC by its default name."""
    book = CodeBook([Settings().dc_name])
    return any(table.cells("depot").where(book.matches).any() for table in demand)


def _prepared(table: InputTable, log: Log) -> InputTable:
    """The table with its merged cells and units of time resolved.

    A user's own sheet may happen to be called Units or Classes. It is ignored, with a warning.
    """
    if (
        table.spec in (CLASSES, UNITS, EXCLUSIONS, OPEN_ORDERS, PLANNED_DEMAND)
        and table.raw.height
        and (table.missing or not table.positions)
    ):
        wanted = " or ".join(table.missing or table.spec.headers[:4])
        log.warn(f"this sheet is not read, as it has no column {wanted}", table.name)
        return find_table(RawSheet(table.name, ()), table.spec)
    return with_time_units(with_merged_cells(table), log)


def _read(sources: Sequence[SheetSource], spec: InputSheet, code_page: str) -> RawSheet:
    return read_source(sources[0], spec, code_page) if sources else RawSheet(spec.name, ())


def _demand_table(raw: RawSheet, names: Mapping[str, str]) -> InputTable:
    table = find_table(raw, DEMAND, names)
    return (
        table
        if {"item", "date"} <= table.positions.keys()
        and {"quantity", "base_quantity"} & table.positions.keys()
        else (find_period_table(raw, names) or table)
    )


def _located(settings: Settings, folder: str | os.PathLike[str]) -> Path:
    """The path in the setting Demand file. Windows copies one with quotes and backslashes."""
    path = Path(settings.demand_file.strip('"').replace("\\", "/"))
    path = path if path.is_absolute() else Path(folder, path)
    try:
        if path.exists():
            return path
    except (OSError, ValueError):
        pass
    raise PlannerError(
        f"Demand file is {quoted(settings.demand_file)}, but {path} does not exist. "
        "Correct the setting, or clear it to use the Demand sheet."
    )


def _demand_file(path: Path, settings: Settings, log: Log) -> list[InputTable]:
    """The file's sheets named Demand, or else its one sheet that looks like it."""
    sources, names = open_path(path), read_column_names(settings.column_names)
    named = choose(sources, DEMAND, log) if len(sources) > 1 else []
    raws = (read_source(one, DEMAND, settings.text_encoding) for one in named or sources)
    tables = [_demand_table(raw, names) for raw in raws]
    if named or not tables:
        return tables
    fitting = [t for t in tables if period_columns(t) or t.missing in ([], ["Depot"])]
    if len(fitting) > 1:
        raise PlannerError(
            f"{path.name} has demand on {listing([quoted(table.name) for table in fitting])}. "
            "Name the one to read Demand, or name them Demand 1, Demand 2 and so on."
        )
    return fitting or [max(tables, key=lambda table: len(table.positions))]


def _report_missing(spec: InputSheet, sources: Sequence[SheetSource], log: Log) -> None:
    is_folder = any(one.is_file for one in sources)
    wanted = f"file {spec.name.lower()}.csv" if is_folder else f"sheet {spec.name}"
    found = listing([quoted(one.label) for one in sources]) or "nothing"
    headers = ", ".join(column.header for column in spec.columns if column.required)
    offer = log.offer * any(listed.sheet == spec.name for listed in log.code_lists)
    log.fatal(f"There is no {wanted} (found: {found}); add it, with the columns {headers}{offer}")


def _with_habits(table: InputTable, items: InputTable, every: Sequence[InputTable]) -> InputTable:
    """The table with the decimal mark and date order of the other sheets, to fall back on.

    The decimal mark comes from the prices on Items, if both files have the same delimiter.
    """

    def decimal_mark() -> str:
        marks = marks_shown(items.cells("price").values[:1000])
        is_alike = table is not items and table.raw.delimiter == items.raw.delimiter
        return marks.pop() if len(marks) == 1 and is_alike else ""

    return replace(table, habits=Habits(decimal_mark, cache(lambda: date_order_shown(every))))
