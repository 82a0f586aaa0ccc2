"""The proposal against today: each row's service with both, and the changes to list."""

from collections.abc import Mapping

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.inputs.gc_pause import collection_paused
from planner.network import Network
from planner.parallel import Runner
from planner.settings import Settings
from planner.workflows.evaluation import reusing, with_service, with_stock
from planner.workflows.plan.proposal import Proposal
from planner.workflows.review.decisions import as_loaded
from planner.workflows.review.goal_selection import needed_for_goal
from planner.workflows.review.reasons import explained
from planner.workflows.review.rows import planned_items
from planner.workflows.review.selection import is_change, worth_changing
from planner.workflows.review.state import ItemRows, ReviewRow, ReviewState
from planner.workflows.review.table import packed_demand


@collection_paused()
def reviewed_items(
    data: Dataset, proposal: Proposal, earlier: ReviewState, runner: Runner, whole: bool
) -> dict[str, ItemRows]:
    """The rows of each item that has a proposal. Their reasons refer to the `earlier` review.

    `whole` says that the proposal is for all the items that there are.
    """
    portfolio = proposal.portfolio
    settings, locations = portfolio.settings, portfolio.locations
    judged, today = proposal.judged(runner), proposal.today
    proposed = reusing(locations, _as_far_as_loadable(judged, today, proposal), judged)
    proposed = with_service(portfolio, proposed, runner)
    today = with_service(portfolio, reusing(locations, today, proposed), runner)
    today, proposed = with_stock(locations, today), with_stock(locations, proposed)
    planned = list(planned_items(proposal, today, proposed))
    chosen = worth_changing(planned, settings, runner)
    if portfolio.goal.is_shared and whole:
        chosen = needed_for_goal(data, portfolio, today, proposed, chosen)
    elif portfolio.goal.is_shared:  # the last review of all items found what the goal needs
        chosen |= {one.network.name for one in planned if _is_still_open(one.rows, earlier.items)}
    successors = dict(zip(data.items["item"], data.items["replaced_by"], strict=True))
    known, items = earlier.items.keys() | earlier.unreviewed, {}
    for network, rows in planned:
        name, successor = network.name, successors[network.name]
        if name in chosen:
            rows = _listed(rows, network, settings, is_replaced=bool(successor))
        is_new = bool(known) and name not in known
        items[name] = explained(rows, network, earlier.items.get(name, ()), is_new, successor)
    return items


def _as_far_as_loadable(
    policy: pd.DataFrame, today: pd.DataFrame, proposal: Proposal
) -> pd.DataFrame:
    """`policy`, with today's values where the ERP already has the lowest that it can take."""
    locations, points = proposal.portfolio.locations, policy["reorder_point"]
    settings = proposal.portfolio.settings
    loaded = {point: as_loaded(int(point), settings) for point in points.dropna().unique().tolist()}
    current = locations["current_reorder_point"]
    stays = (points.map(loaded).astype(float) == current) & (points != current)
    keeps_quantity = stays & locations["kept_quantity"].notna()
    return policy.assign(
        reorder_point=points.mask(stays, current),
        order_quantity=policy["order_quantity"].mask(keeps_quantity, today["order_quantity"]),
    )


def _is_still_open(item: ItemRows, earlier: Mapping[str, ItemRows]) -> bool:
    listed = {row.key: row.proposal for row in earlier.get(item[0].item, ()) if row.listed}
    return any(row.differs and listed.get(row.key) == row.proposal for row in item)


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
    """Whether the proposal takes stock from a part that has no demand and no target.

    That happens where no first orders are expected, as with the observed estimate. The stock may be
    an insurance spare, so the planner has to decide.
    """
    has_no_target = row.no_demand and row.shadow_price is None and not row.inputs.target
    holds_less = row.current is not None and row.proposed < row.current
    return has_no_target and holds_less and row.status == "active"
