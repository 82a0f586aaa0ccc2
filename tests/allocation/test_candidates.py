import numpy as np
import pytest

from planner import Depot, Network, Target
from planner.allocation.candidates import Candidates, Shelves
from planner.allocation.choices import Request, choices_of

NEAR = Depot("near", 0.01, [1, 2], 3, target=Target(0, 4))
FAR = Depot("far", 0.002, [1, 3], 9, target=Target(0, 4))


@pytest.mark.parametrize("seed", range(5))
def test_shelves_that_share_a_depots_choices_each_take_their_best(seed):
    """Against plain loops over every option and choice."""
    rng, prices = np.random.default_rng(seed), np.array([3.0, 20.0])
    items = choices_of([Request(Network([NEAR, FAR], days)) for days in (30, 90)])
    pairs = np.arange(4).repeat([5, 3, 1, 4])
    orders, shadow_price = rng.lognormal(-1, 2, len(pairs)), rng.lognormal(4, 1, len(pairs))
    candidates = Candidates(items, prices, Shelves(pairs, orders, np.arange(len(pairs))))
    selection = candidates.select(shadow_price)

    least = 0.0
    for number, (item, price) in enumerate(zip(items, prices, strict=True)):
        lists = np.split(np.arange(len(item.units)), item.counts.cumsum()[:-1])
        costs = price * item.dc_units
        for shelf in np.flatnonzero(pairs // 2 == number):
            each = price * item.units - shadow_price[shelf] * orders[shelf] * item.service
            own = lists[pairs[shelf] % 2 * len(costs) :][: len(costs)]
            costs += [each[choices].min() for choices in own]
        least += costs.min()
    served = candidates.served(selection, len(pairs))
    assert candidates.value(selection) - shadow_price @ served == pytest.approx(least)
