"""The reorder points that the decisions add up to, and the service that they give."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from planner.inputs.log import Log
from planner.parallel import Runner
from planner.portfolio.today import policy_of
from planner.problems import Problem, Severity
from planner.workflows.review.decisions import Choice, choice
from planner.workflows.review.networks import network_of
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
from planner.workflows.service import Service, overall_service, service_of

Locate = Callable[[Key], tuple[str, str]]
"""Gives the sheet and the cell of a row's decision."""


@dataclass(frozen=True, eq=False)
class DecidedPlan:
    """What the decisions do, with every undecided row left as it is today.

    choices:  for each listed row of an item without errors
    service:  for each row of an item with a decision that holds
    short:    by item, the rows that then miss a target which the proposal serves better
    """

    choices: Mapping[Key, Choice]
    service: Mapping[Key, float | None]
    short: Mapping[str, list[ReviewRow]]

    def values(self) -> dict[Key, int]:
        """The reorder points of the rows that are decided, and change."""
        return {key: one.value for key, one in self.choices.items() if one.value is not None}

    def undecided(self) -> set[Key]:
        return {key for key, one in self.choices.items() if not one.holds}

    def level(self, row: ReviewRow) -> float | None:
        """The row's service with the decisions."""
        return self.service.get(row.key, row.service_now)

    def rule(self, row: ReviewRow, otherwise: StockRule) -> StockRule:
        """The row's decided values, or those of `otherwise` if it has no decision that holds."""
        one = self.choices.get(row.key, Choice())
        if one.value is not None:
            return row.rule_with(one.value)
        return row.today if one.keeps else otherwise


class Accepted(NamedTuple):
    """The state after Accept all, the rows that it accepted, and those that it left."""

    state: ReviewState
    rows: int
    left_to_planner: int


def accepted(
    state: ReviewState, below: float | None, items: Collection[str] | None = None
) -> Accepted:
    """Accept each row without a decision. The limit is for a whole item, whose rows go together."""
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


def decided_plan(state: ReviewState, runner: Runner) -> DecidedPlan:
    """A row whose decision is missing, flagged or not understood keeps its current value."""
    items = [item for item in state.listed_items() if item[0].item not in state.unchecked]
    choices = {
        row.key: choice(state.decisions.get(row.key), row, state.period)
        for item in items
        for row in item
        if row.listed
    }
    plan = DecidedPlan(choices, {}, {})
    items = [item for item in items if any(choices[r.key].holds for r in item if r.listed)]
    rules = [[plan.rule(row, row.today) for row in item] for item in items]
    service: dict[Key, float | None] = {}
    short: dict[str, list[ReviewRow]] = {}
    for (dc, *depots), found in zip(items, service_with(items, rules, state, runner), strict=True):
        service[dc.key] = overall_service([row.inputs.orders for row in depots], found.levels)
        for row, level, missed in zip(depots, found.levels, found.missed, strict=True):
            service[row.key] = level
            if missed and (level or 0) < (row.service_proposed or 0):
                short.setdefault(dc.item, []).append(row)
    return DecidedPlan(choices, service, short)


def service_with(
    items: Sequence[ItemRows],
    rules: Sequence[Sequence[StockRule]],
    state: ReviewState,
    runner: Runner,
) -> list[Service]:
    """Each listed item's service with a rule for each of its rows."""
    known: dict[int, Service] = {}
    for at, (item, chosen) in enumerate(zip(items, rules, strict=True)):
        pairs = list(zip(item, chosen, strict=True))
        if all(rule == row.planned for row, rule in pairs if row.listed):
            levels = tuple(row.service_proposed for row in item[1:])
            known[at] = Service(levels, (False,) * len(levels))
        elif all(rule == row.today for row, rule in pairs):
            levels = tuple(row.service_now for row in item[1:])
            known[at] = Service(levels, tuple(row.missed for row in item[1:]))
    others = [at for at in range(len(items)) if at not in known]
    networks = [network_of(items[at], rules[at]) for at in others]
    policies = [
        policy_of(network, [rule.reorder_point for rule in rules[at]])
        for at, network in zip(others, networks, strict=True)
    ]
    known.update(zip(others, service_of(networks, policies, state.settings, runner), strict=True))
    return [known[at] for at in range(len(items))]


def decision_problems(
    state: ReviewState, plan: DecidedPlan, locate: Locate, left_out: str = ""
) -> tuple[Problem, ...]:
    """`left_out` is what does not happen to a decision that does not hold, as in "applied"."""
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
