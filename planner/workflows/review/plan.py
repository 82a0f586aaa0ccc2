"""The plan: the policy that the ERP will hold after a review.

It is the user's decision where there is one, the proposal for the other rows of Review, and today's
values for the rest. After Accept all it is what Export writes.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd

from planner.inputs.gc_pause import collection_paused
from planner.inputs.log import Log
from planner.parallel import Runner
from planner.portfolio.networks import KEY, values_of
from planner.portfolio.policy import POLICY, in_whole_item, is_same
from planner.problems import Problem, Severity
from planner.workflows.evaluation import SERVICE, reusing, with_service, with_stock
from planner.workflows.overview.figures import known
from planner.workflows.review.decisions import Choice, choice, rule_as_loaded
from planner.workflows.review.reasons import customers_name
from planner.workflows.review.sheets import ACCEPT
from planner.workflows.review.state import (
    Decision,
    ItemRows,
    Key,
    ReviewRow,
    ReviewState,
    StockRule,
)
from planner.workflows.review.table import locations_of, model_table, policy_of_rules
from planner.workflows.totals import Totals, totals

Locate = Callable[[Key], tuple[str, str]]
"""Gives the sheet and the cell of a row's decision."""


class PlanTotals(NamedTuple):
    """The totals of the four policies of a `Plan`, over the same items."""

    today: Totals
    proposal: Totals
    decided: Totals
    plan: Totals


@dataclass(frozen=True, eq=False)
class Plan:
    """The plan, beside today's policy and the decisions so far. Items with an error are left out.

    The first four fields are evaluations without the costs, on all rows of the review.

    today:       of what the ERP holds today
    proposal:    of the proposal for all items, listed or not
    decided:     of what Export would write now, so with each undecided row as it is today
    evaluation:  of the plan
    choices:     what the decision does, for each listed row
    service:     that of `decided`, for each row of an item with a decision that holds
    short:       by item, the rows that then miss a target which the proposal serves better
    accepted_in_advance:  the rows with no decision, for which the plan takes the proposal
    """

    today: pd.DataFrame
    proposal: pd.DataFrame
    decided: pd.DataFrame
    evaluation: pd.DataFrame
    choices: Mapping[Key, Choice]
    service: Mapping[Key, float | None]
    short: Mapping[str, list[ReviewRow]]
    accepted_in_advance: frozenset[Key]

    @cached_property
    def totals(self) -> PlanTotals:
        evaluations = self.today, self.proposal, self.decided, self.evaluation
        return PlanTotals(*(totals(self.compared(one)) for one in evaluations))

    def compared(self, evaluation: pd.DataFrame) -> pd.DataFrame:
        """The rows of those items whose figures are known today, as decided and in the plan."""
        return evaluation[self._is_known]

    @cached_property
    def _is_known(self) -> pd.Series:
        rows = self.today
        is_known = pd.Series(True, rows.index)
        for one in (self.today, self.decided, self.evaluation):
            is_known &= one["max_stock"].notna()
            is_known &= one["service"].notna() | rows["is_dc"] | (rows["orders_a_year"] == 0)
        return in_whole_item(rows, is_known)

    def values(self) -> dict[Key, StockRule]:
        """The new values of the rows that are decided, and change."""
        return {key: one.rule for key, one in self.choices.items() if one.rule}

    def undecided(self) -> set[Key]:
        return {key for key, one in self.choices.items() if not one.holds}


class Accepted(NamedTuple):
    """The state after Accept all, the rows that it accepted, and those that it left."""

    state: ReviewState
    rows: int
    left_to_planner: int


def accepted(
    state: ReviewState, below: float | None, items: Collection[str] | None = None
) -> Accepted:
    """Accept all: type accept in each row that has no decision.

    With a limit, only items whose changes in stock value add up to less than `below` are accepted,
    with all their rows. `items` limits it to some items.
    """
    decisions, count, left = dict(state.decisions), 0, 0
    for item in state.listed_items():
        name, rows = item[0].item, [row for row in item if row.listed]
        if name in state.unchecked or (items is not None and name not in items):
            continue
        stake = sum(abs(row.value_change or 0) for row in rows)
        if below is not None and (item[0].price is None or stake >= below):
            continue
        for row in rows:
            old = decisions.get(row.key)
            if old and old.text:
                continue
            if row.left_to_planner:
                left += 1
                continue
            made_for = row.current, row.proposed, row.inputs.quantity, row.reason, state.period
            comment, notes = (old.comment, old.notes) if old else ("", ())
            decisions[row.key] = Decision(ACCEPT, comment, *made_for, notes=notes)
            count += 1
    return Accepted(replace(state, decisions=decisions), count, left)


@collection_paused()
def plan_of(state: ReviewState, runner: Runner) -> Plan:
    """The plan of a review. A decision that is flagged or not understood counts as none."""
    items = [item for name, item in state.items.items() if name not in state.unchecked]
    rows, settings = [row for item in items for row in item], state.settings
    choices = {
        row.key: choice(state.decisions.get(row.key), row, state.period)
        for row in rows
        if row.listed
    }
    now = [row.today for row in rows]
    so_far, in_the_end, in_advance = list(now), list(now), set()
    for at, row in enumerate(rows):
        if not row.listed:
            continue
        if (one := choices[row.key]).rule:
            so_far[at] = in_the_end[at] = rule_as_loaded(row, one.rule, settings)
        elif not (one.keeps or row.left_to_planner):
            in_the_end[at] = rule_as_loaded(row, row.proposal, settings)
            in_advance.add(row.key)

    locations = locations_of(rows).assign(correction=state.correction)
    today = policy_of_rules(now, (row.service_now for row in rows))
    proposal = policy_of_rules([r.proposal for r in rows], (r.service_proposed for r in rows))
    today = today.assign(missed=np.array([row.missed for row in rows], bool), simulated=False)
    proposal = proposal.assign(missed=False, simulated=False)
    policies = [proposal, today]
    for policy in policies:
        policy["service"] = policy["service"].mask(locations["is_dc"])
    for rules in (so_far, in_the_end):
        policies.append(_with_service(state, locations, policy_of_rules(rules), policies, runner))
    proposal, today, decided, plan = (with_stock(locations, policy) for policy in policies)

    begun = decided[locations["item"].isin({key[0] for key, one in choices.items() if one.holds})]
    service = {(i, at): known(level) for i, at, level in values_of(begun, *KEY, "service")}
    for item, level in totals(begun, "item")["service"].items():
        service[state.items[str(item)][0].key] = known(level)
    short: dict[str, list[ReviewRow]] = {}
    for row in (rows[at] for at in begun.index[begun["missed"]]):
        if (service[row.key] or 0) < (row.service_proposed or 0):
            short.setdefault(row.item, []).append(row)
    return Plan(today, proposal, decided, plan, choices, service, short, frozenset(in_advance))


