"""The backtest, on a case worked by hand and on a synthetic portfolio."""

import numpy as np
import pandas as pd
import pytest

import planner
from planner import models
from planner.problems import ItemError, PlannerError
from planner.workflows.backtest.groups import totals
from tests.demand.histories import day, steady, synthetic, tables
from tests.workflows.proposals import proposed

OVERALL, NEW, ALL = "Overall, pairs with history", "Pairs with no history", "All order lines"
SPLIT = {"Backtest split": day(200)}
OBSERVED = {"Demand estimate": "observed"}
MONTHLY = [3, 9, 1, 14, 6, 2, 8, 20, 5, 1, 7, 4]


def by_hand():
    """North holds 2 and the DC none, so what North sells is back after 10 + 3 days."""
    lines = [
        (50, "A", "North", 2),
        (195, "A", "North", 2),  # back on day 208
        (200, "A", "North", 1),  # 8 days late, because of the warm-up
        (230, "A", "North", 2),  # in time
        (250, "A", "North", 5),  # 13 days late
        (270, "A", "North", 4),  # returned
        (272, "A", "North", -4),
        (280, "A", "South", 1),  # a new depot: 13 days, of which 4 are allowed
        (299, "B", "North", 3),  # a new item
    ]
    source = tables(lines, days=300, lead_time=10)
    source["Items"]["Fixed reorder point"] = [-1, None]
    source["Stocking"] = pd.DataFrame(
        {"Item": ["A"], "Depot": "North", "Service measure": "fill rate", "Fixed reorder point": 1}
    )
    return source


def groups(report):
    return report["Backtest"].set_index("Group")


@pytest.fixture(scope="module")
def report():
    """The default split is the last third of the history, which begins on day 200."""
    return planner.backtest(by_hand(), settings=OBSERVED)


@pytest.fixture(scope="module")
def once():
    return planner.backtest(newcomer(), settings=SPLIT | OBSERVED)


def test_the_groups_of_a_case_worked_by_hand(report):
    found = groups(report)
    assert list(found["Order lines"].items()) == [
        (ALL, 5),
        (OVERALL, 3),
        (NEW, 2),
        ("Measure: fill rate", 3),
        ("Measure: wait time", 2),
        ("Past orders: 2 to 3", 3),
        ("Stock at DC", 0),
        ("Depot: North", 4),
        ("Depot: South", 1),
    ]
    achieved = found["Achieved service"][[OVERALL, NEW, ALL]].tolist()
    assert achieved == pytest.approx([1 / 3, 0, 1 / 5])
    no_other_order = 2.718282 ** (-13 * 2 / 200)
    promised = found["Promised service"]
    assert promised[[ALL, OVERALL]].tolist() == pytest.approx([no_other_order] * 2, abs=1e-5)
    assert pd.isna(promised[NEW])  # `observed` expects no first orders
    assert found["Verdict"][ALL] == "too few orders"
    assert found["Stock value"][ALL] == 20
    assert dict(report.headline)["Replayed"] == f"{day(200)} to {day(299)}"


def test_the_misses_are_ranked_by_value_and_days_late(report):
    misses = report["Backtest misses"]
    columns = ["Item", "Location", "Late lines", "Quantity", "Days late", "Cause"]
    assert misses[columns].to_numpy().tolist() == [
        ["A", "North", 2, 5, 13, "Larger than any past order."],
        ["B", "North", 1, 3, 9, "The item had no orders before the split."],
        ["A", "South", 1, 1, 9, "This depot had no orders for it before the split."],
    ]


def test_the_current_reorder_points_are_replayed_with_their_own_order_quantities(report):
    source = by_hand()
    source["Stocking"]["Current reorder point"] = 4
    source["Items"]["Current reorder point"] = [-1, 2]
    source["Items"]["Order quantity"] = [1, 10]  # the plan drops B's, since B had no demand
    found = groups(planner.backtest(source, settings=SPLIT | OBSERVED))
    assert found["Current achieved service"][[OVERALL, NEW]].tolist() == [1, 0.5]
    assert found["Current stock value"][[OVERALL, NEW]].tolist() == [50, 120]
    assert "Current stock value" not in report["Backtest"]


def test_an_impossible_current_reorder_point_does_not_stop_the_rest():
    source = by_hand()
    source["Items"]["Current reorder point"] = [5, -7]
    report = planner.backtest(source, settings=SPLIT)
    assert [p.item for p in report.problems if p.severity == "error"] == ["B"]
    assert groups(report)["Order lines"][ALL] == 4  # B is in neither figure


