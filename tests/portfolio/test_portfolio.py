"""From clean tables to networks, against figures worked out by hand."""

import statistics
from dataclasses import replace
from datetime import date, timedelta

import pytest

from planner import Depot, Network, PlannerError, Target, optimise
from planner.inputs.read import load
from planner.portfolio.build import build_portfolio
from tests.inputs.company import errors, live, messages, portfolio, with_column

START = date(2021, 1, 1)
NO_DEMAND = "No demand: not stocked."


def small():
    """Two years. A sells five times at Fast and twice at Slow, B once, and C never."""
    orders = [("A", "Fast", size) for size in (1, 1, 2, 4, 10)]
    orders += [("A", "Slow", 3), ("B", "Slow", 1), ("A", "Slow", 3)]
    return {
        "Items": [["Item", "Lead time (days)", "Price"], ["A", 30, 8], ["B", 5, None], ["C", 9, 1]],
        "Depots": [["Depot", "Lead time (days)"], ["Slow", 6], ["Fast", 0]],
        "Demand": [
            ["Date", "Item", "Depot", "Quantity"],
            *([START + timedelta(10 + 90 * n), *order] for n, order in enumerate(orders)),
        ],
        "Settings": [["Setting", "Value"], ["History start", START], ["History end", "2022-12-31"]],
    }


def stocking(*rows, source=None):
    """Rows of (item, depot, {header: value})."""
    headers = list(dict.fromkeys(header for *_, cells in rows for header in cells))
    body = [[item, depot, *map(cells.get, headers)] for item, depot, cells in rows]
    return (source or small()) | {"Stocking": [["Item", "Depot", *headers], *body]}


def depots_of(source, settings=None, item=0):
    return {depot.name: depot for depot in portfolio(source, settings).networks[item].depots}


def test_networks_and_locations():
    result = portfolio(small())
    slow = Depot("Slow", 2 / 730, [3], 6, target=Target(0.95, 4))
    fast = Depot("Fast", 5 / 730, [1, 1, 2, 4, 10])
    assert result.networks == [
        Network([slow, fast], 30, name="A"),
        Network([replace(slow, orders_per_day=1 / 730, sizes=[1])], 5, name="B"),
        Network([], 9, name="C"),
    ]
    rows = result.locations
    assert rows["location"].tolist() == ["DC", "Slow", "Fast", "DC", "Slow", "DC"]
    assert rows["past_orders"].tolist() == [7, 2, 5, 1, 1, 0]
    assert rows["largest_order"].tolist() == [10, 3, 10, 1, 1, 0]
    assert rows["orders_a_year"].tolist() == pytest.approx([3.5, 1, 2.5, 0.5, 0.5, 0])
    assert rows["note"].tolist() == [""] * 5 + [NO_DEMAND]
    assert result.problems == ()


def test_both_ends_of_the_history_count():
    data = portfolio(small(), {"History start": "2021-04-11", "History end": "2022-04-06"})
    assert data.orders["quantity"].tolist() == [1, 2, 4, 10, 3]
    assert "left out: 3 lines outside the history" in messages(data, "note")[0]
    found = portfolio(small(), {"History start": None, "History end": ""})
    assert (found.start, found.end) == (date(2021, 1, 11), date(2022, 10, 3))
    with pytest.raises(PlannerError, match="none of it is between"):
        portfolio(small(), {"History start": "2023-01-01", "History end": "2023-12-31"})


def test_blanks_take_the_next_level():
    source = with_column(small(), "Depots", "Wait time (days)", "lead time + 1")
    with_column(source, "Depots", "Fill rate target", None, "90%")
    settings = {"Wait time target": 80, "Wait time (days)": 2}
    assert [d.target for d in depots_of(source, settings).values()] == [Target(0.8, 7), Target(0.9)]
    source = stocking(
        ("A", "Slow", {"Lead time (days)": 10, "Target": 0.7}),
        ("A", "Fast", {"Service measure": "Wait Time"}),
        ("B", "Slow", {"Service measure": "fill rate", "Wait time (days)": 3}),
        source=source,
    )
    assert [d.target for d in depots_of(source, settings).values()] == [
        Target(0.7, 11),
        Target(0.8, 2),
    ]
    assert depots_of(source, settings, 1)["Slow"].target == Target(0.95)


@pytest.mark.parametrize(("limit", "waits"), [(0.99, [0, 0]), (1, [4, 0]), (2.5, [4, 4])])
def test_slow_movers_go_by_the_rate_before_any_what_if(limit, waits):
    settings = {"Slow mover limit": limit, "Demand scale": 3}
    assert [depot.target.wait for depot in depots_of(small(), settings).values()] == waits


