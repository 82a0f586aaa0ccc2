"""Overview's choices are what a plan gives once they are set, and Finance's page adds up."""

import re
from functools import cache

import numpy as np
import pytest

import planner
from planner.sheets.layout import arranged
from tests.demand.histories import synthetic

SETTINGS = {"Self-check": "no"}


def tables():
    source = synthetic(30)
    items = source["Items"]
    items["Current reorder point"], items["On hand"] = 4, np.arange(len(items)) % 6
    items["Class"] = np.resize(["routine", "routine", "critical"], len(items))
    items["Supplier"] = np.resize(["Acme", "Bolts Ltd"], len(items))
    return source


@cache
def report():
    return planner.review(tables(), settings=SETTINGS)


def service_of(rows, items):
    """By hand from Reorder points, first orders included."""
    rows = rows[rows["Item"].isin(items)]
    own = rows.dropna(subset="Expected service")
    first = rows.dropna(subset="First orders in time")
    levels = [*own["Expected service"], *first["First orders in time"]]
    return np.average(levels, weights=[*own["Orders a year"], *first["First orders a year"]])


@pytest.mark.parametrize("row", [2, 4])
def test_setting_a_choice_gives_what_it_says(row):
    choices, items = report()["OverviewChoices"], tables()["Items"]
    choice, today = choices.iloc[row], choices.iloc[0]
    settings = dict(re.findall(r"(\w[\w ]*): ([\w%]+)", choice["What to set"]))
    then = planner.plan(tables(), settings=SETTINGS | settings)
    service, value = then.totals["Expected service, over all orders"], then.totals["Stock value"]
    assert service == pytest.approx(choice["Service"], abs=0.004)
    assert value == pytest.approx(choice["Stock value"], rel=0.03)
    if row == 2:
        assert service >= today["Service"] - 0.002 and value < today["Stock value"]
    else:
        assert 0.88 * today["Stock value"] < value <= 0.9 * today["Stock value"] + 1
    for column, parts in (
        ("Expensive parts", items.nlargest(3, "Price")),
        ("Critical parts", items[items["Class"] == "critical"]),
    ):
        found = service_of(then["Reorder points"], parts["Item"])
        assert found == pytest.approx(choice[column], abs=0.03)
    held = then["Reorder points"].groupby("Item")["Max stock"].sum()
    assert choice["Parts not stocked"] == pytest.approx((held == 0).sum(), abs=1)
    bare = (held[items["Item"][items["Class"] == "critical"]] == 0).sum()
    assert choice["Of those, critical"] == pytest.approx(bare, abs=1)
    assert choice["Choice"][1:] in then["OverviewChoices"]["Choice"][1]


def test_the_first_two_choices_and_the_marks_on_the_curve_are_today_and_the_plan():
    figures, choices, curve = (
        report()[one] for one in ("Overview", "OverviewChoices", "OverviewCurve")
    )
    for at, (column, mark) in enumerate((("Today", "Today"), ("Plan", "The plan"))):
        expected = pytest.approx(figures[column][:2].tolist(), rel=1e-5)
        assert choices.loc[at, ["Service", "Stock value"]].tolist() == expected
        assert curve[[mark, "Stock value"]].dropna().iloc[0].tolist() == expected
    assert curve.iloc[:, 1].dropna().is_monotonic_increasing


def test_the_cash_of_year_one_is_that_of_the_projection():
    row = report()["Overview"].set_index("Figure").loc["Purchases in year one"]
    today, plan = (
        round(report()["Projection"][name].sum()) for name in ("Purchases today", "Purchases")
    )
    assert row.tolist() == [today, plan, plan - today]
    way = "more" if plan > today else "less"
    assert f"it takes {abs(plan - today):,} {way} cash" in report().sheets[0].lines[0]


def test_a_review_opens_on_overview_and_shows_six_tabs():
    shown = [sheet.name for sheet in report().sheets if not (sheet.hidden or sheet.details)]
    assert shown[:2] == ["Overview", "Review"] and len(shown) == 6


def test_an_error_comes_first_among_the_three_things_that_need_attention():
    source = tables()
    source["Items"]["Lead time (days)"] = ["soon", *source["Items"]["Lead time (days)"][1:]]
    lines = planner.review(source, settings=SETTINGS)["OverviewAttention"].iloc[:, 0]
    assert "'soon'" in lines[0] and lines.str.startswith("•").sum() == 3


def test_a_goal_of_today_needs_todays_values():
    with pytest.raises(planner.PlannerError, match="Stock budget is 90%"):
        planner.plan(synthetic(30), settings={"Goal": "budget", "Stock budget": 0.9})


def test_with_one_warehouse_no_tab_in_view_speaks_of_a_dc_or_depots():
    source = {name: tables()[name] for name in ("Items", "Demand")}
    source["Demand"] = source["Demand"].drop(columns="Depot")
    for sheet in map(arranged, planner.review(source, settings=SETTINGS).sheets):
        texts = list(sheet.lines)
        for table in sheet.tables:
            for column in (column for column in table.columns if column.width):
                texts += [column.name, column.help, *map(str, table.data[column.name])]
        if not (sheet.hidden or sheet.details or sheet.name == "Problems"):
            assert not [text for text in texts if re.search(r"\bDC\b|[Dd]epot", text)]


def test_the_purchases_by_supplier_and_the_stock_after_a_year_are_those_of_the_lists():
    moves, months = report()["Moves"], report()["Projection"]
    cash = report()["Suppliers"].set_index("Supplier")["Cash now"]
    assert cash.to_dict() == pytest.approx(
        moves.groupby("Supplier")["Cash"].sum()[cash.index].to_dict()
    )
    assert cash.sum() == pytest.approx(moves["Cash"].sum()) and len(cash) == 2
    row = report()["Overview"].set_index("Figure").loc["Value on hand after year one"]
    last = months[["Value on hand today", "Value on hand"]].iloc[-1]
    assert row[["Today", "Plan"]].tolist() == pytest.approx(last.tolist(), abs=0.51)
    out, low = (set(moves["Item"][moves["Urgency"] == u]) for u in ("out of stock", "running low"))
    said = " ".join(report()["OverviewAttention"].iloc[:, 0])
    assert f"{len(out)} are out of stock now, and {len(low - out)} more" in said