def test_the_default_split_replays_the_last_third(report):
    assert dict(report.headline)["Planned on"] == f"{day(0)} to {day(199)}"


@pytest.mark.parametrize(("split", "words"), [(50, "to plan on"), (300, "to replay")])
def test_a_split_outside_the_orders_is_refused_with_the_days_that_work(split, words):
    with pytest.raises(PlannerError, match=f"{words}.*{day(51)} to {day(299)}"):
        planner.backtest(by_hand(), settings={"Backtest split": day(split)})


def test_one_order_is_too_few():
    with pytest.raises(PlannerError, match="two different days"):
        planner.backtest(tables(steady([1])))


def test_an_item_with_no_later_orders_is_refused():
    source = tables([(5, "A", "X", 1), (250, "B", "X", 1)], days=300)
    with pytest.raises(PlannerError, match="no orders to replay"):
        planner.backtest(source, items=["A"])


@pytest.mark.parametrize("item", ["A", "B"])
def test_a_selected_item_is_saved_with_or_without_history_price_and_misses(item, tmp_path):
    source = tables([(5, "A", "X", 9), (250, "A", "X", 1), (250, "B", "X", 1)], days=300)
    del source["Items"]["Price"]
    report = planner.backtest(source, items=[item])
    report.save(tmp_path / "out.xlsx")
    sheets = pd.read_excel(tmp_path / "out.xlsx", sheet_name=None, engine="calamine")
    assert list(sheets) == ["Backtest", "Backtest misses", "Backtest details", "Problems"]
    assert len(report["Backtest misses"]) == (item == "B")
    assert groups(report)["Stock value"].isna().all()


def test_nothing_after_the_split_reaches_the_plan():
    """It is the plan of the earlier lines, whatever is ordered, returned or received later."""
    source, split = synthetic(60), pd.Timestamp(day(1200))
    del source["Stocking"], source["Settings"]
    demand, items = source["Demand"], source["Items"]["Item"]
    early = demand[demand["Date"] < split]
    rule = {"Order quantity rule": "EOQ"}
    honest = proposed(source | {"Demand": early}, settings=rule | {"History end": day(1199)})

    later = demand[demand["Date"] >= split].assign(Quantity=lambda rows: rows["Quantity"] * 7)
    returns = early[::3].assign(Date=split, Quantity=lambda rows: -rows["Quantity"])
    source["Demand"] = pd.concat([early, later, later, returns])
    source["Receipts"] = pd.DataFrame(
        {"Item": [*items, *items], "Order date": day(900), "Receipt date": day(1200)}
    )
    details = planner.backtest(source, settings=rule | {"Backtest split": day(1200)})
    expected, found = (
        table.set_index(["Item", "Location"])
        for table in (honest["Reorder points"], details["Backtest details"])
    )
    found, unplanned = found.loc[expected.index], found.drop(expected.index)
    for name in ("Reorder point", "Order quantity", "Wait time (days)"):
        assert found[name].fillna(0).tolist() == expected[name].fillna(0).tolist()
    assert found["Promised service"].tolist() == pytest.approx(
        expected["Expected service"].tolist(), nan_ok=True
    )
    assert len(unplanned) and (unplanned["Reorder point"] == -1).all()


def test_the_service_in_units_weighs_each_line_by_its_quantity(report):
    assert report.totals["Service in units"] == pytest.approx(2 / (1 + 2 + 5 + 1 + 3))


def test_the_headline_covers_all_order_lines_and_all_stock():
    source = by_hand()
    source["Stocking"]["Current reorder point"] = 4
    source["Items"]["Current reorder point"] = [-1, 2]
    report = planner.backtest(source, settings=SPLIT | OBSERVED)
    headline = dict(report.headline)
    assert (report.totals["Achieved service"], report.totals["Current stock value"]) == (0.2, 80)
    assert headline["Order lines"].startswith("5, of which 2 ")
    assert (headline["Achieved service"], headline["Stock value"]) == ("20.0%", "20")
    assert headline["Current achieved service"] == "80.0%"
    assert headline["Current stock value"] == "80"


