"""The review hands the decided plan to Excess stock, Moves and the Overview."""

import pytest

import planner
from tests.workflows.review.company import CURRENT, planned, put, small, totals, warehouse

DC = "PUMP", "DC"


def test_excess_and_moves_go_by_the_decisions_and_by_the_proposal_where_there_is_none(folder):
    tables = small()
    assert "Excess stock" not in planner.review(tables)
    most = planned(tables, "Max stock")
    for key, units in most.items():
        put(tables, *key, "On hand", units)
    put(tables, *DC, "On hand", most[DC] + 10)
    put(tables, "PUMP", "North", "On hand", 0)
    report = folder.review(tables)
    assert report["Excess stock"]["Excess"].tolist() == [10 - most["PUMP", "North"]]
    folder.type({("PUMP", "North"): 6})
    report = folder.review(tables)
    moves = report["Moves"][["Item", "From", "To", "Quantity"]]
    assert moves.to_numpy().tolist() == [["PUMP", "DC", "North", 7]]
    assert totals(report)["Value of the excess stock"] == 3 * 500
    assert folder.review(small())["Moves"].empty


def test_the_overview_has_the_figures_of_a_plan_with_the_same_reorder_points(folder):
    """Fixed reorder points make Plan work out each side by itself."""

    def figures(points):
        fixed = warehouse()
        fixed["Items"]["Fixed reorder point"] = points
        values = planner.plan(fixed)["Totals"].set_index("Figure")["Value"]
        money = ["Stock value", "Mean value on the shelf", "Holding cost a year"]
        return [values["Expected service, over all orders"], *values[money].round()]

    tables, plan = warehouse(), planned(warehouse())
    tables["Items"][CURRENT] = [2, 1, 30]
    folder.review(tables)
    folder.type({DC: 9, ("SEAL", "DC"): "keep"})
    rows = folder.review(tables)["OverviewComparison"][:4]
    assert rows["Today"].tolist() == pytest.approx(figures([2, 1, 30]))
    assert rows["Plan"].tolist() == pytest.approx(figures([9, 1, plan["007", "DC"]]))


def test_under_an_overall_goal_the_overview_shows_that_dear_parts_wait():
    tables = warehouse()
    tables["Items"][CURRENT], tables["Items"]["Price"] = 30, [5000, 2, 2]
    settings = {"Goal": "overall", "Overall target": 0.8}
    report = planner.review(tables, settings=settings)
    plan = planner.plan(tables, settings=settings)["Reorder points"]
    sales = plan["Units a year"] * plan["Price"]
    expected = (sales * plan["Expected service"]).sum() / sales.sum()
    service, by_value = report["OverviewComparison"]["Plan"][:2]
    assert by_value == pytest.approx(expected, abs=1e-4) and by_value < service - 0.01
    overview = next(sheet for sheet in report.sheets if sheet.name == "Overview")
    assert "expensive parts wait more often" in " ".join(overview.lines)


def test_nothing_is_bought_for_a_change_that_review_does_not_list():
    """The proposal would move stock from the depots to the DC, but saves too little."""
    tables = small()
    for (item, location), point in planned(tables).items():
        current = point - 2 if location == "DC" else point + 2
        put(tables, item, location, CURRENT, current if item == "SEAL" else point)
        put(tables, item, location, "On hand", 1 + (current if item == "SEAL" else point))
    report = planner.review(tables, accept_all=True)
    assert report["Review"].empty and report["Moves"].empty and report["Excess stock"].empty
    assert totals(report)["Items left alone, though the plan differs"] == 1
    assert totals(report)["Net cash for the plan in year one"] == 0


def test_a_review_of_some_items_keeps_the_lists_and_the_projection_whole(folder):
    tables = small()
    tables["Items"]["On hand"] = 1
    whole = folder.review(tables)
    part = folder.review(tables, items=["SEAL"])
    assert len(whole["Projection"]) == 12 and whole["Moves"]["Item"].nunique() == 3
    assert all(whole[name].equals(part[name]) for name in ("Moves", "Projection"))


def test_planned_demand_without_stock_gets_a_warning():
    tables = warehouse()
    tables["Planned demand"] = tables["Demand"][:1].assign(Date="2026-03-01")
    assert "nothing is made of Planned demand" in str(planner.review(tables).problems)
