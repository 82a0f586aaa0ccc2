"""Lines that repeat others: exports that overlap, and orders with a line for each piece."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.inputs.lines import Lines
from planner.inputs.log import Log
from planner.inputs.names import counted
from planner.inputs.raw import Indices, Mask
from planner.inputs.table import InputTable
from planner.inputs.tally import Tally

_LEAST_COPIED, _LEAST_DOCUMENTS = 10, 3
_PRIME = 1_000_000_007
_CHANCE = 1e-4
_WITHIN_DOCUMENT = ("document_line", "serial_number")


def without_repeats(lines: Lines, tables: Sequence[InputTable], tally: Tally, log: Log) -> Lines:
    """The lines without duplicates, and with an order's lines for single pieces joined.

    A duplicate is left out only if document numbers prove it. Otherwise it gets a warning.
    """
    day_key = combined(*(lines.frame[name] for name in ("date", "item", "depot")))
    shared = np.bincount(day_key)[day_key] > 1
    if not shared.any():
        return lines
    same, everywhere = combined(day_key, lines.quantity), np.ones(len(day_key), bool)
    if not any({"document", "serial_number"} & table.positions.keys() for table in tables):
        if not _is_first(same).all():
            others = cell_hashes(lines, tables, everywhere, _like_document_numbers)
            _warn_of_copies(lines, combined(same, others) if others.any() else same, others, log)
        return lines
    document = cell_hashes(lines, tables, everywhere, _column_of("document"))
    line, serial = (
        cell_hashes(lines, tables, shared, _column_of(field)) for field in _WITHIN_DOCUMENT
    )
    key = combined(same, document, line, serial)
    whole = (
        key
        if _is_first(key).all()
        else combined(key, cell_hashes(lines, tables, np.bincount(key)[key] > 1, _further_columns))
    )
    copies = _proven_copies(lines, whole, document, (line != 0) & (document != 0))
    if copies.any():
        days = lines.frame["date"][copies]
        log.warn(
            f"left out: {counted(int(copies.sum()), 'line')} from {days.min().date()} to "
            f"{days.max().date()} that repeat earlier ones, document number and all; the exports "
            "seem to overlap. If they are further orders, give them their own numbers",
            *lines.first(copies),
        )
        lines = lines.only(~copies)
        day_key, key, whole, document, serial = (
            one[~copies] for one in (day_key, key, whole, document, serial)
        )
        tally.after("Copies of other lines", lines.quantity)
    order = combined(day_key, document, lines.quantity > 0)
    by_piece = _is_by_piece(lines, order, document, serial)
    distinct = np.where(by_piece & (serial == 0), np.arange(len(key)), -1)
    _warn_of_copies(lines, combined(key, distinct), document, log, combined(whole, distinct))
    count = len(order)
    lines = _as_one_order(lines, np.where(by_piece, order, -1 - np.arange(count)), log)
    for table in tables if len(lines.frame) < count else ():
        if (
            at := table.positions.get("serial_number", table.positions.get("document"))
        ) is not None:
            effect = f"joins {counted(count - len(lines.frame), 'line')} to another of that day"
            log.readings.judge(table, at, effect, is_large=False)
    tally.after("Joined to their order: a line for each piece", lines.quantity)
    return lines


def combined(*columns: pd.Series | NDArray[np.generic]) -> Indices:
    """A number for each distinct row of these columns, counting up as they first appear."""
    key, size = np.zeros(len(columns[0]), np.int64), 1
    for column in columns:
        index, values = pd.factorize(np.asarray(column))
        if (size := size * len(values)) > 2**62:
            key, size = pd.factorize(key)[0], len(key) * len(values)
        key = key * len(values) + index
    return pd.factorize(key)[0]


def _column_of(field: str) -> Callable[[InputTable], list[int]]:
    return lambda table: [table.positions[field]] if field in table.positions else []


def _further_columns(table: InputTable) -> list[int]:
    """The unread columns, and all with a document's number: a delivery's beside an order's."""
    numbers = [at for field in ("document", "document_line") for at in table.columns_of(field)]
    return [*table.unread, *numbers]


def _like_document_numbers(table: InputTable) -> list[int]:
    """The unread columns with many values that each belong to one day, whatever their header."""
    found = []
    for at in (*table.unread, *_column_of("document_line")(table)):
        cells, days = table.cells_at(at), table.cells("date")
        day_of = np.zeros(len(cells.values), np.int64)
        day_of[cells.index] = days.index
        if (
            len(cells.values) > len(table) / 20
            and (day_of[cells.index] == days.index).mean() > 0.95
        ):
            found.append(at)
    return found


def cell_hashes(
    lines: Lines,
    tables: Sequence[InputTable],
    wanted: Mask,
    columns: Callable[[InputTable], Iterable[int]],
) -> Indices:
    """For the wanted lines, a hash of their cells in some columns. It is 0 where all are blank."""
    marks = np.zeros(len(wanted), np.int64)
    for sheet, table in enumerate(tables):
        here = wanted & (lines.frame["sheet"].to_numpy() == sheet)
        rows = lines.frame["row"].to_numpy()[here] - table.raw.first_row
        fields = {at: field for field, at in table.positions.items()}
        for at in columns(table) if here.any() else ():
            cells = table.rewritten.get(fields.get(at, ""), table.raw.columns[at])
            numbers = np.arange(len(cells.values))
            if len(tables) > 1:  # each sheet numbers its values in its own way
                numbers[1:] = [hash((value,)) for value in cells.values[1:]]
            marks[here] = _PRIME * marks[here] + numbers[cells.index[rows]]
    return marks


