"""The settings, by their names on the Settings sheet. Their defaults are in `Settings`."""

from dataclasses import replace
from datetime import date
from typing import Any

from planner.inputs.limits import MAX_DAYS, MAX_MONEY
from planner.inputs.schema.entries import Kind, Setting
from planner.settings import GOALS, MODELS, Settings

_FOUND = "found from the data"


def _setting(name: str, kind: Kind, help: str, *, field: str = "", **more: Any) -> Setting:
    return Setting(name, field or name.lower().replace(" ", "_"), kind, help, **more)


def _choice(name: str, choices: tuple[str, ...], help: str, **more: Any) -> Setting:
    return _setting(name, "choice", help, choices=choices, **more)


def _scale(name: str, what: str) -> Setting:
    help = f"Multiplies {what}: 1.2 or 120% is a fifth more."
    return _setting(name, "ratio", help, maximum=100)


def _group(name: str, *settings: Setting, reading: bool = False) -> tuple[Setting, ...]:
    return tuple(replace(one, group=name, reading=one.reading or reading) for one in settings)


_SERVICE = _group(
    "Service",
    _choice(
        "Goal",
        GOALS,
        "each part: every part meets its own target at every depot. overall: all orders together "
        "meet Overall target, for the least stock value. each depot: every depot's orders do. "
        "budget: the most service that Stock budget buys.",
    ),
    _setting(
        "Overall target",
        "target",
        "For the goals overall and each depot: the share of all orders to be complete in time.",
    ),
    _setting(
        "Stock budget",
        "number",
        "For the goal budget: the most stock value, which is price times max stock.",
        maximum=1000 * MAX_MONEY,
        blank="none",
    ),
    _setting(
        "Least service",
        "target",
        "For the goals overall, each depot and budget: no part gets less than this at a depot "
        "where it has sold.",
        aliases=("Minimum service",),
    ),
    _setting(
        "Fill rate target",
        "target",
        "The share of orders to be complete from the shelf. 0 means not stocked.",
    ),
    _setting(
        "Wait time target",
        "target",
        "The share of orders to be complete within the wait time. 0 means not stocked.",
    ),
    _setting(
        "Wait time (days)",
        "wait",
        "Days that a customer may wait, or 'lead time + N'.",
        field="wait_time",
        maximum=MAX_DAYS,
    ),
    _setting(
        "Slow mover limit (orders a year)",
        "number",
        "With at most this many orders a year, a blank Service measure is wait time.",
        field="slow_mover_limit",
    ),
)
_PLANNING = _group(
    "Planning",
    _setting(
        "History start",
        "date",
        "The first day of the demand history.",
        blank="first date in Demand",
    ),
    _setting(
        "History end", "date", "The last day of the demand history.", blank="last date in Demand"
    ),
    _setting(
        "DC name",
        "code",
        "The distribution centre's name, in Demand and in the results.",
        reading=True,
    ),
    _choice("Model", MODELS, "The exact model, or one of the thesis's four approximations."),
    _choice(
        "Demand estimate",
        ("pooled", "observed"),
        "pooled: a thin history borrows from the item's other depots and from other items. "
        "observed: its own past sizes and rate. The thesis models always use observed.",
        aliases=("Order sizes",),
    ),
    _choice(
        "Order quantity rule",
        ("given", "quantile", "EOQ"),
        "given: as on Items and Stocking. quantile: a depot's covers 80% of its order sizes. "
        "EOQ: the economic order quantity, at the DC and the depots.",
    ),
    _setting(
        "Lead time CV limit",
        "ratio",
        "If a supplier's SD divided by its mean lead time is above this, the contractual lead "
        "time is used, as a constant.",
    ),
)
_COSTS = _group(
    "Costs",
    _setting(
        "Holding cost rate",
        "rate",
        "The yearly cost of holding stock, as a share of its value.",
        minimum=0.0001,
        maximum=10,
    ),
    _setting("Order cost", "number", "The cost of one replenishment order.", maximum=MAX_MONEY),
    _setting("Currency", "text", "A sign or code to show with amounts.", blank="none"),
)
_WHAT_IF = _group(
    "What-if",
    _scale("Demand scale", "every order rate"),
    _scale("Supplier lead time scale", "every supplier's lead time and its SD"),
    _scale("Depot lead time scale", "every depot's lead time"),
)
_CHECKING = _group(
    "Simulation and backtest",
    _setting("Simulation years", "whole", "Years to simulate.", minimum=1, maximum=1_000_000),
    _setting(
        "Simulation seed", "whole", "The same seed gives the same customers.", maximum=2**32 - 1
    ),
    _choice(
        "Simulation clock",
        ("continuous", "daily"),
        "continuous: as the exact model assumes. daily: whole days, as in the thesis.",
    ),
    _setting(
        "Backtest split",
        "date",
        "The backtest plans on the history before this day, and replays the rest.",
        blank=_FOUND,
    ),
    _setting(
        "Backtest replan (months)",
        "whole",
        "The backtest plans again after this many months, and keeps the stock it has.",
        field="backtest_replan",
        maximum=1200,
        blank="never",
    ),
)
_REVIEW = _group(
    "Review and export",
    _setting(
        "Review saving threshold",
        "number",
        "An item that meets all its targets is left alone, unless a change saves more stock "
        "value than this.",
        maximum=MAX_MONEY,
    ),
    _setting(
        "Accept all below",
        "number",
        "Accept all takes only the items whose value changes, up and down alike, add up to less "
        "than this.",
        maximum=MAX_MONEY,
        blank="no limit",
    ),
    _choice(
        "Export form",
        ("reorder point", "min max"),
        "reorder point: the ERP orders at or below it. min max: it orders strictly below Min.",
    ),
    _choice(
        "Export negative values",
        ("keep", "zero", "blank"),
        "What the export holds in place of a negative value.",
        field="export_negatives",
    ),
    _choice(
        "Export rows",
        ("changed", "all"),
        "changed: only the rows whose values change. all: every row of the review.",
    ),
    _setting("Export safety stock", "flag", "Whether the export has a column Safety stock."),
)
_THESIS = _group(
    "Thesis models",
    _choice(
        "Thesis formulas",
        ("published", "corrected"),
        "published: as they reproduce the thesis's tables. corrected: with their faults mended.",
    ),
    _choice(
        "Thesis search",
        ("bisection", "global"),
        "How the DC's reorder point is found: as printed, or by trying every value.",
    ),
    _choice("Delay distribution", ("gamma", "lognormal"), "The shape of the delay at the DC."),
    _setting("DC fill rate min", "target", "Gives the lowest DC reorder point that is tried."),
    _setting("DC fill rate max", "target", "Gives the highest DC reorder point that is tried."),
)
_READING = _group(
    "Reading the data",
    _setting(
        "Demand file",
        "text",
        "A file to read instead of the Demand sheet. The path starts at the workbook's folder.",
        blank="the Demand sheet",
    ),
    _setting(
        "Demand movement types",
        "text",
        "The movement types that are demand, with their reversals, as in 601; 602. Or: all.",
        blank=_FOUND,
    ),
    _choice(
        "Demand sign",
        ("positive", "negative"),
        "The sign of a customer's order in Demand. A line with the other sign is a return.",
        blank=_FOUND,
    ),
    _choice(
        "Date order",
        ("day first", "month first", "year first"),
        "How to read a date such as 01/02/2024.",
        blank=_FOUND,
    ),
    _choice(
        "Decimal mark", ("point", "comma"), "How to read a number such as 1.234.", blank=_FOUND
    ),
    _setting(
        "Text encoding",
        "text",
        "The code page of CSV files that are not Unicode, such as windows-1250.",
        blank=_FOUND,
    ),
    _setting(
        "Column names",
        "text",
        "Your own headers for our columns, as in: Artikel = Item; Menge = Quantity.",
        blank="none",
    ),
    _setting(
        "Format version", "whole", "The version of the workbook's layout. Leave it.", minimum=1
    ),
    reading=True,
)

SETTINGS = _SERVICE + _PLANNING + _COSTS + _WHAT_IF + _CHECKING + _REVIEW + _THESIS + _READING


def display_value(setting: Setting, settings: Settings) -> str:
    """The setting's value as a planner would type it, or "" if it has none."""
    value = getattr(settings, setting.field)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or (setting.blank and not value):
        return ""
    if setting.kind in ("target", "rate"):
        return f"{value * 100:.10g}%"
    if isinstance(value, date):
        return value.isoformat()
    return f"{value:.12g}" if isinstance(value, float) else str(value)
