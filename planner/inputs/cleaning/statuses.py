"""An item's status, from the column Status and from flags such as Discontinued or Active."""

import re
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from planner.inputs.log import Log
from planner.inputs.names import name_key, named_items, quoted
from planner.inputs.raw import Cells
from planner.inputs.schema.sheets import STATUSES
from planner.inputs.table import InputTable
from planner.inputs.values.dates import date_readings
from planner.inputs.values.words import (
    DOUBTFUL_STATUSES,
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
_MOST_NAMED = 6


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
        is_flag = word in _ACTIVE_FLAGS or STATUS_OF.get(word, "active") != "active"
        if is_flag and all(_word(v, word) in STATUS_OF for v in table.cells_at(at).values[1:]):
            columns[at] = word
    levels = np.zeros(len(table), int)
    for at, flag in columns.items():
        cells = table.cells("status") if at == table.positions.get("status") else table.cells_at(at)
        words = cells.mapped([_word(value, flag) for value in cells.values])
        found = [STATUSES.index(STATUS_OF.get(word, "active")) for word in words.values]
        levels = np.maximum(levels, words.spread(found, int))
        _report(table, at, cells, words, items, log)
    table = replace(table, passed_over=table.passed_over | columns.keys())
    return WithStatuses(table, Cells([None, *STATUSES], levels + 1).texts())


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
    """A status that all rows share raises no question, whatever it is."""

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
