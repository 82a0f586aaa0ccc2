"""Says how a sheet's headers were read, and which are missing, doubled or nearly right."""

from collections.abc import Sequence

import numpy as np

from planner.inputs.log import Log
from planner.inputs.names import closest, did_you_mean, listing, name_key, quoted
from planner.inputs.table import InputTable
from planner.inputs.values.dates import is_month_name


def check_headers(table: InputTable, missing: Sequence[str], log: Log) -> None:
    """`missing` holds the absent headers that the table cannot do without."""
    for remark in table.raw.remarks:
        log.warn(remark, table.name)
    headers = table.headers
    unread = {at: h for at, h in enumerate(headers) if h is not None and at not in table.matches}
    if missing and (unread or table.matches):
        _report_missing(table, missing, list(unread.values()), log)
        return
    _check_doubles(table, log)
    _report_readings(table, log)
    absent = {
        column.header.partition(" (")[0]: column.header
        for column in table.spec.columns
        if column.field not in table.positions
    }
    for at, header in unread.items():
        if isinstance(header, str) and (similar := closest(header.split("(")[0], absent, 0.86)):
            log.warn(
                f"the column {quoted(header)} is not read{did_you_mean(absent[similar])}; "
                "correct its header if it should be",
                table.name,
                table.address(table.header, at),
            )


def _report_missing(
    table: InputTable, missing: Sequence[str], unread: list[object], log: Log
) -> None:
    cell, headers = table.address(table.header, 0), [h for h in table.headers if h is not None]
    if len(headers) == 1 and sum(map(str(headers[0]).count, ",;\t")) > 0:
        message = "all fields stand in one column; split it with Data > Text to Columns"
        log.fatal(message, table.name, cell)
        return
    if "Date" in missing and sum(map(is_month_name, unread)) > 1:
        log.fatal("give each month its year in the header, as in Jan 2024", table.name, cell)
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
    """Two columns with the same claim to a field, and different cells, are not chosen between."""
    for at, match in table.matches.items():
        first = table.positions[match.field]
        if at == first or match.rank != table.matches[first].rank:
            continue
        ours, other = (table.raw.columns[position].take(table.rows) for position in (first, at))
        differing = ours.spread(ours.values) != other.spread(other.values)
        if np.any(differing & other.filled):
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
        if match.rank and name_key(header) != name_key(ours):
            rivals = [a for a, m in table.matches.items() if m.field == match.field and a != at]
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
