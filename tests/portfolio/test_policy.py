"""Today's reorder points and order quantities as policies."""

from planner.inputs.read import load
from planner.portfolio.build import build_portfolio
from planner.portfolio.policy import (
    BLANK_NOTE,
    has_todays_values,
    item_policies,
    today,
    todays_problems,
    with_blank_notes,
)
from tests.simulation.tables import small_tables


def todays(tables, **settings):
    """Today's policy of each item that has one, and the problems."""
    data = load(tables, settings)
    portfolio = build_portfolio(data)
    policy = with_blank_notes(portfolio.locations, today(portfolio.locations))
    items = {item.network.name: item for item in item_policies(portfolio, policy)}
    return items, todays_problems(portfolio.locations, data)


def quantities(network):
    return [network.order_quantity, *(depot.order_quantity for depot in network.depots)]


def test_the_order_quantities_are_the_inputs_whatever_the_proposal_uses():
    items, problems = todays(small_tables(), **{"Order quantity rule": "EOQ"})
    expected = [[6, 2, 1], [1, 1], [50, 10], [4, 1]]
    assert [quantities(item.network) for item in items.values()] == expected
    policy = items["Filter"].policy
    assert (policy.dc_reorder_point, policy.reorder_points) == (2, (0, 9))
    assert not problems


def test_first_orders_hold_nothing_and_are_no_blanks():
    items, problems = todays(small_tables(), **{"Demand estimate": "pooled"})
    pump = items["Pump"].policy
    assert pump.reorder_points == (-1, -1) and pump.notes == ("", "")
    assert not problems


def test_a_blank_is_no_stock_and_a_point_below_minus_q_is_an_error():
    tables = small_tables()
    tables["Stocking"]["Current reorder point"] = [None, 9, -2, 19, 1]
    items, problems = todays(tables)
    policy = items["Filter"].policy
    assert (policy.reorder_points, policy.notes) == ((-1, 9), (BLANK_NOTE, ""))
    assert "Pump" not in items
    found = [(p.severity, p.sheet, p.cell, p.item) for p in problems]
    assert found == [("warning", "Stocking", "", "Filter"), ("error", "Stocking", "D4", "Pump")]


def test_an_input_without_todays_values_has_none():
    tables = small_tables()
    assert has_todays_values(build_portfolio(load(tables, {})).locations)
    del tables["Items"]["Current reorder point"], tables["Stocking"]["Current reorder point"]
    assert not has_todays_values(build_portfolio(load(tables, {})).locations)