def test_the_promise_is_the_plans_own_with_its_first_orders():
    """Later orders must not shift it, or a wrong guess at first orders would never show."""
    source, plain = synthetic(60), {"Self-check": "no"}
    plan = proposed(source, settings=plain | {"History end": day(1199)})["Reorder points"]
    orders = plan["Orders a year"].where(plan["Location"] != "DC")
    first = plan["First orders a year"]
    served = (orders * plan["Expected service"]).sum() + (
        first * plan["First orders in time"]
    ).sum()
    found = groups(planner.backtest(source, settings=plain | {"Backtest split": day(1200)}))
    assert first.sum() > 0
    promised = found["Promised service"]
    assert promised[ALL] == pytest.approx(served / (orders.sum() + first.sum()), abs=0.002)
    assert promised[NEW] < promised[ALL] < promised[OVERALL]


def newcomer():
    """B first sells on day 210, and then every tenth day. A sells all along."""
    lines = [(n, "A", "X", 1) for n in range(5, 300, 10)]
    return tables(lines + [(n, "B", "X", 1) for n in range(210, 300, 10)], days=300, lead_time=15)


def test_planning_again_stocks_a_new_part_after_a_lead_time(once):
    settings = SPLIT | OBSERVED
    monthly = planner.backtest(newcomer(), settings=settings | {"Backtest replan (months)": 1})
    replanned = (pd.Timestamp(day(200)) + pd.DateOffset(months=1) - pd.Timestamp(day(0))).days
    arrived = replanned + 15 + 3  # no stock was at the DC
    assert groups(once)["Late lines"][NEW] == 9
    assert groups(monthly)["Late lines"][NEW] == len(range(210, arrived, 10)) == 4
    assert 0 == groups(once)["Stock value"][NEW] < groups(monthly)["Stock value"][NEW]
    assert dict(monthly.headline)["Planned again"] == "every month"
    assert monthly["BacktestPeriods"]["Promised service"].nunique() > 1


def test_the_stock_value_of_several_plans_is_their_mean_over_the_days():
    days = pd.Timestamp(day(200)), pd.Timestamp(day(200)) + pd.DateOffset(months=2)
    values = [
        proposed(newcomer(), settings=OBSERVED | {"History end": one - pd.Timedelta(days=1)})[
            "Reorder points"
        ]["Stock value"].sum()
        for one in days
    ]
    first = (days[1] - days[0]).days
    settings = SPLIT | OBSERVED | {"Backtest replan (months)": 2}
    found = groups(planner.backtest(newcomer(), settings=settings))["Stock value"][ALL]
    assert values[0] < values[1]
    assert found == pytest.approx((values[0] * first + values[1] * (100 - first)) / 100)


def one_warehouse():
    """A year's monthly sales of A, and then one order each for A and for B, which is new."""
    months = pd.date_range("2024-01-15", periods=12, freq=pd.DateOffset(months=1))
    lines = [(month, "A", units) for month, units in zip(months, MONTHLY, strict=True)]
    lines += [(pd.Timestamp("2025-06-01"), item, 4) for item in "AB"]
    return {
        "Items": pd.DataFrame(
            {
                "Item": ["A", "B"],
                "Price": 10,
                "Lead time (days)": 73,
                "Current min": [2, 4],
                "Current max": [3, 6],
            }
        ),
        "Demand": pd.DataFrame(lines, columns=["Date", "Item", "Quantity"]),
        "Settings": pd.DataFrame(
            {"Setting": ["History start", "Backtest split"], "Value": ["2024-01-01", "2025-01-01"]}
        ),
    }


def test_one_warehouse_has_a_row_for_each_item_with_min_and_max_and_the_textbook():
    report = planner.backtest(one_warehouse(), settings=OBSERVED)
    details = report["Backtest details"].set_index("Item")
    assert details["Location"].tolist() == ["DC", "DC"] and details["Order lines"].sum() == 2
    assert details["Current reorder point"].tolist() == [1, 3]
    assert details["Current stock value"].tolist() == [30, 60]
    assert details["Current achieved service"].tolist() == [0, 1]
    months = 73 / 365 * 12
    formula = sum(MONTHLY) / 366 * 73 + 1.645 * np.std(MONTHLY, ddof=1) * months**0.5
    assert details["Textbook reorder point"].tolist() == [round(formula), -1]
    assert details["Textbook achieved service"].tolist() == [1, 0]
    assert not groups(report).index.str.contains("Depot|Stock at").any()
    assert report["Backtest misses"][["Item", "Location"]].to_numpy().tolist() == [["B", "DC"]]


