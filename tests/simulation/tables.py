"""A small input whose demand is known: one year, three items, two depots."""

import numpy as np
import pandas as pd

ORDERS = {  # the sizes of the year's orders
    ("Filter", "North"): [1, 2] * 18,
    ("Filter", "South"): [1] * 11 + [4],
    ("Pump", "North"): [1],
    ("Bolt", "South"): [10, 10, 20, 40],
}


def small_tables():
    demand = [
        (np.datetime64("2025-01-01") + 365 * number // len(sizes), item, depot, size)
        for (item, depot), sizes in ORDERS.items()
        for number, size in enumerate(sizes)
    ]
    return {
        "Items": pd.DataFrame(
            {
                "Item": ["Filter", "Pump", "Bolt", "Idle"],
                "Price": [20.0, 900.0, None, 5.0],
                "Lead time (days)": [30, 60, 20, 10],
                "Order quantity": [6, 1, 50, 4],
                "Current reorder point": [2, 0, 49, 3],
            }
        ),
        "Depots": pd.DataFrame({"Depot": ["North", "South"], "Lead time (days)": [2, 6]}),
        "Stocking": pd.DataFrame(
            {
                "Item": ["Filter", "Filter", "Pump", "Bolt", "Idle"],
                "Depot": ["North", "South", "North", "South", "North"],
                "Order quantity": [2, 1, 1, 10, 1],
                "Current reorder point": [0, 9, -1, 19, 1],
            }
        ),
        "Demand": pd.DataFrame(demand, columns=["Date", "Item", "Depot", "Quantity"]),
        "Settings": pd.DataFrame(
            {
                "Setting": ["History start", "History end", "Order sizes"],
                "Value": ["2025-01-01", "2025-12-31", "observed"],
            }
        ),
    }


def by_place(rows):
    return rows.set_index(["Item", "Location"]).sort_index()
