"""Depots that have had no order for an item: in every total, and in no row."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import planner
from benchmarks.portfolio import make
from planner import Target
from planner.inputs.read import load
from planner.portfolio.build import build_portfolio
from planner.portfolio.first_orders import with_own_rows
from planner.portfolio.policy import item_policies
from planner.workflows.plan.proposal import make_proposal
from planner.workflows.plan.report import plan_report


@cache
def data():
    return load(make(40), {"Demand estimate": "pooled"})


@cache
def plan():
    return make_proposal(data())


def test_grouped_depots_get_the_service_that_each_would_get_alone():
    portfolio = plan().portfolio
    for network, policy, _ in item_policies(portfolio, plan().policy)[:8]:
        rows = portfolio.locations[portfolio.locations["item"] == network.name]
        members = portfolio.first_orders[portfolio.first_orders["item"] == network.name]
        real = (rows["role"].to_numpy()[1:] != "first orders").sum()
        apart = []
        for member in members.itertuples():
            group = network.depots[member.place - rows.index[1]]
            part = member.orders_a_year / rows["orders_a_year"][member.place]
            changes = {"lead_time": member.lead_time, "target": Target(0, member.wait)}
            rate = group.orders_per_day * part
            apart.append(replace(group, name=member.depot, orders_per_day=rate, **changes))
        points = [*policy.reorder_points[:real], *[-1] * len(apart)]
        whole = replace(network, depots=[*network.depots[:real], *apart])
        expected = plan().evaluation["service"][[*rows.index[1 : 1 + real], *members["place"]]]
        service = planner.evaluate(whole, policy.dc_reorder_point, points)
        assert service == pytest.approx(expected.tolist(), abs=1e-4)


def test_they_count_in_the_overall_service_and_have_no_row():
    report, locations = plan_report(plan()), plan().portfolio.locations
    customers = plan().evaluation[~locations["is_dc"]]
    overall = np.average(customers["service"], weights=customers["orders_a_year"])
    totals = report["Totals"].set_index("Figure")["Value"]
    assert totals["Expected service, over all orders"] == pytest.approx(overall)
    assert totals["Expected service, where there is a target"] > overall
    assert set(report["Reorder points"]["Location"]) <= {"DC", *data().depots["depot"]}
    for name in ("ByLocation", "ByMeasure"):
        table = report[name].dropna(subset="Expected service")
        mean = np.average(table["Expected service"], weights=table["Orders a year"])
        assert mean == pytest.approx(overall)


def test_their_orders_to_the_dc_count_in_the_cost():
    totals = plan_report(plan()).totals
    costs = plan().evaluation[["ordering_cost", "holding_cost"]].sum()
    assert totals["Ordering cost a year"] == pytest.approx(costs["ordering_cost"])
    assert totals["Holding cost a year"] == pytest.approx(costs["holding_cost"])


def test_the_dc_carries_their_load():
    rows = plan().portfolio.locations
    at_dc, at_depots = (rows[rows["is_dc"] == flag].groupby("item") for flag in (True, False))
    assert (rows["role"] == "first orders").any()
    assert np.allclose(at_dc["orders_a_year"].sum(), at_depots["orders_a_year"].sum())


def test_a_depot_that_gets_its_own_row_takes_its_demand_along():
    before = plan().portfolio
    first = before.first_orders
    chosen = first[(first["place"] == first["place"][0]) | (first.index % 7 == 0)]
    after = with_own_rows(before, chosen)
    for old, new in zip(before.networks, after.networks, strict=True):
        rates = [sum(depot.orders_per_day for depot in one.depots) for one in (old, new)]
        assert rates[0] == pytest.approx(rates[1])
    groups = after.locations[after.locations["role"] == "first orders"]
    members = after.first_orders.groupby("place")["orders_a_year"].sum()
    assert members.to_dict() == pytest.approx(groups["orders_a_year"].to_dict())
    assert after.locations["holds_stock"].sum() - before.locations["holds_stock"].sum() == len(
        chosen
    )


def test_an_item_s_own_target_covers_its_first_orders_where_the_dc_is_near_enough():
    critical = replace(data(), items=data().items.assign(target=0.99))
    rows = build_portfolio(critical).locations.query("role == 'first orders'")
    near = rows["wait"] >= rows["lead_time"]
    assert near.any() and not near.all()
    assert rows["share"].tolist() == (0.99 * near).tolist()


def test_some_items_get_the_rows_of_a_full_run():
    items = [network.name for network in plan().portfolio.networks[3:6]]
    whole = plan_report(plan())["Reorder points"].query("Item in @items").reset_index(drop=True)
    assert plan_report(make_proposal(data(), items))["Reorder points"].equals(whole)
