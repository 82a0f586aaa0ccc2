"""Numbers as people and programs write them: 1.234,50 €, 950-, (12), 95 %, 6 weeks."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from planner.inputs.names import name_key
from planner.inputs.values.words import PIECES

WORKING_DAY = 7 / 5
_TIME_UNITS = {
    1.0: "d day days calendarday calendardays t tag tage tagen kalendertage jour jours dia dias "
    "dag dagen giorni",
    WORKING_DAY: "wd workday workdays workingday workingdays businessday businessdays arbeitstage "
    "arbeitstagen werktage werktagen joursouvres diashabiles diaslaborables diasuteis werkdagen",
    7.0: "w wk wks week weeks woche wochen semaine semaines semana semanas weken settimane",
    30.0: "m mo mos mth mths month months monat monate monaten mois mes meses maanden mesi",
    1 / 24: "h hr hrs hour hours stunden heures horas",
    365.0: "y yr yrs year years jahr jahre",
}
DAYS_IN = {key: days for days, names in _TIME_UNITS.items() for key in names.split()}
"""Calendar days in each unit of time, by `name_key`."""

CURRENCIES = (
    *("eur", "usd", "gbp", "chf", "sek", "nok", "dkk", "pln", "czk", "huf", "ron", "cad", "aud"),
    *("nzd", "jpy", "cny", "inr", "zar", "brl", "mxn", "try", "aed", "sgd", "hkd", "euro", "kr"),
    *("zł", "kč", "fr", "us", "r", "a", "c"),
)
CURRENCY_CODES = {"€": "EUR", "EURO": "EUR", "$": "USD", "US$": "USD", "£": "GBP"}
_TERM = re.compile(r" ?([-+]?) ?(\d{1,4}) ?([^\W\d]+)")
_WITH_CLOCK = re.compile(r"(\d{1,4})(?: days?,?)? (\d\d?):(\d\d):\d\d(?:\.\d+)?", re.ASCII)
_PARTS = re.compile(r"([^\d.,]*)([\d.,](?:[\d.,' ]*\d)?(?:[eE][-+]?\d{1,3})?)(\D*)", re.ASCII)
_PLAIN = re.compile(r"-?\d{1,30}(?:\.(?:\d{1,2}|\d{4,30}))?", re.ASCII)
_SIGNS = str.maketrans("−–’٫٬", "--'.,", "\u200b\u200e\u200f\ufeff")


def _pattern(mark: str, separator: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{separator}' ])(?:\d{{2}}\1)*\d{{3}}(?:\1\d{{3}})*"
    return re.compile(
        rf"(?:{grouped}(?!.*[eE])|\d+|(?=[{mark}]\d))(?:[{mark}]\d+)?(?:[eE][-+]?\d+)?"
    )


_WITH_POINT, _WITH_COMMA = _pattern(".", ","), _pattern(",", ".")


class NumberReadings(NamedTuple):
    """A text's value with a decimal point and with a decimal comma; None where it has none."""

    point: float | None
    comma: float | None
    unit: str = ""
    """A percent sign, a key of `DAYS_IN`, or nothing."""


def read_number(text: str) -> NumberReadings | None:
    """Both readings of a text, or None if it is no number."""
    if _PLAIN.fullmatch(text):
        return NumberReadings(float(text), None if "." in text else float(text))
    text = unicodedata.normalize("NFKC", text).translate(_SIGNS).strip().removeprefix("'")
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    parts = _PARTS.fullmatch(re.sub(r"(?<=\d)[.,]--?$|^(kr|Fr)\.", "", text[:200]))
    if not parts or len(text) > 200:
        return None
    before, digits, after = parts.groups()
    around = _read_around(before, after)
    if around is None:
        return None
    sign, unit = around
    point, comma = _value(digits, _WITH_POINT, ","), _value(digits, _WITH_COMMA, ".")
    if point is None and comma is None:
        return None
    return NumberReadings(point and sign * point, comma and sign * comma, unit)


def read_duration(text: str) -> float | None:
    """The days in "2 weeks 3 days", Business Central's <6W+3D>, or a database's "30 00:00:00"."""
    if found := _WITH_CLOCK.fullmatch(text.strip()):
        return int(found[1]) + int(found[2]) / 24 + int(found[3]) / (24 * 60)
    text = text.strip().removeprefix("<").removesuffix(">").removeprefix("P")
    if len(text) > 60 or not re.fullmatch(f"(?:{_TERM.pattern})+", text):
        return None
    terms = [(sign, count, name_key(unit)) for sign, count, unit in _TERM.findall(text)]
    is_range = len({unit for _, _, unit in terms}) < len(terms)  # 4W-6W
    if is_range or any(unit not in DAYS_IN for _, _, unit in terms):
        return None
    return sum(int(sign + count) * DAYS_IN[unit] for sign, count, unit in terms)


def currency_shown(value: object) -> str:
    """The currency's sign or code in an amount such as "12.50 €", or ""."""
    if not isinstance(value, str) or _PLAIN.fullmatch(value) or not read_number(value):
        return ""
    sign = "".join(c for c in value.upper() if c.isalpha() or unicodedata.category(c) == "Sc")
    return "" if name_key(sign) in PIECES or sign == "E" else CURRENCY_CODES.get(sign, sign)


def marks_shown(values: Iterable[object]) -> set[str]:
    """The decimal marks, "point" and "comma", that some text can only be read with."""
    marks = set()
    for value in values:
        if isinstance(value, str) and ("." in value or "," in value):
            written = read_number(value)
            if written and (written.point is None or written.comma is None):
                marks.add("comma" if written.point is None else "point")
    return marks


def _read_around(before: str, after: str) -> tuple[int, str] | None:
    """The sign and the unit that stand round the digits."""
    bracketed = "(" in before and ")" in after
    if bracketed:
        before, after = before.replace("(", "", 1), after.replace(")", "", 1)
    around = before + after
    minus_signs = around.count("-") + bracketed
    word = "".join(c for c in around if c not in "+- " and unicodedata.category(c) != "Sc")
    sign = -1 if minus_signs else 1
    if minus_signs > 1 or "+" in after:
        return None
    if word in ("", "%"):
        return sign, word
    if not word.removesuffix(".").isalpha() or word == ".":
        return (sign, "") if word == "." and after == "." else None
    key = name_key(word)
    if key in DAYS_IN and not before.strip("+- "):
        return sign, key
    is_prefix = len(key) == 1 and "$" not in around  # R12 and A1 are codes, R$12 is money
    return (
        (sign, "")
        if (key in CURRENCIES or (key in PIECES and not before.strip("+- "))) and not is_prefix
        else None
    )


def _value(digits: str, pattern: re.Pattern[str], separator: str) -> float | None:
    if not pattern.fullmatch(digits):
        return None
    return float(re.sub(f"[{separator}' ]", "", digits).replace(",", "."))
