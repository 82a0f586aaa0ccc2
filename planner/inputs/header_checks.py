"""Says how a sheet's headers were read, and which are missing or doubled."""

from collections.abc import Sequence

import numpy as np

from planner.inputs.log import Log
from planner.inputs.names import closest, listing, name_key, quoted
from planner.inputs.table import InputTable


def check_headers(table: InputTable, missing: Sequence[str], log: Log) -> None:
    """`missing` holds the absent headers that the table cannot do without."""
    log.readings.record(table)
    for remark in table.raw.remarks:
        log.warn(remark, table.name)
    unread = {at: header for at, header in table.unread.items() if header is not None}
    if missing and (unread or table.matches):
        _report_missing(table, missing, list(unread.values()), log)
        return
    _check_doubles(table, log)
    _report_readings(table, log)


def _report_missing(
    table: InputTable, missing: Sequence[str], unread: list[object], log: Log
) -> None:
    cell, headers = table.address(table.header, 0), [h for h in table.headers if h is not None]
    if len(headers) == 1 and sum(map(str(headers[0]).count, ",;\t")) > 0:
        message = "all fields stand in one column; split it with Data > Text to Columns"
        log.fatal(message, table.name, cell)
        return
    for header in missing:
        similar = closest(header, map(str, unread), 0.6)
        log.fatal(
            f"there is no column {header} among {listing([quoted(h) for h in headers])}; add it, "
            f"or say which it is in the setting Column names, as in: "
            f"{quoted(similar or 'Your header')[1:-1]} = {header}",
            table.name,
            cell,
        )


def _check_doubles(table: InputTable, log: Log) -> None:
    """Stops if two columns have one header and different cells. Two lead times get a warning."""
    for at, match in table.matches.items():
        first = table.positions[match.field]
        column = table.spec.column(match.field)
        is_ours = not column.several and column.vital and column.kind != "text"
        is_ours &= column.required or table.is_named(at)
        is_as_good = match.rank == table.matches[first].rank
        is_time = column.kind == "days"
        if at == first or not ((is_as_good and is_ours) or is_time):
            continue
        ours, other = (table.raw.columns[position].take(table.rows) for position in (first, at))
        differing = ours.spread(ours.values) != other.spread(other.values)
        if not np.any(differing & other.filled):
            continue
        if not (is_as_good and is_ours):
            log.warn(
                f"{quoted(table.headers[at])} is not read, though it differs from "
                f"{quoted(table.headers[first])}, which is; remove the one that does not hold, or "
                "enter days that come on top as Extra lead time",
                table.name,
                table.address(table.header, at),
            )
        else:
            log.fatal(
                f"there are two columns {table.spec.column(match.field).header}, here and in "
                f"{table.address(table.header, first)}; rename the one that is not to be read",
                table.name,
                table.address(table.header, at),
            )


def _report_readings(table: InputTable, log: Log) -> None:
    readings = []
    for at in sorted(table.positions.values()):
        match, header = table.matches[at], table.headers[at]
        ours = table.spec.column(match.field).header
        rivals = [a for a, m in table.matches.items() if m.field == match.field and a != at]
        rivals *= not table.spec.column(match.field).several
        if rivals or (match.rank and name_key(header) != name_key(ours)):
            readings.append(
                f"{quoted(header)}"
                + (
                    f" (not {listing([quoted(table.headers[a]) for a in rivals])})"
                    if rivals
                    else ""
                )
                + f" as {ours}"
                + (f", times {match.unit:.3g}" if match.unit != 1 else "")
            )
    if readings:
        log.note(f"read {'; '.join(readings)}", table.name)
