"""A review under way. Each step gives a new Session; nothing is written until its sheets are."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.inputs.raw import cell_address
from planner.parallel import Runner
from planner.portfolio.build import build_portfolio
from planner.problems import Problem
from planner.sheets.report import Report
from planner.sheets.sheet import Sheet
from planner.workflows.plan.run import plan_report
from planner.workflows.plan.solve import Plan, solve
from planner.workflows.plan.summary import figures_table
from planner.workflows.review import totals
from planner.workflows.review.history import Entry, extended, settle
from planner.workflows.review.listing import excess_rows, review_rows
from planner.workflows.review.mix import Mix, evaluate_mix, mix_problems
from planner.workflows.review.proposal import propose, quantity_problems
from planner.workflows.review.saved import SavedReview, fingerprint, typed_rows
from planner.workflows.review.sheets import EXCESS, HISTORY, REVIEW, headers, review_sheet
from planner.workflows.review.state import Key, State
from planner.workflows.review.storage import state_sheet
from planner.workflows.review.trend import with_trend
from planner.workflows.review.typed import take_in


@dataclass(frozen=True, eq=False)
class ReviewSheet(Sheet):
    """The Review sheet, with fingerprints of the review that it is made from, and of itself."""

    made_from: int = 0
    holds: int = 0


@dataclass(frozen=True, eq=False)
class Session:
    """`entries` are the rows that this run adds to the history."""

    stored: SavedReview
    state: State
    runner: Runner
    plan: Plan | None = None
    entries: tuple[Entry, ...] = ()
    problems: tuple[Problem, ...] = ()

    @classmethod
    def open(cls, stored: SavedReview, runner: Runner) -> "Session":
        state, _, problems = take_in(stored)
        return cls(stored, state, runner, problems=tuple(problems))

    def reviewed(self, data: Dataset, items: Sequence[str] | None = None) -> "Session":
        """Plan `items`, or all. The other items' rows and decisions stay as they are."""
        plan, old = solve(build_portfolio(data, items), self.runner), self.state
        fresh = propose(data, plan, old.items, self.runner)
        faulty = {problem.item for problem in plan.problems if problem.severity == "error"}
        faulty = (faulty | data.skipped) - fresh.keys()
        known = {*old.items, *(item for item, _ in old.decisions)}
        reviewed = fresh.keys() | (known - faulty if items is None else set())
        others = {name: item for name, item in old.items.items() if name not in reviewed}
        new = replace(
            old,
            settings=plan.portfolio.settings,
            period=str(plan.portfolio.end),
            items=fresh | others,
            unchecked=frozenset((old.unchecked | faulty) & others.keys()),
        )
        problems = (*self.problems, *quantity_problems(plan))
        return replace(self, plan=plan, problems=problems)._settled(new, reviewed, closing=False)

    def with_current(
        self, data: Dataset, values: Mapping[Key, int | None], closing: bool = False
    ) -> "Session":
        """After these current reorder points have been written to the input."""
        assert self.plan is not None
        locations = self.plan.portfolio.locations
        keys = zip(locations["item"], locations["location"], strict=True)
        cells = map(values.get, keys, locations["current_reorder_point"])
        current = pd.Series(list(cells), locations.index, float)
        portfolio = replace(
            self.plan.portfolio, locations=locations.assign(current_reorder_point=current)
        )
        rows = self.plan.rows.assign(**{"Current reorder point": current})
        plan, old = replace(self.plan, portfolio=portfolio, rows=rows), self.state
        fresh = propose(data, plan, old.items, self.runner, {item for item, _ in values})
        new = replace(old, items={**old.items, **fresh})
        return replace(self, plan=plan)._settled(new, old.items.keys() - old.unchecked, closing)

    def _settled(self, new: State, reviewed: Collection[str], closing: bool) -> "Session":
        state, entries = settle(self.state, new, reviewed, closing)
        return replace(self, state=state, entries=(*self.entries, *entries))

    @cached_property
    def mix(self) -> Mix:
        return evaluate_mix(self.state, self.runner)

    @cached_property
    def rows(self) -> pd.DataFrame:
        return review_rows(self.state, self.mix, self.stored.own_headers)

    def found(self, left_out: str = "") -> tuple[Problem, ...]:
        """The review's own problems, with their cells on the sheet as this session writes it."""
        layout = self.stored.layout if self.stored.live else None
        sheet, top = (layout.sheet, layout.header_row) if layout else (REVIEW, 1)
        column = (layout and layout.columns.get("Decision")) or headers(REVIEW).index(
            "Decision"
        ) + 1
        keys = zip(self.rows["Item"].tolist(), self.rows["Location"].tolist(), strict=True)
        rows = {key: row for row, key in enumerate(keys, top + 1)}

        def locate(key: Key) -> tuple[str, str]:
            return sheet, cell_address(rows[key], column) if key in rows else ""

        return (*self.problems, *mix_problems(self.state, self.mix, locate, left_out))

    def sheets(self) -> tuple[Sheet, Sheet, Sheet]:
        """Review, the history and the state."""
        review, history = (
            review_sheet(REVIEW, self.rows),
            extended(self.stored.history, self.entries),
        )
        holds = fingerprint(typed_rows(self.rows, self.stored.live), history)
        return (
            ReviewSheet(REVIEW, review.tables, made_from=self.stored.fingerprint(), holds=holds),
            review_sheet(HISTORY, history),
            state_sheet(self.state),
        )

    def excess(self) -> pd.DataFrame | None:
        """None if no location has, or had, a value in On hand."""
        places = (*self.state.places(), *self.stored.state.places())
        return excess_rows(self.state) if any(p.on_hand is not None for p in places) else None

    def report(self, left_out: str = "", whole: bool = True) -> Report:
        """All result sheets. Only a review of the `whole` portfolio adds a point to the trend."""
        assert self.plan is not None
        session = replace(self, state=totals.with_standing(self.state)) if whole else self
        excess = session.excess()
        figures = totals.figures(session.state, session.mix, excess)
        review, history, state = session.sheets()
        shown = (review, history, *([] if excess is None else [review_sheet(EXCESS, excess)]))
        report = plan_report(
            self.plan,
            tables=[figures_table("ReviewTotals", "This review", figures)],
            sheets=shown,
            problems=session.found(left_out),
        )
        sheets = (*with_trend(report.sheets, session.state.trend), state)
        return Report(sheets, report.problems, totals.headline(session.state, session.mix, figures))
