"""An item's status, from the column Status and from flags such as Discontinued or Active."""

import re
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from planner.inputs.log import Log
from planner.inputs.names import name_key, named_items, quoted
from planner.inputs.raw import Cells, Mask
from planner.inputs.schema.sheets import STATUSES
from planner.inputs.table import InputTable
from planner.inputs.values.dates import date_readings
from planner.inputs.values.words import (
    DOUBTFUL_STATUSES,
    FEW_VALUES,
    STATUS_OF,
    read_flag,
    word_key,
)

_AROUND_A_FLAG = re.compile(
    r"^(?:is|item|part|product)(?=...)|(?:flag|indicator|yn|item|part|date)$"
)
_OTHER_FLAGS = dict.fromkeys(
    ("deletion", "markedfordeletion", "lvorm", "loschvormerkung"), "obsolete"
)
_ACTIVE_FLAGS = ("active", "enabled", "aktiv", "actif", "activo", "ativo", "attivo", "actief")
_EFFECTS = {"phase out": "the stock is never raised", "obsolete": "no stock is planned"}
_MOST_NAMED = 10


class WithStatuses(NamedTuple):
    """The table, in which the flags no longer count as unread, and each row's status."""

    table: InputTable
    statuses: Any


def read_statuses(table: InputTable, items: Cells, log: Log) -> WithStatuses:
    """Of several columns, the gravest status holds. A word that we do not know gets a warning."""
    columns = {at: "" for at, match in table.matches.items() if match.field == "status"}
    for at, header in table.unread.items():
        word = _AROUND_A_FLAG.sub("", name_key(header))
        word = _OTHER_FLAGS.get(word, word)
        if word in _ACTIVE_FLAGS or STATUS_OF.get(word, "active") != "active":
            columns[at] = word
        elif len(table.raw.columns[at].values) <= FEW_VALUES and _holds_statuses(
            table.cells_at(at)
        ):
            columns[at] = ""
    levels = np.zeros(len(table), int)
    for at, flag in columns.items():
        cells = table.cells("status") if at == table.positions.get("status") else table.cells_at(at)
        words = cells.mapped([_word(value, flag) for value in cells.values])
        found = [STATUSES.index(STATUS_OF.get(word, "active")) for word in words.values]
        levels = np.maximum(levels, words.spread(found, int))
        _report(table, at, cells, words, items, log)
    table = replace(table, passed_over=table.passed_over | columns.keys())
    return WithStatuses(table, Cells([None, *STATUSES], levels + 1).texts())


def _holds_statuses(cells: Cells) -> bool:
    found = [STATUS_OF.get(word_key(value)) for value in cells.values[1:]]
    return "active" in found and len(set(found)) > 1 and found.count(None) < len(found) / 3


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
    header, counts = quoted(table.headers[at]), np.bincount(words.index)
    rarest = sorted(range(1, len(words.values)), key=lambda index: counts[index])
    is_mixed = np.count_nonzero(counts) > 1
    unknown = 0
    for index in rarest:
        word, rows = words.values[index], words.index == index
        status = STATUS_OF.get(word)
        if status == "active" or (status is None and (not is_mixed or unknown >= _MOST_NAMED)):
            continue
        said = f"{header} is {quoted(cells[int(rows.argmax())])} for {_named(items, rows)}"
        place = table.name, table.address(int(table.rows[rows.argmax()]), at)
        if status is None:
            unknown += 1
            log.warn(
                f"{said}, which is no known status and counts as active; enter active, phase out "
                f"or obsolete, or add '{table.headers[at]} = ignore' to the setting Column names",
                *place,
            )
        elif word in DOUBTFUL_STATUSES:
            meaning = f"which is read as {status}, so {_EFFECTS[status]}"
            log.warn(f"{said}, {meaning}; if that is wrong, change the cell", *place)
        else:
            log.note(f"{said}: {status}, so {_EFFECTS[status]}", *place)


def _named(items: Cells, rows: Mask) -> str:
    return named_items(items.take(rows).values[1:])
