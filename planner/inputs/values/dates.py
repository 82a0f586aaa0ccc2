"""Dates as people and programs write them."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from numbers import Real

from planner.inputs.limits import FIRST_YEAR, LAST_YEAR
from planner.inputs.names import unaccented

DAY_FIRST, MONTH_FIRST, YEAR_FIRST = ORDERS = ("day first", "month first", "year first")

_MONTH_NAMES = (  # English, German, Dutch, French, Spanish and Portuguese, without accents
    "january januar januari janvier enero janner janeiro",
    "february februar februari fevrier febrero fevereiro",
    "march marz mrz maart mrt mars marzo marco",
    "april avril abril",
    "may mai mei mayo maio",
    "june juni juin junio junho",
    "july juli juillet julio julho",
    "august augustus aout agosto",
    "september septembre septiembre setembro",
    "october oktober octobre octubre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro",
)
MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_TIME = re.compile(
    r"(?:[ ,]+|t)\d{1,2}(?::\d\d){1,2}(?:[.,]\d+)? ?(?:[ap]\.?m\.?)? ?(?:z|utc|[-+]\d\d:?\d*)?$"
)
_WEEKDAY = re.compile(
    r"^(?:(?:mon(?!th|at)|tue|wed|thu|fri|sat|sun)[a-z]*[., ]+"
    r"|(?:w/?[cesb]|(?:week|wk) (?:of|ending|starting|commencing|beginning))[.: ]+)"
)
_FILLER = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b|\b(?:of|de)\b|[年月日]")
_NUMBER = re.compile(r"\d{5,14}(?:[.,]\d+)?", re.ASCII)
_STAMP = re.compile(r"([\d./-]{6,10})[ T]\d\d?:[\d:.]+(?: [AP]M|Z|[-+][\d:]+)?")
_ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)", re.ASCII)
_DOTTED = re.compile(r"\s*\d+\. ?\d+\. ?\d+")


def date_readings(value: object, date1904: bool = False) -> dict[str, date]:
    """The day that a cell means in each order of day, month and year in which it is a date."""
    if isinstance(value, datetime):
        value = value.date()
    if isinstance(value, date):
        return _in_any_order(_day(value.year, value.month, value.day))
    if isinstance(value, str):
        if found := _ISO.fullmatch(value):
            return _in_any_order(_day(*map(int, found.groups())))
        text = _plain(value)
        if not _NUMBER.fullmatch(text):
            return _from_words(_words(text))
        if len(text) == 8 and text.isdigit() and not _from_number(int(text), date1904):
            return _from_words([text[:2], text[2:4], text[4:]])
        value = float(text.replace(",", "."))
    if isinstance(value, Real) and 0 < float(value) < 1e14:
        return _in_any_order(_from_number(int(float(value)), date1904))
    return {}


def without_time(value: object) -> object:
    """The cell without its time of day, where that is quick to see."""
    if isinstance(value, str):
        return found[1] if ":" in value and (found := _STAMP.fullmatch(value)) else value
    if isinstance(value, float) and 10_000 < value < 100_000:
        return value // 1
    return value.date() if isinstance(value, datetime) else value


def fitting_orders(values: Iterable[object]) -> tuple[str, ...]:
    """The orders that a column may be in: one if it is clear, and none if it does not matter."""
    texts = [value for value in values if isinstance(value, str)]
    readings = {text: date_readings(text) for text in texts}
    telling = {text: r for text, r in readings.items() if r and not _same_in_any_order(r)}
    if not telling:
        return ()
    misfits = {order: sum(order not in r for r in telling.values()) for order in ORDERS}
    least = min(misfits.values())
    orders = [order for order in ORDERS if misfits[order] <= least * 5]  # a typo decides nothing
    if YEAR_FIRST in orders and len(orders) > 1:
        spans = {order: _span(r[order] for r in telling.values() if order in r) for order in orders}
        if spans.pop(YEAR_FIRST) >= min(spans.values()):
            orders.remove(YEAR_FIRST)
    if DAY_FIRST in orders and MONTH_FIRST in orders:
        same = all(r.get(DAY_FIRST) == r.get(MONTH_FIRST) for r in telling.values())
        if same or (not least and all(map(_DOTTED.match, telling))):
            orders.remove(MONTH_FIRST)  # nobody writes the month first with points
    if len(orders) > 1 and not least:
        regular = [o for o in orders if _are_first_days([r[o] for r in telling.values() if o in r])]
        orders = regular or orders
    return tuple(orders)


def plain_words(text: str) -> list[str]:
    """The numbers and words of a date, in lower case and without accents."""
    return _words(_plain(text))


def full_year(digits: str) -> int:
    if len(digits) != 2:
        return int(digits)
    return int(digits) + (2000 if 2000 + int(digits) <= date.today().year + 1 else 1900)


def _plain(text: str) -> str:
    return re.sub("[\u200b-\u200f]", "", unaccented(text[:80])).strip().strip("'=\"")


def _words(text: str) -> list[str]:
    text = _FILLER.sub(" ", _WEEKDAY.sub("", _TIME.sub("", text)))
    if not re.fullmatch(r"[a-z0-9 ./,'_#()-]+", text):
        return []
    return re.findall(r"\d+|[a-z]+", text)


def _from_words(words: list[str]) -> dict[str, date]:
    if len(words) != 3:
        return {}
    first, second, third = words
    if first.isdigit() and len(first) == 4:
        return _in_any_order(_from_parts(first, second, third))
    if first in MONTHS:
        return _in_any_order(_from_parts(third, first, second))
    if second in MONTHS:
        return _in_any_order(_from_parts(third, second, first))
    readings = (
        _from_parts(third, second, first),
        _from_parts(third, first, second),
        _from_parts(first, second, third),
    )
    return {order: day for order, day in zip(ORDERS, readings, strict=True) if day}


def _from_parts(year: str, month: str, day: str) -> date | None:
    month = str(MONTHS.get(month, month))
    if not (year + month + day).isdigit() or len(year) not in (2, 4) or len(day) > 2:
        return None
    return _day(full_year(year), int(month[:4]), int(day))


def _from_number(number: int, date1904: bool) -> date | None:
    """A spreadsheet's serial number, or 20240131 with or without its time."""
    if number < 100_000:
        day = (date(1904, 1, 1) if date1904 else date(1899, 12, 30)) + timedelta(number)
        return _day(day.year, day.month, day.day)
    text = str(number)
    return _from_parts(text[:4], text[4:6], text[6:8]) if len(text) in (8, 12, 14) else None


def _day(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day) if FIRST_YEAR <= year <= LAST_YEAR else None
    except ValueError:
        return None


def _in_any_order(day: date | None) -> dict[str, date]:
    return dict.fromkeys(ORDERS, day) if day else {}


def _same_in_any_order(readings: dict[str, date]) -> bool:
    return len(readings) == len(ORDERS) and len(set(readings.values())) == 1


def _are_first_days(days: list[date]) -> bool:
    """Whether these are the first days of months. Read the other way, all would be in January."""
    return len(set(days)) > 3 and all(day.day == 1 for day in days)


def _span(days: Iterable[date]) -> int:
    ordinals = [day.toordinal() for day in days] or [0]
    return max(ordinals) - min(ordinals)
