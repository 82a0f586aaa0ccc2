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
from planner.workflows.service import overall_service
from planner.workflows.stock.balance import Balance


@dataclass(frozen=True)
class _Case:
    """A rule and a service for each row of some items."""

    rules: Mapping[Key, StockRule]
    levels: Mapping[Key, float | None]

    def with_rules(
        self,
        items: Sequence[ItemRows],
        rules: Sequence[Sequence[StockRule]],
        state: ReviewState,
        runner: Runner,
    ) -> "_Case":
        """With other rules for these listed items."""
        all_rules, levels = dict(self.rules), dict(self.levels)
        services = service_with(items, rules, state, runner)
        for item, own, service in zip(items, rules, services, strict=True):
            all_rules.update(zip((row.key for row in item), own, strict=True))
            levels.update(zip((row.key for row in item[1:]), service.levels, strict=True))
        return _Case(all_rules, levels)

    def value(self, items: Sequence[ItemRows]) -> float | None:
        return stock_value((row for item in items for row in item), lambda row: self.rules[row.key])

    def service(self, items: Sequence[ItemRows]) -> float | None:
        return service_over(items, lambda row: self.levels[row.key])

    def service_by_value(self, items: Sequence[ItemRows]) -> float | None:
        customers = [row for item in items for row in item[1:]]
        sales = ((row.units_a_year or 0) * (row.price or 0) for row in customers)
        return overall_service(sales, (self.levels[row.key] for row in customers))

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
        mean, holding, ordering = (None if pd.isna(value) else float(value) for value in sums)
        by_value = None if portfolio.settings.goal == "each part" else self.service_by_value(items)
        return Performance(
            self.service(items), self.value(items), mean, holding, ordering, by_value
        )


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
        (
            *_what_stays(items, after, state, decided, runner),
            *_left_out(items, len(planned) - len(items), plan),
        ),
    )


def _description(dc: ReviewRow, replaced: set[str]) -> str:
    """With the reason why, if the plan may give the item no stock at all."""
    if dc.item in replaced or dc.status == "obsolete":
        return f"({'replaced' if dc.item in replaced else 'obsolete'}) {dc.description}"
    return f"(no orders yet) {dc.description}" if dc.no_demand else dc.description


def _decided_case(
    items: Sequence[ItemRows], state: ReviewState, decided: DecidedPlan, runner: Runner
) -> _Case:
    rows = [row for item in items for row in item]
    plan = _Case({r.key: r.planned for r in rows}, {r.key: r.service_proposed for r in rows})
    changed = [item for item in items if any(decided.rule(r, r.planned) != r.planned for r in item)]
    rules = [[decided.rule(row, row.planned) for row in item] for item in changed]
    return plan.with_rules(changed, rules, state, runner)


def _what_stays(
    items: Sequence[ItemRows],
    planned: _Case,
    state: ReviewState,
    decided: DecidedPlan,
    runner: Runner,
) -> Iterator[str]:
    """The ERP does not get all of the plan: say what it gives with the rest as it is today."""
    undecided = decided.undecided()
    unsold = [item for item in items if any(r.left_to_planner and r.key in undecided for r in item)]
    alone = [i for i in items if any(r.differs for r in i) and not any(r.listed for r in i)]
    rules = [
        [
            row.today if row.left_to_planner and row.key in undecided else planned.rules[row.key]
            for row in item
        ]
        for item in unsold
    ]
    case = planned.with_rules(unsold, rules, state, runner)
    rows = [row for item in alone for row in item]
    case = _Case(
        {**case.rules, **{row.key: row.today for row in rows}},
        {**case.levels, **{row.key: row.service_now for row in rows}},
    )
    parts = [f"the stock of {counted(len(unsold), 'part')} with no orders yet"] if unsold else []
    parts += [f"{counted(len(alone), 'item')} with little to gain"] if alone else []
    service, value = case.service(items), case.value(items)
    if parts and service is not None:
        money = "" if value is None else f", at a stock value of {value:,.0f}"
        yield (
            f"Accept all leaves {' and '.join(parts)} as today. "
            f"The ERP then serves {service:.1%} of all orders in time{money}."
        )


def _left_out(items: Sequence[ItemRows], unknown: int, plan: Plan) -> Iterator[str]:
    unpriced = sum(item[0].price is None for item in items)
    if 0 < unpriced < len(items):
        yield f"The values leave out {counted(unpriced, 'item')} with no price."
    faulty = {one.item for one in plan.problems if one.severity == "error" and one.item}
    if left_out := unknown + len(faulty - {item[0].item for item in items}):
        yield f"Left out for an error in the input: {counted(left_out, 'item')}."
