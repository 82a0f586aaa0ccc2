"""Weeks, months and quarters that are written without a day: 2024-W05, JAN96, 202401, Q1 2024."""

import re
from calendar import monthrange
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

from planner.inputs.limits import FIRST_YEAR, LAST_YEAR
from planner.inputs.values.codes import cell_text
from planner.inputs.values.dates import MONTHS, date_readings, full_year, plain_words

WEEK, MONTH, QUARTER = "week", "month", "quarter"
DAYS = {WEEK: 7.0, MONTH: 365 / 12, QUARTER: 365 / 4}

_MOST = {WEEK: 53, MONTH: 12, QUARTER: 4, "": 53}
_KINDS = {
    **dict.fromkeys(("w", "wk", "week", "cw", "kw", "ww", "fw", "woche", "v", "vecka"), WEEK),
    **dict.fromkeys(("s", "se", "sem", "semaine", "semana", "settimana", "uge", "uke"), WEEK),
    **dict.fromkeys(("m", "month", "monat", "mois", "mes"), MONTH),
    **dict.fromkeys(("q", "qtr", "quarter", "quartal", "trimestre"), QUARTER),
    **dict.fromkeys(("p", "per", "period"), ""),
}
_FILLERS = frozenset(
    ("qty", "quantity", "demand", "usage", "sales", "issues", "units", "consumption")
) | {"y", "fy", "cy", "year", "iso", "calendar", "no", "nr", "menge", "verbrauch"}
_COMPANY = 6
_NUMBER, _DATE = r"(?P<number>[0-4]?\d|5[0-3])", r"(\d{1,4}[./-]\d\d?[./-]\d{2,4})"
_IN_COMPANY = (
    (re.compile(rf"(?P<year>[1-4]\d)[-/._ ]?(?=\d\d$){_NUMBER}"), "{year}-{number}"),
    (re.compile(rf"(?=\d{{6}}$){_NUMBER}(?P<year>20\d\d)"), "{year}-{number}"),
    (re.compile(rf"(?P<year>20\d\d)\.{_NUMBER}"), "{year}-{number:0<2}"),  # 2023.10 as a number
    (re.compile(rf"(?P<year>20\d\d)[\W_]*[^\W\d]+[\W_]*{_NUMBER}(?:\D+|-1)?"), "{year}-{number}"),
    (re.compile(rf"[^\W\d]+[\W_]*{_NUMBER}[\W_]+(?P<year>20\d\d)"), "{year}-{number}"),
    (re.compile(rf"{_DATE} ?(?:-|–|to|bis) ?[\d./-]+"), "{0}"),
    (re.compile(rf"[^\W\d]+[ .]?\d\d?[ (:-]+{_DATE}\)?"), "{0}"),
)
"""Forms that name a period only if many cells have them, and how each is then written."""


class Period(NamedTuple):
    """`kind` is "" where a number may be a week or a month. `year` is 0 where none is given."""

    kind: str
    year: int
    number: int

    def span(self, kind: str) -> tuple[date, date] | None:
        """Its first and last day, if it can be of this kind. Weeks are those of ISO 8601."""
        is_valid = (kind != WEEK) <= self.number <= _MOST[kind] and self.kind in ("", kind)
        if not is_valid or not self.year:
            return None
        if kind == WEEK:  # other calendars have a week 0, or a week 53 where ISO has none
            monday = date.fromisocalendar(self.year, 1, 1) + timedelta(7 * (self.number - 1))
            return monday, monday + timedelta(6)
        last = self.number * (3 if kind == QUARTER else 1)
        first = last - 2 if kind == QUARTER else last
        return date(self.year, first, 1), month_end(date(self.year, last, 1))


