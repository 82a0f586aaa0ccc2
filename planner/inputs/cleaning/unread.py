"""Filled columns that are not read. Each is named, with a warning if it could change the plan."""

import re

import numpy as np

from planner.inputs.cleaning.flags import CANCELLATION
from planner.inputs.cleaning.groups import follows
from planner.inputs.cleaning.movements import NOT_DEMAND
from planner.inputs.headers import match_name
from planner.inputs.log import Log
from planner.inputs.names import (
    closest,
    counted,
    did_you_mean,
    listing,
    name_key,
    quoted,
    unaccented,
)
from planner.inputs.raw import Cells
from planner.inputs.table import InputTable
from planner.inputs.time_units import LEAD_TIME_WORDS
from planner.inputs.values.codes import cell_text
from planner.inputs.values.numbers import DAYS_IN
from planner.inputs.values.words import FEW_VALUES, STATUS_OF, read_flag, word_key

_STEPS = "ordering|processing|handling|recei|inspection|quality|qc|customs|transport|shipping|delay"
_CYCLE = "(?:review|order) (?:period|cycle|interval)"
_TIMES = rf"{LEAD_TIME_WORDS}|(?:{_STEPS}).*(?:time|days|weeks)|{_CYCLE}"
_LOTS = (
    r"\bmoq\b|order.*(?:qty|quant|multiple)|(?:min|max).*(?:order|lot|purchase)|multiple|rounding|"
    r"(?:lot|pack|batch|case) ?(?:size|qty|quant)|losgr|bestellmenge|abnahme|^(?:vpe|spq|lot)$"
)
_LEVELS = (
    r"re-?order|^(?:min|max)\w*\W*(?:stock|inv|level|qty|quant|$)|(?:stock|inv\w*) (?:min|max)"
)
_STATUS = (
    r"status|statut|life ?cycle|obsole|discontinu|block|phase|delet|sperr|"
    r"\bstopped|in use|purchas(?:ed|able)"
)
_TARGETS = r"service ?(?:level|target)|fill rate|\btarget|\bwait"
_LIKE_OURS = {
    "Items": {
        "a lead time": _TIMES,
        "an order quantity": _LOTS,
        "a Min or Max": _LEVELS,
        "a status": _STATUS,
        "a target": _TARGETS,
        "a successor": r"supersed|supersess|replace(?:d|ment)(?! (?:cost|value))|successor",
        "a price": r"price|\bcost|preis|prix|precio|preco",
    },
    "Stocking": {
        "a lead time": _TIMES,
        "an order quantity": _LOTS,
        "a Min or Max": _LEVELS,
        "a status": rf"{_STATUS}|active|disabled",
        "a target": _TARGETS,
    },
    "Depots": {
        "a lead time": _TIMES,
        "a target": _TARGETS,
        "a status": rf"{_STATUS}|active|closed",
    },
    "Demand": {
        "returned or cancelled units": rf"\b(?:{CANCELLATION.pattern})\b|return|retour|devol",
        "a unit": r"\buom\b|unit of|pack ?size|conversion",
    },
    "Classes": {"a target or a floor": rf"{_TARGETS}|{_LEVELS}"},
    "Exclusions": {"a condition": r"^(?!.*(?:comment|remark|reason|note|\bby\b|who|descr|name))"},
}
"""For each sheet: what an unread column may hold, by a pattern for its header."""
_NO_MATTER = re.compile(r"safety|sicherheit|securite|segur|sales|selling|\blist\b|retail|last")
_NOT_YET_DEMAND = re.compile(r"draft|quot(?:e|ation)|forecast|planned|entwurf|brouillon|borrador")
_TYPE_CODES = frozenset(("so", "po", "to", "sto", "gi", "gr", "iss", "rct", "rcpt", "trf", "adj"))
_STATUS_HEADER = re.compile(r"stat(?:us|ut|o)|etat|estado|situa|zustand")
_HARMLESS_STATUS = re.compile(
    r"done|deliver|ship|invoic|bill|complet|clos|open|post|paid|confirm|releas|approv|sale|^ok|issu|"
    r"pick|final|process|pend|partial|back|submit|fulfil|activ|new|gelief|erledigt|livr|entreg|factur"
)
_TYPE_HEADER = re.compile(
    r"(?:doc(?:ument)?|line|record|beleg|posting)?"
    r"(?:type|typ|tipo|art|kind|soort|rodzaj|druh|tur|laji|тип|вид|类型|区分)(?:de\w+)?"
)
_FEW_KINDS, _MANY_LINES = 3, 12
_HARMLESS_HEADER = re.compile(
    r"reversecharge|urgen|emergen|rush|express|priorit|warrant|invoic|paid|(?<!drop)ship|deliver|print|pick|complet|clos|"
    r"back|vor|aog|tax|vat|promo|discount|export|online|web|open|positive|critical|hazard|custom|"
    r"line|pos|shift|week|day|count|price|cost|value|amount|qty|quant|dring|garant|eil|region|zone|"
    r"currency|wahrung|devise|moneda|moeda|year|jahr|quarter|user|createdby|kunde|client|preis|prix"
)


