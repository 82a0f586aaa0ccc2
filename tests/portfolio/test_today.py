"""Today's reorder points and order quantities as policies."""

from planner.inputs.read import load
from planner.portfolio.build import build_portfolio
from planner.portfolio.today import BLANK_NOTE, has_todays_values, todays_policies
from tests.simulation.tables import small_tables


def today(tables, **settings):
    data = load(tables, settings)
    return todays_policies(build_portfolio(data), data)


def quantities(network):
    return [network.order_quantity, *(depot.order_quantity for depot in network.depots)]


def test_the_order_quantities_are_the_inputs_whatever_the_plan_uses():
    portfolio, policies, problems = today(small_tables(), **{"Order quantity rule": "EOQ"})
    expected = [[6, 2, 1], [1, 1], [50, 10], [4, 1]]
    assert [quantities(network) for network in portfolio.networks] == expected
    assert portfolio.locations["order_quantity"].tolist() == [q for own in expected for q in own]
    assert (policies[0].dc_reorder_point, policies[0].reorder_points) == (2, (0, 9))
    assert not problems


def test_first_orders_hold_nothing_and_are_no_blanks():
    portfolio, policies, problems = today(small_tables(), **{"Demand estimate": "pooled"})
    assert (portfolio.locations["role"] == "first orders").any()
    pump = policies[1]
    assert pump.reorder_points == (-1, -1) and pump.notes == ("", "")
    assert not problems


def test_a_blank_is_no_stock_and_a_point_below_minus_q_is_an_error():
    tables = small_tables()
    tables["Stocking"]["Current reorder point"] = [None, 9, -2, 19, 1]
    _, (filter_, pump, *_), problems = today(tables)
    assert (filter_.reorder_points, filter_.notes) == ((-1, 9), (BLANK_NOTE, ""))
    assert pump is None
    found = [(p.severity, p.sheet, p.cell, p.item) for p in problems]
    assert found == [("warning", "Stocking", "", "Filter"), ("error", "Stocking", "D4", "Pump")]


def test_an_input_without_todays_values_has_none():
    tables = small_tables()
    assert has_todays_values(build_portfolio(load(tables, {})))
    del tables["Items"]["Current reorder point"], tables["Stocking"]["Current reorder point"]
    assert not has_todays_values(build_portfolio(load(tables, {})))
