"""The input sheets, their columns and the settings, stated once.

The reader, the workbook templates and the reference pages are all made from these.
"""

from planner.inputs.schema.definitions import Definition, InputColumn, InputSheet, Kind, Setting
from planner.inputs.schema.settings import SETTINGS, display_value
from planner.inputs.schema.sheets import (
    AMOUNTS,
    CLASSES,
    DEMAND,
    DEPOTS,
    EXCLUSIONS,
    ITEMS,
    OPEN_ORDERS,
    PLANNED_DEMAND,
    RECEIPTS,
    SCENARIOS,
    SETTINGS_SHEET,
    SHEETS,
    STOCKING,
    UNITS,
)

__all__ = [
    "AMOUNTS",
    "CLASSES",
    "DEMAND",
    "DEPOTS",
    "EXCLUSIONS",
    "ITEMS",
    "OPEN_ORDERS",
    "PLANNED_DEMAND",
    "RECEIPTS",
    "SCENARIOS",
    "SETTINGS",
    "SETTINGS_SHEET",
    "SHEETS",
    "STOCKING",
    "UNITS",
    "Definition",
    "InputColumn",
    "InputSheet",
    "Kind",
    "Setting",
    "display_value",
]
