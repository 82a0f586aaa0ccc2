"""A portfolio's choices of stock, as candidates that the allocation can choose from."""

from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd

from planner import models
from planner.allocation.candidates import Candidates, Selection, Shelves
from planner.allocation.choices import Choices, Request, choices_of
from planner.inputs.gc_pause import collection_paused
from planner.models.exact.arrays import Floats, starts
from planner.models.exact.solve import policy_of
from planner.network import Network, Policy, allowed_range
from planner.parallel import Failure, Runner
from planner.portfolio.build import Portfolio
from planner.portfolio.policy import policy_table
from planner.workflows.evaluation import with_stock
from planner.workflows.plan.goal.requests import coarse_requests, exact_requests, shelves_of
from planner.workflows.totals import Totals, total_of, totals

LONG_PASS = 2.0
"""A coarse pass over items that take more seconds than this to plan gets fewer time nodes."""


class Stocked(NamedTuple):
    """Where stock is held, as positions in a portfolio's `first_orders` and in its `locations`."""

    members: set[int]
    places: set[int]


class LowerBound(NamedTuple):
    """A plane that lies below the stock value of every plan, as a function of its service."""

    offset: float
    shadow_price: Floats

    def at(self, in_time: Floats) -> float:
        """The bound for plans that serve so many orders a year in time at each depot."""
        return float(self.offset + self.shadow_price @ in_time)