def _proven_copies(lines: Lines, key: Indices, document: Indices, is_numbered: Mask) -> Mask:
    """Repeats of a numbered line, of another sheet's line, or of all documents of some days.

    A document may well have two equal lines, so a repeat alone proves nothing.
    """
    is_first = _is_first(key)
    if is_first.all():
        return ~is_first
    sheet, counts = lines.frame["sheet"].to_numpy(), np.bincount(key)
    copies = ~is_first & (is_numbered | (sheet != sheet[is_first][key]))
    doubled = _doubled_days(lines, key, _LEAST_DOCUMENTS)
    if len(np.unique(document[doubled])) >= _LEAST_DOCUMENTS:
        earlier = pd.Series(key).groupby(key).cumcount().to_numpy()
        times = max(int(np.gcd.reduce(counts[key[doubled]])), 2)
        copies |= doubled & (earlier >= counts[key] // times)
    return copies & (document != 0)


def _is_by_piece(lines: Lines, order: Indices, document: Indices, serial: Indices) -> Mask:
    """The lines that are part of an order: with serial or batch numbers, or one piece each."""
    is_one = np.abs(lines.quantity) == 1
    item, _ = pd.factorize(lines.frame["item"])
    in_order = (np.bincount(order)[order] > 1) & (document != 0)
    orders = np.bincount(item, in_order & _is_first(order))
    is_habit = (np.bincount(item, ~is_one) == 0) & (orders >= _LEAST_DOCUMENTS)
    is_habit &= np.bincount(item, in_order) >= np.bincount(item) / 2
    return ((serial != 0) & ((document != 0) | is_one)) | (is_habit[item] & in_order)


def _as_one_order(lines: Lines, order: Indices, log: Log) -> Lines:
    if (order < 0).all():
        return lines
    order = pd.factorize(order)[0]
    is_first = _is_first(order)
    if is_first.all():
        return lines
    message = "with a line for each piece or batch, an order's lines count as one order"
    log.note(
        f"{message} ({counted(int((~is_first).sum()), 'line')} joined)", *lines.first(~is_first)
    )
    return lines.only(is_first).with_quantity(np.bincount(order, lines.quantity))


def _warn_of_copies(
    lines: Lines, key: Indices, document: Indices, log: Log, whole: Indices | None = None
) -> None:
    """Finds a block that was pasted again, whether or not the sheet was sorted afterwards.

    Lines with the same `key` agree in all that is read, and with the same `whole` in every column.
    """
    is_first = _is_first(key)
    if is_first.all():
        return
    copies = _doubled_days(lines, key, _LEAST_DOCUMENTS if document.any() else _LEAST_COPIED)
    if not copies.any():
        copies = _repeated_block(key, is_first)
    if not copies.any():  # a document that comes again, after the lines of others
        stretch = np.cumsum(np.diff(document, prepend=0) != 0)
        copies = (stretch != stretch[is_first][key]) & (document != 0)
        copies &= ~_is_first(key if whole is None else whole)
    if copies.any():
        days = lines.frame["date"][copies]
        log.warn(
            f"the history seems pasted twice: {counted(int(copies.sum()), 'line')} from "
            f"{days.min().date()} to {days.max().date()} repeat earlier ones, and count as "
            "further orders; remove them if they are copies",
            *lines.first(copies),
        )


def _is_first(key: Indices) -> Mask:
    return np.diff(np.maximum.accumulate(key), prepend=-1) > 0


def _doubled_days(lines: Lines, key: Indices, least: int) -> Mask:
    """The repeats in a run of days on which every line occurs an even number of times."""
    counts, is_first = np.bincount(key), _is_first(key)
    if len(counts) > 2 and np.gcd.reduce(counts) > 1:
        return ~is_first
    day, _ = pd.factorize(lines.frame["date"].to_numpy()[is_first], sort=True)
    even = counts % 2 == 0
    distinct = np.bincount(day)
    start, stop = _longest_run(np.bincount(day, ~even) == 0, distinct)
    inside = int(distinct[start:stop].sum())
    usual = (even.sum() - inside + 1) / (len(counts) - inside + 2)
    is_telling = inside >= least and usual**inside * len(distinct) < _CHANCE
    return ~is_first & ((day >= start) & (day < stop))[key] & is_telling


def _repeated_block(key: Indices, is_first: Mask) -> Mask:
    """A run of repeats that mostly keep the order of the lines they repeat."""
    follows = np.diff(key, prepend=key[0]) == 1
    start, stop = _longest_run(~is_first, follows)
    copies = np.zeros(len(key), bool)
    copies[start:stop] = follows[start:stop].sum() >= max(_LEAST_COPIED, (stop - start) / 2)
    return copies


def _longest_run(flags: Mask, weights: np.ndarray) -> tuple[int, int]:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
    totals = np.append(0, np.cumsum(weights))[edges]
    start, stop = edges[np.argmax(totals[:, 1] - totals[:, 0])] if len(edges) else (0, 0)
    return int(start), int(stop)
