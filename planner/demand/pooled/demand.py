"""The pooled estimate, put together from its parts."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.demand.changes import Changes, changes
from planner.demand.history import Estimate, as_tuples
from planner.demand.past import Floats, Ints, Mask, Past
from planner.demand.pooled.learning import examples
from planner.demand.pooled.margin import LeadTimeDemand, lots, margin, shared_out, size_spread
from planner.demand.pooled.months import months_of
from planner.demand.pooled.notes import item_notes, pair_notes
from planner.demand.pooled.parts import Parts
from planner.demand.pooled.rates import kept_from_flipping, rates_of
from planner.demand.pooled.seasons import (
    coming_season,
    in_coming_season,
    seasons_of,
    without_season,
)
from planner.demand.pooled.shares import shares_of, with_rises
from planner.demand.pooled.sizes import sizes_of
from planner.demand.pooled.support import SizeCounts, support
from planner.demand.pooled.unsold import Unsold, unsold_of
from planner.inputs.dataset import Dataset
from planner.network import DAYS_A_YEAR

_PLACES_AT_A_TIME = 50_000  # bounds the memory that their lists of sizes take to work out


class Depots(NamedTuple):
    """For each depot in order of name: whether it can get orders, and whether it has a shelf."""

    in_use: Mask
    has_shelf: Mask


@dataclass(frozen=True, eq=False)
class PooledDemand:
    """The demand at each place: each pair that has had orders, and then each item elsewhere.

    A depot that has had no order for an item gets its `depot_shares` of the item's place.

    lines, units:  for each place, the order lines and units a day to expect
    coming:        for each place, the orders a day in the coming lead time; a burst is one order
    notes:         for each pair, whole sentences or ""
    known_share:   for each item, the share of its orders that come to its pairs
    season:        for each item, the orders to expect in the coming months over the year's mean
    sold:          for each item, whether it has had an order
    moments:       those of each item's demand in the coming lead time
    """

    lines: Floats
    units: Floats
    coming: Floats
    notes: list[str]
    changes: Changes
    depot_shares: Floats
    sizes: SizeCounts
    unsold: Unsold
    sold: Mask
    known_share: Floats
    season: Floats
    moments: LeadTimeDemand

    def place_elsewhere(self, items: Ints) -> Ints:
        return len(self.notes) + items

    def estimate(self, places: Ints, targets: Floats) -> Estimate:
        """The demand to plan for. An item's margin is for the strictest of its targets."""
        item, strictest = self.sizes.item[places], np.zeros(len(self.sold))
        np.maximum.at(strictest, item, targets)
        factors = shared_out(margin(self.moments, strictest), self.known_share)
        rates = self.coming[places] * factors[(places >= len(self.notes)).astype(int), item]

        sold, place_targets = self.sold[item], np.zeros(len(self.lines))
        np.maximum.at(place_targets, places, targets)
        sizes, weights = list[tuple[int, ...]](), list[tuple[float, ...]]()
        for start in range(0, len(places), _PLACES_AT_A_TIME):
            part = places[start : start + _PLACES_AT_A_TIME]
            wanted = part[sold[start : start + _PLACES_AT_A_TIME]]
            listed = support(self.sizes, wanted, place_targets[wanted])
            first, end = listed.pair.searchsorted([part, part + 1])
            sizes += as_tuples(listed.size, first, end)
            weights += as_tuples(listed.weight, first, end)
        for at in np.flatnonzero(~sold).tolist():
            group = self.unsold.group[item[at]]
            sizes[at], weights[at] = self.unsold.sizes[group], self.unsold.weights[group]
        notes = np.array([*self.notes, ""], object)[places.clip(max=len(self.notes))].tolist()
        return Estimate(rates, sizes, weights, notes, (), self.lines[places], self.units[places])


def pooled_demand(lines: Past, parts: Parts, depots: Depots, data: Dataset) -> PooledDemand:
    """Everything is learnt from all of `lines`, whichever items are then planned."""
    past = lines.with_bursts_joined()
    item, orders = past.item, past.item_sum(past.counts)
    sold, months = orders > 0, months_of(past, parts)

    seasons = seasons_of(past, months)
    at_depots = past.item_sum(depots.has_shelf[past.depot]) > 0
    season, expected_season = coming_season(past, seasons, parts.window, data.plan_days, at_depots)
    months = without_season(past, months, seasons)
    unsold = unsold_of(past, parts, months)
    rates = rates_of(past, parts, months, unsold, data.period_days > 1)
    if 0 < (is_usual := parts.window == parts.usual_window).mean() < 1:
        # Clustering is learnt by lead time, so a what-if on some items would reach the others.
        usual = parts._replace(window=parts.usual_window)
        learnt = rates_of(past, usual, months, unsold, data.period_days > 1).clustering
        rates = rates._replace(clustering=np.where(is_usual, learnt, rates.clustering))
    changed = changes(lines, past, seasons.found)
    cases = examples(past, parts.sampled)
    shares = with_rises(shares_of(past, cases, depots.in_use, rates.month), past, changed)
    in_season = in_coming_season(past, seasons, season)
    sizes = sizes_of(in_season, cases, parts.price_score, rates.month)

    def or_unsold(of_sold: Floats, of_groups: Floats) -> Floats:
        return np.where(sold, of_sold, of_groups[unsold.group])

    # Orders a day at the year's mean.
    at_pairs = rates.rate[item] * shares.of_pairs
    elsewhere = or_unsold(rates.rate * shares.elsewhere, unsold.rate) * parts.in_use
    rate = np.append(at_pairs, elsewhere)
    item_rate = or_unsold(rates.rate, unsold.rate)
    ahead = np.where(seasons.in_sizes, 1.0, season)
    ahead *= rates.growth ** np.minimum(parts.window / 2 / DAYS_A_YEAR, 1)

    spread, first_size = size_spread(sizes, in_season), unsold.size_moment(1)
    mean_size = or_unsold(spread.mean, first_size)
    moments = LeadTimeDemand(
        item_rate * ahead * parts.window,
        or_unsold(rates.variation, unsold.variation)
        + seasons.variation / season / np.maximum(parts.window / 30, 1),
        rates.clustering,
        rates.dispersion,
        or_unsold(spread.variation, (unsold.size_moment(2) / first_size**2 - 1).clip(0)),
        spread.drift,
        lots(parts, item_rate * mean_size, data.settings) / mean_size,
    )

    usual_lines = round(len(lines.day) / len(past.day), 1)
    item_lines = np.where(sold, past.item_sum(lines.counts) / orders.clip(1), usual_lines)
    shown = rate * np.append(lines.counts / past.counts, item_lines)
    limit = data.settings.slow_mover_limit / DAYS_A_YEAR
    shown[: len(item)] = kept_from_flipping(shown[: len(item)], item, rates, limit)
    units = rate * np.append(sizes.past.pair_sum(sizes.past.size) / sizes.past.counts, mean_size)
    units /= np.where(seasons.in_sizes, season, 1.0)[sizes.item]
    new_sizes, bursts = sizes.past.counts < past.counts, past.counts < lines.counts
    return PooledDemand(
        lines=shown,
        units=units,
        coming=rate * ahead[sizes.item],
        notes=pair_notes(
            item_notes(rates, seasons, season), item, changed.notes, new_sizes, bursts
        ),
        changes=changed,
        depot_shares=shares.of_depots,
        sizes=SizeCounts.of(sizes),
        unsold=unsold,
        sold=sold,
        known_share=past.item_sum(at_pairs) / item_rate,
        season=expected_season,
        moments=moments,
    )
