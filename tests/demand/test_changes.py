"""The flags for demand that has risen or stopped."""

import pytest

from tests.demand.histories import DAYS, day, portfolio, steady, tables

either = pytest.mark.parametrize("sizes", ["pooled", "observed"])


def notes(lines, sizes="pooled"):
    result = portfolio(tables(lines), **{"Order sizes": sizes})
    return result.locations["note"][~result.locations["is_dc"]].tolist(), result


@either
def test_a_rise_is_flagged_with_its_figures(sizes):
    lines = steady([1] * 20, last=DAYS - 365) + steady([1] * 25, first=DAYS - 365)
    (note,), result = notes(lines, sizes)
    assert (
        note == "Demand has risen: 25 orders in the last 365 days, against 5.0 at the earlier rate."
    )
    assert [p.item for p in result.problems if "has risen" in p.message] == ["A"]
    assert result.locations["orders_a_year"][0] == pytest.approx(
        22 if sizes == "pooled" else 9, 0.2 if sizes == "pooled" else 0.05
    )


def test_a_depot_whose_demand_has_risen_gets_its_share_of_the_recent_orders():
    lines = steady([1] * 160, last=DAYS - 365) + steady([1] * 40, first=DAYS - 365)
    rows = notes(lines + steady([1] * 40, depot="W02", first=DAYS - 365))[1].locations
    whole, old, new = rows["orders_a_year"]
    assert new == pytest.approx(old) == pytest.approx(whole / 2) and whole > 60


@either
def test_a_stop_is_flagged_and_the_stock_is_left_to_the_planner(sizes):
    (note,), result = notes([*steady([1] * 29, last=1000), (1000, "A", "W01", 1)], sizes)
    assert note == f"Demand has stopped: no order since {day(1000)}, after 30 until then."
    assert 1.5 < result.networks[0].depots[0].orders_per_day * 365 < 9


def test_an_item_can_stop_though_no_one_depot_has_the_orders_to_show_it():
    lines = [line for n in range(10) for line in steady([1] * 3, "A", f"W{n}", 0, 1000, n)]
    assert all("no order at any depot" in note for note in notes(lines)[0])


@pytest.mark.parametrize(
    "lines",
    [steady([1] * 3, last=300), steady([1] * 3, first=1700), [(1800, "A", "W01", 1)] * 12],
    ids=["few and early", "few and late", "one burst"],
)
def test_what_chance_explains_is_not_flagged(lines):
    assert "Demand has" not in notes(lines)[0][0]


def test_steady_demand_is_seldom_flagged():
    lines = [line for n in range(1000) for line in steady([1] * 15, f"S{n}", seed=n)]
    assert sum(note.startswith("Demand has") for note in notes(lines, "observed")[0]) <= 6
