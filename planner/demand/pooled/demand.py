"""The pooled estimate, put together from its parts."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.demand.changes import Changes, changes
from planner.demand.history import Estimate
from planner.demand.past import Floats, Ints, Mask, Past, firsts
from planner.demand.pooled.learning import examples
from planner.demand.pooled.margin import Outline, margin
from planner.demand.pooled.months import months_of
from planner.demand.pooled.parts import Parts
from planner.demand.pooled.rates import Rates, rates_of
from planner.demand.pooled.seasons import coming_factors, month_of_year, season_note, seasons_of
from planner.demand.pooled.shares import shares_of
from planner.demand.pooled.sizes import Sizes, sizes_of
from planner.demand.pooled.support import support
from planner.demand.pooled.unsold import Unsold, unsold_of
from planner.inputs.dataset import Dataset
from planner.network import DAYS_A_YEAR

LIMIT_BAND = 1.2
"""A rate crosses the slow mover limit only once its estimate is past it by this factor."""
_NOTED_GROWTH = 1.3
_REGULAR = 0.6  # a dispersion below this is mentioned
_BURSTS = "Lines come in bursts, so those of one day are planned as one order."
_AT_INTERVALS = "Orders come at regular intervals, which needs less stock than if at random."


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
    sold, outline, price_class:  for each item
    """

    lines: Floats
    units: Floats
    coming: Floats
    notes: list[str]
    changes: Changes
    depot_shares: Floats
    sizes: Sizes
    unsold: Unsold
    sold: Mask
    outline: Outline
    price_class: Ints

    def place_elsewhere(self, items: Ints) -> Ints:
        return len(self.notes) + items

    def estimate(self, places: Ints, targets: Floats) -> Estimate:
        """The demand to plan for. An item's margin is for the strictest of its targets."""
        item, strictest = self.sizes.item[places], np.zeros(len(self.sold))
        np.maximum.at(strictest, item, targets)
        rates = self.coming[places] * margin(self.outline, strictest)[item]

        sold, place_targets = self.sold[item], np.zeros(len(self.lines))
        np.maximum.at(place_targets, places, targets)
        listed = support(self.sizes, places[sold], place_targets[places[sold]])
        all_sizes, all_weights = tuple(listed.size.tolist()), tuple(listed.weight.tolist())
        bounds = listed.pair.searchsorted([places, places + 1]).T.tolist()
        sizes = [all_sizes[first:last] for first, last in bounds]
        weights = [all_weights[first:last] for first, last in bounds]
        for at in np.flatnonzero(~sold).tolist():
            price_class = self.price_class[item[at]]
            sizes[at], weights[at] = (
                self.unsold.sizes[price_class],
                self.unsold.weights[price_class],
            )
        notes = [self.notes[at] if at < len(self.notes) else "" for at in places.tolist()]
        return Estimate(rates, sizes, weights, notes, (), self.lines[places], self.units[places])


def pooled_demand(lines: Past, parts: Parts, depots: Depots, data: Dataset) -> PooledDemand:
    """Everything is learnt from all of `lines`, whichever items are then planned."""
    past = lines.with_bursts_joined()
    item, orders = past.item, past.item_sum(past.counts)
    sold, months = orders > 0, months_of(past, parts)
    seasons = seasons_of(past, months)
    months = months._replace(exposure=months.exposure * seasons.factors[month_of_year(past)])
    rates, unsold = rates_of(past, parts, months), unsold_of(past, parts, months)
    cases = examples(past, parts.sampled)
    shares = shares_of(past, cases, depots.in_use, rates.month)
    sizes = sizes_of(past, cases, parts.price_score, rates.month)
    changed = changes(lines, past, seasons.own | seasons.shared)

    at_pairs = rates.rate[item] * shares.of_pairs
    recent = changed.risen * changed.recent_orders / changed.recent_days.clip(1)
    at_pairs = np.maximum(at_pairs, recent)
    elsewhere = np.where(sold, rates.rate * shares.elsewhere, unsold.rate[parts.price_class])
    rate = np.append(at_pairs, elsewhere * parts.in_use)
    item_rate = np.where(
        sold, rates.rate + past.item_sum(at_pairs - rates.rate[item] * shares.of_pairs), elsewhere
    )

    at_depots = past.item_sum(depots.has_shelf[past.depot]) > 0
    season = coming_factors(past, seasons, parts.window, data.plan_days, at_depots)
    growth = np.where(sold, rates.growth, 1.0)
    ahead = season * growth ** np.minimum(parts.window / 2 / DAYS_A_YEAR, 1)

    moments = _size_moments(sizes, unsold, parts, sold)
    per_order = lines.counts / past.counts
    usual_lines = round(len(lines.day) / len(past.day), 1)
    item_lines = np.where(sold, past.item_sum(lines.counts) / orders.clip(1), usual_lines)
    shown = rate * np.append(per_order, item_lines)
    limit = data.settings.slow_mover_limit / DAYS_A_YEAR
    shown[: len(item)] = _kept_from_flipping(shown[: len(item)], item, rates, limit)

    variation = np.where(sold, rates.variation, unsold.variation[parts.price_class])
    outline = Outline(
        item_rate * ahead * parts.window,
        variation + seasons.variation / season / np.maximum(parts.window / 30, 1),
        np.where(sold, rates.clustering, 1.0),
        np.where(sold, rates.dispersion, 1.0),
        moments.variation,
        moments.drift,
        _lots(parts, item_rate * moments.item_mean, data) / moments.item_mean,
    )
    item_notes = [""] * past.items
    for at in np.flatnonzero(sold & (rates.dispersion < _REGULAR)).tolist():
        item_notes[at] = _AT_INTERVALS
    for at in np.flatnonzero(abs(np.log(growth)) > np.log(_NOTED_GROWTH)).tolist():
        item_notes[at] = _trend_note(growth[at])
    for at in np.flatnonzero(sold & (seasons.own | seasons.shared)).tolist():
        item_notes[at] = season_note(seasons.factors[:, at], season[at], seasons.own[at])
    notes = [
        f"{change or item_notes[at]} {_BURSTS * bursts}".strip()
        for change, at, bursts in zip(
            changed.notes, item.tolist(), (per_order > 1).tolist(), strict=True
        )
    ]
    return PooledDemand(
        shown,
        rate * moments.mean,
        rate * ahead[sizes.item],
        notes,
        changed,
        shares.of_depots,
        sizes,
        unsold,
        sold,
        outline,
        parts.price_class,
    )


