"""A lead time's unit, where it stands outside the header and the cell."""

import re
from dataclasses import replace

import numpy as np

from planner.inputs.log import Log
from planner.inputs.names import counted, name_key, quoted, unaccented
from planner.inputs.raw import Cells
from planner.inputs.table import InputTable, filled_cells
from planner.inputs.values.codes import cell_text
from planner.inputs.values.numbers import DAYS_IN, read_number

LEAD_TIME_WORDS = (
    r"lead[ _-]?time|\blt\b|delivery time|transit|lieferzeit|delai|plazo|prazo|levertijd"
)
_LEAD_TIMES = ("lead_time", "actual_lead_time", "lead_time_sd")
_IN_UNITS = re.compile(r"(?:\b(?:in|en|em) |[(\[:=] ?)(?=([a-z]+(?: [a-z]+)?))")
_MOST_REMARKS = 50


def with_time_units(table: InputTable, log: Log) -> InputTable:
    """Reads a unit from a second header row, from a title or footnote, or from a column."""
    fields = [
        field for field in table.positions if table.spec.column(field).kind in ("days", "wait")
    ]
    if not fields or not len(table):
        return table
    table = _from_header_rows(table, fields, log)
    lead_times = [field for field in _LEAD_TIMES if field in table.positions]
    table = _from_column(_from_remarks(table, lead_times, log), lead_times, log)
    if (
        "lead_time" in table.positions
        and not table.matches[table.positions["lead_time"]].stated_unit
    ):
        _warn_of_bare_numbers(table, log)
    return table


def _warn_of_bare_numbers(table: InputTable, log: Log) -> None:
    """Among "4 weeks" and "6 weeks", a bare 8 is hardly days."""
    cells = table.cells("lead_time")
    in_weeks = cells.where(
        lambda value: (
            isinstance(value, str) and (n := read_number(value)) and DAYS_IN.get(n.unit, 1) > 1
        )
    )
    bare = cells.where(lambda value: _is_bare(value) and cell_text(value) != "0")
    if in_weeks.any() and bare.any():
        log.warn(
            f"{counted(int(bare.sum()), 'lead time')} with no unit, such as this one, "
            f"{'counts' if bare.sum() == 1 else 'count'} as days, beside others such as "
            f"{quoted(cells[int(in_weeks.argmax())])}; add the unit, or write (days) in the header",
            table.name,
            table.cell("lead_time", int(bare.argmax())),
        )


def _unit_in(cell: object) -> float:
    """The days in the unit that a cell names, as "(weeks)" and "in Wochen" do, or else 0."""
    if not isinstance(cell, str):
        return 0.0
    return DAYS_IN.get(name_key(re.sub(r"(?i)^\W*(?:in|en|em) ", "", cell)), 0.0)


def _from_header_rows(table: InputTable, fields: list[str], log: Log) -> InputTable:
    below = int(table.rows[0])
    cells = table.raw.row(below)
    has_number = any(c is not None and (not isinstance(c, str) or read_number(c)) for c in cells)
    is_nameless = not table.cells(table.spec.columns[0].field).filled[0]
    is_header = False
    for field in fields:
        at = table.positions[field]
        if table.header and (unit := _unit_in(table.raw.columns[at][table.header - 1])):
            table = _with_unit(table, field, unit, (table.header - 1, at), log)
        if has_number or cells[at] is None:
            continue
        if unit := _unit_in(cells[at]):
            table, is_header = _with_unit(table, field, unit, (below, at), log), True
        elif is_nameless and not table.matches[at].stated_unit:
            log.fatal(
                f"{quoted(cells[at])} stands under the header {quoted(table.header_of(field))}, "
                "but is no known unit; enter days, working days, weeks or months, or clear it",
                table.name,
                table.address(below, at),
            )
    return replace(table, rows=table.rows[1:]) if is_header else table


def _from_remarks(table: InputTable, fields: list[str], log: Log) -> InputTable:
    """A title or a footnote such as "All lead times are in weeks"."""
    alone = table.rows[filled_cells(table.raw)[table.rows] == 1]
    for row in [*range(table.header)[-_MOST_REMARKS:], *alone[-_MOST_REMARKS:].tolist()]:
        cells = table.raw.row(row)
        text = unaccented(" ".join(cell[:300] for cell in cells if isinstance(cell, str)))
        if not fields or not re.search(rf"{LEAD_TIME_WORDS}|\btimes\b|zeiten|^unit", text):
            continue
        named = (name for found in _IN_UNITS.findall(text) for name in (found, found.split()[0]))
        units = {DAYS_IN.get(name_key(name)) for name in named if name[-1] in "sne"} - {365.0}
        if len(stated := sorted(filter(None, units))) == 1:
            at = next(at for at, cell in enumerate(cells) if cell is not None)
            for field in fields:
                table = _with_unit(table, field, stated[0], (row, at), log)
            table = table.only(table.rows != row)
    return table


def _with_unit(
    table: InputTable, field: str, unit: float, place: tuple[int, int], log: Log
) -> InputTable:
    at, header = table.positions[field], quoted(table.header_of(field))
    said, stated = quoted(table.raw.columns[place[1]][place[0]]), table.matches[at].stated_unit
    if stated and stated != unit:
        message = f"{said} names another unit than {header}, which is followed; correct one of them"
        log.warn(message, table.name, table.address(*place))
    elif not stated and unit != 1:
        message = f"read {header} times {unit:.3g}, as this cell says {said}"
        log.note(message, table.name, table.address(*place))
    return table if stated else table.reading(at, field, unit)


def _from_column(table: InputTable, fields: list[str], log: Log) -> InputTable:
    """Each row's own unit is written behind its number, where it is read as any other."""
    if "lead_time" not in fields:
        return table
    beside = table.positions["lead_time"] + 1
    is_free = beside in table.unread or beside == table.positions.get("unit")
    if "lead_time_unit" not in table.positions and is_free:
        names = table.cells_at(beside).values[1:]
        spelled_out = sum(_unit_in(name) >= 1 and len(name_key(name)) > 1 for name in names)
        if spelled_out > len(names) / 2 or {name_key(name) for name in names} == {"d", "w"}:
            table = table.reading(beside, "lead_time_unit", guess="it holds units of time")
    units = table.cells("lead_time_unit")
    if not units.filled.any():
        return table
    place = table.name, table.cell("lead_time_unit", int(np.argmax(units.filled)))
    log.note("read each lead time in the unit that this column gives", *place)
    if other := int(units.where(lambda name: _unit_in(name) not in (0, 1)).sum()):
        at, effect = table.positions["lead_time_unit"], f"converts {counted(other, 'lead time')}"
        is_overruled = bool(table.matches[table.positions["lead_time"]].stated_unit)
        log.readings.judge(table, at, effect, is_large=is_overruled)
    for field in fields:
        if field == "lead_time" or not table.matches[table.positions[field]].stated_unit:
            table = table.with_cells(field, Cells.paired(table.cells(field), units, _joined))
    return table


def _joined(number: object, unit: object) -> object:
    return f"{cell_text(number)} {cell_text(unit)}" if _is_bare(number) and unit else number


def _is_bare(value: object) -> bool:
    return isinstance(value, int | float) or bool(re.fullmatch(r"[\d., ]+", str(value)))
