"""The Order quantity rule `best`: a portfolio with the order quantities that cost the least."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import compress

import numpy as np
import pandas as pd

from planner import models
from planner.allocation.priced import at_shadow_prices
from planner.inputs.dataset import Dataset
from planner.models.exact.arrays import Floats
from planner.models.quantities.search import LEAST_SHARE, Chosen, best_quantities, rough_trials
from planner.models.quantities.trials import Item, Quantities, Solver, Terms, for_own_targets
from planner.network import NO_STOCK
from planner.parallel import Failure, Runner
from planner.portfolio.build import Portfolio
from planner.portfolio.networks import values_of
from planner.portfolio.policy import in_whole_item, policy_table
from planner.portfolio.quantities import BEST, with_chosen_quantities
from planner.problems import PlannerError
from planner.settings import Settings
from planner.workflows.evaluation import costs, evaluate, raise_if_ours
from planner.workflows.plan.goal.meet import allocate, coarse_pass, meet_goal
from planner.workflows.plan.goal.requests import order_values, stockable_networks
from planner.workflows.plan.goal.search_space import SearchSpace
from planner.workflows.totals import totals

AHEAD_OF_EOQ = 1.05
"""A margin on what EOQ saves, as costs at a fixed shadow price are a little off in the plan."""
FAR = 1.5
"""If the new quantities move the shadow price by more than this factor, they are chosen again."""
FEW_ITEMS = 50
"""With no more items than this, one item's step can outweigh all that the search saves."""

Searched = list[tuple[list[int], Chosen]]
"""For each item, the rows of its locations that have demand, and what the search found."""


def for_each_part(portfolio: Portfolio, runner: Runner) -> Portfolio:
    """The portfolio to plan under the goal each part: under any other rule, the same one."""
    if portfolio.settings.order_quantity_rule != BEST:
        return portfolio
    return _with_best(portfolio, _search(portfolio, runner, None), is_shared=False)


def for_shared_goal(data: Dataset, portfolio: Portfolio, runner: Runner) -> SearchSpace:
    """The coarse pass of the portfolio to plan under a shared goal.

    Under the rule `best` its quantities are chosen at the shadow price of a first coarse pass.
    The given ones stay if the goal, such as a tight budget, could not be met with the others.
    With few items, the given quantities and EOQ are planned too, and the cheapest plan wins.
    """
    coarse = coarse_pass(data, portfolio, runner)
    if portfolio.settings.order_quantity_rule != BEST or coarse.is_empty:
        return coarse
    rough = allocate(data, coarse)
    if not rough.met and portfolio.goal.budget is None:
        return coarse
    was_met = rough.met
    for _ in range(2):
        before = rough.shadow_price
        del coarse
        values = order_values(portfolio, pd.Index(data.depots["depot"]), before)
        found = _search(portfolio, runner, values)
        coarse = coarse_pass(data, _with_best(portfolio, found, is_shared=True), runner)
        rough = allocate(data, coarse)
        old, new = before @ coarse.orders, rough.shadow_price @ coarse.orders
        if not rough.met or old / FAR <= new <= old * FAR:
            break
    if was_met and not rough.met:
        return coarse_pass(data, portfolio, runner)
    if portfolio.goal.budget is not None or len(portfolio.networks) > FEW_ITEMS:
        return coarse
    economic = [(places, one.economic, max(one.economic_saving, 0)) for places, one in found]
    others = (
        coarse_pass(data, one, runner) for one in (portfolio, _with_changes(portfolio, economic))
    )
    passes = [coarse, *others]
    searched, given, by_eoq = (
        _yearly_cost(data, runner, one) if one.planned.equals(coarse.planned) else math.inf
        for one in passes
    )
    if by_eoq > (1 - LEAST_SHARE) * given or _wants_fewer_changes(portfolio.settings):
        by_eoq = math.inf  # not worth changing most quantities
    return passes[int(np.argmin([searched, given, by_eoq]))]


def _yearly_cost(data: Dataset, runner: Runner, coarse: SearchSpace) -> float:
    """The cost of the plan that a coarse pass leads to, or infinity if it cannot meet the goal."""
    try:
        met = meet_goal(data, coarse, replace(runner, progress=None))
    except PlannerError:
        return math.inf
    return totals(evaluate(met.portfolio, policy_table(met.portfolio, met.policies))).cost


