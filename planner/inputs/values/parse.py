"""A cell's value, read as the schema says. Columns and settings are both read here."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date, time, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

from planner.inputs.limits import FIRST_YEAR, LAST_YEAR, MAX_CODE_LENGTH
from planner.inputs.names import WHERE_TO_SET, closest, did_you_mean, name_key, quoted
from planner.inputs.raw import NO_SAVED_VALUE, CellError
from planner.inputs.schema import Definition, Setting
from planner.inputs.values.codes import cell_text
from planner.inputs.values.dates import YEAR_FIRST, date_readings, fitting_orders
from planner.inputs.values.numbers import DAYS_IN, NumberReadings, read_duration, read_number
from planner.inputs.values.words import read_flag
from planner.settings import Wait

NUMERIC_KINDS = ("number", "whole", "days", "target", "rate", "ratio")

_ERROR = re.compile(
    r"#(N/A|NV|N/B|N/D|(REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|WERT|BEZUG|WAARDE|VALEUR)!|NAME\?)"
    r"|#{4,}|Err:\d{3}"
)
_NOTHING = frozenset(("-", "–", "—", "NULL"))
_PLAIN = re.compile(r"\d{1,9}(?:\.\d\d?)?", re.ASCII)
_NOT_SET = re.compile(r"n\.?/?a\.?|none|null|nan|not set|k\. ?a\.|n/d|s/o|\?+", re.IGNORECASE)
_NO_DATE = re.compile(r"00[-./ :0]{4,}|31[./]12[./]9999|12/31/9999|9999-?12-?31[ T0-9:]*")
_AFTER_LEAD_TIME = re.compile(r"\s*(?:lead[ _-]*time|lt|l)\s*(?:\+(.+))?", re.IGNORECASE)
_OTHER_WORDS = {
    "point": (".", "dot", "period"),
    "comma": (",",),
    "day first": ("dmy", "ddmmyyyy", "day", "daymonthyear"),
    "month first": ("mdy", "mmddyyyy", "month", "monthdayyear"),
    "year first": ("ymd", "yyyymmdd", "year", "yearmonthday"),
    "fill rate": ("fill",),
    "wait time": ("wait", "waitingtime"),
    "each part": ("eachitem", "perpart", "peritem"),
    "each depot": ("perdepot",),
    "budget": ("stockbudget",),
}
_WANTED = {
    "whole": "a whole number",
    "days": "a number of days",
    "wait": "a number of days, or 'lead time + N'",
    "target": "a share, such as 95%",
    "rate": "a share, such as 25%",
    "sizes": "whole numbers, as in 1; 1; 2",
}


class BadValue(ValueError):
    """A cell that cannot be read. The text completes "The lead time ...", remedy included."""

    @classmethod
    def of(cls, value: object, remedy: str) -> "BadValue":
        return cls(f"is {quoted(value)}; {remedy}")


class NotSet(BadValue):
    """A word such as n/a. Where a blank is allowed, it counts as one."""


class Question(BadValue):
    """A fault that one answer mends in all rows, so that it is reported once."""


class AmbiguousNumber(Question):
    """A number such as 1.234, whose value depends on the decimal mark."""


@dataclass(frozen=True)
class Notation:
    """How a column is written, as far as that is known. `unit` is the days in its header's unit."""

    decimal_mark: str = ""
    date_order: str = ""
    date1904: bool = False
    unit: float = 1.0


def parse_value(definition: Definition, value: object, notation: Notation = Notation()) -> Any:
    """The value of a cell, None for a blank, or else BadValue."""
    if isinstance(value, str):
        text = value.strip()
        if not text or (text in _NOTHING and definition.kind not in ("code", "text")):
            return None
        if (
            isinstance(definition, Setting)
            and definition.kind != "text"
            and text.lower() == definition.blank.lower()
        ):
            return None
        if text[0] in "#E" and _ERROR.fullmatch(text):
            value = CellError(text)
    if value is None or (definition.kind == "date" and is_no_date(value)):
        return None
    if isinstance(value, CellError):
        if value == NO_SAVED_VALUE:
            raise BadValue(f"is {value}; open the file in Excel and save it again")
        raise BadValue(f"is the error {value}; correct the formula, or type a value")
    try:
        return _PARSERS.get(definition.kind, _number)(definition, value, notation)
    except BadValue as fault:
        raise (NotSet(str(fault)) if is_not_set(value) else fault) from None


