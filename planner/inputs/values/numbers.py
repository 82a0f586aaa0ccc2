"""Numbers as people and programs write them: 1.234,50 €, 950-, (12), 95 %, 6 weeks."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from planner.inputs.names import name_key

DAYS_IN = {
    **dict.fromkeys(("d", "day", "days", "calendarday", "calendardays"), 1.0),
    **dict.fromkeys(("workday", "workdays", "workingday", "workingdays", "businessdays"), 1.4),
    **dict.fromkeys(("w", "wk", "wks", "week", "weeks"), 7.0),
    **dict.fromkeys(("m", "mo", "mos", "mth", "mths", "month", "months"), 30.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 1 / 24),
    **dict.fromkeys(("y", "yr", "yrs", "year", "years"), 365.0),
}
"""Calendar days in each unit of time, by `name_key`."""

CURRENCIES = (
    *("eur", "usd", "gbp", "chf", "sek", "nok", "dkk", "pln", "czk", "huf", "ron", "cad", "aud"),
    *("nzd", "jpy", "cny", "inr", "zar", "brl", "mxn", "try", "aed", "sgd", "hkd", "euro", "kr"),
    *("zł", "kč", "fr", "us", "r", "a", "c"),
)
_PIECES = ("ea", "each", "pc", "pcs", "pce", "piece", "pieces", "st", "stk", "unit", "units")
_PARTS = re.compile(r"([^\d.,]*)([\d.,](?:[\d.,' ]*\d)?(?:[eE][-+]?\d{1,3})?)(\D*)", re.ASCII)
_PLAIN = re.compile(r"-?\d{1,30}(?:\.(?:\d{1,2}|\d{4,30}))?", re.ASCII)
_SIGNS = str.maketrans("−–’٫٬", "--'.,", "\u200b\u200e\u200f\ufeff")


def _pattern(mark: str, separator: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{separator}' ])(?:\d{{2}}\1)*\d{{3}}(?:\1\d{{3}})*"
    return re.compile(rf"(?:{grouped}|\d+|(?=[{mark}]\d))(?:[{mark}]\d+)?(?:[eE][-+]?\d+)?")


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
    return (sign, "") if key in CURRENCIES + _PIECES and not is_prefix else None


def _value(digits: str, pattern: re.Pattern[str], separator: str) -> float | None:
    if not pattern.fullmatch(digits):
        return None
    return float(re.sub(f"[{separator}' ]", "", digits).replace(",", "."))
