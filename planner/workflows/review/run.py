"""A review that plans the items, and gives all result sheets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.inputs.gc_pause import collection_paused
from planner.parallel import Runner
from planner.portfolio.outliers import outlier_warnings
from planner.portfolio.policy import unplanned_stock
from planner.problems import PlannerError
from planner.sheets.report import Report
from planner.sheets.sheet import Sheet
from planner.workflows.overview.sheet import overview_sheet
from planner.workflows.plan.figures import figures_table
from planner.workflows.plan.proposal import Proposal, make_proposal
from planner.workflows.plan.report import plan_report
from planner.workflows.review import goals, totals
from planner.workflows.review.changes import reviewed_items
from planner.workflows.review.decisions import with_export_form
from planner.workflows.review.fingerprints import input_fingerprint, plan_fingerprint
from planner.workflows.review.history import extended
from planner.workflows.review.input_cells import direct_stock_warnings, uses_min_max
from planner.workflows.review.overview import overview_of
from planner.workflows.review.plan import accepted
from planner.workflows.review.saved import SavedReview
from planner.workflows.review.sheets import HISTORY, review_sheet
from planner.workflows.review.state import Key
from planner.workflows.review.state_sheet import state_sheet
from planner.workflows.review.stock import stock_balance, stock_problems, stock_sheets
from planner.workflows.review.trend import extended_trend, with_trend
from planner.workflows.review.typed import TakenIn, take_in
from planner.workflows.review.under_way import CurrentValue, ReviewUnderWay

_DETAILS = ("Summary", "Reorder points", HISTORY)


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


@dataclass(frozen=True, eq=False, kw_only=True)
class Review(ReviewUnderWay):
    """A review with a fresh proposal. It is `whole` if it is of all items."""

    proposal: Proposal
    whole: bool = True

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
        known_by = input_fingerprint(data) if saved.live and items is None else ""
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
            input_fingerprint=known_by,
            unreviewed_value=float(unplanned_stock(data, [*fresh, *others]).sum()),
            unreviewed=frozenset(
                {*data.items["item"], *data.skipped} - fresh.keys() - others.keys()
            ),
        )
        begun = cls(
            data,
            saved,
            old,
            runner,
            problems=tuple(problems),
            proposal=proposal,
            whole=items is None,
        )
        return begun._settled(new, reviewed, closing=False)

    def with_current(self, values: Mapping[Key, CurrentValue], closing: bool = False) -> "Review":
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

    @collection_paused()
    def report(self, left_out: str = "") -> Report:
        """All result sheets. Only a review of all items renews the trend and the Overview."""
        state, plan, portfolio = self.state, self.plan, self.proposal.portfolio
        stock = stock_balance(self.data, portfolio, plan)
        if self.whole:
            state = replace(state, trend=extended_trend(state, plan))
        rows = self._rows(state)
        history = extended(self.saved.history, self.entries)
        goal = goals.against_goal(state, plan)
        if self.whole and portfolio.goal.is_by_depot:
            goal = goals.against_depot_targets(self.data, portfolio, plan)
        figures = [*totals.review_figures(state, plan, stock), *goal.figures]
        of_decisions = (*self.problems, *self._decision_problems(rows, left_out), *goal.problems)
        problems = (
            *outlier_warnings(self.data, portfolio),
            *of_decisions,
            *(() if self.saved.live else direct_stock_warnings(self.data)),
            *totals.no_demand_notes(self.data, portfolio, state, plan),
            *stock_problems(self.data, stock),
        )
        if self.whole:
            curve = self.proposal.curve(self.data, self.runner)
            found = (*self.proposal.problems, *problems)
            overview = overview_of(self.data, self.proposal, curve, state, plan, stock, found)
            state = replace(state, overview=overview)
        report = plan_report(
            self.proposal,
            self.runner,
            tables=[
                figures_table("ReviewTotals", "This review", figures, totals.MEANINGS),
                *goal.tables,
            ],
            sheets=(
                *([overview_sheet(state.overview)] if state.overview else []),
                self._review_sheet(rows, history),
                review_sheet(HISTORY, history),
                *stock_sheets(stock, self.saved.state),
            ),
            problems=problems,
        )
        if state.input_fingerprint:
            passing = set(of_decisions)
            lasting = tuple(one for one in report.problems if one not in passing)
            state = replace(state, problems=lasting, plan_fingerprint=plan_fingerprint(plan))
        return replace(
            report,
            sheets=(*_details_last(with_trend(report.sheets, state.trend)), state_sheet(state)),
            headline=(
                *totals.headline(state, plan, stock.totals if stock else None),
                *goal.headline,
            ),
        )


def _details_last(sheets: Sequence[Sheet]) -> list[Sheet]:
    """The sheets to act on, and then the details, whose tabs start out hidden."""
    marked = [replace(sheet, details=sheet.name in _DETAILS) for sheet in sheets]
    return sorted(marked, key=lambda sheet: sheet.details)
