"""The figures for the Overview: today against the plan with the planner's decisions."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.inputs.names import counted
from planner.network import Network, Policy
from planner.parallel import Runner
from planner.portfolio.networks import Portfolio
from planner.portfolio.today import policy_of, with_order_quantities
from planner.workflows.costs import stock_costs
from planner.workflows.overview.figures import ItemChange, Overview, Performance, largest_changes
from planner.workflows.plan.solve import Plan
from planner.workflows.review.decided import DecidedPlan, service_with
from planner.workflows.review.networks import service_over
from planner.workflows.review.state import (
    ItemRows,
    Key,
    ReviewRow,
    ReviewState,
    StockRule,
    stock_value,
)
from planner.workflows.stock.balance import Balance


@dataclass(frozen=True)
class _Case:
    """A rule and a service for each row of some items."""

    rules: Mapping[Key, StockRule]
    levels: Mapping[Key, float | None]

    def value(self, items: Sequence[ItemRows]) -> float | None:
        return stock_value((row for item in items for row in item), lambda row: self.rules[row.key])

    def service(self, items: Sequence[ItemRows]) -> float | None:
        return service_over(items, lambda row: self.levels[row.key])

    def performance(self, items: Sequence[ItemRows], portfolio: Portfolio) -> Performance:
        by_name = {item[0].item: item for item in items}
        networks: list[Network] = []
        policies: list[Policy | None] = []
        for network in portfolio.networks:
            if rules := [self.rules[row.key] for row in by_name.get(network.name, ())]:
                network = with_order_quantities(network, [rule.order_quantity for rule in rules])
            networks.append(network)
            policies.append(policy_of(network, [rule[0] for rule in rules]) if rules else None)
        costs = stock_costs(replace(portfolio, networks=networks), policies).sum(min_count=1)
        sums = (costs[name] for name in ("mean_value", "holding_cost", "ordering_cost"))
        money = (None if pd.isna(value) else float(value) for value in sums)
        return Performance(self.service(items), self.value(items), *money)


def overview_of(
    data: Dataset,
    plan: Plan,
    state: ReviewState,
    decided: DecidedPlan,
    stock: Balance | None,
    runner: Runner,
) -> Overview:
    """Both sides cover the same items. An undecided row counts with its proposal."""
    planned = [item for name, item in state.items.items() if name not in state.unchecked]
    items = [
        item for item in planned if item[0].service_now is not None or not item[0].inputs.orders
    ]
    rows = [row for item in items for row in item]
    today = _Case({row.key: row.today for row in rows}, {row.key: row.service_now for row in rows})
    after = _decided_case(items, state, decided, runner)
    has_today = any(row.current is not None for row in rows)
    replaced = set(data.items["item"][data.items["replaced_by"] != ""])
    changes = (
        ItemChange(
            item[0].item,
            _description(item[0], replaced),
            today.value([item]),
            after.value([item]),
            today.service([item]),
            after.service([item]),
        )
        for item in items
        if any(row.listed for row in item)
    )
    return Overview(
        state.period,
        state.settings.currency,
        len(items),
        today.performance(items, plan.portfolio) if has_today else None,
        after.performance(items, plan.portfolio),
        largest_changes(changes) if has_today else (),
        state.trend,
        stock.totals if stock else None,
        len(decided.undecided()),
        tuple(_notes(items, len(planned) - len(items), plan, decided)),
    )


def _description(dc: ReviewRow, replaced: set[str]) -> str:
    """With the reason why, if the plan may give the item no stock at all."""
    if dc.item in replaced or dc.status == "obsolete":
        return f"({'replaced' if dc.item in replaced else 'obsolete'}) {dc.description}"
    return f"(no orders yet) {dc.description}" if dc.no_demand else dc.description


def _decided_case(
    items: Sequence[ItemRows], state: ReviewState, decided: DecidedPlan, runner: Runner
) -> _Case:
    rules = {row.key: decided.rule(row, row.planned) for item in items for row in item}
    levels = {row.key: row.service_proposed for item in items for row in item}
    changed = [item for item in items if any(rules[row.key] != row.planned for row in item)]
    chosen = [[rules[row.key] for row in item] for item in changed]
    for item, found in zip(changed, service_with(changed, chosen, state, runner), strict=True):
        levels.update(zip((row.key for row in item[1:]), found.levels, strict=True))
    return _Case(rules, levels)


def _notes(
    items: Sequence[ItemRows], unknown: int, plan: Plan, decided: DecidedPlan
) -> Iterator[str]:
    undecided = decided.undecided()
    rows = (row for item in items for row in item if row.left_to_planner and row.key in undecided)
    if freed := -round(sum(row.value_change or 0 for row in rows)):
        yield f"The plan takes {freed:,} of stock value from parts with no orders yet."
    yield from _small_changes(items)
    unpriced = sum(item[0].price is None for item in items)
    if 0 < unpriced < len(items):
        yield f"The values leave out {counted(unpriced, 'item')} with no price."
    faulty = {one.item for one in plan.problems if one.severity == "error" and one.item}
    if left_out := unknown + len(faulty - {item[0].item for item in items}):
        yield f"Left out for an error in the input: {counted(left_out, 'item')}."


def _small_changes(items: Sequence[ItemRows]) -> Iterator[str]:
    """What the plan has, and the ERP will not get."""
    alone = {item[0].item for item in items if not any(row.listed for row in item)}
    change = round(sum(r.value_change or 0 for item in items for r in item if r.item in alone))
    planned = service_over(items, lambda row: row.service_proposed) or 0
    listed = service_over(items, lambda r: r.service_now if r.item in alone else r.service_proposed)
    points = round(100 * (planned - (listed or 0)), 1)
    if change or points:
        yield (
            f"Changes too small for Review to list are included: {change:+,} in stock value"
            + (f" and {points:+.1f} points of service." if points else ".")
        )
