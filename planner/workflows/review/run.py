"""A review under way. Each step gives a new Review; nothing is written until its sheets are."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.inputs.gc_pause import collection_paused
from planner.inputs.raw import cell_address
from planner.parallel import Runner
from planner.portfolio.freak_orders import freak_orders
from planner.problems import PlannerError, Problem
from planner.sheets.report import Report
from planner.sheets.sheet import Sheet
from planner.workflows.overview.sheet import overview_sheet
from planner.workflows.plan.figures import figures_table
from planner.workflows.plan.proposal import Proposal, make_proposal
from planner.workflows.plan.run import plan_report
from planner.workflows.review import goals, totals
from planner.workflows.review.changes import reviewed_items
from planner.workflows.review.decisions import with_export_form
from planner.workflows.review.history import Entry, extended, settle
from planner.workflows.review.input_cells import direct_stock_warnings, uses_min_max
from planner.workflows.review.listing import review_rows
from planner.workflows.review.overview import overview_of
from planner.workflows.review.plan import Plan, accepted, decision_problems, plan_of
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
from planner.workflows.review.stock import stock_balance, stock_problems, stock_sheets
from planner.workflows.review.trend import extended_trend, with_start, with_trend
from planner.workflows.review.typed import TakenIn, take_in
from planner.workflows.stock.sheets import supplier_tables


def review(
    data: Dataset,
    saved: SavedReview,
    *,
    items: Sequence[str] | None = None,
    accept_all: bool = False,
    accept_below: float | None = None,
    runner: Runner = Runner(),
) -> Report:
    """Review `items`, or all, going on from the `saved` review."""
    if accept_below is not None and not accept_below >= 0:
        raise PlannerError(f"The value to accept below is {accept_below}; give 0 or more.")
    done = Review.of(data, saved, runner, items)
    if accept_all or accept_below is not None:
        limit = data.settings.accept_all_below if accept_below is None else accept_below
        chosen = {network.name for network in done.proposal.portfolio.networks}
        done = replace(done, state=accepted(done.state, limit, chosen).state)
    return done.report()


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
class Review:
    """`entries` are the rows that this run adds to the history. It is `whole` if of all items."""

    data: Dataset
    saved: SavedReview
    proposal: Proposal
    state: ReviewState
    runner: Runner
    whole: bool = True
    entries: tuple[Entry, ...] = ()
    problems: tuple[Problem, ...] = ()

    @classmethod
    def of(
        cls,
        data: Dataset,
        saved: SavedReview,
        runner: Runner,
        items: Sequence[str] | None = None,
        taken: TakenIn | None = None,
    ) -> "Review":
        """Plan `items`, or all. The other items' rows and decisions stay as they are."""
        old, _, problems = taken or take_in(saved)
        data = replace(data, settings=with_export_form(data.settings, uses_min_max(data)))
        proposal = make_proposal(data, items, runner)
        fresh = reviewed_items(data, proposal, old, runner, whole=items is None)
        faulty = {problem.item for problem in proposal.problems if problem.severity == "error"}
        faulty = (faulty | data.skipped) - fresh.keys()
        known = {*old.items, *(item for item, _ in old.decisions)}
        reviewed = fresh.keys() | (known - faulty if items is None else set())
        others = {name: item for name, item in old.items.items() if name not in reviewed}
        new = replace(
            old,
            settings=proposal.portfolio.settings,
            period=str(proposal.portfolio.end),
            items=fresh | others,
            unchecked=frozenset((old.unchecked | faulty) & others.keys()),
            one_warehouse=proposal.portfolio.one_warehouse,
            uses_min_max=uses_min_max(data),
            correction=proposal.portfolio.forecast.correction,
            unreviewed=frozenset(
                {*data.items["item"], *data.skipped} - fresh.keys() - others.keys()
            ),
        )
        found = (*problems, *freak_orders(data, proposal.portfolio))
        begun = cls(data, saved, proposal, old, runner, items is None, problems=found)
        return begun._settled(new, reviewed, closing=False)

    def with_current(self, values: Mapping[Key, CurrentValue], closing: bool = False) -> "Review":
        """After these values have been written to the input."""
        locations = self.proposal.portfolio.locations.copy()
        keys = zip(locations["item"], locations["location"], strict=True)
        new = {
            at: values[key] for at, key in zip(locations.index, keys, strict=True) if key in values
        }
        points = pd.Series([value.reorder_point for value in new.values()], [*new], float)
        quantities = pd.Series([value.order_quantity for value in new.values()], [*new], "int64")
        locations.loc[[*new], "current_reorder_point"] = points
        locations.loc[[*new], "given_order_quantity"] = quantities
        locations.loc[points.index[points.isna()], "has_max"] = False
        proposal = replace(
            self.proposal, portfolio=replace(self.proposal.portfolio, locations=locations)
        )
        old = self.state
        changed = {item for item, _ in values}
        fresh = (
            reviewed_items(self.data, proposal.only(changed), old, self.runner, whole=False)
            if changed
            else {}
        )
        state = replace(old, items={**old.items, **fresh})
        return replace(self, proposal=proposal)._settled(
            state, old.items.keys() - old.unchecked, closing
        )

    def with_problems(self, problems: Iterable[Problem]) -> "Review":
        return replace(self, problems=(*self.problems, *problems))

    @cached_property
    def plan(self) -> Plan:
        return plan_of(self.state, self.runner)

    def records(self) -> list[Sheet]:
        """The state, and the history if it has grown: enough to go on after an interruption."""
        history = review_sheet(HISTORY, extended(self.saved.history, self.entries))
        return [*([history] if self.entries else []), state_sheet(self.state)]

    @collection_paused()
    def report(self, left_out: str = "") -> Report:
        """All result sheets. See `decision_problems` for `left_out`.

        Only a review of all items renews the trend and the Overview.
        """
        state, plan, portfolio = self.state, self.plan, self.proposal.portfolio
        stock = stock_balance(self.data, portfolio, plan)
        if self.whole:
            state = replace(state, trend=extended_trend(state, plan))
            state = replace(state, overview=overview_of(self.proposal, state, plan, stock))
        rows = review_rows(state, plan, self.saved.own_headers)
        history = extended(self.saved.history, self.entries)
        goal = goals.against_goal(state, plan)
        if self.whole and portfolio.goal.is_by_depot:
            goal = goals.against_depot_targets(self.data, portfolio, plan)
        figures = [*totals.review_figures(state, plan, stock), *goal.figures]
        report = plan_report(
            self.proposal,
            self.runner,
            tables=[
                figures_table("ReviewTotals", "This review", figures, totals.MEANINGS),
                *goal.tables,
                *(supplier_tables(stock.suppliers) if stock else ()),
            ],
            sheets=(
                *([overview_sheet(state.overview)] if state.overview else []),
                self._review_sheet(rows, history),
                review_sheet(HISTORY, history),
                *stock_sheets(stock, self.saved.state),
            ),
            problems=(
                *self.problems,
                *self._decision_problems(rows, left_out),
                *goal.problems,
                *(() if self.saved.live else direct_stock_warnings(self.data)),
                *totals.no_demand_notes(self.data, portfolio, state, plan),
                *stock_problems(self.data, stock),
            ),
        )
        return replace(
            report,
            sheets=(*with_trend(report.sheets, state.trend), state_sheet(state)),
            headline=(*totals.headline(state, plan, stock), *goal.headline),
        )

    def _settled(self, new: ReviewState, reviewed: Collection[str], closing: bool) -> "Review":
        state, entries = settle(self.state, new, reviewed, closing)
        if any(entry.action in (APPLIED, IN_FORCE) for entry in entries):
            state = replace(state, trend=with_start(state))
        return replace(self, state=state, entries=(*self.entries, *entries))

    def _review_sheet(self, rows: pd.DataFrame, history: pd.DataFrame) -> ReviewSheet:
        own = [] if self.saved.live else [one for one in rows if one not in headers(REVIEW)]
        return ReviewSheet(
            REVIEW,
            review_sheet(REVIEW, rows).tables,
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
