"""A planner who works with Min and Max sees those, types those, and gets those exported."""

import pandas as pd
import pytest

import planner
from planner.sheets.layout import arranged
from tests.workflows.review.company import keyed, messages

PUMP = "PUMP", "DC"


def warehouse(low=1, high=2):
    days = pd.date_range("2024-01-05", "2025-12-31", freq="10D")
    items = {"Item": ["PUMP"], "Price": 40, "Lead time (days)": 60, "Min": low, "Max": high}
    return {
        "Items": pd.DataFrame(items | {"Class": "critical"}),
        "Demand": pd.DataFrame({"Date": days, "Item": "PUMP", "Quantity": 2}),
        "Settings": pd.DataFrame({"Setting": ["Export form"], "Value": ["as input"]}),
    }


def test_the_row_can_be_judged_and_decided_on_one_screen():
    report = planner.review(warehouse())
    (table,) = arranged(next(sheet for sheet in report.sheets if sheet.name == "Review")).tables
    shown = {column.name: column.width for column in table.columns if column.width}
    names = list(shown)
    assert {"Current", "Proposed"}.isdisjoint(names) and "Proposed max" in names
    decision = names.index("Decision") + 1
    assert sum(7 * shown[name] + 5 for name in names[:decision]) < 1280
    facts = ["Class", "Price", "Lead time (days)", "Used last year", "Last order"]
    assert names[decision : decision + 5] == facts
    expected = ["critical", 40, 60, 2 * 37, pd.Timestamp("2025-12-25")]
    assert report["Review"][facts].iloc[0].tolist() == expected


@pytest.mark.parametrize(
    ("typed", "limits"),
    [("min 4 max 9", [4, 9]), ("Min=1, Max=7", [1, 7]), ("min 4", [4, 5]), ("4", [5, 6])],
)
def test_typed_limits_are_exported_and_then_in_force(folder, typed, limits):
    folder.review(warehouse())
    folder.type({PUMP: typed})
    report = folder.review(warehouse())
    assert report.totals["Value change with your decisions"] == 40 * (limits[1] - 2)
    assert ("4 becomes Min 5" in keyed(report["Review"], "Note")[PUMP]) == (typed == "4")
    assert folder.export()["Export"][["Min", "Max"]].iloc[0].tolist() == limits
    report = folder.review(warehouse(*limits))
    assert report["Review history"]["Action"].tolist() == ["in force"]
    assert keyed(report["Review"], "Status")[PUMP] == "in force"


@pytest.mark.parametrize("typed", ["min 9 max 4", "min 4 max", "min 1.5 max 3", "min -5 max -3"])
def test_limits_that_make_no_sense_are_refused(folder, typed):
    folder.review(warehouse())
    folder.type({PUMP: typed})
    assert keyed(folder.review(warehouse())["Review"], "Status")[PUMP] == "not understood"


def test_an_export_in_the_other_form_says_so(folder):
    folder.review(warehouse(), accept_all=True)
    assert not messages(folder.export(), "warning")
    (warning,) = messages(folder.export(**{"Export form": "reorder point"}), "warning")
    assert "as input" in warning
