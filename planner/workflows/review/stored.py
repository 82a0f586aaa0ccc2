"""A review that goes on from its stored rows, with no new forecast and no new proposal.

That is possible while the input is the one that was reviewed. It gives the sheets that hold the
decisions, and Overview as far as the stored rows can bring it up to date. The other
sheets, such as Moves, stay as the last full review made them.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from planner.inputs.dataset import Dataset
from planner.inputs.gc_pause import collection_paused
from planner.network import NO_STOCK
from planner.parallel import Runner
from planner.problems import Problem
from planner.sheets.one_warehouse import for_one_warehouse
from planner.sheets.problems import problems_sheet
from planner.sheets.report import Report
from planner.workflows.overview.sheet import overview_sheet
from planner.workflows.review import goals, totals
from planner.workflows.review.fingerprints import input_fingerprint, plan_fingerprint
from planner.workflows.review.history import extended
from planner.workflows.review.overview import with_new_policies
from planner.workflows.review.plan import with_new_today
from planner.workflows.review.run import Review
from planner.workflows.review.saved import SavedReview
from planner.workflows.review.selection import is_change
from planner.workflows.review.sheets import HISTORY, REVIEW, review_sheet
from planner.workflows.review.state import Key, ReviewRow
from planner.workflows.review.state_sheet import state_sheet
from planner.workflows.review.trend import extended_trend
from planner.workflows.review.typed import TakenIn, take_in
from planner.workflows.review.under_way import CurrentValue, ReviewUnderWay

OUT_OF_DATE = (
    "Your decisions have changed the plan: press Review to bring Moves, the cash and the choices "
    "up to date"
)


def resumed(
    data: Dataset, saved: SavedReview, runner: Runner, taken: TakenIn | None = None
) -> ReviewUnderWay:
    """The stored review if `data` is the input that it was made from, and otherwise a new one."""
    taken = taken or take_in(saved)
    state = taken.state
    if saved.layout is None or state.input_fingerprint != input_fingerprint(data):
        return Review.of(data, saved, runner, taken=taken)
    begun = StoredReview(data, saved, state, runner, problems=tuple(taken.problems))
    return begun.with_current({})


@dataclass(frozen=True, eq=False)
class StoredReview(ReviewUnderWay):
    def with_current(
        self, values: Mapping[Key, CurrentValue], closing: bool = False
    ) -> "StoredReview":
        """A row leaves the list once it has the proposed values. The item's other rows stay."""
        state = self.state
        changed = [
            tuple(_with_values(row, values.get(row.key)) for row in state.items[name])
            for name in dict.fromkeys(item for item, _ in values)
        ]
        items = dict(state.items)
        for item in with_new_today(state, changed, self.runner):
            items[item[0].item] = tuple(
                row._replace(listed=row.listed and is_change(row, state.settings)) for row in item
            )
        reviewed = {*items, *(item for item, _ in state.decisions)} - state.unchecked
        return self._settled(replace(state, items=items), reviewed, closing)

    @collection_paused()
    def report(self, left_out: str = "") -> Report:
        plan = self.plan
        state = replace(self.state, trend=extended_trend(self.state, plan))
        rows, history = self._rows(state), extended(self.saved.history, self.entries)
        goal, overview = goals.against_goal(state, plan), state.overview
        overview = overview and overview._replace(undecided=len(plan.accepted_in_advance))
        problems = [*self.problems, *self._decision_problems(rows, left_out), *goal.problems]
        if plan_fingerprint(plan) != state.plan_fingerprint:
            problems.append(Problem("warning", OUT_OF_DATE, REVIEW))
            if overview:
                overview = with_new_policies(self.data, self.saved.state, state, plan, self.runner)
                overview = overview._replace(attention=(f"{OUT_OF_DATE}.",))
                state = replace(state, overview=overview, plan_fingerprint="")
        problems += state.problems
        sheets = (
            *([overview_sheet(overview)] if overview else []),
            self._review_sheet(rows, history),
            review_sheet(HISTORY, history),
            problems_sheet(problems),
            state_sheet(state),
        )
        stock = overview.stock if overview else None
        headline = (*totals.headline(state, plan, stock), *goal.headline)
        return Report(
            for_one_warehouse(sheets) if state.one_warehouse else sheets, tuple(problems), headline
        )


def _with_values(row: ReviewRow, values: CurrentValue | None) -> ReviewRow:
    """Today's order quantity follows the rule of `portfolio.policy.today`."""
    if values is None:
        return row
    point, quantity = values
    is_unstocked = point in (None, NO_STOCK) and quantity == row.kept_quantity
    today = 1 if is_unstocked else quantity
    return row._replace(current=point, quantity_now=quantity, today_quantity=today)