class SearchSpace:
    """The choices of each item that has a price, and demand within the goal.

    The other items meet their own targets.

    Without a `shadow_price` it is the *coarse pass*: good for any goal, and free to stock any depot
    that has had no order yet. With a shadow price for each of `depots` it is exact near those
    prices, and stocks only the locations that the portfolio has rows and order quantities for.
    In a sample, each item `counts` for so many.

    orders:            all orders a year, by depot
    constant:          the totals that no selection changes
    constant_in_time:  the orders in time among those, by depot
    """

    @collection_paused()
    def __init__(
        self,
        portfolio: Portfolio,
        depots: pd.Index,
        runner: Runner,
        shadow_price: Floats | None = None,
        counts: Floats | None = None,
    ) -> None:
        self.portfolio, self.depots, self._shadow_price = portfolio, depots, shadow_price
        self._dc_rows = np.flatnonzero(portfolio.locations["is_dc"])
        self._counts = np.ones(len(self._dc_rows)) if counts is None else counts
        self._results: list[Policy | Failure | None] = [None] * len(self._dc_rows)
        prices = portfolio.locations["price"].to_numpy()[self._dc_rows]
        shelves = shelves_of(portfolio, depots, is_coarse=shadow_price is None)
        shelves = shelves[~portfolio.locations["outside_goal"].to_numpy()[shelves["place"]]]
        weighed = (prices > 0) & np.isin(np.arange(len(prices)), shelves["item"])
        self._plan_alone(np.flatnonzero(~weighed).tolist(), runner)
        found = self._choices(np.flatnonzero(weighed).tolist(), shelves, runner)
        self._items, choices = list(found), list(found.values())
        self._notes, self._bounds = [one.note for one in choices], [one.bound for one in choices]

        shelves["orders"] *= self._counts[shelves["item"]]
        chosen = shelves["item"].isin(self._items)
        alone = with_stock(portfolio.locations, policy_table(portfolio, self._results))
        service = alone["service"].to_numpy()[shelves["place"]]
        orders = shelves["orders"].where(chosen | ~np.isnan(service), 0)
        self.orders, self.constant_in_time = (
            np.bincount(shelves["depot"], values, len(depots)).astype(float)
            for values in (orders, orders * np.nan_to_num(service))
        )
        prices = (prices * self._counts)[self._items]
        self._idle_units = np.array([_idle_units(portfolio.networks[at]) for at in self._items])
        self._alone = totals(alone, "item")
        fixed = total_of(self._alone, counts)
        idle_value = float(prices @ self._idle_units)
        self.constant = fixed._replace(stock_value=np.nan_to_num(fixed.stock_value) + idle_value)
        self._shelves = shelves = shelves[chosen]
        if choices:
            first = starts(np.array([one.depots for one in choices]))
            pairs = first[np.searchsorted(self._items, shelves["item"])] + shelves["slot"]
            columns = (column.to_numpy() for column in (pairs, shelves["orders"], shelves["depot"]))
            self.candidates = Candidates(choices, prices, Shelves(*columns))

    @property
    def is_empty(self) -> bool:
        """Whether there is nothing to choose, and so no `candidates`."""
        return not self._items

    def totals(self, selection: Selection | None) -> Totals:
        """The service and the stock value of a selection. The costs are not worked out."""
        if selection is None:
            return self.constant
        candidates = self.candidates
        service, orders = candidates.service[selection.choices], candidates.shelves.orders
        demand = orders * self._shelves["order_value"].to_numpy()
        sums = orders.sum(), orders @ service, demand.sum(), demand @ service
        at_depots = np.bincount(candidates.item, candidates.units[selection.choices])
        empty = self._idle_units + candidates.dc_units[selection.options] + at_depots == 0
        not_stocked = float(self._counts[self._items] @ empty)
        chosen = (*sums, not_stocked, candidates.value(selection))
        whole = Totals(*(float(a + b) for a, b in zip(chosen, self.constant, strict=False)))
        return whole._replace(corrections=whole.orders * self.portfolio.forecast.correction)

    @property
    def planned(self) -> pd.Index:
        """The codes of the items that the model could plan."""
        return self._alone.index[[not isinstance(result, Failure) for result in self._results]]

    def by_item(self, selection: Selection | None) -> pd.DataFrame:
        """Each item's stock_value and its late_orders a year, by its code."""
        sums = self._alone.fillna(0)
        value = sums["stock_value"].to_numpy(copy=True)
        late = (sums["orders"] - sums["orders_in_time"]).to_numpy(copy=True)
        if selection is not None:
            candidates = self.candidates
            units = np.bincount(candidates.item, candidates.units[selection.choices])
            units = units + self._idle_units + candidates.dc_units[selection.options]
            value[self._items] = candidates.prices * units
            missed = candidates.shelves.orders * (1 - candidates.service[selection.choices])
            late[self._items] = np.bincount(candidates.item, missed)
        return pd.DataFrame({"stock_value": value, "late_orders": late}, sums.index)

    def in_time(self, selection: Selection) -> Floats:
        """The orders a year that are served in time, by depot."""
        return self.constant_in_time + self.candidates.served(selection, len(self.depots))

    def lower_bound(self) -> LowerBound:
        assert self._shadow_price is not None
        items = self.candidates.prices @ self._bounds - self._shadow_price @ self.constant_in_time
        return LowerBound(self.constant.stock_value + items, self._shadow_price)

    def stocked(self, selection: Selection) -> Stocked:
        shelves = self._shelves[self.candidates.units[selection.choices] > 0]
        dcs = self._dc_rows[self._items][self.candidates.dc_units[selection.options] > 0]
        opened = shelves["may_open"]
        return Stocked(set(shelves["member"][opened]), {*dcs.tolist(), *shelves["place"][~opened]})

    def max_stocks(self, selection: Selection) -> pd.DataFrame:
        """The item, location and max_stock of the DCs and depots that a selection decides."""
        candidates, rows = self.candidates, self.portfolio.locations
        dcs = rows[["item", "location"]].iloc[self._dc_rows[self._items]]
        depots = {
            "item": rows["item"].array.take(self._shelves["place"].to_numpy()),
            "location": self.depots.take(self._shelves["depot"]),
            "max_stock": candidates.units[selection.choices],
        }
        at_dcs = dcs.assign(max_stock=candidates.dc_units[selection.options])
        return pd.concat([at_dcs, pd.DataFrame(depots)], ignore_index=True)

    @collection_paused()
    def policies(self, selection: Selection | None) -> list[Policy | Failure]:
        """A result for each network. A coarse pass has none, as it adds depots of its own."""
        results = list(self._results)
        if selection:
            candidates = self.candidates
            choices = selection.choices[np.diff(candidates.shelves.pair, prepend=-1) > 0]
            units, service = (
                candidates.units[choices].tolist(),
                candidates.service[choices].tolist(),
            )
            found = zip(units, service, strict=True)
            dc_units = candidates.dc_units[selection.options].tolist()
            for at, at_dc, note in zip(self._items, dc_units, self._notes, strict=True):
                network = self.portfolio.networks[at]
                lots = [depot.order_quantity for depot in network.depots if depot.orders_per_day]
                own = zip(lots, islice(found, len(lots)), strict=True)
                points = [(held - quantity, level) for quantity, (held, level) in own]
                results[at] = policy_of(network, at_dc - network.order_quantity, points, note)
        return [result for result in results if result]

    def _plan_alone(self, items: list[int], runner: Runner) -> None:
        if items:
            networks = [self.portfolio.networks[at] for at in items]
            results = runner.map_batches(
                models.optimise_many, networks, "Planning", models.rough_seconds
            )
            for at, result in zip(items, results, strict=True):
                self._results[at] = result

    def _choices(
        self, items: list[int], shelves: pd.DataFrame, runner: Runner
    ) -> dict[int, Choices]:
        if self._shadow_price is None:
            requests = list(coarse_requests(self.portfolio, shelves, items))
            each = [models.rough_seconds(request.network) for request in requests]
            seconds = float(self._counts[items] @ each)
            label, work = "Weighing the stock", partial(choices_of, rough=seconds > LONG_PASS)
        else:
            requests = list(exact_requests(self.portfolio, shelves, items, self._shadow_price))
            label, work = "Planning", partial(choices_of)
        found = {}
        results = runner.map_batches(work, requests, label, _seconds)
        for at, result in zip(items, results, strict=True):
            if isinstance(result, Failure):
                self._results[at] = result
            else:
                found[at] = result
        return found


def _seconds(request: Request) -> float:
    return 2 * models.rough_seconds(request.network)


def _idle_units(network: Network) -> int:
    """The max stock of the depots that have no demand."""
    idle = (depot for depot in network.depots if not depot.orders_per_day)
    return sum(allowed_range(depot)[0] + depot.order_quantity for depot in idle)
