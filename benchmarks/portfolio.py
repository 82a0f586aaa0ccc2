"""A synthetic portfolio with the proportions of the thesis's 10,000 items (its Tables 1 and 2).

    python -m benchmarks.portfolio OUT [--items 10000] [--seed 1] [--constant-lead-times]

26 depots and five years. An item has about 50 order lines at 4 or 5 depots on average, but the
median item has 5 lines and a few have thousands. Orders are Poisson, with stable rates and sizes.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

FIRST_DAY = np.datetime64("2021-01-01")
YEARS, DAYS = 5, 1826
DEPOT_LEAD_TIMES = [1] + [14 if number % 6 == 5 else 3 for number in range(25)]
FAST_LINES = 12  # a pair with more lines has a fill rate target, and orders in lots


def make(count: int, seed: int = 1, constant_lead_times: bool = False) -> dict[str, pd.DataFrame]:
    rng = np.random.default_rng(seed)
    codes = np.array([f"S-{number:06}" for number in range(1, count + 1)])
    depots = np.array([f"W{number:02}" for number in range(1, len(DEPOT_LEAD_TIMES) + 1)])

    expected = np.minimum(rng.lognormal(1.6, 2.17, count), 20_000)
    pull = 1 / np.arange(1, len(depots) + 1)
    lines = rng.multinomial(
        np.maximum(rng.poisson(expected), 1), rng.dirichlet(8 * pull / pull.sum(), count)
    )
    item, depot = np.divmod(np.arange(lines.size).repeat(lines.ravel()), len(depots))

    scale = np.where(rng.random(count) < 0.5, 1, np.minimum(1.1 + rng.pareto(1.4, count), 300))
    sigma = rng.uniform(0.25, 0.75, count) * ((scale > 1) | (rng.random(count) < 0.4))
    pack = np.where(rng.random(count) < 0.1, 2, 1)
    sizes = np.exp(rng.normal(np.log(scale[item]), sigma[item])).round().clip(1, 370).astype(int)
    sizes *= pack[item]
    price = (rng.lognormal(7.2, 1.75, count) / expected**0.15 / scale).clip(0.05, 8e5).round(2)
    yearly = np.bincount(item * len(depots) + depot, sizes, lines.size).reshape(lines.shape) / YEARS

    contract = rng.lognormal(np.log(50), 0.7, count).clip(2, 888).round()
    measured = (rng.random(count) < 0.7) & (not constant_lead_times)
    actual = np.where(measured, (contract * rng.uniform(0.5, 1.1, count)).round(1), np.nan)
    pair_item, pair_depot = lines.nonzero()
    fast = lines[pair_item, pair_depot] > FAST_LINES
    lots = _lot(yearly[pair_item, pair_depot], 15, price[pair_item], 325)
    tables = {
        "Settings": {
            "Setting": ["History start", "History end", "Order sizes"],
            "Value": [str(FIRST_DAY), str(FIRST_DAY + DAYS - 1), "observed"],
        },
        "Items": {
            "Item": codes,
            "Price": price,
            "Lead time (days)": contract,
            "Actual lead time (days)": actual,
            "Lead time SD (days)": (actual * rng.uniform(0.05, 1.1, count)).round(1),
            "Order quantity": _lot(yearly.sum(axis=1), 400, price, 5000),
        },
        "Depots": {"Depot": depots, "Lead time (days)": DEPOT_LEAD_TIMES},
        "Stocking": {
            "Item": codes[pair_item],
            "Depot": depots[pair_depot],
            "Order quantity": np.where(fast, lots, 1),
            "Service measure": np.where(fast, "fill rate", "wait time"),
        },
        "Demand": {
            "Date": FIRST_DAY + rng.integers(DAYS, size=len(item)),
            "Item": codes[item],
            "Depot": depots[depot],
            "Quantity": sizes,
        },
    }
    frames = {name: pd.DataFrame(columns) for name, columns in tables.items()}
    frames["Demand"] = frames["Demand"].sort_values("Date", kind="stable", ignore_index=True)
    return frames


def _lot(yearly: np.ndarray, order_cost: float, price: np.ndarray, most: int) -> np.ndarray:
    """The EOQ at a holding cost of 25% a year, but no more than a year's demand."""
    return np.minimum(np.sqrt(8 * order_cost * yearly / price), yearly).clip(1, most).astype(int)


def save(tables: dict[str, pd.DataFrame], out: Path) -> None:
    """A workbook if `out` ends in .xlsx, else a folder of CSV files."""
    if out.suffix != ".xlsx":
        out.mkdir(parents=True, exist_ok=True)
        for name, table in tables.items():
            table.to_csv(out / f"{name.lower()}.csv", index=False, encoding="utf-8")
        return
    with pd.ExcelWriter(out, engine="xlsxwriter", datetime_format="yyyy-mm-dd") as workbook:
        for name, table in tables.items():
            table.to_excel(workbook, sheet_name=name, index=False)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Write a synthetic portfolio.")
    parser.add_argument("out", type=Path)
    parser.add_argument("--items", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--constant-lead-times", action="store_true")
    options = parser.parse_args()
    save(make(options.items, options.seed, options.constant_lead_times), options.out)
