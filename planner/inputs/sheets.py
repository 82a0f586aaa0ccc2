"""Which of a workbook's sheets, or of a folder's files, is which input sheet."""

import re
from collections.abc import Sequence
from dataclasses import replace

from planner.inputs.files.opening import SheetSource
from planner.inputs.log import Log
from planner.inputs.names import closest, name_key, quoted
from planner.inputs.raw import RawSheet
from planner.inputs.schema import DEMAND, SHEETS, InputSheet

_NAMES = {
    name_key(name): (sheet, rank)
    for sheet in SHEETS
    for rank, name in enumerate((sheet.name, *sheet.aliases))
}
_PART_OF_DEMAND = re.compile(r"\s*demand[ _-]*q?\d[\dq _-]*", re.IGNORECASE)


def is_input_sheet(name: str) -> bool:
    """Whether `load` wants to see a sheet: Items, "Demand 2024", or a near miss to warn of."""
    return bool(_identify(name) or _resembled(name))


def choose(sources: Sequence[SheetSource], spec: InputSheet, log: Log) -> list[SheetSource]:
    """The sheet that holds `spec`, if any. Only Demand may be spread over several."""
    ranked = [(f[1], one) for one in sources if (f := _identify(one.name)) and f[0] is spec]
    least = min((rank for rank, _ in ranked), default=0)
    chosen = [one for rank, one in ranked if rank == least]
    labels = [quoted(one.label) for one in chosen]
    if len({name_key(one.name) for one in chosen}) < len(chosen):
        log.fatal(f"{' and '.join(labels)} both hold this sheet; keep one of them", spec.name)
    elif len(chosen) > 1:
        log.note(f"read together: {', '.join(labels)}", spec.name)
    for one in sources:
        if not chosen and not _identify(one.name) and _resembled(one.name) is spec:
            message = f"{quoted(one.label)} is not read; name it {spec.name} if it should be"
            log.warn(message, spec.name)
    return chosen


def read_source(one: SheetSource, spec: InputSheet, code_page: str = "") -> RawSheet:
    """In messages, items.csv is called Items."""
    raw = one.read(code_page)
    is_plain = one.is_file and name_key(one.name) == name_key(spec.name)
    return replace(raw, name=spec.name) if is_plain else raw


def _identify(name: str) -> tuple[InputSheet, int] | None:
    """The input sheet that a name stands for, and its rank: the lowest wins."""
    return (DEMAND, 0) if _PART_OF_DEMAND.fullmatch(name) else _NAMES.get(name_key(name))


def _resembled(name: str) -> InputSheet | None:
    stem = re.sub(r"(?i)\.csv$|[\W\d_]+(?:copy)?$", "", name)
    similar = closest(stem, [sheet.name for sheet in SHEETS], 0.8)
    return _NAMES[name_key(similar)][0] if similar else None
