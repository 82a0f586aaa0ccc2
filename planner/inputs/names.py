"""Comparing names whatever their case and spacing, and suggesting the one that was meant."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Sequence
from datetime import datetime

WHERE_TO_SET = "on the Settings sheet or with --set"
_SIGNS, _ACCENTS = re.compile(r"[\W_]+"), re.compile("[\u0300-\u036f]")


def name_key(name: object) -> str:
    """A header, a sheet's name or a choice without its case, spaces, signs and accents."""
    return _SIGNS.sub("", unaccented(str(name)))


def words_in(header: object) -> list[str]:
    """A header's words in lower case: IsCancelled and is_cancelled both give is, cancelled."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(header or ""))
    return _SIGNS.sub(" ", unaccented(spaced)).split()


def unaccented(text: str) -> str:
    """The text in lower case, with é as e."""
    if text.isascii():
        return text.lower()
    bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold())
    return unicodedata.normalize("NFC", bare)


def closest(name: object, known: Iterable[str], cutoff: float = 0.7) -> str | None:
    """The known name most like `name`, if any is alike enough."""
    by_key = {name_key(one): one for one in known}
    matches = difflib.get_close_matches(name_key(name)[:100], by_key, 1, cutoff)
    return by_key[matches[0]] if matches else None


def did_you_mean(suggestion: str | None) -> str:
    return f" (did you mean '{suggestion}'?)" if suggestion else ""


def quoted(value: object) -> str:
    """A cell's content for a message: short, on one line and in quotes."""
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    text = text.removesuffix(" 00:00:00") if isinstance(value, datetime) else text
    text = "".join(letter if letter.isprintable() else " " for letter in text[:61]).strip()
    return f"'{text[:57]}...'" if len(text) > 60 else f"'{text}'"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listing(names: Sequence[str], most: int = 12) -> str:
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def item_name(code: str) -> str:
    """An item's code for a message. One that would read as a number says what it is."""
    return f"item {code}" if code[:1].isdigit() else code


def named_items(codes: Sequence[str], most: int = 8) -> str:
    """The words "item 848" or "items 848, 849", as a bare code may read as a number."""
    return f"item{'s' * (len(codes) != 1)} {listing(codes, most)}"
