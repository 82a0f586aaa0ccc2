"""The plan against today's values: each row's service with both, and the rows to list."""

from collections.abc import Collection, Mapping, Sequence

from planner.inputs.dataset import Dataset
from planner.inputs.gc_pause import collection_paused
from planner.network import Network
from planner.parallel import Runner
from planner.portfolio.today import policy_of, todays_policies
from planner.settings import Settings
from planner.workflows.plan.solve import Plan
from planner.workflows.review.goal_selection import needed_for_goal
from planner.workflows.review.networks import packed_demand
from planner.workflows.review.reasons import explained
from planner.workflows.review.rows import PlannedItem, planned_items
from planner.workflows.review.selection import is_change, worth_changing
from planner.workflows.review.state import ItemRows, ReviewRow
from planner.workflows.service import Service, judged, overall_service, service_of


@collection_paused()
def propose(
    data: Dataset,
    plan: Plan,
    earlier: Mapping[str, ItemRows],
    runner: Runner,
    whole: bool,
    only: Collection[str] | None = None,
) -> dict[str, ItemRows]:
    """Every planned item, or `only` some. Reasons compare them with the `earlier` review's.

    `whole` says that these are all the items that there are.
    """
    settings = plan.portfolio.settings
    planned = list(planned_items(data, plan, only))
    proposed = _proposed_service(planned, settings, runner)
    now = _service_now(planned, proposed, data, plan, runner)
    planned = [
        one._replace(rows=_with_service(one.rows, *services))
        for one, *services in zip(planned, now, proposed, strict=True)
    ]
    chosen = worth_changing(planned, settings, runner)
    if settings.goal != "each part" and whole:
        chosen = needed_for_goal(data, plan, [one.rows for one in planned], chosen)
    elif settings.goal != "each part":  # what the goal needs was settled by the last whole review
        chosen |= {one.network.name for one in planned if _is_still_open(one.rows, earlier)}
    successors = dict(zip(data.items["item"], data.items["replaced_by"], strict=True))
    items = {}
    for _, network, _, rows in planned:
        name, successor = network.name, successors[network.name]
        if name in chosen:
            rows = _listed(rows, network, settings, is_replaced=bool(successor))
        is_new = bool(earlier) and name not in earlier
        items[name] = explained(rows, network, earlier.get(name, ()), is_new, successor)
    return items


def _is_still_open(item: ItemRows, earlier: Mapping[str, ItemRows]) -> bool:
    listed = {row.key: row.planned for row in earlier.get(item[0].item, ()) if row.listed}
    return any(row.differs and listed.get(row.key) == row.planned for row in item)


def _proposed_service(
    planned: Sequence[PlannedItem], settings: Settings, runner: Runner
) -> list[Service]:
    """The exact model has worked out its own plan's service. Any other proposal is evaluated."""
    policies = {}
    for at, (_, network, policy, rows) in enumerate(planned):
        points = [row.proposed for row in rows]
        if settings.model != "exact" or points != [policy.dc_reorder_point, *policy.reorder_points]:
            policies[at] = policy_of(network, points)
    networks = [planned[at].network for at in policies]
    found = service_of(networks, [*policies.values()], settings, runner)
    evaluated = dict(zip(policies, found, strict=True))
    return [evaluated.get(at) or judged(one.network, one.policy) for at, one in enumerate(planned)]


def _service_now(
    planned: Sequence[PlannedItem],
    proposed: Sequence[Service],
    data: Dataset,
    plan: Plan,
    runner: Runner,
) -> list[Service]:
    today = todays_policies(plan.portfolio, data)
    other = [one.position for one in planned if any(r.today != r.planned for r in one.rows)]
    networks = [today.portfolio.networks[position] for position in other]
    policies = [today.policies[position] for position in other]
    found = service_of(networks, policies, plan.portfolio.settings, runner)
    evaluated = dict(zip(other, found, strict=True))
    return [evaluated.get(one.position, same) for one, same in zip(planned, proposed, strict=True)]


def _with_service(item: ItemRows, now: Service, proposed: Service) -> ItemRows:
    """The DC has no service of its own, so its row shows that of all the item's customers."""
    orders = [row.inputs.orders for row in item[1:]]
    return tuple(
        row._replace(
            service_now=before, service_proposed=after, missed=missed, simulated=now.simulated
        )
        for row, before, after, missed in zip(
            item,
            (overall_service(orders, now.levels), *now.levels),
            (overall_service(orders, proposed.levels), *proposed.levels),
            (False, *now.missed),
            strict=True,
        )
    )


def _listed(item: ItemRows, network: Network, settings: Settings, is_replaced: bool) -> ItemRows:
    fixed = (network.fixed_reorder_point, *(depot.fixed_reorder_point for depot in network.depots))
    demands = ("", *map(packed_demand, network.depots))
    return tuple(
        row._replace(
            listed=is_change(row, settings),
            demand=demand,
            left_to_planner=point is None and not is_replaced and _empties_unsold_part(row),
        )
        for row, point, demand in zip(item, fixed, demands, strict=True)
    )


def _empties_unsold_part(row: ReviewRow) -> bool:
    """A part with no demand has no target, so a target for each part cannot say what to hold."""
    has_no_target = row.no_demand and row.worth is None and not row.inputs.target
    holds_less = row.current is not None and row.proposed < row.current
    return has_no_target and holds_less and row.status == "active"
