"""The example's sheets. Only `Random.random` is used, whose numbers no Python release changes."""

from datetime import date, timedelta
from itertools import accumulate
from math import ceil, log
from random import Random
from typing import Any

import pandas as pd

from planner.example.company import DEPOTS, Part, parts, round_lot
from planner.inputs import schema
from planner.network import DAYS_A_YEAR

FIRST_YEAR, MONTHS = 2023, 36
NEW_PART = "EL-4001"
REPLACED_PART, SUCCESSOR = "HY-1801", "HY-1801B"
FIXED_PART, FIXED_DEPOT = "EL-3101", "Bergen"
CRITICAL = "critical"
_CRITICAL_FAMILY = "Brake master cylinder"
_REPLACED_ON = date(2025, 3, 1)
_SCENARIOS = (
    ("Fill rate 98%", "Fill rate target", "98%"),
    ("Customers wait a week", "Wait time (days)", 7),
    ("Demand up 20%", "Demand scale", "120%"),
    ("Slow suppliers, slow transport", "Supplier lead time scale", "125%"),
    ("Slow suppliers, slow transport", "Depot lead time scale", "150%"),
)


def example_tables(further_months: int = 0) -> dict[str, pd.DataFrame]:
    """The input sheets by name, with the schema's headers. History end is left to the data.

    `further_months` lengthens Demand beyond December 2025, and changes nothing else.

    >>> example_tables()["Items"]["Item"][0]
    'FL-1001'
    """
    demand = [line for month in range(MONTHS + further_months) for line in _month(month)]
    depots: list[dict[str, Any]] = [
        {"depot": name, "lead_time": days} for name, (days, _) in DEPOTS.items()
    ]
    depots[0]["fill_rate_target"] = 0.97
    depots[-1]["wait_time"] = "lead time + 2"
    settings = [("History start", date(FIRST_YEAR, 1, 1)), ("Currency", "€")]
    settings += [("Shipment cost", 10)]
    return {
        "Items": _frame(schema.ITEMS, _items()),
        "Depots": _frame(schema.DEPOTS, depots),
        "Stocking": _frame(schema.STOCKING, _stocking(demand)),
        "Demand": _lines(demand),
        "Receipts": _frame(schema.RECEIPTS, _receipts()),
        "Classes": _frame(schema.CLASSES, [{"item_class": CRITICAL, "target": 0.98}]),
        "Settings": pd.DataFrame(settings, columns=schema.SETTINGS_SHEET.headers),
        "Scenarios": pd.DataFrame(_SCENARIOS, columns=schema.SCENARIOS.headers),
    }


def further_demand(month: int) -> pd.DataFrame:
    """The Demand rows of a month after the example's history: 1 is January 2026."""
    return _lines(_month(MONTHS + month - 1))


def _frame(sheet: schema.InputSheet, rows: list[dict[str, Any]]) -> pd.DataFrame:
    frame = pd.DataFrame(rows, columns=[column.field for column in sheet.columns])
    return frame.set_axis(sheet.headers, axis=1)


def _lines(lines: list[tuple[date, str, str, int]]) -> pd.DataFrame:
    return pd.DataFrame(lines, columns=schema.DEMAND.headers[:4])


