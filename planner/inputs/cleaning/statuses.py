"""An item's status, from the column Status and from flags such as Discontinued or Active."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from planner.inputs.log import Log
from planner.inputs.names import name_key, named_items, quoted
from planner.inputs.raw import Cells, Mask
from planner.inputs.readings import FEW_PERCENT
from planner.inputs.schema import aliases
from planner.inputs.schema.sheets import STATUSES
from planner.inputs.table import InputTable
from planner.inputs.values.dates import date_readings
from planner.inputs.values.words import (
    DOUBTFUL_STATUSES,
    STATUS_OF,
    read_flag,
    word_key,
    word_keys,
)

_AROUND_A_FLAG = re.compile(
    r"^(?:is|item|part|product)(?=...)|(?:flag|indicator|yn|item|part|date)$"
)
_OTHER_FLAGS = dict.fromkeys(
    ("deletion", "markedfordeletion", "lvorm", "loschvormerkung"), "obsolete"
)
_ACTIVE_FLAGS = ("active", "enabled", "aktiv", "actif", "activo", "ativo", "attivo", "actief")
_TYPE_HEADER = re.compile(
    r"(?:item|part|product|material|article|artikel)?(?:type|typ|art|kind)|mtart|"
    r"(?:type|tipo)(?:de?(?:article|articulo|material|producto|produto|produit))?"
)
_NON_STOCK_TYPES = word_keys(
    """service services serviceitem noninventory noninventorypart noninventoryitem nonstock
    nonstockitem nonstocked labour labor freight othercharge dien nlag dienstleistung
    nichtlagermaterial prestation servicio serviço"""
)
_NON_STOCK_HEADERS = frozenset(map(name_key, aliases.NON_STOCK))
_EFFECTS = {"phase out": "the stock is never raised", "obsolete": "no stock is planned"}
_MOST_NAMED = 6


class WithStatuses(NamedTuple):
    """The table, in which the flags no longer count as unread, and each row's status."""

    table: InputTable
    statuses: Any


def read_statuses(
    table: InputTable, items: Cells, demand_share: Callable[[Sequence[str]], float], log: Log
) -> WithStatuses:
    """Each row's status. If columns disagree, obsolete goes before phase out.

    `demand_share` gives the share of Demand's lines that some items have.
    """
    table = _with_flags(table)
    levels = np.zeros(len(table), int)
    for at in (*table.columns_of("status"), *table.columns_of("stock_item")):
        field = table.matches[at].field
        cells = table.cells(field) if at == table.positions.get(field) else table.cells_at(at)
        if field == "status":
            words = cells.mapped([_word(value, _flag(table.headers[at])) for value in cells.values])
            found = [STATUSES.index(STATUS_OF.get(word, "active")) for word in words.values]
            level = words.spread(found, int)
            _report(table, at, cells, words, items, log)
        else:
            level = _not_stocked(table.headers[at], cells) * STATUSES.index("obsolete")
        levels = np.maximum(levels, level)
        if codes := items.take(level > 0).values[1:]:
            share = demand_share(codes)
            effect = (
                f"stops or limits the stock of {named_items(codes, 4)}, with {share:.0%} of the "
                "lines of Demand"
            )
            log.readings.judge(table, at, effect, is_large=share > FEW_PERCENT)
    return WithStatuses(table, Cells([None, *STATUSES], levels + 1).texts())


def _with_flags(table: InputTable) -> InputTable:
    """The table with columns such as Discontinued, Active and Type read, if their cells fit."""
    for at, header in table.unread.items():
        if flag := _flag(header):
            if all(_word(value, flag) in STATUS_OF for value in table.cells_at(at).values[1:]):
                first = table.positions.get("status", at)
                table = table.reading(at, "status", guess="its header is a status")
                table = replace(table, positions={**table.positions, "status": first})
        elif (
            _TYPE_HEADER.fullmatch(name_key(header))
            and _not_stocked(header, table.cells_at(at)).any()
        ):
            table = table.reading(at, "stock_item", guess="it names services or non-stock items")
    return table


def _flag(header: object) -> str:
    """The status that a column of yes and no stands for, such as "discontinued", or else ""."""
    word = _AROUND_A_FLAG.sub("", name_key(header))
    word = _OTHER_FLAGS.get(word, word)
    return word if word in _ACTIVE_FLAGS or STATUS_OF.get(word, "active") != "active" else ""


def _not_stocked(header: object, cells: Cells) -> Mask:
    """The rows that a flag, or the item's type, marks as a service or as not kept in stock."""
    key = name_key(header)
    if not _TYPE_HEADER.fullmatch(key) and all(read_flag(v) is not None for v in cells.values[1:]):
        return cells.where(lambda value: read_flag(value) is (key in _NON_STOCK_HEADERS))
    return cells.where(lambda value: word_key(value) in _NON_STOCK_TYPES)


def _word(value: object, flag: str) -> str:
    """What a cell says, as a key of STATUS_OF if it can be. `flag` is its header's word, if any."""
    key = word_key(value)
    if flag and value is not None:
        is_set = read_flag(value)
        if is_set is None and flag not in _ACTIVE_FLAGS and (days := date_readings(value)):
            is_set = min(days.values()) <= date.today()
        if is_set is not None and flag in _ACTIVE_FLAGS:
            return "active" if is_set else "inactive"
        if is_set is not None:
            return flag if is_set else "active"
    named = re.sub(r"^\w{1,3}\s*[-:=]\s*(?=\w{4})", "", str(value))  # 90 - Obsolete
    return word_key(named) if key not in STATUS_OF and word_key(named) in STATUS_OF else key


def _report(table: InputTable, at: int, cells: Cells, words: Cells, items: Cells, log: Log) -> None:
    """Reports the statuses in a column. An unknown one gets a warning, unless all rows have it."""

    def said(index: int) -> str:
        rows = words.index == index
        return f"{quoted(cells[int(rows.argmax())])} for {named_items(items.take(rows).values[1:])}"

    def place(index: int) -> tuple[str, str]:
        return table.name, table.address(int(table.rows[np.argmax(words.index == index)]), at)

    header, counts, unknown = quoted(table.headers[at]), np.bincount(words.index), []
    for index in sorted(range(1, len(words.values)), key=lambda index: counts[index]):
        status = STATUS_OF.get(word := words.values[index])
        if status is None:
            unknown.append(index)
        elif word in DOUBTFUL_STATUSES:
            meaning = f"which is read as {status}, so {_EFFECTS[status]}"
            log.warn(
                f"{header} is {said(index)}, {meaning}; if that is wrong, change it", *place(index)
            )
        elif status != "active":
            log.note(f"{header} is {said(index)}, so {_EFFECTS[status]}", *place(index))
    if unknown and np.count_nonzero(counts) > 1:
        log.warn(
            f"{header} is {'; '.join(map(said, unknown[:_MOST_NAMED]))}. A status that is not "
            "known counts as active; enter active, phase out or obsolete, or add "
            f"'{table.headers[at]} = ignore' to the setting Column names",
            *place(unknown[0]),
        )
