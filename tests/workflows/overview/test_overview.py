"""The Overview, from given figures."""

import pytest

from planner.sheets.report import Report
from planner.workflows.overview.figures import ItemChange, Overview, Performance, TrendPoint
from planner.workflows.overview.sheet import overview_sheet
from planner.workflows.stock.totals import StockTotals

FULL = Overview(
    "2025-12-31",
    "€",
    300,
    today=Performance(0.912, 1200.4, 900.4, 225.4, 80.4),
    plan=Performance(0.964, 1000.6, 700.6, 175.6, 85.6),
    changes=tuple(
        ItemChange(f"P-{n}", "Seal", 100, 100 + n * (-1) ** n, 0.9, 1) for n in range(14)
    ),
    trend=tuple(TrendPoint(f"month {n}", "2026-01-03", 1200 - n, 1000, 0.9, 1) for n in range(30)),
    stock=StockTotals(300.4, 100.6, 0, 50, 20, 1500),
    undecided=2,
)


def shown(overview):
    sheet = overview_sheet(overview)
    report = Report((sheet,))
    return report, " ".join([*sheet.lines, *report["OverviewBasis"].iloc[:, 0]])


def rows(table):
    return {label: rest for label, *rest in table.to_numpy().tolist()}


def test_the_page_adds_up_as_it_is_printed():
    report, text = shown(FULL)
    assert list(rows(report["Overview"]).values()) == [
        [0.912, 0.964, pytest.approx(0.052)],
        [1200, 1001, -199],
        [900, 701, -199],
        [225, 176, -49],
        [80, 86, 6],
        [305, 262, -43],
    ]
    assert rows(report["OverviewSaving"]) == {
        "Saving a year": [43],
        "Cash freed as the stock runs down": [199],
    }
    assert report["OverviewStock"]["Amount"].tolist() == [1500, 300, 199, 101, 50, 20]
    assert "96.4% of all orders in time, against 91.2% today" in text
    assert "199 less on the shelf and costs 43 a year less" in text


@pytest.mark.parametrize("others", [0, 3])
def test_the_open_decisions_are_mentioned_once_and_not_after_accept_all(others):
    def mentions(undecided):
        overview = FULL._replace(attention=("Look.",) * others, undecided=undecided)
        tables = overview_sheet(overview).tables
        return sum(table.data.to_csv().count("with no decision") for table in tables)

    assert (mentions(2), mentions(0)) == (1, 0)


def test_a_dearer_plan_is_not_called_a_saving():
    report, text = shown(FULL._replace(today=FULL.plan, plan=FULL.today))
    assert rows(report["OverviewSaving"]) == {
        "Extra cost a year": [43],
        "Extra cash tied up in stock": [199],
    }
    assert "199 more on the shelf and costs 43 a year more" in text
    assert "do not add" not in text and "do not add" in shown(FULL)[1]


def test_the_ten_largest_changes_count_up_and_down():
    changes = shown(FULL)[0]["OverviewChanges"]
    assert changes["Change"].tolist() == [-13, 12, -11, 10, -9, 8, -7, 6, -5, 4]
    assert changes["Item"][0] == "P-13: Seal"


def test_a_long_trend_keeps_its_start():
    periods = shown(FULL)[0]["OverviewTrend"]["Demand up to"].tolist()
    assert periods == [f"month {n}" for n in (0, *range(24, 30))]


def test_what_is_not_known_is_left_out():
    report, text = shown(Overview("2025-12-31", "", 1, None, Performance(0.95, float("nan"))))
    assert rows(report["Overview"]) == {"Service: all orders that are in time": [0.95]}
    assert [name for name, table in report.items() if len(table)] == ["Overview", "OverviewBasis"]
    assert "Fill in Current reorder point" in text and "nan" not in text
