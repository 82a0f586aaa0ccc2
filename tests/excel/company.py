"""A small company, with the codes that Excel likes to change."""

import numpy as np
import pandas as pd

CODES = ["00123", "1-2", "=A1", "1E5", "P-1001", "'quoted"]
DEPOTS = ["North", "South", "007"]


def settings(values):
    """A Settings sheet that gives a DataFrame the same costs as a new workbook has."""
    return pd.DataFrame({"Shipment cost": 10, **values}.items(), columns=["Setting", "Value"])


def small_company(codes=CODES, depots=DEPOTS):
    """Input tables by sheet name, with two years of history and a quick simulation."""
    random = np.random.default_rng(1)
    items = pd.DataFrame({"Item": codes})
    items["Description"] = [f"Part {number}" for number in range(1, len(codes) + 1)]
    items["Price"] = random.integers(10, 400, len(codes)) + 0.5
    items["Lead time (days)"] = random.integers(10, 60, len(codes))
    items["Current reorder point"] = 3
    pairs = [(code, depot) for code in codes for depot in depots]
    stocking = pd.DataFrame(pairs, columns=["Item", "Depot"]).assign(**{"Current reorder point": 1})
    days = pd.date_range("2023-01-01", "2024-12-31")
    lines = [
        (day, *pair, int(random.choice([1, 1, 1, 2])))
        for pair in pairs
        for day in random.choice(days, random.choice([1, 2, 8, 20]))
    ]
    demand = pd.DataFrame(lines, columns=["Date", "Item", "Depot", "Quantity"])
    return {
        "Items": items,
        "Depots": pd.DataFrame({"Depot": depots, "Lead time (days)": range(2, 2 + len(depots))}),
        "Stocking": stocking,
        "Demand": demand.sort_values("Date", kind="stable", ignore_index=True),
        "Settings": settings({"Simulation years": 50}),
    }
