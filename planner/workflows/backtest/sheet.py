"""The Backtest sheet, and the sheet of its details."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from typing import NamedTuple

import pandas as pd

from planner.inputs.names import counted
from planner.portfolio.build import Portfolio
from planner.portfolio.networks import shown_rows
from planner.settings import Settings
from planner.sheets.sheet import Chart, Column, Sheet, Table, Tone
from planner.version import __version__
from planner.workflows.backtest import comparison, groups
from planner.workflows.plan.figures import Figure, figures_table
from planner.workflows.replay.run import Replayed

PLAN, CURRENT, TEXTBOOK = "Plan", "Current", "Textbook"
_TONES: tuple[tuple[str, Tone], ...] = (
    (groups.KEPT, "good"),
    (groups.OUTDONE, "caution"),
    (groups.CHANCE, "caution"),
    (groups.SHORT, "bad"),
)
_LINES = Column("Order lines", "integer", 9, "Real orders from the split on, net of returns.")
_PROMISED = Column(
    "Promised service",
    "share",
    11,
    "The share of orders that the plan expected to be in time, before it had seen them.",
)
_ACHIEVED = Column("Achieved service", "share", 11, "The share that was complete in time.")
_IN_UNITS = Column(
    "Service in units", "share", 10, "The share of all units that were in those order lines."
)
_BETTER = Column(
    "Did better",
    help="The plan or today's values: more service with no more stock, or less stock with no less "
    f"service. {comparison.HINDSIGHT}",
    width=9,
)
_VERDICT = Column(
    "Verdict",
    help="kept: at most one point below the promise. short: lower than chance explains. "
    "may be chance: only a little lower. too few orders: nothing can be said. "
    "A kept promise is not green where today's values did better.",
    width=17,
    tones=_TONES,
)
_VALUE = Column(
    "Stock value",
    "money",
    15,
    "The most that is held: price × max stock. Groups by measure and by past orders include "
    "their share of the DC's.",
)
_ON_HAND = Column("Mean on hand value", "money", 15, "What lay on the shelves, on average.")
_UNITS = Column("Max stock", "integer", 10, "Reorder point + order quantity, in units.")
_BENCHMARKS = {
    CURRENT: ("With today's reorder points.", (_PROMISED, _ACHIEVED, _IN_UNITS, _VALUE, _ON_HAND)),
    TEXTBOOK: (
        "With the textbook formula at each location: mean demand in the lead time + z × its "
        "standard deviation, with z set by the target.",
        (_ACHIEVED, _IN_UNITS, _VALUE, _ON_HAND),
    ),
}
_ONLY_IN_TOTALS = tuple(column.name.lower() for column in (_PROMISED, _IN_UNITS, _ON_HAND))
_GROUP = Column(
    "Group", width=28, help="With history: the item had sold at that location before the split."
)
_WORDS = (
    ("Pair", "One item at one location. It has a history if it sold there before the split."),
    ("Kept", "The achieved service is at most one point below the promise."),
    ("Textbook", "The usual formula: demand in the lead time + z × its standard deviation."),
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
    _IN_UNITS,
    replace(_VALUE, help="The most that is held: price × max stock."),
    _ON_HAND,
)
_OF_CUSTOMERS = ["Target", "Wait time (days)", "Order lines", "Late lines"]
_OF_CUSTOMERS += [_PROMISED.name, _ACHIEVED.name, _IN_UNITS.name]


class BacktestSheets(NamedTuple):
    totals: Sheet
    details: Sheet
    headline: tuple[tuple[str, str], ...]


def backtest_sheets(
    results: Mapping[str, Replayed], portfolio: Portfolio, settings: Settings
) -> BacktestSheets:
    """The sheets and the printed figures.

    results:   the replay of the PLAN, and those of CURRENT and TEXTBOOK to show beside it
    settings:  with the history's dates and the split filled in
    """
    figures = {name: groups.location_figures(result) for name, result in results.items()}
    one_warehouse = portfolio.one_warehouse
    grouped = {name: groups.group_figures(own, one_warehouse) for name, own in figures.items()}
    by_group, compared = _compared(grouped, settings.currency)
    by_group = by_group[_has_lines_or_stock(by_group)]
    by_period = _joined({name: groups.period_figures(result) for name, result in results.items()})
    details = _joined({n: _details(results[n], f, portfolio) for n, f in figures.items()})

    others = [name for name in results if name != PLAN]
    beside = [column for name in others for column in _benchmark_columns(name).values()]
    achieved = [_benchmark_columns(name)[_ACHIEVED.name] for name in others]
    shown = [replace(c, width=0) if c.name.endswith(_ONLY_IN_TOTALS) else c for c in beside]
    service = (_LINES, _PROMISED, _ACHIEVED, _VERDICT, _LATE)
    run = _run(settings)
    answers = pd.DataFrame(compared, columns=["Question", "Answer"])
    tables = (
        Table(
            "Backtest",
            (
                *(_GROUP, *service[:-1], *[_BETTER] * bool(compared), _LATE, _IN_UNITS),
                *_rounded((_VALUE, _ON_HAND, _UNITS, *shown), by_group),
            ),
            by_group.round({_UNITS.name: 0}).reset_index(names="Group"),
        ),
        *[
            Table(
                "BacktestComparison",
                (Column("Question"), Column("Answer")),
                answers,
                "The plan against today's values",
            )
        ]
        * bool(compared),
        figures_table("BacktestTotals", "On all order lines", _totals(by_group, beside)),
        Table(
            "BacktestPeriods",
            (Column("Period"), *service, *achieved),
            by_period.reset_index(names="Period"),
            "All order lines, over time",
        ),
        Table(
            "BacktestRun",
            (Column("Setting"), Column("Value")),
            pd.DataFrame([*run, *_WORDS], columns=["Setting", "Value"]),
            "This backtest",
        ),
    )
    series = tuple(column.name for column in (_PROMISED, _ACHIEVED, *achieved))
    chart = Chart("Service on all order lines", "line", "BacktestPeriods", "Period", series)
    detail_columns = list(_DETAILS)
    for name in others:
        detail_columns += [
            Column(f"{name} reorder point", "integer", 12),
            *_benchmark_columns(name).values(),
        ]
    detail_columns.append(Column("Note", width=60, help="What was known before the split."))
    detail_table = Table(
        "BacktestDetails", tuple(detail_columns), details, grouped=not one_warehouse
    )
    return BacktestSheets(
        Sheet("Backtest", tables, (chart,) if len(by_period) > 1 else ()),
        Sheet("Backtest details", (detail_table,), last_printed_column=_VALUE.name),
        (*run[:-4], *_headline(by_group, settings.currency), *compared),
    )


def _compared(
    grouped: Mapping[str, pd.DataFrame], currency: str
) -> tuple[pd.DataFrame, list[tuple[str, str]]]:
    """The figures by group with which did better, and that in words, if there is a today."""
    by_group = _joined(grouped)
    if CURRENT not in grouped:
        return by_group, []
    both = grouped[PLAN], grouped[CURRENT]
    better, verdict = comparison.better(*both), by_group[_VERDICT.name]
    better = better.mask(better.index.str.startswith(groups.AT_DEPOT), "")  # without the DC's stock
    is_outdone = (verdict == groups.KEPT) & (better == comparison.TODAY_BETTER)
    columns = {_BETTER.name: better, _VERDICT.name: verdict.mask(is_outdone, groups.OUTDONE)}
    return by_group.assign(**columns), [
        ("Which did better", comparison.sentence(*both, groups.EVERYTHING, currency)),
        ("Bear in mind", comparison.HINDSIGHT),
    ]


def _benchmark_columns(name: str) -> dict[str, Column]:
    """The columns of today's values or of the formula, by the name of the plan's column."""
    help, columns = _BENCHMARKS[name]
    return {c.name: replace(c, name=f"{name} {c.name.lower()}", help=help) for c in columns}


def _joined(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The plan's table, with the others' columns beside its own."""
    joined = tables[PLAN]
    for name, table in tables.items():
        if name != PLAN:
            names = {own: column.name for own, column in _benchmark_columns(name).items()}
            names["Reorder point"] = f"{name} reorder point"
            joined = joined.join(table.filter(list(names)).rename(columns=names))
    return joined


