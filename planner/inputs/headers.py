"""Which column a header names: ours in any spelling, an ERP's, or one from Column names."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from planner.inputs.names import name_key, quoted, unaccented
from planner.inputs.schema import SHEETS, Definition, aliases
from planner.inputs.values.numbers import CURRENCIES, DAYS_IN, WORKING_DAY

IGNORE = "ignore"
_BRACKETED = re.compile(r"(.+?)\s*[(\[]\s*(?:(?:in|en|em) )?([^()\[\]]*)[)\]]\W*", re.DOTALL)
_TIMES = ("days", "wait")
_IN_WORKING_DAYS = frozenset(map(name_key, aliases.IN_WORKING_DAYS))
_EVERYDAY = frozenset(map(name_key, aliases.EVERYDAY))
_LINKS = ("in", "en", "em")
_HARMLESS = re.compile(r"[^\d\s]{0,3}|units|pieces|each|percent")  # (EUR), (%), (pcs)


class Match(NamedTuple):
    """A header's meaning. The lowest `rank` wins: -1 is from Column names, and 0 is our own name.

    `stated_unit` is the days in the unit of time that the header names, or 0 if it names none.
    `guess` says why the column is read so, if its cells or a part of its header decided.
    """

    field: str
    rank: int
    stated_unit: float = 0.0
    guess: str = ""

    @property
    def unit(self) -> float:
        return self.stated_unit or 1.0


def match_name(
    header: object, definitions: Sequence[Definition], own_names: Mapping[str, str] | None = None
) -> Match | None:
    """What a header or a setting's name means. `own_names` is from `read_column_names`."""
    if not isinstance(header, str) or len(header) > 200:
        return None
    ours = own_names.get(name_key(header)) if own_names else None
    if ours == IGNORE:
        return None
    if ours and (mapped := match_name(ours, definitions)):
        # A name that another sheet has for its own column is meant for that sheet first.
        rank = mapped.rank if mapped.rank > 1 and _rank(ours) <= 1 else -1
        return Match(mapped.field, rank, mapped.unit if mapped.unit != 1 else _unit_within(header))
    names = _names(tuple(definitions))
    if found := names.get(name_key(header)):
        return Match(found[0].field, found[1], _unit_of(header) * (found[0].kind in _TIMES))
    stem, unit = _split(header)
    if not (found := names.get(stem)):
        return None
    definition, rank = found
    if definition.kind in _TIMES:
        return Match(definition.field, rank + 1, DAYS_IN[unit]) if unit in DAYS_IN else None
    is_remark = definition.kind == "date" or (unit not in DAYS_IN and _HARMLESS.fullmatch(unit))
    is_set_off = _BRACKETED.fullmatch(header) or (
        definition.field == "price" and unit in CURRENCIES
    )
    return Match(definition.field, rank + 1) if is_remark and is_set_off else None


def is_everyday_word(header: object) -> bool:
    """Whether a header that we read is also used for other things, as Minimum stock is."""
    return name_key(re.sub(r"[(\[].*", "", str(header))) in _EVERYDAY


def is_known_header(header: str) -> bool:
    return any(match_name(header, sheet.all_columns) for sheet in SHEETS)


def read_column_names(text: str) -> dict[str, str]:
    """From "Artikel = Item; Menge = Quantity": our header for the key of each of the user's."""
    names = {}
    pairs = [part for part in text.split(";") if part.strip()]
    for pair in [p for part in pairs for p in (part.split(",") if part.count("=") > 1 else [part])]:
        theirs, _, ours = (side.strip() for side in pair.rpartition("="))
        if theirs and name_key(ours) == IGNORE:
            names[name_key(theirs)] = IGNORE
            continue
        if _rank(theirs) < min(_rank(ours), 2):
            theirs, ours = ours, theirs
        if not theirs or not is_known_header(ours):
            raise ValueError(
                f"{quoted(pair)} names none of our columns; write as: Menge = Quantity"
            )
        names[name_key(theirs)] = ours
    return names


def _unit_of(header: str) -> float:
    if name_key(header) in _IN_WORKING_DAYS:
        return WORKING_DAY
    return DAYS_IN.get(_split(header)[1], 0.0)


def _unit_within(header: str) -> float:
    """A header of the user's own may have its unit anywhere, as in "Weeks to deliver"."""
    words = (word for word in re.findall(r"[^\W_]{3,}", unaccented(header)) if word in DAYS_IN)
    return _unit_of(header) or DAYS_IN.get(next(words, ""), 0.0)


def _rank(header: str) -> float:
    matches = (match_name(header, sheet.all_columns) for sheet in SHEETS)
    return min((match.rank for match in matches if match), default=float("inf"))


def _split(header: str) -> tuple[str, str]:
    """The keys of a header's name and of its unit, as in "Lead time (weeks)"."""
    header = " ".join(unicodedata.normalize("NFKC", header).casefold().split())
    if found := _BRACKETED.fullmatch(header):
        return name_key(re.sub(r" in$", "", found[1])), name_key(found[2])
    words = [word for word in re.findall(r"[^\W_]+", header) if word not in _LINKS]
    length = 2 if "".join(words[-2:]) in DAYS_IN else 1
    return "".join(words[:-length]), "".join(words[-length:])


@cache
def _names(definitions: tuple[Definition, ...]) -> dict[str, tuple[Definition, int]]:
    names: dict[str, tuple[Definition, int]] = {}
    for definition in definitions:
        for position, alias in enumerate(definition.aliases):
            names[name_key(alias)] = definition, 2 + 2 * position
    for definition in definitions:
        names[name_key(definition.name.partition("(")[0])] = names[name_key(definition.name)] = (
            definition,
            0,
        )
    return names
