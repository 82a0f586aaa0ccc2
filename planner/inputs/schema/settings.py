"""The settings, by their names on the Settings sheet. Their defaults are in `Settings`."""

from dataclasses import replace
from datetime import date
from typing import Any

from planner.inputs.limits import MAX_DAYS, MAX_MONEY
from planner.inputs.schema.definitions import Kind, Setting
from planner.settings import GOALS, MODELS, OfToday, Settings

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


_MAIN = _group(
    "Main settings",
    _choice(
        "Goal",
        GOALS,
        "each part: every part meets its own target at every depot. overall: all orders together "
        "meet Overall target, for the least stock value. each depot: every depot's orders do. "
        "budget: the most service that Stock budget buys.",
    ),
    _setting(
        "Fill rate target",
        "target",
        "For the goal each part: the share of a part's orders to be complete from the shelf at "
        "once. 0 means not stocked.",
    ),
    _setting(
        "Wait time (days)",
        "wait",
        "Days that a customer may wait for a slow mover. 'lead time + 2' is two days more than "
        "the transport from the DC takes.",
        field="wait_time",
        maximum=MAX_DAYS,
    ),
    _setting(
        "Overall target",
        "target",
        "For the goals overall and each depot: the share of all orders to be complete in time. "
        "Or type: today.",
    ),
    _setting(
        "Stock budget",
        "number",
        "For the goal budget: the most stock value to hold, counted as price times max stock. "
        "Or type today, or a share of today's such as 90%.",
        maximum=1000 * MAX_MONEY,
        blank="none",
    ),
    _setting(
        "Holding cost rate",
        "rate",
        "The yearly cost of holding stock, as a share of its value.",
        minimum=0.0001,
        maximum=10,
    ),
    _setting(
        "Order cost",
        "number",
        "The cost of one purchase line to a supplier: ordering, receiving and paying it.",
        maximum=MAX_MONEY,
    ),
    _setting(
        "DC name",
        "code",
        "The name of the distribution centre, or of your one warehouse, as your ERP spells it.",
        reading=True,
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
        "Wait time target",
        "target",
        "For the goal each part: the share of a slow mover's orders to be complete within the "
        "wait time. 0 means not stocked.",
    ),
    _setting(
        "Slow mover limit (orders a year)",
        "number",
        "A part with at most this many orders a year at a depot is a slow mover there: its "
        "customers may wait. Service measure on Stocking overrules this.",
        field="slow_mover_limit",
    ),
    _setting(
        "Least service",
        "target",
        "For the goals overall, each depot and budget: no part gets less than this at a depot "
        "where it has sold.",
        aliases=("Minimum service",),
    ),
    _choice(
        "Order quantity rule",
        ("given", "quantile", "EOQ", "best"),
        "given: as on Items and Stocking. quantile: a depot orders enough for 80% of its "
        "customers' orders. EOQ: each location's economic order quantity. best: the "
        "quantities that, with their reorder points, cost the least a year.",
    ),
    _choice(
        "Demand estimate",
        ("pooled", "observed"),
        "pooled: a part with few orders is also judged by its other depots and by other parts. "
        "observed: by its own past orders alone. The thesis's models always use observed.",
        aliases=("Order sizes",),
    ),
    _setting(
        "Self-check",
        "flag",
        "Whether a pooled plan is first tried on your last year's orders. If it falls short there, "
        "service over all orders is shown lower, and an overall target takes more stock.",
        field="self_check",
        choices=("yes", "no"),
    ),
    _choice(
        "Model",
        MODELS,
        "Leave it at exact. The others are the thesis's four approximations, for comparison.",
    ),
    _setting(
        "Lead time CV limit",
        "ratio",
        "A supplier gets a warning if Lead time SD is more than this share of the mean lead time. "
        "The thesis's models then use the contractual lead time. The exact model always plans on "
        "the real mean and spread.",
    ),
)
_COSTS = _group(
    "Costs",
    _setting("Currency", "text", "A sign or code to show with amounts.", blank="none"),
    _setting(
        "Shipment cost",
        "number",
        "The cost of one line from the DC to a depot: picking, sending and putting it away.",
        maximum=MAX_MONEY,
        blank="Order cost",
    ),
)
_WHAT_IF = _group(
    "What-if",
    _scale("Demand scale", "the orders a year of every part"),
    _scale("Supplier lead time scale", "every supplier's lead time and its spread"),
    _scale("Depot lead time scale", "every depot's lead time"),
    _setting(
        "Supplier delay (days)",
        "days",
        "Adds this many days to every supplier's lead time.",
        field="supplier_delay",
        maximum=MAX_DAYS,
    ),
    _setting(
        "What-if supplier",
        "text",
        "Limits the scales and the delay to the items with this Supplier on Items.",
        field="what_if_supplier",
        blank="all suppliers",
    ),
    _setting(
        "What-if class",
        "text",
        "Limits the scales and the delay to the items with this Class on Items.",
        field="what_if_class",
        blank="all classes",
    ),
    _setting(
        "Compare models",
        "flag",
        "Whether Compare also plans with the other models: those of the thesis.",
        choices=("yes", "no"),
    ),
)
_CHECKING = _group(
    "Simulation and backtest",
    _setting("Simulation years", "whole", "Years to simulate.", minimum=1, maximum=1_000_000),
    _setting(
        "Simulation seed",
        "whole",
        "The same number gives the same simulated orders.",
        maximum=2**32 - 1,
    ),
    _choice(
        "Simulation clock",
        ("continuous", "daily"),
        "continuous: orders come at any time of day. daily: whole days, as in the thesis.",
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
        "Stock date",
        "date",
        "The day of On hand, Reserved and Open orders.",
        blank="the day after History end",
    ),
    _setting(
        "Purchase budget",
        "number",
        "The most to spend on this review's purchases.",
        maximum=1000 * MAX_MONEY,
        blank="none",
    ),
    _setting(
        "Review saving threshold",
        "number",
        "The review does not list an item that meets all its targets, unless a change saves "
        "more stock value than this.",
        maximum=MAX_MONEY,
    ),
    _setting(
        "Accept all below",
        "number",
        "Accept all takes only the items whose stock value changes by less than this. Rises and "
        "falls at an item's locations are added up.",
        maximum=MAX_MONEY,
        blank="no limit",
    ),
    _choice(
        "Export form",
        ("reorder point", "min max", "as input"),
        "reorder point: the ERP orders at or below it. min max: it orders strictly below Min. "
        "as input: the form that today's values have.",
    ),
    _choice(
        "Export negative values",
        ("keep", "zero", "blank"),
        "What the export writes for a reorder point of -1: order when a customer asks.",
        field="export_negatives",
    ),
    _choice(
        "Export rows",
        ("changed", "all"),
        "changed: only the rows whose values change. all: every row of the review.",
    ),
    _setting(
        "Export safety stock",
        "flag",
        "Whether the export has a column Safety stock.",
        choices=("yes", "no"),
    ),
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
        "01/02/2024 is 1 February with day first, and 2 January with month first.",
        blank=_FOUND,
    ),
    _choice(
        "Decimal mark",
        ("point", "comma"),
        "1.234 is a little over one with point, and over a thousand with comma.",
        blank=_FOUND,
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
        "Your own headers for our columns, as in: Teil = Item; Anzahl = Quantity; Plant = ignore.",
        blank="none",
    ),
    _setting(
        "Format version", "whole", "The version of the workbook's layout. Leave it.", minimum=1
    ),
    reading=True,
)

SETTINGS = _MAIN + _PLANNING + _COSTS + _REVIEW + _CHECKING + _WHAT_IF + _THESIS + _READING


def display_value(setting: Setting, settings: Settings) -> str:
    """The setting's value as a planner would type it, or "" if it has none."""
    value = getattr(settings, setting.field)
    if isinstance(value, OfToday):
        return str(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or (setting.blank and not value):
        return ""
    if setting.kind in ("target", "rate"):
        return f"{value * 100:.10g}%"
    if isinstance(value, date):
        return value.isoformat()
    return f"{value:.12g}" if isinstance(value, float) else str(value)