def test_an_obsolete_part_is_in_no_figure():
    source = one_warehouse()
    source["Items"]["Status"] = ["active", "obsolete"]
    report = planner.backtest(source, settings=OBSERVED)
    row = groups(report).loc[ALL]
    assert (row["Order lines"], row["Achieved service"], row["Current stock value"]) == (1, 1, 30)
    assert any("1 obsolete item, with 1 later order line" in p.message for p in report.problems)


@pytest.fixture(scope="module")
def reports():
    source = synthetic(500)
    return [
        groups(planner.backtest(source, settings={"Demand estimate": sizes, "Self-check": "no"}))
        for sizes in ("pooled", "observed")
    ]


def test_pooled_keeps_its_promise_on_thin_histories_where_observed_does_not(reports):
    pooled, observed = (found["Promised service"] - found["Achieved service"] for found in reports)
    assert abs(pooled[OVERALL]) < 0.015 and abs(pooled[ALL]) < 0.015
    assert pooled["Past orders: 1"] < 0.02 < observed["Past orders: 1"]
    assert [found["Verdict"]["Past orders: 1"] == "short" for found in reports] == [False, True]


@pytest.mark.parametrize("prefixes", ["Measure", ("Past orders", NEW), ("Depot", "Stock at")])
def test_each_set_of_groups_adds_up_to_the_whole(reports, prefixes):
    found = reports[0][["Order lines", "Late lines", "Stock value", "Mean on hand value"]]
    parts = found[found.index.str.startswith(prefixes)].sum()
    assert parts.tolist() == pytest.approx(found.loc[ALL].tolist())


def test_the_order_of_rows_changes_no_figure():
    source = synthetic(60)
    shuffled = {name: table.sample(frac=1, random_state=2) for name, table in source.items()}
    first, second = (planner.backtest(one) for one in (source, shuffled))
    for name in ("Backtest", "Backtest misses"):
        pd.testing.assert_frame_equal(first[name], second[name])


def test_under_a_goal_the_plan_is_that_of_the_earlier_history_and_promises_the_goal():
    """A depot must not be stocked because the replay knows that it will order."""
    source, goal = synthetic(60), {"Goal": "overall", "Overall target": "93%"}
    plan = proposed(source, settings=goal | {"History end": day(1199)})["Reorder points"]
    row = groups(planner.backtest(source, settings=goal | {"Backtest split": day(1200)})).loc[ALL]
    assert row["Stock value"] == pytest.approx(plan["Stock value"].sum())
    assert row["Promised service"] == pytest.approx(0.931, abs=0.001)


@pytest.mark.parametrize(
    ("items", "lines", "late", "verdict"),
    [
        (1, 2, [1], "too few orders"),
        (100, 1, [1] * 6, "kept"),
        (100, 1, [1] * 8, "may be chance"),
        (100, 1, [1] * 11, "short"),
        (25, 4, [4, 4, 3], "may be chance"),  # as many misses, but in three runs
        (15, 6, [6, 6, 6, 6], "short"),
        (3, 10, [5], "too few orders"),
    ],
)
def test_the_verdict_on_a_promise_of_95_percent(items, lines, late, verdict):
    on_time = lines - np.pad(late, (0, items - len(late)))
    figures = pd.DataFrame({"item": range(items), "Order lines": lines, "on_time": on_time})
    figures = figures.assign(expected=1.0, promised=0.95, unpromised=0, corrections=0.0)
    figures = figures.assign(units=lines, units_on_time=on_time)
    assert totals(figures, pd.Series(ALL, figures.index))["Verdict"][ALL] == verdict


def test_an_item_that_a_later_plan_lacks_keeps_its_reorder_points(once, monkeypatch):
    real, seen = models.optimise_many, []

    def once_for_a(networks, **options):
        if any(network.name == "A" for network in networks):
            if seen:
                raise ItemError("it is too hard")
            seen.append("A")
        return real(networks, **options)

    def stock_of_a(report):
        rows = report["Backtest details"]
        return rows[rows["Item"] == "A"][["Stock value", "Mean on hand value"]]

    monkeypatch.setattr(models, "optimise_many", once_for_a)
    report = planner.backtest(newcomer(), settings=SPLIT | OBSERVED, every=2)
    pd.testing.assert_frame_equal(stock_of_a(report), stock_of_a(once))
    assert [p.item for p in report.problems if p.severity == "error"] == ["A"]
