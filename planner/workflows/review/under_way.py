"""A review under way. Each step gives a new one; nothing is written until its sheets are."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.inputs.raw import cell_address
from planner.parallel import Runner
from planner.problems import Problem
from planner.sheets.report import Report
from planner.sheets.sheet import Sheet
from planner.workflows.review.history import Entry, extended, settle
from planner.workflows.review.listing import review_rows
from planner.workflows.review.plan import Plan, decision_problems, plan_of
from planner.workflows.review.saved import SavedReview, fingerprint, typed_rows
from planner.workflows.review.sheets import (
    APPLIED,
    HISTORY,
    IN_FORCE,
    REVIEW,
    headers,
    review_sheet,
)
from planner.workflows.review.state import Key, ReviewState
from planner.workflows.review.state_sheet import state_sheet
from planner.workflows.review.trend import with_start


class CurrentValue(NamedTuple):
    """A row's reorder point and order quantity, as the input gives them."""

    reorder_point: int | None
    order_quantity: int


@dataclass(frozen=True, eq=False)
class ReviewSheet(Sheet):
    """The Review sheet, with fingerprints of the review that it is made from, and of itself."""

    made_from: int = 0
    holds: int = 0


@dataclass(frozen=True, eq=False)
class ReviewUnderWay(ABC):
    """`entries` are the rows that this run adds to the history, and `problems` those of its step.

    With `keeps_order`, the rows of Review stay as the user has them, and are not ranked again.
    """

    data: Dataset
    saved: SavedReview
    state: ReviewState
    runner: Runner
    entries: tuple[Entry, ...] = ()
    problems: tuple[Problem, ...] = ()
    keeps_order: bool = False

    @abstractmethod
    def with_current(
        self, values: Mapping[Key, CurrentValue], closing: bool = False
    ) -> "ReviewUnderWay":
        """After these values have been written to the input. See `settle` for `closing`."""

    @abstractmethod
    def report(self, left_out: str = "") -> Report:
        """The sheets to write. See `decision_problems` for `left_out`."""

    def with_problems(self, problems: Iterable[Problem]) -> Self:
        return replace(self, problems=(*self.problems, *problems))

    @cached_property
    def plan(self) -> Plan:
        return plan_of(self.state, self.runner)

    def records(self) -> list[Sheet]:
        """The state, and the history if it has grown: enough to go on after an interruption."""
        history = review_sheet(HISTORY, extended(self.saved.history, self.entries))
        return [*([history] if self.entries else []), state_sheet(self.state)]

    def _settled(self, new: ReviewState, reviewed: Collection[str], closing: bool) -> Self:
        state, entries = settle(self.state, new, reviewed, closing)
        if any(entry.action in (APPLIED, IN_FORCE) for entry in entries):
            state = replace(state, trend=with_start(state))
        return replace(self, state=state, entries=(*self.entries, *entries))

    def _rows(self, state: ReviewState) -> pd.DataFrame:
        """The rows of the Review sheet."""
        rows = review_rows(state, self.plan, self.saved.own_headers)
        if not self.keeps_order:
            return rows
        places = {(row.item, row.location): at for at, row in enumerate(self.saved.typed)}
        keys = zip(rows["Item"].tolist(), rows["Location"].tolist(), strict=True)
        order = pd.Series([places.get(key, len(self.saved.typed)) for key in keys], dtype=int)
        return rows.take(order.argsort(kind="stable")).reset_index(drop=True)

    def _review_sheet(self, rows: pd.DataFrame, history: pd.DataFrame) -> ReviewSheet:
        own = [] if self.saved.live else [one for one in rows if one not in headers(REVIEW)]
        return ReviewSheet(
            **vars(review_sheet(REVIEW, rows)),
            made_from=self.saved.fingerprint(),
            holds=fingerprint(typed_rows(rows, own), history),
        )

    def _decision_problems(self, rows: pd.DataFrame, left_out: str) -> tuple[Problem, ...]:
        """Each names its cell on the sheet as this run writes it."""
        layout = self.saved.layout if self.saved.live else None
        sheet, top = (layout.sheet, layout.header_row) if layout else (REVIEW, 1)
        column = (layout and layout.columns.get("Decision")) or list(rows).index("Decision") + 1
        keys = zip(rows["Item"].tolist(), rows["Location"].tolist(), strict=True)
        numbers = {key: number for number, key in enumerate(keys, top + 1)}

        def locate(key: Key) -> tuple[str, str]:
            return sheet, cell_address(numbers[key], column) if key in numbers else ""

        return decision_problems(self.state, self.plan, locate, left_out)