def test_direct_demand_at_the_dc():
    source = small()
    source["Demand"][1][2] = "central"
    direct = depots_of(source, {"DC name": "Central"})["Central (direct)"]
    assert (direct.lead_time, direct.orders_per_day) == (0, 1 / 730)
    assert errors(portfolio(source)) == [("Demand!C2", "A")]
    source["Depots"].append(["Central", 5])
    with_column(source, "Depots", "Wait time target", None, None, 0.5)
    direct = depots_of(source, {"DC name": "Central"})["Central (direct)"]
    assert (direct.lead_time, direct.target.share) == (0, 0.5)


def test_estimates_take_the_place_of_history():
    source = stocking(
        ("C", "Fast", {"Orders a year": 73, "Order sizes": "2; 2; 6"}),
        ("C", "Slow", {"Orders a year": 0.5}),
        ("A", "Slow", {"Orders a year": 36.5}),
    )
    for sizes in ("observed", "pooled"):
        assert depots_of(source, {"Order sizes": sizes}, 2) == {
            "Slow": Depot("Slow", 0.5 / 365, [1], 6, target=Target(0.95, 4)),
            "Fast": Depot("Fast", 0.2, [2, 2, 6]),
        }
    assert depots_of(source)["Slow"] == Depot("Slow", 0.1, [3], 6)


def test_only_new_parts_need_no_history():
    source = stocking(("C", "Fast", {"Orders a year": 2}))
    del source["Demand"][1:], source["Settings"]
    assert depots_of(source, {"Order sizes": "pooled"}, 2)["Fast"].orders_per_day == 2 / 365
    del source["Stocking"]
    with pytest.raises(PlannerError, match="there are no orders"):
        portfolio(source)


def test_what_is_not_stocked_has_order_quantity_one():
    source = stocking(
        ("A", "Fast", {"Order quantity": 6, "Target": 0}), ("C", "Slow", {"Order quantity": 6})
    )
    rows = portfolio(with_column(source, "Items", "Order quantity", 5, 5, 5)).locations
    assert rows["order_quantity"].tolist() == [5, 1, 1, 5, 1, 1, 1]
    assert rows["given_order_quantity"].tolist() == [5, 1, 6, 5, 1, 5, 6]
    assert rows["note"][5:].tolist() == [NO_DEMAND] * 2


@pytest.mark.parametrize("sizes", ["observed", "pooled"])
def test_the_quantile_rule_covers_four_orders_in_five(sizes):
    result = portfolio(small(), {"Order quantity rule": "quantile", "Order sizes": sizes})
    rows = result.locations[result.locations["holds_stock"]]
    assert rows["order_quantity"].tolist() == [1, 3, 4, 1, 1, 1]


def test_the_economic_order_quantity():
    """Slow sells 3 units once a year, and Fast 9 units. A unit costs 2 a year to hold.

    At 50 a line they order √150 and √450, so seldom that the DC just passes their orders on.
    With free shipments they order single units, and the DC buys √600 for all 12.
    """
    source = with_column(small(), "Items", "Order quantity", 2, 7)
    result = portfolio(source, {"Order quantity rule": "EOQ", "Shipment cost": 0})
    assert result.locations["order_quantity"].tolist() == [24, 1, 1, 7, 1, 1]
    result = portfolio(source, {"Order quantity rule": "EOQ"})
    assert result.locations["order_quantity"].tolist() == [1, 12, 21, 7, 1, 1]
    assert "kept for 1 item: B" in messages(result, "warning")[0]


def with_receipts(*days):
    rows = [["A", START, START + timedelta(count)] for count in days]
    return small() | {"Receipts": [["Item", "Order date", "Receipt date"], *rows]}


def lead_time(source, settings=None):
    network = portfolio(source, settings).networks[0]
    return network.lead_time, network.lead_time_sd


def test_a_delivery_on_the_day_of_its_order_counts_as_zero_days():
    """Leaving it out would overstate the lead time of a part that is sometimes fetched at once."""
    assert lead_time(with_receipts(0, 30, 60)) == (30, 30)


def test_lead_times_from_receipts():
    days = [31, 35, 44, 38]
    source = with_receipts(*days, -3, 800)  # impossible, and after History end
    source["Receipts"] += [["A", START, None], ["Z", START, START]]
    assert lead_time(source) == pytest.approx((37, statistics.stdev(days)))
    assert len(messages(portfolio(source), "warning")) == 2
    with_column(source, "Items", "Actual lead time (days)", 40)
    assert lead_time(source) == pytest.approx((40, statistics.stdev(days)))
    assert lead_time(with_column(source, "Items", "Lead time SD (days)", 20)) == (40, 20)
    assert lead_time(with_receipts(90)) == (30, 0)


