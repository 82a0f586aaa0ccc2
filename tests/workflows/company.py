"""A company small enough to check by eye."""

import pandas as pd


def tables():
    days = pd.date_range("2024-01-01", "2025-12-31", periods=25).normalize()
    demand = [(day, "000123", "North", 1 + n % 3) for n, day in enumerate(days)]
    demand += [(days[5], "000123", "South", 1), (days[9], "=1+1", "South", 2)]
    return {
        "Items": pd.DataFrame(
            {
                "Item": ["000123", "=1+1", "idle"],
                "Description": ["Seal", "@pump", "Never sold"],
                "Price": [2.5, 400, 9],
                "Lead time (days)": [30, 60, 10],
            }
        ),
        "Depots": pd.DataFrame({"Depot": ["North", "South"], "Lead time (days)": [2, 3]}),
        "Demand": pd.DataFrame(demand, columns=["Date", "Item", "Depot", "Quantity"]),
        "Settings": pd.DataFrame({"Setting": ["Order sizes"], "Value": ["observed"]}),
    }


def with_a_bad_item():
    sheets = tables()
    sheets["Items"]["Lead time (days)"] = [30, "tbd", 10]
    return sheets


def as_folder(sheets, folder):
    folder.mkdir()
    for name, table in sheets.items():
        table.to_csv(folder / f"{name.lower()}.csv", index=False)
    return folder
