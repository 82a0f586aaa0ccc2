"""What a planner says of an item: its status, its class, and what can be ordered."""

import pytest

from planner import Target
from tests.inputs.company import messages, portfolio, with_column
from tests.portfolio.test_portfolio import depots_of, small, stocking
from tests.workflows.proposals import plan


def items_with(**columns):
    source = small()
    for header, values in columns.items():
        with_column(source, "Items", header.replace("_", " "), *values)
    return source


def rows_of(source, settings=None, item="A"):
    rows = plan(source, settings)["Reorder points"]
    return rows[rows["Item"] == item].set_index("Location")


@pytest.mark.parametrize(
    ("given", "minimum", "multiple", "expected"),
    [(None, 50, 12, 60), (None, 10, 5, 10), (7, None, 5, 10), (70, 50, None, 70), (3, 4, None, 4)],
)
def test_the_order_quantity_can_be_ordered(given, minimum, multiple, expected):
    source = items_with(Order_quantity=[given], Minimum_order=[minimum], Order_multiple=[multiple])
    assert portfolio(source).networks[0].order_quantity == expected


def test_a_minimum_order_gives_the_plan_of_the_same_order_quantity():
    forms = items_with(Minimum_order=[50], Order_multiple=[12]), items_with(Order_quantity=[60])
    first, second = (portfolio(form, {"Order sizes": "pooled"}).networks for form in forms)
    assert first == second


def test_min_and_max_give_today_s_values():
    row = portfolio(items_with(Current_min=[8], Current_max=[14])).locations.iloc[0]
    assert (row["current_reorder_point"], row["given_order_quantity"]) == (7, 7)


def test_an_obsolete_part_has_no_stock_and_counts_in_no_promise():
    source = items_with(Status=["obsolete"], Order_quantity=[6], Min_stock=[3])
    report = plan(source)
    rows = report["Reorder points"].query("Item == 'A'")
    assert rows["Max stock"].sum() == 0 and rows["Expected service"].isna().all()
    assert dict(report.headline)["Targets met"] == "1 of 1"


def test_a_part_that_is_phased_out_is_lowered_but_never_raised():
    assert rows_of(small())["Reorder point"]["DC"] > 1
    source = items_with(Status=["phase out"], Current_reorder_point=[1])
    cells = [("A", depot, {"Current reorder point": n}) for depot, n in (("Fast", 2), ("Slow", 90))]
    report = plan(stocking(*cells, source=source))
    points = report["Reorder points"].query("Item == 'A'").set_index("Location")["Reorder point"]
    assert points["DC"] <= 1 and points["Fast"] == 2 and points["Slow"] < 90
    assert messages(report, "warning") == []
    assert "never raised" in messages(plan(items_with(Status=["phase out"])), "warning")[0]


def test_min_stock_holds_with_and_without_demand():
    source = stocking(("A", "Slow", {"Min stock": 40}), source=items_with(Min_stock=[None, 9, 2]))
    stock = plan(source)["Reorder points"].set_index(["Item", "Location"])["Max stock"]
    assert stock[[("A", "Slow"), ("B", "DC"), ("C", "DC")]].tolist() == [40, 9, 2]


def with_class(source):
    headers = ["Class", "Target", "Wait time (days)", "Min stock"]
    return source | {"Classes": [headers, ["critical", 0.99, 9, 1]]}


def test_a_target_comes_from_stocking_then_items_then_classes():
    source = with_class(items_with(Class=["critical"] * 3, Target=[0.9]))
    source = stocking(("A", "Fast", {"Target": 0.7}), source=source)
    assert [depot.target for depot in depots_of(source).values()] == [Target(0.9, 9), Target(0.7)]
    assert depots_of(source, item=1)["Slow"].target == Target(0.99, 9)
    assert rows_of(source, item="C").loc["DC", "Max stock"] == 1


def test_results_are_totalled_by_class():
    report = plan(with_class(items_with(Class=["critical"])))
    by_class = report["ByClass"].set_index("Class")
    assert by_class["Orders a year"].to_dict() == pytest.approx({"critical": 3.5, "no class": 0.5})
    assert by_class["Expected service"]["critical"] >= 0.99


def test_under_a_goal_only_own_targets_remain_and_an_item_with_no_price_keeps_its_own():
    source = stocking(("A", "Fast", {"Target": 0.9}))
    result = portfolio(source, {"Goal": "overall"})
    assert [[d.target.share for d in n.depots] for n in result.networks] == [[0, 0.9], [0.95], []]
    assert "Items!C3" in messages(result, "warning")[0]
    floored = depots_of(source, {"Goal": "overall", "Least service": 0.6})
    assert [depot.target.share for depot in floored.values()] == [0.6, 0.9]
