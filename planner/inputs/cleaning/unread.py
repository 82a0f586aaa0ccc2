"""Filled columns that are not read. Each is named, with a warning if it could change the plan."""

import re

import numpy as np

from planner.inputs.cleaning.cancellations import CANCELLATION
from planner.inputs.cleaning.groups import follows_item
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
        "returned or cancelled units": rf"{CANCELLATION.pattern}|return|retour|devol",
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
_HARMLESS_FLAG = re.compile(
    r"urgen|emergen|rush|express|priorit|warrant|invoic|paid|ship|deliver|print|pick|complet|clos|"
    r"back|vor|aog|tax|vat|promo|discount|export|online|web|open|positive|critical|hazard|custom|"
    r"line|pos|shift|week|day|count|price|cost|value|amount|qty|quant|dring|garant|eil|region|zone"
)


def report_unread_columns(table: InputTable, log: Log) -> None:
    harmless = []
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
        else:
            harmless.append(
                quoted(header) if header else f"column {table.address(0, at).rstrip('0123456789')}"
            )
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
            remedy = (
                "give it one of our headers" if table.spec.name != "Demand" else "correct the lines"
            )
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
    if table.spec.name != "Demand":
        return ""
    remedy = "if some lines are no orders, make it the Movement type in Column names"
    odd = cells.where(
        lambda v: any(one.fullmatch(word_key(v)) for one in (NOT_DEMAND, _NOT_YET_DEMAND))
    )
    if odd.any():
        said = (
            f"{quoted(cells[int(odd.argmax())])} or the like in {counted(int(odd.sum()), 'line')}"
        )
        return f", but says {said}; {remedy}"
    is_of_item = len(table) > 2 * len(table.cells("item").values) and follows_item(table, cells)
    if len(np.unique(cells.index)) < 2 or is_of_item:
        return ""
    is_flag = all(read_flag(value) is not None for value in cells.values[1:])
    if is_flag and not _HARMLESS_FLAG.search(key):
        return ", but marks some lines; if it marks the cancelled ones, name it Cancelled"
    if _STATUS_HEADER.search(key) and not all(map(_HARMLESS_STATUS.search, words)):
        return (
            f", but has the statuses {listing([quoted(v) for v in cells.values[1:]], 6)}; {remedy}"
        )
    is_type = _TYPE_HEADER.fullmatch(key) or len(_TYPE_CODES.intersection(words)) > 1
    if is_type and "movement_type" not in table.positions:
        return f", but has the types {listing([quoted(v) for v in cells.values[1:]], 6)}; {remedy}"
    return ""


def _is_something(value: object) -> bool:
    return read_flag(value) is not False and bool(word_key(value).strip("0"))
