"""What the pooled estimate keeps, borrows and lets go of."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest

import planner
from planner.example import example_tables
from tests.demand.histories import (
    DAYS,
    among_others,
    depot_of,
    monthly,
    portfolio,
    steady,
    synthetic,
    tables,
)

alone_or_not = pytest.mark.parametrize("source", [tables, among_others])


def above(depot, size):
    return sum(w for s, w in zip(depot.sizes, depot.weights, strict=True) if s > size)


@alone_or_not
def test_one_order_is_not_taken_for_the_largest(source):
    depot = depot_of(source(steady([5])))
    assert 0.05 < above(depot, 5) < 0.5
    assert depot.sizes[-1] <= 50


@alone_or_not
def test_a_part_that_always_sold_singly_stays_so(source):
    thin = steady([1], depot="W02")
    source = source(steady([1] * 25) + thin)
    assert depot_of(source).sizes == depot_of(source, depot="W02").sizes == (1,)


@alone_or_not
def test_a_depot_that_always_sold_singly_ignores_the_others(source):
    lines = steady([1] * 25) + steady([10, 50, 20] * 10, depot="W02")
    assert depot_of(source(lines)).sizes == (1,)


@alone_or_not
@pytest.mark.parametrize("elsewhere", [[], [6, 18]])
def test_packs_stay_packs(source, elsewhere):
    depot = depot_of(source(steady([6, 12]) + steady(elsewhere, depot="W02")))
    assert above(depot, 12) > 0
    assert {size % 6 for size in depot.sizes} == {0}


def test_one_order_is_not_taken_for_a_pack():
    assert min(depot_of(tables(steady([6]))).sizes) < 6


def test_sizes_that_have_clearly_changed_are_taken_from_the_last_year():
    result = portfolio(tables(monthly([9, 10, 11] * 16 + [28, 30, 32] * 4)))
    assert result.networks[0].depots[0].mean_size == pytest.approx(30, rel=0.2)
    assert "only the last year's" in result.locations["note"][1]


def test_a_depot_with_enough_orders_keeps_a_pack_of_its_own():
    lines = steady([4, 8, 4, 4, 12, 4]) + steady([1, 3, 17], depot="W02")
    assert {size % 4 for size in depot_of(tables(lines)).sizes} == {0}


@alone_or_not
def test_a_thin_pair_borrows_the_items_large_orders(source):
    alone, helped = (
        depot_of(source(steady([1]) + steady(sizes * 10, depot="W02"))) for sizes in ([1], [20])
    )
    assert above(helped, 10) > above(alone, 10) + 0.1


@alone_or_not
def test_the_estimate_fades_to_the_history(source):
    """Even for a depot that is unlike the item's other one."""
    distances, rates = [], []
    for count in (4, 40, 400):
        sizes = [2, 3, 3, 7] * (count // 4)
        depot = depot_of(source(steady(sizes) + steady([30, 41] * 20, depot="W02", seed=2)))
        own = {size: sum(s > size for s in sizes) / count for size in range(60)}
        distances.append(max(abs(above(depot, size) - share) for size, share in own.items()))
        rates.append(abs(depot.orders_per_day * DAYS / count - 1))
    assert distances == sorted(distances, reverse=True)
    assert distances[-1] < 0.01
    assert rates[-1] < 0.13


def test_a_fast_mover_among_alike_slow_ones_keeps_its_rate():
    slow = [line for n in range(200) for line in steady([1] * 6, f"S{n}", seed=n)]
    depot = depot_of(tables(slow + steady([1] * 300)))
    assert depot.orders_per_day * DAYS == pytest.approx(300, rel=0.12)


def test_the_tail_is_learnt_from_the_portfolio():
    random = np.random.default_rng(3)
    found = []
    for sigma in (0.1, 1.0):
        others = [
            line
            for n in range(150)
            for line in steady(np.ceil(random.lognormal(2, sigma, 8)), f"S{n}", seed=n)
        ]
        found.append(above(depot_of(tables(others + steady([7, 8]))), 16))
    assert found[0] < 0.01 and found[1] > 0.1


def test_a_higher_target_looks_farther_into_the_tail():
    source = tables(steady([3, 4]))
    usual, strict = (
        portfolio(source, **{"Wait time target": target}).networks[0].depots[0]
        for target in (0.95, 0.995)
    )
    assert 0 < above(strict, usual.sizes[-1]) <= 0.01


@alone_or_not
@pytest.mark.parametrize("day", [0, 900, DAYS - 200])
def test_one_order_in_five_years_is_shown_as_rare_once_it_is_some_months_old(source, day):
    shown = portfolio(source([(day, "A", "W01", 1)]), ["A"]).locations["orders_a_year"]
    assert 0.1 < shown[0] < 0.8


def test_the_orders_shown_add_up_to_the_history_and_those_planned_for_are_more():
    source = synthetic()
    pooled = portfolio(source)
    shown = pooled.locations["orders_a_year"][~pooled.locations["is_dc"]].to_numpy()
    planned = 365 * np.array([d.orders_per_day for n in pooled.networks for d in n.depots])
    assert shown.sum() == pytest.approx(len(source["Demand"]) * 365 / DAYS, rel=0.06)
    assert shown.sum() < planned.sum() < 1.2 * shown.sum()


def test_a_new_part_is_not_averaged_over_the_years_before_its_launch():
    source = tables(steady([1] * 40, first=DAYS - 730))
    assert portfolio(source).locations["orders_a_year"][0] == pytest.approx(20, rel=0.15)


def test_an_erratic_rate_gets_a_larger_margin_than_a_steady_one():
    seasons = [steady([1] * 40, first=n * 365, last=n * 365 + 120, seed=n) for n in range(5)]
    erratic = depot_of(tables([line for season in seasons for line in season]))
    assert erratic.orders_per_day > 1.4 * depot_of(tables(steady([1] * 200))).orders_per_day


def test_lines_that_come_in_bursts_are_planned_as_one_order():
    result = portfolio(tables(steady([1] * 25) * 3))
    assert result.networks[0].depots[0].sizes == (3,)
    assert result.locations["orders_a_year"][1] == pytest.approx(15, rel=0.2)
    assert "bursts" in result.locations["note"][1]


def test_a_busy_part_shares_days_by_chance_and_not_in_bursts():
    assert depot_of(tables(steady([1] * 4000))).sizes == (1,)


def test_a_selected_item_gets_the_answer_of_the_full_run():
    source = synthetic()
    for network in portfolio(source).networks[::50]:
        assert portfolio(source, [network.name]).networks == [network]


def test_the_order_of_rows_changes_nothing():
    source = synthetic()
    shuffled = {name: table.sample(frac=1, random_state=1) for name, table in source.items()}
    first, second = (
        {(n.name, d) for n in portfolio(one).networks for d in n.depots if d.target.share}
        for one in (source, shuffled)
    )
    assert first == second


@pytest.mark.parametrize("settings", [{"Order sizes": "observed"}, {"Model": "EVSL"}])
def test_observed_and_the_thesis_models_get_the_plain_history(settings):
    sizes = [1, 1, 4]
    (depot,) = portfolio(tables(steady(sizes)), **settings).networks[0].depots
    assert depot.orders_per_day == 3 / DAYS
    assert dict(zip(depot.sizes, depot.weights, strict=True)) == pytest.approx(
        {size: count / 3 for size, count in Counter(sizes).items()}
    )


def test_a_pair_with_no_orders_expects_a_few_and_stays_unstocked():
    source = tables(steady([2, 3]))
    source["Depots"] = pd.DataFrame({"Depot": ["W01", "W02"], "Lead time (days)": 3})
    source["Stocking"] = pd.DataFrame({"Item": ["A"], "Depot": ["W02"]})
    rows = planner.plan(source)["Reorder points"].set_index("Location")
    assert 0 < rows.loc["W02", "Orders a year"] < rows.loc["W01", "Orders a year"] / 3
    assert rows.loc["W02", "Max stock"] == 0


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("days", [1, 2, 5, 40])
@pytest.mark.parametrize("items", [1, 40])
def test_a_history_of_a_few_days_with_any_quantities_is_planned(days, items):
    sizes = [1, 5_000_001, 90_000_000]
    lines = [
        line for n in range(items) for line in steady(sizes[n % 3 :], f"S{n}", last=days, seed=n)
    ]
    for network in portfolio(tables(lines, days, lead_time=0)).networks:
        (depot,) = network.depots
        assert depot.orders_per_day > 0 and 90_000_000 in depot.sizes


def test_a_dear_part_is_taken_to_sell_singly_where_the_other_dear_parts_do():
    def chance_of_several(price):
        source = example_tables()
        new = {"Item": "A", "Lead time (days)": 60, "Price": price}
        line = {"Date": source["Demand"]["Date"].max(), "Item": "A", "Depot": "Lyon", "Quantity": 1}
        for name, row in (("Items", new), ("Demand", line)):
            source[name] = pd.concat([source[name], pd.DataFrame([row])], ignore_index=True)
        depot = depot_of(source, depot="Lyon")
        return 1 - depot.weights[0] / sum(depot.weights)

    assert chance_of_several(8000) < 0.02 < 0.1 < chance_of_several(8)


def test_the_currency_changes_no_estimate():
    source = synthetic()
    before = portfolio(source).networks
    source["Items"]["Price"] *= 160
    assert portfolio(source).networks == before