def test_an_erratic_supplier_is_planned_on_the_real_lead_time_and_named():
    source = with_receipts(5, 10, 90)
    assert lead_time(source) == pytest.approx((35, statistics.stdev([5, 10, 90])))
    assert "varies a lot for 1 item (A)" in messages(portfolio(source), "warning")[0]
    assert messages(portfolio(source, {"Lead time CV limit": 2}), "warning") == []


def test_the_thesis_plans_an_erratic_supplier_on_the_contract():
    source = with_receipts(5, 10, 90)
    assert lead_time(source, {"Model": "AVSL"}) == (30, 0)
    assert lead_time(source, {"Model": "AVSL", "Lead time CV limit": 2})[0] == 35


def test_more_spread_in_the_lead_time_does_not_lower_the_stock():
    def units(sd):
        source = with_column(small(), "Items", "Actual lead time (days)", 90)
        network = portfolio(with_column(source, "Items", "Lead time SD (days)", sd)).networks[0]
        return optimise(network).total_stock

    stock = [units(sd) for sd in (0, 44, 46, 90)]
    assert stock == sorted(stock) and stock[0] < stock[-1]


def test_the_extra_lead_time_comes_on_top_of_the_supplier_s():
    source = with_column(with_receipts(40, 40), "Items", "Extra lead time (days)", 7)
    assert lead_time(source) == (47, 0)


@pytest.mark.parametrize("days", [0, 999])
def test_a_lead_time_that_stands_for_unknown_is_named(days):
    source = small()
    source["Items"][1][1] = days
    assert f"Items!B2: Lead time of item A is {days}," in messages(portfolio(source), "warning")[0]


def test_what_if_scales():
    scales = {"Demand scale": "120%", "Supplier lead time scale": 2, "Depot lead time scale": 1.5}
    source = with_column(small(), "Items", "Lead time SD (days)", 3)
    slow = depots_of(source, scales | {"Wait time": "lead time + 1"})["Slow"]
    assert (slow.orders_per_day, slow.lead_time, slow.target.wait) == pytest.approx(
        (2.4 / 730, 9, 10)
    )
    assert lead_time(source, scales) == (60, 6)


def test_thesis_models_use_the_observed_history():
    assert portfolio(small(), {"Order sizes": "pooled"}).networks != portfolio(small()).networks
    thesis = portfolio(small(), {"Order sizes": "pooled", "Model": "avsl"})
    assert thesis.networks == portfolio(small()).networks


def test_a_fixed_reorder_point_that_the_model_cannot_use():
    source = stocking(("A", "Fast", {"Order quantity": 3, "Fixed reorder point": -2}))
    assert errors(portfolio(source)) == [("Stocking!D2", "A")]
    assert depots_of(source, {"Model": "SVSL"})["Fast"].fixed_reorder_point == -2


def test_chosen_items_get_the_networks_of_the_whole_and_only_their_own_problems():
    source = small()
    source["Items"][3][1] = "tbd"
    data = load(live(source))
    one = build_portfolio(data, ["b "])
    assert one.networks == build_portfolio(data).networks[1:]
    assert (one.orders["item"].tolist(), one.problems) == (["B"], ())
    with pytest.raises(PlannerError, match="Items!B4: Lead time of C is 'tbd'"):
        build_portfolio(data, ["C"])
    with pytest.raises(PlannerError, match=r"no item 'AA' on Items \(did you mean 'A'\?\)"):
        build_portfolio(data, ["AA"])


def test_all_problems_are_reported_in_one_run():
    source = stocking(("A", "Fast", {"Target": "100%", "Service measure": "fil rat"}))
    source["Items"] += [["D", None, -1], ["E", 5, 1]]
    source["Depots"][1][1] = "soon"
    source["Demand"][2][0], source["Demand"][3][3] = "31/02/2021", "lots"
    result = portfolio(source)
    assert [network.name for network in result.networks] == ["C", "E"]
    assert sorted(errors(result)) == [
        ("Demand!A3", "A"),
        ("Demand!C7", "A"),
        ("Demand!C8", "B"),
        ("Demand!D4", "A"),
        ("Depots!B2", ""),
        ("Items!B5", "D"),
        ("Items!C5", "D"),
    ]
    assert [p.cell for p in result.problems if p.sheet == "Stocking"] == ["D2", "C2"]
    assert all("; " in message for message in messages(result, "error")), "each has a remedy"


def test_a_history_that_cannot_be_used_is_no_plan_to_stock_nothing():
    source = small()
    for row in source["Demand"][1:]:
        row[1] = f"other {row[1]}"
    with pytest.raises(PlannerError, match="No line of Demand can be used"):
        portfolio(source)


def test_a_flood_of_unknown_items_is_summed_up():
    source = small()
    source["Demand"] += [[START, f"X{number}", "Fast", 1] for number in range(150)]
    found = messages(portfolio(source), "error")
    assert len(found) == 101
    assert "50 more problems like this one" in found[-1]
