"""The steps that all four models take, from a network to its policy."""

from collections.abc import Sequence

from planner.models.thesis.curve import Curve
from planner.models.thesis.options import ThesisOptions
from planner.models.thesis.search import bisect, raise_bounds, search_globally, spread
from planner.models.thesis.system import System
from planner.models.thesis.variants import DepotView, view
from planner.network import UNLIMITED, Network, Policy, allowed_range


class DcSearch:
    """One model's search for an item's DC reorder point. Some of `views` must have orders."""

    def __init__(
        self, network: Network, views: Sequence[DepotView], options: ThesisOptions
    ) -> None:
        active = [view for view in views if view.depot.orders_per_day > 0]
        system = System(network, active, options)
        relying = [view.relies_on_dc for view in active]
        self.curve = Curve(system, relying)
        self.note = ""
        if network.fixed_reorder_point is not None:
            self.low = self.high = network.fixed_reorder_point
        else:
            self.low, self.high = system.dc_bounds()
            if any(relying):
                self._raise_bounds()
            lowest, highest = allowed_range(network, -UNLIMITED)
            self.low, self.high = (min(max(end, lowest), highest) for end in (self.low, self.high))
        find = search_globally if options.search == "global" else bisect
        self.dc_point = find(self.curve, self.low, self.high)

    def _raise_bounds(self) -> None:
        usual = self.high
        self.low, self.high = raise_bounds(self.curve, self.low, self.high)
        if self.high > usual:
            self.note = "Raised above DC fill rate max, to meet the depots' wait times"


def best_policy(network: Network, model: str, options: ThesisOptions) -> Policy:
    views = [view(depot, model) for depot in network.depots]
    points, service = [view.least for view in views], [1.0] * len(views)
    notes = [view.note for view in views]
    active = [index for index, view in enumerate(views) if view.depot.orders_per_day > 0]
    dc_point, dc_note = allowed_range(network)[0], ""
    if active:
        search = DcSearch(network, views, options)
        dc_point, dc_note = search.dc_point, search.note
        chosen = search.curve[dc_point]
        for column, index in enumerate(active):
            points[index] = int(chosen.reorder_points[column])
            service[index] = min(max(float(chosen.service[column]), 0.0), 1.0)
        relying = [index for index in active if views[index].relies_on_dc]
        for index, gap in zip(relying, chosen.gaps, strict=True):
            if gap > 0:
                limit = "highest" if network.fixed_reorder_point is None else "fixed"
                missed = f"The DC's {limit} reorder point is too low for this target"
                notes[index] = f"{notes[index]}. {missed}" if notes[index] else missed
    targets = tuple(view.depot.target for view in views)
    return Policy(dc_point, tuple(points), tuple(service), targets, tuple(notes), dc_note)


def total_stocks(network: Network, model: str, options: ThesisOptions) -> dict[int, int]:
    views = [view(depot, model) for depot in network.depots]
    idle = [view.least for view in views if view.depot.orders_per_day == 0]
    if len(idle) == len(views):
        policy = best_policy(network, model, options)
        return {policy.dc_reorder_point: policy.total_stock}
    search = DcSearch(network, views, options)
    points = sorted({*spread(search.low, search.high), search.dc_point})
    search.curve.prepare(points)
    return {
        point: search.curve[point].total_stock + sum(idle)
        for point in points
        if point == search.dc_point or search.curve.suffices(point)
    }