def _rounded(columns: Sequence[Column], by_group: pd.DataFrame) -> list[Column]:
    """Large amounts are shown without decimals."""
    large = by_group[_VALUE.name].max() >= 10_000
    return [replace(c, kind="integer") if large and c.kind == "money" else c for c in columns]


def _has_lines_or_stock(by_group: pd.DataFrame) -> pd.Series:
    """Which groups have an order line or stock."""
    stock = by_group.filter(regex="(?i)stock value$|^Max stock$").fillna(0)
    return (by_group["Order lines"] > 0) | (stock > 0).any(axis="columns")


def _details(replayed: Replayed, figures: pd.DataFrame, portfolio: Portfolio) -> pd.DataFrame:
    places = replayed.places
    figures = figures.iloc[: len(places)].set_axis(places.index)
    lines = figures["Order lines"].where(~places["is_dc"])
    shelf = places["holds_stock"]
    columns = {
        "Item": places["item"],
        "Note": places["note"],
        "Location": places["location"],
        "Past orders": places["past_orders"],
        "Target": places["target"],
        "Wait time (days)": places["allowed_wait"],
        "Order quantity": places["order_quantity"].where(shelf),
        "Reorder point": places["reorder_point"].where(shelf),
        "Order lines": lines,
        "Late lines": lines - figures["on_time"],
        "Promised service": groups.promised_service(figures.assign(corrections=0.0)),
        "Achieved service": figures["on_time"] / lines.where(lines > 0),
        "Service in units": groups.service_in_units(figures),
    }
    return shown_rows(figures.assign(**columns), portfolio, _OF_CUSTOMERS)


