"""Dates and months as people and programs write them."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from numbers import Real

from planner.inputs.limits import FIRST_YEAR, LAST_YEAR

DAY_FIRST, MONTH_FIRST, YEAR_FIRST = ORDERS = ("day first", "month first", "year first")

_MONTH_NAMES = (  # English, German, Dutch, French and Spanish, without accents
    "january januar januari janvier enero janner",
    "february februar februari fevrier febrero",
    "march marz mrz maart mrt mars marzo",
    "april avril abril",
    "may mai mei mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august augustus aout agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember decembre diciembre",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_MEASURES = ("qty", "quantity", "demand", "usage", "sales", "issues", "units", "consumption")
_TIME = re.compile(
    r"(?:[ ,]+|t)\d{1,2}(?::\d\d){1,2}(?:[.,]\d+)? ?(?:[ap]\.?m\.?)? ?(?:z|utc|[-+]\d\d:?\d*)?$"
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[., ]+")
_FILLER = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b|\b(?:of|de)\b|[年月日]|(?<=\d{4})[ -]?m(?=\d)")
_NUMBER = re.compile(r"\d{5,14}(?:[.,]\d+)?", re.ASCII)
_STAMP = re.compile(r"([\d./-]{6,10})[ T]\d\d?:[\d:.]+(?: [AP]M|Z|[-+][\d:]+)?")
_DOTTED = re.compile(r"\s*\d+\. ?\d+\. ?\d+")


def date_readings(value: object, date1904: bool = False) -> dict[str, date]:
    """The day that a cell means in each order of day, month and year in which it is a date."""
    if isinstance(value, datetime):
        value = value.date()
    if isinstance(value, date):
        return _in_any_order(_day(value.year, value.month, value.day))
    if isinstance(value, str):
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
    return tuple(orders)


def read_month(value: object) -> date | None:
    """The first day of the month that is written without a day: JAN96, 2024-01, 202401."""
    if isinstance(value, Real) and 1e5 < float(value) < 1e6 and float(value) % 1 == 0:
        value = str(int(float(value)))
    if not isinstance(value, str):
        return None
    words = [word for word in _words(_plain(value)) if word not in _MEASURES]
    if len(words) == 1 and len(words[0]) == 6 and words[0].isdigit():
        words = [words[0][:4], words[0][4:]]
    if len(words) != 2:
        return None
    month, year = words if words[1].isdigit() and len(words[0]) != 4 else words[::-1]
    if words[0] in _MONTHS:
        month, year = words
    if not year.isdigit() or len(year) not in ((2, 4) if month in _MONTHS else (4,)):
        return None
    return _from_parts(year, month, "1")


def is_month_name(value: object) -> bool:
    return isinstance(value, str) and _plain(value).rstrip(".") in _MONTHS


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKD", text[:80]).casefold()
    return re.sub("[\u0300-\u036f\u200b-\u200f]", "", text).strip().strip("'=\"")


def _words(text: str) -> list[str]:
    text = _FILLER.sub(" ", _WEEKDAY.sub("", _TIME.sub("", text)))
    if not re.fullmatch(r"[a-z0-9 ./,'_-]+", text):
        return []
    return re.findall(r"\d+|[a-z]+", text)


def _from_words(words: list[str]) -> dict[str, date]:
    if len(words) != 3:
        return {}
    first, second, third = words
    if first.isdigit() and len(first) == 4:
        return _in_any_order(_from_parts(first, second, third))
    if first in _MONTHS:
        return _in_any_order(_from_parts(third, first, second))
    if second in _MONTHS:
        return _in_any_order(_from_parts(third, second, first))
    readings = (
        _from_parts(third, second, first),
        _from_parts(third, first, second),
        _from_parts(first, second, third),
    )
    return {order: day for order, day in zip(ORDERS, readings, strict=True) if day}


def _from_parts(year: str, month: str, day: str) -> date | None:
    month = str(_MONTHS.get(month, month))
    if not (year + month + day).isdigit() or len(year) not in (2, 4) or len(day) > 2:
        return None
    number = int(year)
    if len(year) == 2:
        number += 2000 if 2000 + number <= date.today().year + 1 else 1900
    return _day(number, int(month[:4]), int(day))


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


def _span(days: Iterable[date]) -> int:
    ordinals = [day.toordinal() for day in days] or [0]
    return max(ordinals) - min(ordinals)
