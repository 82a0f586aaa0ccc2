"""Item and depot codes: kept as typed, and matched forgivingly where only one code fits."""

import re
import unicodedata
from bisect import bisect
from collections import defaultdict
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cached_property
from numbers import Real

from planner.inputs.names import closest

_MOST_SUGGESTIONS = 200
_NEIGHBOURS = 100
_INVISIBLE = re.compile("[\x00-\x1f\x7f-\x9f\u200b-\u200f\ud800-\udfff\ufeff\ufffe\uffff]")
_DASHES = str.maketrans("‐‑‒–—−", "------")
_NUMERIC = re.compile(r"\d{1,30}(?:\.\d+)?(?:[eE]\+?\d{1,2})?", re.ASCII)


def cell_text(value: object) -> str:
    """A cell as text, without stray spaces. The number 123 is "123", and a blank is ""."""
    if value is None:
        return ""
    if isinstance(value, Real | Decimal) and not isinstance(value, int):
        number = float(value)
        return str(int(number)) if number.is_integer() and abs(number) < 1e18 else f"{number:.15g}"
    text = str(value)
    if "_x000D_" in text:  # how .xlsx stores a carriage return
        text = text.replace("_x000D_", "\r")
    if not text.isprintable():
        text = _INVISIBLE.sub("", re.sub(r"[\t\r\n]+", " ", text))
    text = text.strip()
    if text.startswith('="') and text.endswith('"') and text.count('"') == 2:
        return text[2:-1].strip()  # how exports keep Excel from dropping zeros
    return text


class CodeBook:
    """The known codes. `matches` finds the ones that a cell may mean."""

    def __init__(self, codes: Iterable[str]) -> None:
        self._codes = dict.fromkeys(codes)
        self._indexes: dict[Callable[[str], object], dict[object, list[str]]] = {}
        self._suggested = 0

    def __len__(self) -> int:
        return len(self._codes)

    def __contains__(self, code: object) -> bool:
        return code in self._codes

    def matches(self, value: object) -> list[str]:
        """The codes that fit best: exactly, or but for case and spaces, or but for zeros."""
        text = cell_text(value)
        if text in self._codes:
            return [text]
        keys: list[Callable[[str], object]] = [_loose, _without_zeros]
        if not isinstance(value, str):
            keys.append(_as_number)  # Excel turns 90.750 into 90.75, and 1E5 into 100000
        for candidate in (text, *_parts(text)):
            if candidate in self._codes:
                return [candidate]
            for key in keys:
                if key(candidate) and (found := self._index(key).get(key(candidate))):
                    return found
        return []

    def find(self, value: object) -> str | None:
        """The one code that fits, if there is exactly one."""
        found = self.matches(value)
        return found[0] if len(found) == 1 else None

    def suggest(self, value: object) -> str | None:
        """A code much like this one. Only the first few unknown codes get the search."""
        self._suggested += 1
        if self._suggested > _MOST_SUGGESTIONS:
            return None
        text = cell_text(value)
        near = []
        for step, ordered in zip((1, -1), self._sorted, strict=True):  # same start, or same end
            at = bisect(ordered, (_loose(text)[::step], ""))
            near += [code for _, code in ordered[max(at - _NEIGHBOURS, 0) : at + _NEIGHBOURS]]
        return closest(text, near, 0.65)

    @cached_property
    def _sorted(self) -> list[list[tuple[str, str]]]:
        return [sorted((_loose(code)[::step], code) for code in self._codes) for step in (1, -1)]

    def _index(self, key: Callable[[str], object]) -> dict[object, list[str]]:
        if key not in self._indexes:
            self._indexes[key] = defaultdict(list)
            for code in self._codes:
                self._indexes[key][key(code)].append(code)
        return self._indexes[key]


def _loose(code: str) -> str:
    code = unicodedata.normalize("NFKC", code).casefold().translate(_DASHES)
    return "".join(code.split()).removeprefix("'")


def _without_zeros(code: str) -> str:
    return re.sub(r"^0+(?=\d)", "", _loose(code))


def _as_number(code: str) -> float | None:
    return float(code) if _NUMERIC.fullmatch(code) else None


def _parts(text: str) -> list[str]:
    """The code within Odoo's "[E-07] Large cabinet" and "WH/Stock", and within "123.0"."""
    found = re.fullmatch(r"\[(.+?)\].*|(.+?)/stock(?:/.*)?|(\d+)\.0", text, re.IGNORECASE)
    return [found[1] or found[2] or found[3]] if found else []