def _month(number: int) -> list[tuple[date, str, str, int]]:
    """A month of Poisson orders on working days, of which one in 250 is cancelled at once."""
    random = Random(number)
    first, following = (date(FIRST_YEAR + n // 12, n % 12 + 1, 1) for n in (number, number + 1))
    days = [first + timedelta(n) for n in range((following - first).days)]
    working = [day for day in days if day.weekday() < 5]
    pairs = [(part, depot) for part in parts() for depot in part.rates]
    expected = accumulate(part.rates[depot] * len(days) / DAYS_A_YEAR for part, depot in pairs)
    lines, arrival = [], -log(1 - random.random())
    for (part, depot), until in zip(pairs, expected, strict=True):
        while arrival < until:
            day = working[int(random.random() * len(working))]
            size = part.sizes[int(random.random() * len(part.sizes))]
            code = SUCCESSOR if part.code == REPLACED_PART and day >= _REPLACED_ON else part.code
            lines.append((day, code, depot, size))
            if random.random() < 0.004:
                lines.append((day, code, depot, -size))
            arrival -= log(1 - random.random())
    return sorted(lines, key=lambda line: line[0])


def _rule_of_thumb(part: Part, depot: str | None, days: float, random: Random) -> dict[str, int]:
    """Today's policy: some weeks of cover, set long ago, whatever the price or the order sizes."""
    cover = part.units_a_year(depot) * (days + 45) / DAYS_A_YEAR * (0.5 + 1.5 * random.random())
    point = ceil(cover) if cover > 0.12 else 0 if cover > 0.02 or not depot else -1
    excess = int(4 * random.random()) if random.random() < 0.08 else 0
    return {"current_reorder_point": point, "on_hand": point + 1 + excess}


def _items() -> list[dict[str, Any]]:
    random = Random(101)
    rows: list[dict[str, Any]] = []
    for part in parts():
        row: dict[str, Any] = {
            "item": part.code,
            "description": part.description,
            "supplier": f"Supplier {part.code[:2]}",
            "price": part.price,
            "lead_time": part.lead_time,
            "order_quantity": part.order_quantity,
            **_rule_of_thumb(part, None, part.lead_time, random),
        }
        row["on_hand"] += int(random.random() * part.order_quantity)
        if part.description.startswith(_CRITICAL_FAMILY):
            row["item_class"] = CRITICAL
        if len(rows) % 12 == 5 and row["on_hand"] > 3:  # part of its stock is still on the way
            row["on_order"] = min(part.order_quantity, row["on_hand"] // 2)
            row["on_hand"] -= row["on_order"]
        if part.code == REPLACED_PART:
            rows.append(row | {"replaced_by": SUCCESSOR, "current_reorder_point": -1, "on_hand": 1})
            rows[-1]["order_quantity"] = 1
            row |= {"item": SUCCESSOR, "description": f"{part.description}, revised"}
        rows.append(row)
    new = {"item": NEW_PART, "description": "Lithium battery charger, E30", "price": 1260.0}
    return [*rows, new | {"lead_time": 56, "current_reorder_point": -1, "on_hand": 0}]


def _stocking(demand: list[tuple[date, str, str, int]]) -> list[dict[str, Any]]:
    random = Random(102)
    end = date(FIRST_YEAR + MONTHS // 12, 1, 1)
    sold = {
        (item.replace(SUCCESSOR, REPLACED_PART), at) for day, item, at, _ in demand if day < end
    }
    rows: list[dict[str, Any]] = []
    for part in parts():
        for depot, (days, _) in DEPOTS.items():
            is_fixed = (part.code, depot) == (FIXED_PART, FIXED_DEPOT)
            if (part.code, depot) in sold or is_fixed:
                lot = round_lot(part.units_a_year(depot) / 6) if part.price < 100 else 1
                row: dict[str, Any] = _rule_of_thumb(part, depot, days, random)
                row |= {"item": part.code.replace(REPLACED_PART, SUCCESSOR), "depot": depot}
                row |= {"order_quantity": lot}
                if is_fixed:
                    row |= {"fixed_reorder_point": 1, "current_reorder_point": 1, "on_hand": 2}
                rows.append(row)
    new = {"item": NEW_PART, "order_sizes": "1; 1; 2", "current_reorder_point": -1, "on_hand": 0}
    estimates = {"Rotterdam": 4, "Hamburg": 3, "Lyon": 1}
    return rows + [new | {"depot": at, "orders_a_year": rate} for at, rate in estimates.items()]


def _receipts() -> list[dict[str, Any]]:
    """Deliveries of the parts that are ordered often. Their suppliers run a little late."""
    random = Random(103)
    rows: list[dict[str, Any]] = []
    for part in parts():
        count = min(int(3 * part.units_a_year() / part.order_quantity), 8)
        for number in range(count if count >= 6 and part.code != REPLACED_PART else 0):
            ordered = date(FIRST_YEAR, 1, 2) + timedelta(900 * (number + random.random()) / count)
            days = round(part.lead_time * (0.85 + 0.5 * random.random() ** 2))
            received = ordered + timedelta(days)
            rows.append({"item": part.code, "order_date": ordered, "receipt_date": received})
    return sorted(rows, key=lambda row: row["receipt_date"])
