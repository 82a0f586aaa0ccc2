"""The Depots sheet, and the depots that other sheets name."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from planner.inputs import limits
from planner.inputs.cleaning.rows import drop_repeats, known_codes, typed_columns, without_totals
from planner.inputs.cleaning.unread import report_unread_columns
from planner.inputs.columns import ParsedColumn, parse_column, report_faults
from planner.inputs.log import Log
from planner.inputs.raw import Cells
from planner.inputs.table import InputTable
from planner.inputs.values.codes import CodeBook
from planner.inputs.values.parse import BadValue, Question
from planner.settings import Settings


@dataclass(frozen=True, eq=False)
class KnownDepots:
    """All depots, with the one for direct demand. The `faulty` ones have an error in their row."""

    frame: pd.DataFrame
    faulty: frozenset[str]
    settings: Settings

    @property
    def names(self) -> list[str]:
        """The real depots."""
        return [name for name in self.frame["depot"] if name != self.settings.direct_depot]

    @cached_property
    def _book(self) -> CodeBook:
        return CodeBook([*self.frame["depot"], self.settings.dc_name])

    def knows(self, cell: object) -> bool:
        return bool(self._book.matches(cell))

    def find(self, cell: object) -> str | None:
        name = self._book.find(cell)
        return self.settings.direct_depot if name == self.settings.dc_name else name

    def named_in(self, table: InputTable, items: Cells, log: Log) -> Cells:
        """Each row's depot, or a blank where it is unknown or faulty, which is reported."""
        depots = self.column(table)
        report_faults(table, "depot", depots, items, log)
        return depots.meanings()

    def column(self, table: InputTable) -> ParsedColumn:
        """A table's column Depot, spelled as on Depots. An unknown or faulty depot is a fault."""
        dc, direct = self.settings.dc_name, self.settings.direct_depot
        found = known_codes(table, "depot", self._book, "Depots")
        names = [direct if name == dc else name for name in found.values]
        faults = found.faults | {
            at: Question(f"is {name}, whose row on Depots has an error; correct that row")
            for at, name in enumerate(names)
            if name in self.faulty
        }
        return ParsedColumn(found.cells, names, faults)


def clean_depots(
    table: InputTable, settings: Settings, is_used: Callable[[object], bool], log: Log
) -> KnownDepots:
    own = CodeBook([settings.dc_name, settings.direct_depot])
    table = without_totals(table, "depot", "lead_time", log, lambda v: own.find(v) or is_used(v))
    report_unread_columns(table, log)
    codes = parse_column(table, "depot", settings, log)
    report_faults(table, "depot", codes, None, log)
    table, cells = table.only(~codes.bad), codes.meanings().take(~codes.bad)
    if len(cells.values) - 1 > limits.MAX_DEPOTS:
        message = (
            f"there are {len(cells.values) - 1:,} depots, and the limit is {limits.MAX_DEPOTS}"
        )
        log.fatal(f"{message}; plan each DC's depots apart", table.name)
        log.stop_if_fatal()
    direct = cells.spread([bool(name and own.find(name)) for name in cells.values], bool)
    names = np.where(direct, settings.direct_depot, cells.spread(cells.values))

    fields = table.spec.fields(but=("depot", "lead_time", "like", "size"))
    columns, bad = typed_columns(table, fields, None, settings, log)
    columns |= _like_and_size(table, names.tolist(), settings, log)
    frame = pd.DataFrame({"depot": pd.array(names, "str"), "lead_time": 0.0, **columns})
    frame["row"] = table.row_numbers
    needed = ~direct | table.cells("lead_time").filled
    days, unreadable = typed_columns(table.only(needed), ["lead_time"], None, settings, log)
    frame.loc[needed, "lead_time"] = days["lead_time"]
    bad[needed] |= unreadable
    frame = without_direct_lead_time(table, frame, settings, log)
    frame, conflicts = drop_repeats(table, frame, ["depot"], log)
    if not direct.any():
        row: dict[Hashable, object] = dict.fromkeys(frame.select_dtypes("str"), "")
        row |= {"depot": settings.direct_depot, "lead_time": 0.0, "row": 0}
        frame = pd.concat([frame, pd.DataFrame([row])])
    waits = [None if pd.isna(wait) else wait for wait in frame["wait_time"]]
    frame = frame.reset_index(drop=True).assign(wait_time=pd.Series(waits, dtype=object))
    return KnownDepots(frame, frozenset([*names[bad], *conflicts["depot"]]), settings)


def _like_and_size(
    table: InputTable, names: list[str], settings: Settings, log: Log
) -> dict[str, Any]:
    """The columns like and size. Like names another depot, which has no Like of its own."""
    found = known_codes(table, "like", CodeBook([*names, settings.dc_name]), "Depots")
    models = [settings.direct_depot if one == settings.dc_name else one for one in found.values]
    new = {name for name, has_like in zip(names, found.known, strict=True) if has_like}
    faults = found.faults | {
        at: BadValue(f"is {model}, which has a Like itself; name a depot with a history")
        for at, model in enumerate(models)
        if model in new
    }
    like = ParsedColumn(found.cells, [None if one in new else one for one in models], faults)
    report_faults(table, "like", like, None, log)
    size = np.full(len(table), np.nan)
    size[like.known] = typed_columns(table.only(like.known), ["size"], None, settings, log)[0][
        "size"
    ]
    return {"like": like.texts(), "size": size}


def without_direct_lead_time(
    table: InputTable, frame: pd.DataFrame, settings: Settings, log: Log
) -> pd.DataFrame:
    """Customers at the DC wait for no transport, whatever their row says."""
    wrong = (frame["depot"] == settings.direct_depot) & (frame["lead_time"] > 0)
    if wrong.any():
        log.warn(
            f"{settings.dc_name} is the DC, so its customers are planned with lead time 0; "
            "clear this cell, or change DC name if this is a depot",
            table.name,
            table.layout.cell("lead_time", frame["row"][wrong].iloc[0]),
        )
    return frame.assign(lead_time=frame["lead_time"].mask(wrong, 0.0))