def is_not_set(value: object) -> bool:
    return isinstance(value, str) and bool(_NOT_SET.fullmatch(value.strip()))


def is_no_date(value: object) -> bool:
    """ERPs write 00.00.0000 for a date that is not set, and 31.12.9999 for "never"."""
    return bool(_NO_DATE.fullmatch(cell_text(value)))


def is_blank_or_error(value: object) -> bool:
    text = value.strip() if isinstance(value, str) else ""
    if is_not_set(text):
        return True
    return isinstance(value, CellError) or text in _NOTHING or bool(_ERROR.fullmatch(text))


def ask_for_date_order(text: str, orders: Sequence[str]) -> str:
    """The question, with the day that each answer makes of this date."""
    readings = date_readings(text)
    days = [f"{readings[o].day} {readings[o]:%B %Y}" for o in orders if o in readings]
    answers = " or ".join(map(quoted, orders))
    return f"set Date order to {answers}, {WHERE_TO_SET}, to read it as {' or '.join(days)}"


def _code(definition: Definition, value: object, notation: Notation) -> str | None:
    if not isinstance(value, str):
        remedy = "format the column as text, and enter the code again"
        if isinstance(value, date | time | timedelta):
            raise BadValue.of(value, f"Excel made it a date: {remedy}")
        if isinstance(value, float) and abs(value) >= 1e15:
            raise BadValue.of(value, f"Excel dropped its last digits: {remedy}")
    text = cell_text(value)
    if len(text) > MAX_CODE_LENGTH:
        raise BadValue.of(value, f"enter a code of at most {MAX_CODE_LENGTH} characters")
    return text or None


def _choice(definition: Definition, value: object, notation: Notation) -> str:
    key = name_key(value) or str(value).strip()
    for choice in definition.choices:
        if key == name_key(choice) or key in _OTHER_WORDS.get(choice, ()):
            return choice
    hint = did_you_mean(closest(value, definition.choices))
    raise BadValue(f"is {quoted(value)}{hint}; enter one of: {', '.join(definition.choices)}")


def _flag(definition: Definition, value: object, notation: Notation) -> bool:
    if (flag := read_flag(value)) is None:
        raise BadValue.of(value, "enter yes or no")
    return flag


def _date(definition: Definition, value: object, notation: Notation) -> date:
    readings = date_readings(value, notation.date1904)
    if not readings:
        raise BadValue.of(value, f"enter a date from {FIRST_YEAR} to {LAST_YEAR}, as 2024-01-31")
    orders = (notation.date_order,) if notation.date_order else fitting_orders([value])
    if len(orders) > 1:
        raise BadValue.of(value, ask_for_date_order(str(value), orders))
    order = orders[0] if orders else YEAR_FIRST
    if order not in readings:
        raise BadValue.of(value, f"dates are read {order}: correct it, or set Date order")
    return readings[order]


def _wait(definition: Definition, value: object, notation: Notation) -> Wait:
    if isinstance(value, Wait):
        return value
    if isinstance(value, str) and (found := _AFTER_LEAD_TIME.fullmatch(value.strip())):
        return Wait(_number(definition, found[1] or 0, notation), after_lead_time=True)
    return Wait(_number(definition, value, notation))