def report_unread_columns(table: InputTable, log: Log) -> None:
    """Call it once a table's columns are settled: it also records them for the sheet Columns."""
    log.readings.record(table)
    harmless, splitting, is_demand = [], [], table.spec.name == "Demand"
    for at, header in table.unread.items() if len(table) else ():
        column = table.raw.columns[at]
        if not column.index[table.rows].any():
            continue
        cells = table.cells_at(at) if len(column.values) <= FEW_VALUES else None
        name = "with no header" if header is None else quoted(header)
        if doubt := _doubt_of_header(table, header, cells) or _doubt_of_cells(table, header, cells):
            ignore = f", or add '{header} = ignore' to the setting Column names" * bool(header)
            place = table.name, table.address(table.header, at)
            log.warn(f"the column {name} is not read{doubt}{ignore}", *place)
        elif cells and is_demand and (value := _splitting_value(table, header, cells)):
            splitting.append((at, value))
        else:
            harmless.append(quoted(header) if header else table.column_name(at))
    if splitting:
        _warn_of_kinds_of_line(table, splitting, log)
    if harmless:
        log.note(f"not read: {listing(harmless, 30)}", table.name)


def _doubt_of_header(table: InputTable, header: object, cells: Cells | None) -> str:
    """Why a column's header says that it matters, with the remedy. A column of zeros does not."""
    if not isinstance(header, str):
        return ""
    absent = {
        column.header.partition(" (")[0]: column.header
        for column in table.spec.columns
        if column.field not in table.positions
    }
    if match := match_name(header, table.spec.columns):
        wanted = table.spec.column(match.field).header
        return f", as it holds no numbers; enter numbers if it is the {wanted}"
    if similar := closest(header.split("(")[0], absent, 0.86):
        return f"{did_you_mean(absent[similar])}; correct its header if it should be"
    text = unaccented(header).replace("_", " ")
    if _NO_MATTER.search(text) or (cells and not cells.where(_is_something).any()):
        return ""
    for what, pattern in _LIKE_OURS.get(table.spec.name, {}).items():
        if what == "a price" and table.cells("price").filled.any():
            continue
        if (
            what == "a status"
            and cells
            and all(STATUS_OF.get(word_key(v)) == "active" for v in cells.values[1:])
        ):
            continue
        is_the_same = what == "a status" and cells and len(np.unique(cells.index)) == 1
        if re.search(pattern, text) and not is_the_same:
            remedy = "correct the lines" if table.spec.name == "Demand" else "give it our header"
            return f", but seems to hold {what}; {remedy} if it should count"
    return ""