def read_period(value: object) -> Period | None:
    """What a header or a cell names. A bare number or a month's name has no year."""
    if not isinstance(value, str | int | float):
        return None
    text = cell_text(value)
    if isinstance(value, float) and re.fullmatch(r"\d\d?\.20\d", text):
        text += "0"  # as a number, 01.2020 has lost its last digit
    words = [word for word in plain_words(text) if word not in _FILLERS]
    names, numbers = [w for w in words if w.isalpha()], [w for w in words if w.isdigit()]
    if len(names) > 1 or text.startswith("-"):
        return None
    if names and names[0] in MONTHS:
        return _period(MONTH, numbers, str(MONTHS[names[0]]))
    if names and names[0] not in _KINDS:
        return None
    kind = _KINDS[names[0]] if names else ""
    if len(numbers) == 1 and len(digits := numbers[0]) in (5 if kind else 6, 6):
        is_year_first = FIRST_YEAR <= int(digits[:4]) <= LAST_YEAR
        numbers = [digits[:4], digits[4:]] if is_year_first else [digits[-4:], digits[:-4]]
    elif len(numbers) == 1 and len(digits) == 4 and kind == WEEK:
        numbers = [digits[:2], digits[2:]]
    elif len(numbers) == 2 and len(numbers[0]) != 4:
        if len(numbers[1]) != 4 and not kind:
            return None
        is_year_first = words[1] in _KINDS and len(numbers[1]) < 4 and len(numbers[0]) == 2  # 23W05
        numbers = numbers if is_year_first else numbers[::-1]
    return _period(kind, numbers[:-1], numbers[-1]) if numbers else None


def spelled_out(values: Sequence[Any]) -> list[Any]:
    """The values of a header or a column, with those rewritten that only their company explains.

    Among 2301, 2302 and so on, 2305 is a period of 2023. After 192023, 202023 is week 20.
    """
    texts = [cell_text(value) if isinstance(value, str | int | float) else "" for value in values]
    for pattern, spelling in _IN_COMPANY:
        found = [pattern.fullmatch(text) for text in texts]
        if _need_spelling([match for match in found if match]):
            return [_spelled(m, spelling) if m else v for m, v in zip(found, values, strict=True)]
    return list(values)


def _need_spelling(found: list[re.Match[str]]) -> bool:
    """Whether they are many, no years, dates or quarters, and misread if taken one by one."""
    texts = [match[0] for match in found]
    if len(texts) < _COMPANY or all(map(read_year, texts)):
        return False
    if any(date_readings(text) for text in texts if not text.isdecimal()):
        return False
    if max(int(match.groupdict().get("number", 99)) for match in found) <= _MOST[QUARTER]:
        return False
    periods = [period for period in map(read_period, texts) if period]
    is_mixed = len({read_year(text[:4]) > 0 for text in texts}) > 1
    has_lost_zeros = "." in texts[0] and len(set(periods)) < len(periods)
    return len(periods) < len(texts) / 2 or is_mixed or has_lost_zeros


def _spelled(match: re.Match[str], spelling: str) -> str:
    year, number = match.groupdict().get("year"), match.groupdict().get("number", "")
    return spelling.format(match[1], year=year and full_year(year), number=number)


def kind_of(periods: Iterable[Period]) -> str:
    """Whether a set of periods are weeks, months or quarters: the shortest of those it holds.

    202301 to 202352 are weeks, because the numbers go past 13. A 13 alone is a thirteenth period.
    """
    periods = set(periods)
    kinds = {period.kind for period in periods}
    high = {period.number for period in periods if not period.kind and period.number > 12}
    is_first_quarter = high == {13} and len({period.year for period in periods}) == 1
    if WEEK in kinds or len(high) > 1 or is_first_quarter:
        return WEEK
    return QUARTER if kinds == {QUARTER} else MONTH


def read_year(value: object) -> int:
    """The year in a cell such as 2024 or FY2024, or else 0."""
    words = [word for word in plain_words(cell_text(value)) if word not in _FILLERS]
    is_year = len(words) == 1 and len(words[0]) == 4 and words[0].isdigit()
    return int(words[0]) if is_year and FIRST_YEAR <= int(words[0]) <= LAST_YEAR else 0


def month_end(day: date) -> date:
    return day.replace(day=monthrange(day.year, day.month)[1])


def _period(kind: str, years: list[str], number: str) -> Period | None:
    if len(years) > 1 or len(number) > 2 or int(number) > _MOST[kind]:
        return None
    if not years:
        return Period(kind, 0, int(number))
    year = full_year(years[0]) if len(years[0]) in (2, 4) else 0
    return Period(kind, year, int(number)) if FIRST_YEAR <= year <= LAST_YEAR else None