def _search(portfolio: Portfolio, runner: Runner, values: Floats | None) -> Searched:
    """Search each item's quantities.

    Under a shared goal, `values` has for each location the stock value that it is worth to serve
    all its orders in time.
    """
    items = list(items_of(portfolio, values))
    search = partial(best_quantities, solver=solver_for(values))
    results = runner.map_batches(search, [item for item, _ in items], "Quantities", search_seconds)
    found = []
    for (item, places), result in zip(items, results, strict=True):
        if isinstance(result, Failure):  # the plan itself says what is wrong with the item
            raise_if_ours(result, item.network)
        else:
            found.append((places, result))
    return found


def _with_best(portfolio: Portfolio, found: Searched, is_shared: bool) -> Portfolio:
    taken = compress(found, changed([one for _, one in found], portfolio.settings, is_shared))
    return _with_changes(portfolio, [(places, one.quantities, one.saving) for places, one in taken])


def _with_changes(
    portfolio: Portfolio, changes: list[tuple[list[int], Quantities, float]]
) -> Portfolio:
    """The portfolio with new order quantities.

    Each change has an item's rows in `locations`, their new quantities, and the saving a year.
    """
    quantities = portfolio.locations["order_quantity"].to_numpy(copy=True)
    savings = np.zeros(len(quantities))
    for places, new, saving in changes:
        quantities[places], savings[places[0]] = new, saving
    return with_chosen_quantities(portfolio, quantities, savings)


def changed(results: Sequence[Chosen], settings: Settings, is_shared: bool) -> list[bool]:
    """Which items get their cheapest quantities: those for which the change pays.

    The savings that are left can add up to so much that EOQ would be cheaper in total. The largest
    of them are then taken too, until the total beats EOQ, unless the user wants fewer changes.
    """
    taken = [result.pays for result in results]
    if _wants_fewer_changes(settings):
        return taken
    wanted = sum(result.economic_saving for result in results) * (AHEAD_OF_EOQ if is_shared else 1)
    saved = sum(result.saving for result in results if result.pays)
    for at in sorted(range(len(results)), key=lambda at: -results[at].saving):
        if not taken[at] and saved < wanted:
            taken[at], saved = True, saved + results[at].saving
    return taken


def _wants_fewer_changes(settings: Settings) -> bool:
    """A Review saving threshold that the user has raised holds even if EOQ would cost less."""
    return settings.review_saving_threshold > Settings().review_saving_threshold


def values_at(
    data: Dataset, portfolio: Portfolio, shadow_prices: Mapping[str, float]
) -> Floats | None:
    """The `values` for a proposal's shadow prices, or None if it has none."""
    if not shadow_prices:
        return None
    depots = pd.Index(data.depots["depot"])
    return order_values(portfolio, depots, np.array([shadow_prices[name] for name in depots]))


def solver_for(values: Floats | None) -> Solver:
    """What plans the reorder points of a trial: each part's own targets, or shadow prices."""
    return for_own_targets if values is None else at_shadow_prices


def items_of(portfolio: Portfolio, values: Floats | None) -> Iterator[tuple[Item, list[int]]]:
    """Each item that has a quantity to choose, with the rows of its locations that have demand."""
    rows, settings = portfolio.locations, portfolio.settings
    ones = pd.Series(1.0, rows.index)
    each = costs(portfolio, ones, ones)  # of one unit held, and of one line placed
    rows = rows.assign(
        line_cost=each["ordering_cost"],
        min_stock=np.ceil(rows["min_stock"].fillna(0)).astype("int64"),
        late_cost=0.0 if values is None else values * settings.holding_cost_rate,
    )
    names = "quantity_is_free", "least_quantity", "quantity_multiple", "min_stock", "late_cost"
    terms = [Terms(*own) for own in values_of(rows, "line_cost", *names)]
    holding = each["holding_cost"].tolist()
    is_new = in_whole_item(rows, ~rows["has_quantity"] & rows["current_reorder_point"].isna())
    least_saving = [None if new else settings.least_yearly_saving for new in is_new.tolist()]
    is_open = ~in_whole_item(rows, ~rows["quantity_is_free"])
    is_open &= in_whole_item(rows, ~(rows["fixed_reorder_point"] < NO_STOCK))
    items = np.flatnonzero(is_open[rows["is_dc"]]).tolist()
    for network, places in stockable_networks(portfolio, items):
        if len(places) > 1:
            own = tuple(terms[at] for at in places)
            yield Item(network, holding[places[0]], own, least_saving[places[0]]), places


def search_seconds(item: Item) -> float:
    return rough_trials(item) * models.rough_seconds(item.network)