def _doubt_of_cells(table: InputTable, header: object, cells: Cells | None) -> str:
    """Why a column's few values say that it matters, whatever its header."""
    if cells is None:
        return ""
    words, key = [word_key(value) for value in cells.values[1:]], name_key(header)
    if table.spec.name in ("Items", "Stocking", "Depots"):
        if sum(DAYS_IN.get(word) in (7, 30) and len(word) > 2 for word in words) and not re.search(
            "shelf|warrant|life|period", key
        ):
            return ", but holds units of time; name it Lead time unit if the lead times are in them"
        gone = cells.where(lambda value: STATUS_OF.get(word_key(value), "active") != "active")
        if gone.any() and table.spec.name != "Depots":
            codes = listing([str(code) for code in table.cells("item").take(gone).values[1:]], 5)
            said = quoted(cells[int(gone.argmax())])
            return f", but says {said} (for {codes}); enter that under Status on Items"
    return ""


def _splitting_value(table: InputTable, header: object, cells: Cells) -> str:
    """If a column of Demand may mark lines that are no orders, the likeliest mark. Else "".

    That is a column with two or three values, or with a status or a type, unless it describes
    the item or the depot, or its header or its values are plainly harmless.
    """
    counts = np.bincount(cells.index)
    if (odd := _odd_value(cells)) or np.count_nonzero(counts) < 2:
        return odd
    key, words = name_key(header), [word_key(value) for value in cells.values[1:]]
    if len(table) > 2 * len(table.cells("item").values) and follows(table, "item", cells):
        return ""
    if _STATUS_HEADER.search(key):
        is_doubtful = not all(map(_HARMLESS_STATUS.search, words))
    elif _TYPE_HEADER.fullmatch(key) or len(_TYPE_CODES.intersection(words)) > 1:
        is_doubtful = "movement_type" not in table.positions
    else:
        is_flag = all(read_flag(value) is not None for value in cells.values[1:])
        is_few = int(np.count_nonzero(counts)) <= _FEW_KINDS and len(table) >= _MANY_LINES
        is_doubtful = is_flag or (is_few and not follows(table, "depot", cells))
        is_doubtful &= not _HARMLESS_HEADER.search(key)
    if not is_doubtful:
        return ""
    marks = [value for value in cells.values[1:] if read_flag(value)]
    return cell_text(marks[0] if marks else cells.values[1 + int(counts[1:].argmin())])


def _odd_value(cells: Cells) -> str:
    """The first value such as Transfer or Draft, which says that a line is no order."""
    patterns = NOT_DEMAND, _NOT_YET_DEMAND
    odd = (v for v in cells.values[1:] if any(one.fullmatch(word_key(v)) for one in patterns))
    return cell_text(next(odd, None))


def _warn_of_kinds_of_line(table: InputTable, columns: list[tuple[int, str]], log: Log) -> None:
    """One warning for all such columns. Each is given by its position and its likeliest mark."""

    def described(at: int) -> str:
        values = listing([quoted(value) for value in table.cells_at(at).values[1:]], 4)
        return f"'{table.column_name(at)}' ({values})"

    (first, value), name = columns[0], table.column_name(columns[0][0])
    count = int(table.cells_at(first).where(lambda cell: cell_text(cell) == value).sum())
    ignored = "; ".join(f"{table.column_name(at)} = ignore" for at, _ in columns)
    others = listing([described(at) for at, _ in columns[1:]])
    log.warn(
        f"the column '{name}' is not read, but says {quoted(value)} in "
        f"{counted(count, 'line')}. If those are no orders to be served from stock, add this row "
        f"to Exclusions: Column = {name}, Value = {quoted(value)[1:-1]}. "
        + f"Such a row may also be needed for {others}. " * bool(others)
        + f"If all lines count, add '{ignored}' to the setting Column names",
        table.name,
        table.address(table.header, first),
    )


def _is_something(value: object) -> bool:
    return read_flag(value) is not False and bool(word_key(value).strip("0"))
