"""First orders, margins that come after the forecast, and periods that are left out."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import planner
from benchmarks.forecast_truths import make
from planner.demand.forecast import forecast
from planner.demand.pooled.parts import LeadTimes
from planner.inputs.log import Log
from planner.inputs.read import load
from tests.demand.histories import DAYS, day, forecast_of, portfolio, steady, tables

either = pytest.mark.parametrize("estimate", ["pooled", "observed"])


def slow_parts(dead=0, count=1500, yearly=0.2):
    """Parts that all have the same rate, and others that never sell."""
    orders = np.random.default_rng(2).poisson(yearly * 5, count)
    lines = [line for n in range(count) for line in steady([1] * orders[n], f"S{n}", seed=n)]
    source = tables(lines)
    codes = [f"S{n}" for n in range(count + dead)]
    source["Items"] = pd.DataFrame({"Item": codes, "Lead time (days)": 30, "Price": 10.0})
    return source


def first_rates(result):
    items = np.arange(len(result.history.items))
    return result.first_orders(items, np.full(len(items), 0.95)).expected_per_day * 365


def test_a_part_that_has_not_sold_expects_what_such_parts_sell():
    assert forecast_of(slow_parts()).unsold_orders_a_year == pytest.approx(0.2, rel=0.25)


def test_a_master_full_of_dead_parts_learns_a_rate_near_zero():
    assert 0 < forecast_of(slow_parts(600, 200, yearly=3)).unsold_orders_a_year < 0.002


def test_obsolete_and_replaced_parts_expect_nothing_and_dilute_nothing():
    source = slow_parts(dead=600, count=600)
    source["Items"]["Status"] = ["active"] * 600 + ["obsolete"] * 599 + ["active"]
    source["Items"]["Replaced by"] = [None] * 1199 + ["S0"]
    result = forecast_of(source)
    assert (first_rates(result)[:600] > 0).all() and not first_rates(result)[600:].any()
    alone = forecast_of(slow_parts(count=600)).unsold_orders_a_year
    assert result.unsold_orders_a_year == pytest.approx(alone)


def test_a_last_year_that_is_left_out_hardly_moves_the_first_orders():
    source = with_gap(slow_parts(), DAYS - 400, DAYS - 1)
    assert forecast_of(source).unsold_orders_a_year == pytest.approx(0.2, rel=0.25)


def test_observed_has_no_first_orders():
    result = forecast_of(slow_parts(count=50), **{"Demand estimate": "observed"})
    assert result.unsold_orders_a_year == 0 == first_rates(result).max()


def test_orders_at_new_depots_are_foreseen_and_load_the_dc():
    source = make("steady", 500, depots=12, median=1)
    result = portfolio(source, **{"History end": "2024-12-31", "Backtest split": ""})
    demand, rows = source["Demand"], result.locations
    is_first = demand.groupby(["Item", "Depot"])["Date"].transform("min") >= "2025-01-01"
    groups = rows[rows["role"] == "first orders"]
    assert groups["orders_a_year"].sum() == pytest.approx(is_first.sum(), rel=0.2)
    load_on_dc = sum(
        d.orders_per_day for n in result.networks for d in n.depots if not d.target.share
    )
    assert load_on_dc * 365 >= 0.9 * is_first.sum()


def test_the_margin_is_for_the_strictest_target_of_the_item():
    result = forecast_of(
        tables(steady([1] * 12) + steady([1] * 12, depot="W02", seed=2), lead_time=900)
    )
    lax, mixed, strict = (
        result.planned(np.arange(2), np.array(targets)).orders_per_day
        for targets in ([0.6, 0.6], [0.6, 0.999], [0.999, 0.999])
    )
    assert (mixed == strict).all() and (strict > lax).all()


def test_lumpy_sizes_need_less_margin_on_the_rate():
    def margin(sizes):
        result = forecast_of(tables(steady(sizes * 5), lead_time=700))
        planned = result.planned(np.arange(1), np.array([0.99]))
        return planned.orders_per_day[0] / planned.expected_per_day[0]

    assert 1 < margin([1, 1, 1, 1, 1, 60]) < margin([1] * 6) - 0.02


def test_the_forecast_uses_the_lead_time_that_it_is_given():
    data = load(tables(steady([1] * 10)))
    short, long = (
        forecast(data, LeadTimes([days], [days]), Log())
        .planned(np.arange(1), np.array([0.95]))
        .orders_per_day
        for days in (30, 900)
    )
    assert long > short


@pytest.mark.parametrize("lead_time", [25, 50, 100])
def test_monthly_totals_of_a_fast_part_are_not_overstocked(lead_time):
    """A total meets those of the months that began less than a lead time before it."""
    totals = np.random.default_rng(4).poisson(100, 60)
    headers = pd.period_range("2021-01", periods=60, freq="M").astype(str)
    source = {
        "Items": pd.DataFrame({"Item": ["A"], "Lead time (days)": lead_time}),
        "Demand": pd.DataFrame([["A", *totals]], columns=["Item", *headers]),
    }
    (stock,) = planner.plan(source, settings={"Wait time (days)": 0})["Reorder points"]["Max stock"]
    months = -(-lead_time // 30)
    assert 100 * months < stock < 100 * (1.3 * months + 0.5)


def with_gap(source, first, last, **place):
    source["Exclusions"] = pd.DataFrame([{**place, "From": day(first), "To": day(last)}])
    return source


@either
@pytest.mark.parametrize("place", [{}, {"Item": "A"}, {"Depot": "W01"}])
@pytest.mark.parametrize("first", [400, DAYS - 730])
def test_a_period_that_is_left_out_is_no_time_without_demand(estimate, place, first):
    lines = [(n, "A", "W01", 1) for n in range(0, DAYS, 5)]
    source = with_gap(tables(lines), first, first + 729, **place)
    result = portfolio(source, **{"Demand estimate": estimate})
    assert result.locations["orders_a_year"][1] == pytest.approx(73, rel=0.04)
    assert not [p for p in result.problems if "no order at all" in p.message]
    assert "Demand has" not in result.locations["note"][1]


@either
def test_a_gap_at_one_depot_leaves_the_others_as_they_are(estimate):
    places = ("A", "W01"), ("A", "W02"), ("B", "W01")
    lines = [(n, item, depot, 1) for n in range(0, DAYS, 5) for item, depot in places]
    source = with_gap(tables(lines), 900, 1629, Item="A", Depot="W01")
    result = forecast_of(source, **{"Demand estimate": estimate})
    assert result.orders_a_year == pytest.approx([73] * 3, rel=0.05)


@either
def test_gaps_that_overlap_or_reach_past_the_history_count_once(estimate):
    data = load(tables([(n, "A", "W01", 1) for n in range(500, DAYS, 5)]))
    periods = [("", "", day(-900), day(300)), ("A", "", day(200), day(499))]
    gaps = pd.DataFrame(periods, columns=data.gaps.columns).astype(data.gaps.dtypes)
    data = replace(data, gaps=gaps, settings=replace(data.settings, demand_estimate=estimate))
    assert forecast(data, LeadTimes([30], [30]), Log()).orders_a_year == pytest.approx(
        [73], rel=0.03
    )


def test_a_first_order_does_not_lower_the_rate():
    """Here new parts sell a few times at once, and parts that have sold seldom sell again."""
    lines = [(n * 9 + k, f"S{n}", "W01", 1) for n in range(200) for k in range(3)]
    source = tables([*lines, (DAYS - 10, "A", "W01", 1)])
    before, after = (
        portfolio(source, ["A"], **{"History end": day(end)}).locations["orders_a_year"][0]
        for end in (DAYS - 11, DAYS - 1)
    )
    assert after >= before - 1e-9 > 1


def test_under_an_overall_goal_a_cheap_part_is_forecast_farther_into_the_tail():
    source = tables([line for n in range(30) for line in steady([3, 7, 10, 22], f"S{n}")])
    source["Items"]["Price"] = np.arange(1, 31)
    cheap, *_, expensive = (n.depots[0] for n in portfolio(source, Goal="overall").networks)
    assert cheap.weights[-1] < expensive.weights[-1] / 2
