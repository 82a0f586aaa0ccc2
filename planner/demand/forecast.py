"""The forecast for a whole portfolio. It is made once, whatever the targets."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.demand.changes import Changes, change_problems, changes
from planner.demand.correction import SelfCheck
from planner.demand.history import Estimate, History, observed
from planner.demand.past import Floats, Ints, Numbering, Past
from planner.demand.pooled.demand import Depots, PooledDemand, pooled_demand
from planner.demand.pooled.parts import LeadTimes, parts_of
from planner.demand.window import read_history
from planner.inputs.dataset import Dataset
from planner.inputs.log import Log
from planner.network import DAYS_A_YEAR


@dataclass(frozen=True, eq=False)
class Forecast:
    """The demand to expect of every item at every depot. This class takes the history as it is.

    orders_a_year, units_a_year:  for each row of `history.pairs`, without any margin
    depot_shares:                 for each row of `Dataset.depots`, its share of all orders
    unsold_orders_a_year:         what to expect of an average active item that has had no order
    season_factors:               for each row of `Dataset.items`, the orders to expect in the
                                  months that are planned for, over the year's mean
    price_scores:                 for each of those rows, the normal score of its price's rank
    self_check:                   how this forecast fared on the last year, if that was tried
    """

    history: History
    orders_a_year: Floats
    units_a_year: Floats
    depot_shares: Floats
    unsold_orders_a_year: float
    season_factors: Floats
    price_scores: Floats
    _numbering: Numbering
    _changes: Changes
    self_check: SelfCheck | None = field(default=None, kw_only=True)

    @property
    def correction(self) -> float:
        """The log-odds that the self-check takes off the model's service over many items."""
        return self.self_check.correction if self.self_check else 0.0

    def rate_variation(self) -> Floats:
        """For each row of `Dataset.items`, the squared coefficient of variation of its rate."""
        orders = self.history.pairs.groupby("item")["past_orders"].sum()
        return 1 / orders.reindex(self.history.items["item"]).fillna(0).to_numpy().clip(1)

    def planned(self, pairs: NDArray[np.intp], targets: Floats) -> Estimate:
        """The demand to plan for at rising positions in `history.pairs`: all of some items'."""
        places, changed = self._numbering.pairs[pairs], self._changes
        risen, stopped = (np.append(flags, False)[places] for flags in changed[:2])
        problems = change_problems(self.history.pairs.iloc[pairs], risen, stopped)
        return replace(self._estimate(pairs, targets), problems=problems)

    def first_orders(self, items: NDArray[np.intp], targets: Floats) -> Estimate:
        """An entry for each of `items`, which are rising positions in `Dataset.items`.

        A depot that is not in `history.pairs` for the item has these rates times its share.
        """
        none, singly = np.zeros(len(items)), [(1,)] * len(items)
        return Estimate(none, singly, singly, (), (), none, none)

    def _estimate(self, pairs: NDArray[np.intp], targets: Floats) -> Estimate:
        notes = [*self._changes.notes, ""]
        places = self._numbering.pairs[pairs].tolist()
        return replace(observed(self.history, pairs), notes=[notes[at] for at in places])


@dataclass(frozen=True, eq=False)
class _PooledForecast(Forecast):
    """Each row of `history.pairs` has a place in `_demand`, and a share of that place's rates."""

    _demand: PooledDemand
    _places: Ints
    _shares: Floats

    def rate_variation(self) -> Floats:
        return self._demand.moments.variation[self._numbering.items]

    def first_orders(self, items: NDArray[np.intp], targets: Floats) -> Estimate:
        places = self._demand.place_elsewhere(self._numbering.items[items])
        return self._demand.estimate(places, targets)

    def _estimate(self, pairs: NDArray[np.intp], targets: Floats) -> Estimate:
        result = self._demand.estimate(self._places[pairs], targets)
        return replace(
            result,
            orders_per_day=result.orders_per_day * self._shares[pairs],
            expected_per_day=self.orders_a_year[pairs] / DAYS_A_YEAR,
            units_per_day=self.units_a_year[pairs] / DAYS_A_YEAR,
        )


def forecast(data: Dataset, lead_times: LeadTimes, log: Log) -> Forecast:
    """The pooled estimate, or the observed one if the settings ask for it or there is no order."""
    history, settings = read_history(data, log), data.settings
    depot_numbers, names = pd.factorize(data.depots["depot"], sort=True)
    lines, numbering = Past.of(history, names)
    counts = history.pairs["past_orders"].to_numpy()
    depot = names.get_indexer(history.pairs["depot"])
    at_depots = np.bincount(depot, counts, len(names))
    if not (settings.is_pooled and counts.any()):
        days = history.counted_days.in_all.clip(1)
        units = np.bincount(history.orders["pair"], history.orders["quantity"], len(counts))
        return Forecast(
            history,
            counts / days * DAYS_A_YEAR,
            units / days * DAYS_A_YEAR,
            at_depots[depot_numbers] / max(counts.sum(), 1),
            0.0,
            np.ones(len(data.items)),
            np.zeros(len(data.items)),
            numbering,
            changes(lines, lines.with_bursts_joined(), np.zeros(lines.items, bool)),
        )

    parts = parts_of(data, history, lead_times, numbering.items)
    has_shelf = np.asarray(names != settings.direct_depot)
    demand = pooled_demand(lines, parts, Depots(has_shelf | (at_depots > 0), has_shelf), data)
    item = numbering.items[pd.Index(data.items["item"]).get_indexer(history.pairs["item"])]
    places = np.where(counts > 0, numbering.pairs, demand.place_elsewhere(item))
    shares = np.where(counts > 0, 1.0, demand.depot_shares[depot])
    unsold = demand.lines[demand.place_elsewhere(np.flatnonzero(parts.in_use & ~demand.sold))]
    return _PooledForecast(
        history,
        demand.lines[places] * shares * DAYS_A_YEAR,
        demand.units[places] * shares * DAYS_A_YEAR,
        demand.depot_shares[depot_numbers],
        float(unsold.sum() / max(len(unsold), 1) * DAYS_A_YEAR),
        demand.season[numbering.items].round(3),
        parts.price_score[numbering.items],
        numbering,
        demand.changes,
        demand,
        places,
        shares,
    )
