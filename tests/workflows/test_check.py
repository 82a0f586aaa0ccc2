"""Check accounts for every line and unit of Demand."""

from datetime import date

import pandas as pd

import planner
from planner.cli import main
from tests.inputs.company import live, save_folder, tables, with_column

HEADER = ["Date", "Item", "Depot", "Quantity", "Movement type", "Cancelled", "Unit"]


def test_lines_and_units_add_up_from_read_to_used():
    day, later = date(2024, 3, 1), date(2024, 3, 2)
    lines = [
        [day, "P-2", "North", -15, 601],
        [later, "P-2", "North", 14, 602],
        [day, "P-2", "Süd", -2, 601, None, "Box"],
        [day, "P-2", "Süd", -2.5, 601],
        [day, "P-2", "Süd", 0, 601],
        [day, "P-2", "North", 100, 101],
        [day, "P-2", "North", -7, 601, "X"],
        [day, "P-2", "Van", -4, 601],
        [day, "Nothing", "North", -6, 601],
        [date(2020, 1, 1), "P-2", "North", -9, 601],
        [day, "000123", "North", 8, 602],
        [day, "Ölfilter", "North", -1, 601],
        ["?", "Ölfilter", "North", -11, 601],
        ["Total", None, None, 64.5],
    ]
    source = tables() | {
        "Demand": [HEADER, *lines],
        "Units": [["Unit", "Factor"], ["Box", 10]],
        "Exclusions": [["Depot"], ["Van"]],
    }
    settings = {"Demand movement types": "601; 602", "History start": "2023-01-01"}
    report = planner.check(live(source), settings=settings)
    assert report["Demand check"].to_numpy().tolist() == [
        ["Read", 14, -sum(line[3] for line in lines)],
        ["Totals, headings and remarks", -1, 64.5],
        ["Other movement types", -1, 100],
        ["Cancelled", -1, -7],
        ["Listed on Exclusions", -1, -4],
        ["Item is not on Items", -1, -6],
        ["The line has an error", -1, -11],
        ["Converted to the item's unit", 0, 18],
        ["Rounded to whole units", 0, 0.5],
        ["Quantity 0", -1, 0],
        ["The item has an error", -1, -1],
        ["Outside the history's dates", -1, -9],
        ["Returns that match no order", -1, 8],
        ["Returns, and the orders that they cancel", -1, 0],
        ["Used", 3, 1 + 20 + 3],
    ]
    assert dict(report.headline)["Demand used"] == "3 lines, 24 units"


def test_a_start_from_demand_alone(tmp_path, capsys):
    source = with_column(tables(), "Demand", "Item description", *["A part"] * 60)
    source["Demand"].append(["Total", None, None, 140])
    demand = save_folder({"Demand": source["Demand"]}, tmp_path / "in") / "demand.csv"
    for given in (demand, demand.parent):
        out = tmp_path / f"from {given.name}"
        assert main(["check", str(given), "--out", str(out)]) == 2
        assert "Items now lists 3 codes" in capsys.readouterr().out
        items, depots, columns = (
            pd.read_csv(out / f"{name}.csv", dtype=str) for name in ("items", "depots", "columns")
        )
        assert items["Item"].tolist() == ["000123", "P-2", "Ölfilter"]
        assert items["Description"].tolist() == ["A part"] * 3
        assert depots["Depot"].tolist() == ["North", "Süd"]
        assert columns["Read as"].tolist()[:4] == ["Date", "Item", "Depot", "Quantity"]
    items.assign(**{"Price": 5, "Lead time (days)": 30}).to_csv(out / "items.csv", index=False)
    depots.assign(**{"Lead time (days)": 2}).to_csv(out / "depots.csv", index=False)
    report = planner.check(out, demand=demand)
    assert report.exit_code == 0 and dict(report.headline)["Items ready"] == "3"


def test_only_the_empty_sheet_is_listed():
    source = tables() | {"Depots": tables()["Depots"][:1], "Stocking": []}
    source["Demand"] += [[date(2024, 1, 1), "P-2", "DC", 1]]
    source["Items"].append(["New", None, 1, 5, 1])
    source["Demand"] += [[date(2024, 1, 1), "New", "DC", 1]]
    report = planner.check(live(source))
    assert report["Depots"]["Depot"].tolist() == ["North", "Süd"] and "Items" not in report