def _run(settings: Settings) -> list[tuple[str, str]]:
    split, months = settings.backtest_split, settings.backtest_replan
    assert split
    again = [("Planned again", f"every {counted(months, 'month')}".replace(" 1 ", " "))]
    return [
        ("Planned on", f"{settings.history_start} to {split - timedelta(1)}"),
        ("Replayed", f"{split} to {settings.history_end}"),
        *(again if months else ()),
        ("Goal", settings.goal),
        ("Model", settings.model),
        ("Demand estimate", settings.demand_estimate if settings.model == "exact" else "observed"),
        ("Version", __version__),
    ]


def _totals(by_group: pd.DataFrame, beside: Sequence[Column]) -> list[Figure]:
    """The figures over all order lines as a list, each with today's and the textbook's below it."""
    row, figures = by_group.loc[groups.EVERYTHING], []
    for own in (_LINES, _PROMISED, _ACHIEVED, _IN_UNITS, _VALUE, _ON_HAND):
        alike = [own, *(column for column in beside if column.name.endswith(own.name.lower()))]
        alike = _rounded(alike, by_group)
        figures += [(c.name, row[c.name], c.kind) for c in alike if pd.notna(row[c.name])]
    return figures


def _headline(by_group: pd.DataFrame, currency: str) -> list[tuple[str, str]]:
    """Every figure is over all order lines, and all the stock."""
    row = by_group.loc[groups.EVERYTHING]
    count = f"{row['Order lines']:,.0f}"
    if first := by_group["Order lines"].get(groups.NO_HISTORY):
        count += f", of which {first:,.0f} where the item had not sold before"
    lines = [("Order lines", count)]
    if pd.notna(row[_PROMISED.name]):
        lines.append((_PROMISED.name, f"{row[_PROMISED.name]:.1%}"))
    for name in ("", CURRENT, TEXTBOOK):
        service, value = (f"{name} {c.name}".strip().capitalize() for c in (_ACHIEVED, _VALUE))
        if service in row:
            lines.append((service, f"{row[service]:.1%}"))
        if not name:
            lines.append((_IN_UNITS.name, f"{row[_IN_UNITS.name]:.1%}"))
        if pd.notna(row.get(value)):
            lines.append((value, f"{row[value]:,.0f} {currency}".strip()))
    return lines