def with_new_today(state: ReviewState, items: Sequence[ItemRows], runner: Runner) -> list[ItemRows]:
    """Listed `items` whose current values have changed, with the service that those now give."""
    rows = [row for item in items for row in item]
    if not rows:
        return []
    locations = locations_of(rows).assign(correction=state.correction)
    proposal = policy_of_rules([r.proposal for r in rows], (r.service_proposed for r in rows))
    proposal = proposal.assign(
        service=proposal["service"].mask(locations["is_dc"]), missed=False, simulated=False
    )
    today = policy_of_rules([row.today for row in rows])
    today = with_stock(locations, _with_service(state, locations, today, [proposal], runner))
    of_item = today["item"].map(totals(today, "item")["service"])
    today["service"] = today["service"].mask(today["is_dc"], of_item)
    figures = values_of(today, "service", "missed", "simulated")
    renewed = (
        row._replace(service_now=known(service), missed=bool(missed), simulated=bool(simulated))
        for row, (service, missed, simulated) in zip(rows, figures, strict=True)
    )
    return [tuple(islice(renewed, len(item))) for item in items]


def _with_service(
    state: ReviewState,
    locations: pd.DataFrame,
    policy: pd.DataFrame,
    others: Sequence[pd.DataFrame],
    runner: Runner,
) -> pd.DataFrame:
    """`policy` with its service. Only the items that differ from all `others` are evaluated."""
    is_new = pd.Series(True, locations.index)
    for other in others:
        is_new &= ~is_same(locations, policy, other)
    policy = reusing(locations, policy, *others)
    if is_new.any():
        items = [state.items[name] for name in locations["item"][is_new].unique()]
        part = policy.loc[is_new, POLICY].reset_index(drop=True)
        found = with_service(model_table(items, state.settings), part, runner)
        policy.loc[is_new, SERVICE] = found[SERVICE].set_axis(policy.index[is_new])
    return policy


def decision_problems(
    state: ReviewState, plan: Plan, locate: Locate, left_out: str = ""
) -> tuple[Problem, ...]:
    """A problem for each decision that is flagged, not understood, or misses a target.

    `locate` gives a decision's cell. `left_out` is the step that skips such decisions, "applied" or
    "exported". If it is given, they are errors and not warnings.
    """
    log = Log()
    severity: Severity = "error" if left_out else "warning"
    ending = f". It was not {left_out}" if left_out else ""
    open_rows: dict[str, Key] = {}
    for key, one in plan.choices.items():
        item, location = key
        if one.fault:
            message = f"the decision for item {item} at {location} {one.fault}{ending}"
            log.add(Problem(severity, message, *locate(key), item), "fault")
        elif one.doubt:
            doubt = one.doubt[0].lower() + one.doubt[1:]
            message = f"item {item} at {location} needs a second look: {doubt}; type your decision"
            log.add(Problem(severity, f"{message} again{ending}", *locate(key), item), "doubt")
        elif one.holds and not state.decisions[key].settled:
            open_rows.setdefault(item, key)
    for item, key in open_rows.items():
        if short := plan.short.get(item):
            remedy = "Its locations depend on each other; accept all its rows"
            message = (
                f"item {item} misses a target with your decisions: "
                f"{shortfall(short, plan.service, state)}. "
                f"{'Accept it' if state.one_warehouse else remedy} to get the proposed service"
            )
            log.warn(message, *locate(key), item, kind="short")
        elif (dc := state.items[item][0]).inputs.orders and plan.service[dc.key] is None:
            message = f"the service of item {item} with your decisions is not known"
            log.warn(f"{message}; accept all its rows", *locate(key), item, kind="unknown")
    for key, decision in state.decisions.items():
        if left_out and key[0] in state.unchecked and decision.text and not decision.away:
            message = f"item {key[0]} at {key[1]} was not {left_out}, because the item has an error"
            log.error(f"{message}; correct it and review again", *locate(key), key[0], kind="error")
    return log.problems


def shortfall(
    short: Sequence[ReviewRow], service: Mapping[Key, float | None], state: ReviewState
) -> str:
    """In words: the row that is furthest below its target, and how many more there are."""
    worst = min(short, key=lambda row: (service[row.key] or 0) - row.inputs.target)
    level, target = service[worst.key] or 0.0, worst.inputs.target
    digits = next((n for n in range(3, 6) if round(level, n) < target), 6) - 2
    who = "it gets" if state.one_warehouse else f"{customers_name(worst)} gets"
    others = len(short) - 1
    more = f", and {others} more {'depot falls' if others == 1 else 'depots fall'} short"
    return f"{who} {level:.{digits}%}, against a target of {target * 100:.4g}%{more * bool(others)}"
