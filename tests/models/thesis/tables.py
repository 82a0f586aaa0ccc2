"""A small input for comparisons: three items at three depots, over five years."""

import numpy as np
import pandas as pd

from tests.workflows.proposals import proposed

FIRST_DAY, DAYS = np.datetime64("2020-01-01"), 1825
ORDERS = {  # how many, and their sizes
    ("Bolt", "North"): (60, [1, 2, 5]),
    ("Bolt", "South"): (25, [1, 3]),
    ("Bolt", "Far"): (4, [2]),
    ("Pump", "North"): (4, [1]),
    ("Pump", "South"): (3, [1]),
    ("Pump", "Far"): (2, [1]),
    ("Seal", "North"): (12, [1, 4]),
    ("Seal", "South"): (4, [1, 2]),
}


def tables(scenarios=(), copies=1):
    """`scenarios` are rows of the Scenarios sheet. Further `copies` of the items get a number."""
    rng = np.random.default_rng(1)
    suffixes = ["", *map(str, range(1, copies))]
    demand = [
        (FIRST_DAY + day, item + suffix, depot, sizes[number % len(sizes)])
        for suffix in suffixes
        for (item, depot), (count, sizes) in ORDERS.items()
        for number, day in enumerate(rng.integers(DAYS, size=count))
    ]
    items = [
        (item + suffix, *rest)
        for suffix in suffixes
        for item, *rest in [("Bolt", 30, 2.0, 10), ("Pump", 90, 900.0, 1), ("Seal", 45, 35.0, 2)]
    ]
    settings = {
        "History start": str(FIRST_DAY),
        "History end": str(FIRST_DAY + DAYS - 1),
        "Order sizes": "observed",
        "Simulation years": 200,
    }
    rows = {
        "Items": (items, ["Item", "Lead time (days)", "Price", "Order quantity"]),
        "Depots": ([("North", 2), ("South", 3), ("Far", 14)], ["Depot", "Lead time (days)"]),
        "Demand": (demand, ["Date", "Item", "Depot", "Quantity"]),
        "Settings": (list(settings.items()), ["Setting", "Value"]),
        "Scenarios": (list(scenarios), ["Scenario", "Setting", "Value"]),
    }
    return {name: pd.DataFrame(cells, columns=columns) for name, (cells, columns) in rows.items()}


def with_current(source, model="exact"):
    """The source, with this model's plan as its current reorder points."""
    plan = proposed(source, settings={"Model": model})["Reorder points"]
    plan = plan[["Item", "Location", "Reorder point"]]
    plan.columns = ["Item", "Depot", "Current reorder point"]
    at_dc = plan["Depot"] == "DC"
    items = source["Items"].merge(plan[at_dc].drop(columns="Depot"))
    return source | {"Items": items, "Stocking": plan[~at_dc]}


def totals(report):
    return report["Comparison"].set_index("Scenario").drop(columns="Seconds")


def notes(report):
    return dict(report["ComparisonNotes"].to_numpy())
