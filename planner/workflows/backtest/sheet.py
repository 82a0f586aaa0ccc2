"""The Backtest sheet, and the sheet of its details."""

from dataclasses import replace
from datetime import timedelta

import pandas as pd

from planner.settings import Settings
from planner.sheets.sheet import Chart, Column, Sheet, Table, Tone
from planner.version import __version__
from planner.workflows.backtest import groups
from planner.workflows.backtest.groups import Replayed

_TONES: tuple[tuple[str, Tone], ...] = (
    (groups.KEPT, "good"),
    (groups.WITHIN_NOISE, "caution"),
    (groups.SHORT, "bad"),
)
_LINES = Column("Order lines", "integer", 11, "Real orders from the split on, net of returns.")
_PROMISED = Column(
    "Promised service", "share", 12, "What the plan expected, as the mean over these order lines."
)
_ACHIEVED = Column("Achieved service", "share", 12, "The share that was complete in time.")
_VERDICT = Column(
    "Verdict",
    help="kept: at most one point below the promise. within noise: lower, but by less than two "
    "standard errors. short: lower than chance explains.",
    width=13,
    tones=_TONES,
)
_VALUE = Column(
    "Stock value",
    "money",
    15,
    "Price × max stock. Groups by measure and by past orders include their share of the DC's.",
)
_ON_HAND = Column("Mean on hand value", "money", 16, "What lay on the shelves during the replay.")
_UNITS = Column("Max stock", "integer", 11, "R + Q, in units.")
_CURRENT = {
    column.name: replace(
        column,
        name=f"Current {column.name.lower()}",
        width=17,
        help="With the current reorder points.",
    )
    for column in (_PROMISED, _ACHIEVED, _VALUE, _ON_HAND)
}
_GROUP = Column(
    "Group", width=30, help="From the fourth row on, only pairs with orders before the split count."
)
_LATE = Column("Late lines", "integer", 9, "Those not complete within the allowed wait.")
_DETAILS = (
    Column("Item", width=15),
    Column("Location", width=14),
    Column("Past orders", "integer", 10, "Order lines before the split."),
    Column("Target", "share", 10),
    Column("Wait time (days)", "number", 13, "How long a customer may wait; 0 for a fill rate."),
    Column("Order quantity", "integer"),
    Column("Reorder point", "integer", 12, "As planned on the history before the split."),
    _LINES,
    _LATE,
    _PROMISED,
    _ACHIEVED,
    replace(_VALUE, help="Price × max stock."),
    _ON_HAND,
)


def describe(
    planned: Replayed, current: Replayed | None, settings: Settings
) -> tuple[Sheet, Sheet, tuple[tuple[str, str], ...]]:
    """The Backtest sheet, the details, and the headline. `settings` hold the dates in use."""
    by_group = groups.group_figures(planned, planned.places)
    by_period, details = groups.period_figures(planned), _details(planned)
    extra: tuple[Column, ...] = ()
    services = (_PROMISED, _ACHIEVED)
    detail_columns: tuple[Column, ...] = _DETAILS
    if current and len(current.places):
        extra = tuple(_CURRENT.values())
        by_group = by_group.join(_as_current(groups.group_figures(current, planned.places)))
        by_period = by_period.join(_as_current(groups.period_figures(current)))
        details = details.join(_as_current(_details(current)))
        detail_columns += (Column("Current reorder point", "integer", 16), *extra)
    detail_columns += (Column("Note", width=60, help="What was known before the split."),)
    group_columns = (_GROUP, _LINES, *services, _VERDICT, _LATE, _VALUE, _ON_HAND, _UNITS, *extra)
    period_columns = (Column("Period"), _LINES, *services, _VERDICT, _LATE)
    run = _run(settings)
    tables = (
        Table("Backtest", group_columns, by_group.reset_index(names="Group")),
        Table(
            "BacktestPeriods",
            period_columns,
            by_period.reset_index(names="Period"),
            "Over time, at pairs with history",
        ),
        Table(
            "BacktestRun",
            (Column("Setting"), Column("Value")),
            pd.DataFrame(run, columns=["Setting", "Value"]),
            "This backtest",
        ),
    )
    chart = Chart(
        "Service after the split, at pairs with history",
        "line",
        "BacktestPeriods",
        "Period",
        tuple(column.name for column in services),
    )
    return (
        Sheet("Backtest", tables, (chart,) if len(by_period) > 1 else ()),
        Sheet(
            "Backtest details", (Table("BacktestDetails", detail_columns, details, grouped=True),)
        ),
        (*run[:2], *_headline(by_group, settings.currency)),
    )


def _as_current(figures: pd.DataFrame) -> pd.DataFrame:
    return figures.filter(_CURRENT).rename(columns=lambda name: _CURRENT[name].name)


def _details(replayed: Replayed) -> pd.DataFrame:
    places, figures = replayed.places, groups.place_figures(replayed)
    lines = figures["Order lines"].where(~places["is_dc"])
    columns = {
        "Item": places["item"],
        "Note": places["note"],
        "Location": places["location"],
        "Past orders": places["past_orders"],
        "Target": places["target"],
        "Wait time (days)": places["allowed_wait"],
        "Order quantity": places["order_quantity"],
        "Reorder point": places["reorder_point"].astype("int64"),
        "Current reorder point": places["current_reorder_point"],
        "Order lines": lines,
        "Late lines": lines - figures["on_time"],
        "Promised service": places["promised"],
        "Achieved service": figures["on_time"] / lines.where(lines > 0),
    }
    return figures.assign(**columns)


def _run(settings: Settings) -> list[tuple[str, str]]:
    split = settings.backtest_split
    assert split
    return [
        ("Planned on", f"{settings.history_start} to {split - timedelta(1)}"),
        ("Replayed", f"{split} to {settings.history_end}"),
        ("Model", settings.model),
        ("Order sizes", settings.demand_estimate if settings.model == "exact" else "observed"),
        ("Version", __version__),
    ]


def _headline(by_group: pd.DataFrame, currency: str) -> list[tuple[str, str]]:
    rows = by_group.reindex([groups.OVERALL, groups.NO_HISTORY, groups.EVERYTHING])
    known, new, everything = (row for _, row in rows.iterrows())
    lines = []
    if known["Order lines"] > 0:
        lines.append(("Order lines", f"{known['Order lines']:,.0f} at pairs with history"))
    for name in ("Promised service", "Achieved service", "Current achieved service"):
        if pd.notna(known.get(name)):
            lines.append((name, f"{known[name]:.1%}"))
    if new["Order lines"] > 0:
        text = f"{new['Order lines']:,.0f} order lines, {new['Achieved service']:.1%} in time"
        lines.append((groups.NO_HISTORY, text))
    for name in ("Stock value", "Current stock value"):
        if pd.notna(everything.get(name)):
            lines.append((name, f"{everything[name]:,.0f} {currency}".strip()))
    return lines