def _sizes(definition: Definition, value: object, notation: Notation) -> tuple[int, ...]:
    text = cell_text(value).strip("[]()")
    if re.fullmatch(r"\d{1,3},\d00", text):
        raise BadValue.of(value, "leave out the comma, or put semicolons between the sizes")
    try:
        whole = replace(definition, kind="whole")
        sizes = tuple(_number(whole, part, notation) for part in re.findall(r"[^;,|\s]+", text))
    except BadValue:
        sizes = ()
    if not sizes:
        raise BadValue.of(value, f"enter {_WANTED['sizes']}")
    return sizes


def _number(definition: Definition, value: object, notation: Notation) -> Any:
    if type(value) is str and definition.kind in ("number", "whole") and _PLAIN.fullmatch(value):
        return _checked(definition, value, float(value))  # the usual cell of a CSV file
    written = None
    if isinstance(value, str):
        written = read_number(value)
        if written is None and (days := read_duration(value)) is not None:
            written = NumberReadings(days, None, "days")
    elif isinstance(value, timedelta):
        written = NumberReadings(value / timedelta(1), None, "days")
    elif isinstance(value, Real | Decimal) and not isinstance(value, bool):
        written = NumberReadings(float(value), None)
    if written is None or not _unit_fits(definition, written.unit):
        raise BadValue.of(value, f"enter {_WANTED.get(definition.kind, 'a number')}")
    point, comma = (
        None if one is None else _scaled(definition, one, written.unit, notation)
        for one in written[:2]
    )
    if point is not None and comma is not None and point != comma:
        point = _settled(definition, value, point, comma, notation)
    number = comma if point is None else point
    assert number is not None
    return _checked(definition, value, number)


def _unit_fits(definition: Definition, unit: str) -> bool:
    kinds = ("target", "rate", "ratio") if unit == "%" else ("days", "wait")
    return not unit or definition.kind in kinds


def _scaled(definition: Definition, number: float, unit: str, notation: Notation) -> float:
    if unit == "%" or (definition.kind in ("target", "rate") and number > 1):
        return round(number / 100, 14)
    if definition.kind in ("days", "wait"):
        return number * DAYS_IN.get(unit, notation.unit)
    return number


def _settled(
    definition: Definition, value: object, point: float, comma: float, notation: Notation
) -> float:
    """Chooses between the two readings of 1.234, or asks."""
    if notation.decimal_mark:
        return point if notation.decimal_mark == "point" else comma
    small, large = sorted((point, comma), key=abs)
    is_large = definition.kind == "whole" or definition.field.endswith("_budget")
    if isinstance(definition, Setting) and is_large:
        return large
    if abs(large) > (1 if definition.kind == "target" else definition.maximum):
        return small
    raise AmbiguousNumber(
        f"is {quoted(value)}, which is {point:.12g} with a decimal point and {comma:.12g} with a "
        f"decimal comma; set Decimal mark to 'point' or 'comma', {WHERE_TO_SET}"
    )


def _checked(definition: Definition, value: object, number: float) -> float | int:
    if definition.kind == "target" and number >= 1:
        raise BadValue.of(value, "no stock can promise 100%: enter a lower share, such as 99%")
    if not definition.minimum <= number <= min(definition.maximum, 1e300):
        wanted = _WANTED.get(definition.kind, "a number")
        low = number < definition.minimum
        bound = (
            f"at least {definition.minimum:,.15g}" if low else f"at most {definition.maximum:,.15g}"
        )
        raise BadValue.of(value, f"enter {wanted}" + f" ({bound})" * ("inf" not in bound))
    if definition.kind != "whole":
        return number + 0.0
    if abs(number - round(number)) > 1e-9:
        raise BadValue.of(value, "enter a whole number")
    return round(number)


_PARSERS: dict[str, Callable[[Definition, object, Notation], Any]] = {
    "code": _code,
    "text": lambda definition, value, notation: cell_text(value),
    "any": lambda definition, value, notation: value,
    "choice": _choice,
    "flag": _flag,
    "date": _date,
    "wait": _wait,
    "sizes": _sizes,
}