class _SizeMoments(NamedTuple):
    """`mean` is for each place, and the others are for each item, as in `Outline`."""

    mean: Floats
    item_mean: Floats
    variation: Floats
    drift: Floats


def _size_moments(sizes: Sizes, unsold: Unsold, parts: Parts, sold: Mask) -> _SizeMoments:
    past = sizes.past
    units, count = past.pair_sum(past.size), past.item_sum(past.counts)
    lists = zip(unsold.sizes, unsold.weights, strict=True)
    first = np.array([[np.dot(np.array(s, float) ** p, w) for p in (1, 2)] for s, w in lists])
    first_mean, first_square = first[parts.price_class].T
    mean = np.where(sold, past.item_sum(units) / count.clip(1), first_mean)
    squares = past.item_sum(past.pair_sum(past.size.astype(float) ** 2)) / mean**2 - count
    of_curve = (sizes.mixture.scale[len(units) :] / 0.6) ** 2 * (
        sizes.mixture.curve[len(units) :] > 0
    )
    variation = np.where(sold, (squares + 2 * of_curve) / (count + 1), first_square / mean**2 - 1)

    away = past.size / (units / past.counts)[past.pair] - 1
    products = past.item_sum(past.pair_sum(away * np.roll(away, 1) * ~firsts(past.pair)))
    by_chance = past.item_sum(past.pair_sum(away**2)) / np.sqrt(count.clip(1))
    drift = (products - by_chance).clip(0) / count.clip(1)
    return _SizeMoments(np.append(units / past.counts, mean), mean, variation.clip(0), drift)


def _lots(parts: Parts, units_a_day: Floats, data: Dataset) -> Floats:
    """About how many units beyond the first the DC orders at a time."""
    settings = data.settings
    if settings.order_quantity_rule != "EOQ":
        return parts.order_quantity - 1
    holding = settings.holding_cost_rate * np.where(parts.price > 0, parts.price, np.nan)
    economic = np.sqrt(2 * units_a_day * DAYS_A_YEAR * settings.order_cost / holding)
    return (np.where(np.isfinite(economic), economic, parts.order_quantity) - 1).clip(0)


def _kept_from_flipping(shown: Floats, item: Ints, rates: Rates, limit: float) -> Floats:
    """The pairs' rates. One that has only brushed the limit stays on the side it came from."""
    low, high = limit / LIMIT_BAND, limit * LIMIT_BAND
    near = np.flatnonzero((shown > low) & (shown < high))
    path = rates.path[:, item[near]] * (shown[near] / rates.rate[item[near]])
    held = np.zeros(len(near))
    for rate in path:
        brushes = (held > 0) & (rate > low) & (rate < high) & ((rate > limit) != (held > limit))
        held = np.where(brushes, held.clip(low, high), rate)
    result = shown.copy()
    result[near] = held
    return result


def _trend_note(growth: float) -> str:
    direction, change = ("rising", growth - 1) if growth > 1 else ("falling", 1 - growth)
    return (
        f"Demand has been {direction}. Planned for the coming lead time, as if it goes on "
        f"{direction} by about {round(change, 1):.0%} a year."
    )
