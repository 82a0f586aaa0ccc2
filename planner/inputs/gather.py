"""Finds the settings and each sheet's table, and stops if one that is needed is missing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from planner.inputs.cleaning.settings import clean_settings, with_header
from planner.inputs.files.opening import SheetSource, open_path
from planner.inputs.header_checks import check_headers
from planner.inputs.headers import read_column_names
from planner.inputs.log import Log
from planner.inputs.names import listing, quoted
from planner.inputs.overrides import apply_some
from planner.inputs.period_table import find_monthly, period_columns
from planner.inputs.raw import RawSheet
from planner.inputs.schema import DEMAND, DEPOTS, ITEMS, SETTINGS_SHEET, SHEETS, InputSheet
from planner.inputs.sheets import choose, read_source
from planner.inputs.table import InputTable, find_table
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


def gather(
    sources: Sequence[SheetSource],
    overrides: Mapping[str, object],
    demand_file: Path | None,
    folder: Path,
    log: Log,
) -> FoundTables:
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
        tables["Items"] = find_table(demand[0].raw, ITEMS, names)  # one table holds it all
        chosen["Items"] = list(sources)
    elif len(sources) == 1 and sources[0].is_file and not (demand_file and chosen["Items"]):
        raise PlannerError(
            f"{sources[0].label} holds only one table. Give a workbook, or a folder with "
            "items.csv, depots.csv and demand.csv."
        )

    needs_depots = not demand or any("depot" in table.positions for table in demand)
    present = {ITEMS: chosen["Items"], DEPOTS: chosen["Depots"] or not needs_depots, DEMAND: demand}
    for spec in [spec for spec, is_there in present.items() if not is_there]:
        _report_missing(spec, sources, log)
    for table in tables.values():
        check_headers(table, table.missing, log)
    for table in demand:
        optional = ("Depot", "Date", "Quantity") if period_columns(table) else ("Depot",)
        check_headers(table, [header for header in table.missing if header not in optional], log)
    if log.fatal_count > bad_settings:
        log.stop_if_fatal()
    return FoundTables(settings, tables, _with_usual_mark(demand, tables["Items"]), demand_file)


def _read(sources: Sequence[SheetSource], spec: InputSheet, code_page: str) -> RawSheet:
    return read_source(sources[0], spec, code_page) if sources else RawSheet(spec.name, ())


def _demand_table(raw: RawSheet, names: Mapping[str, str]) -> InputTable:
    table = find_table(raw, DEMAND, names)
    return (
        table
        if {"item", "date", "quantity"} <= table.positions.keys()
        else (find_monthly(raw, names) or table)
    )


def _located(settings: Settings, folder: Path) -> Path:
    """Windows copies a path with quotes round it, and with backslashes."""
    path = folder / settings.demand_file.strip('"').replace("\\", "/")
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
    log.fatal(f"There is no {wanted} (found: {found}); add it, with the columns {headers}")


def _with_usual_mark(demand: list[InputTable], items: InputTable) -> list[InputTable]:
    """The prices show the decimal mark of the files that were saved in the same way."""
    marks = marks_shown(items.cells("price").values[:1000])
    mark = marks.pop() if len(marks) == 1 else ""
    return [
        replace(table, usual_mark=mark) if table.raw.delimiter == items.raw.delimiter else table
        for table in demand
    ]
