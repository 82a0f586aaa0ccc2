"""The Overview sheet. Money is in whole amounts, and a difference is that of those shown."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter

import pandas as pd

from planner.inputs.names import counted
from planner.sheets.sheet import Chart, Column, Kind, Sheet, Table
from planner.sheets.text_size import broken, text_width
from planner.workflows.overview.attention import MOST
from planner.workflows.overview.figures import Choice, Overview, Performance, known, largest_changes
from planner.workflows.overview.trend import trend_table
from planner.workflows.stock.sheets import SUPPLIER_COLUMNS
from planner.workflows.stock.totals import StockTotals

OVERVIEW = "Overview"
TREND_ROWS = 7
"""The starting point and the latest reviews. Summary has them all."""
_LABEL_WIDTH, _NUMBER_WIDTH, _SETTING_WIDTH = 36, 13, 34
_PAGE_WIDTH = _LABEL_WIDTH + 6 * _NUMBER_WIDTH + _SETTING_WIDTH
_SERVICE = "Service: all orders that are in time"
_BY_VALUE = "Service by value: weighted by money"
_MEAN_VALUE = "Mean value on the shelf"
_COST = "Holding and ordering, a year"
_PURCHASES = "Purchases in year one"
_YEAR_END = "Value on hand after year one"
_BEST = "The most that this stock can give"


def overview_sheet(overview: Overview) -> Sheet:
    """The page that is printed, and below it the details."""
    comparison, choices, curve = _comparison(overview), _choices(overview), _curve(overview)
    page = (
        comparison,
        choices,
        _sentences(
            "OverviewCheck", "How the method did on your own last year", [overview.self_check]
        ),
        _sentences("OverviewAttention", "What most needs attention", _attention(overview)),
        _sentences("OverviewBasis", "About these figures", list(_basis(overview))),
    )
    details = (one(overview) for one in (_suppliers, _saving, _stock, _changes, _trend))
    return Sheet(
        OVERVIEW,
        (*page, *details, curve),
        _chart(curve, overview.currency),
        title="Spare parts: today against the plan" if overview.today else "Spare parts: the plan",
        lines=(" ".join(_conclusion(overview)),),
        one_page=True,
        charts_below=choices.name,
        last_printed_table=page[-1].name,
    )


def _attention(overview: Overview) -> list[str]:
    """The open decisions are counted here, as they change without a new review."""
    return [*overview.attention, *_undecided(overview)][:MOST]


def _undecided(overview: Overview) -> list[str]:
    rows = counted(overview.undecided, "row")
    return [f"The plan includes {rows} of Review with no decision yet."] * bool(overview.undecided)


def _basis(overview: Overview) -> Iterator[str]:
    money = f" Amounts are in {overview.currency}." * bool(overview.currency)
    yield (
        f"This page covers {counted(overview.items, 'item')}, planned on the demand up to "
        f"{overview.period}.{money} Service, stock and cost are what the model expects once the "
        "stock has settled, which for cuts in slow parts takes years."
    )
    if len(overview.attention) >= MOST:
        yield from _undecided(overview)
    yield from overview.notes
    change = _difference(_shown(overview.today)[_MEAN_VALUE], _shown(overview.plan)[_MEAN_VALUE])
    if (change or 0) < 0 and overview.stock and overview.stock.excess_value:
        yield "The excess stock overlaps with the cash freed: do not add them."
    if overview.suppliers:
        yield "The purchases by supplier are on this sheet, below the printed page."
    if overview.trend:
        yield "For the totals by class and more, right-click a tab and unhide Summary."


def _sentences(name: str, header: str, sentences: Sequence[str]) -> Table:
    """Text across the page. A cell's text runs on over its neighbours, so we break the lines."""
    mark = "• " * (len(sentences) > 1)
    lines = [
        (" " * 3 * bool(mark) if number else mark) + line
        for sentence in filter(None, sentences)
        for number, line in enumerate(broken(sentence, _PAGE_WIDTH))
    ]
    return Table(name, (Column(header, width=_LABEL_WIDTH),), pd.DataFrame({header: lines}))


def _choices(overview: Overview) -> Table:
    columns = [
        Column("Choice", width=_LABEL_WIDTH),
        _number("Service", "The share of all orders that are complete in time.", "share"),
        _number("Stock value", "The most that is held: price × max stock."),
        _number("Expensive parts", "The service of the tenth with the highest prices.", "share"),
        _number("Critical parts", "The service of the class that is named below.", "share"),
        _number("Parts not stocked", "Parts that expect orders, and are held nowhere."),
        _number("Of those, critical", "The critical parts that are not stocked."),
        Column("What to set", width=_SETTING_WIDTH, help="On Settings. Then run again.", wrap=True),
    ]
    fields = "name", "service", "stock_value", "expensive", "critical"
    cells_of = attrgetter(*fields, "not_stocked", "critical_not_stocked", "to_set")
    rows = pd.DataFrame(
        list(map(cells_of, overview.choices)), columns=[one.name for one in columns]
    )
    rows = rows.astype({one.name: float for one in columns if one.kind != "text"})
    return Table("OverviewChoices", tuple(columns), rows.round({"Stock value": 0}), "Your choices")


def _curve(overview: Overview) -> Table:
    columns = [
        Column("Stock value", "integer", _LABEL_WIDTH),
        _number(_BEST, "The service under the Goal budget.", "share"),
        *(_number(name, kind="share") for name in ("Today", "The plan")),
    ]
    return _table("OverviewCurve", "The points of the chart", columns, overview.curve)


def _chart(curve: Table, currency: str) -> tuple[Chart, ...]:
    if curve.data[_BEST].count() < 2:
        return ()
    marked = tuple(name for name in ("Today", "The plan") if curve.data[name].notna().any())
    chart = Chart(
        "Service against stock",
        "curve",
        curve.name,
        "Stock value",
        (_BEST, *marked),
        x_title=f"Stock value, {currency}" if currency else "Stock value",
        y_title="Orders in time",
        marked=marked,
        y_min=math.floor(20 * curve.data[[_BEST, *marked]].min().min()) / 20,
    )
    return (chart,)


def _conclusion(overview: Overview) -> list[str]:
    """The page in a sentence or two."""
    today, plan = _shown(overview.today), _shown(overview.plan)
    sentences = []
    if (service := plan[_SERVICE]) is not None:
        against = "" if today[_SERVICE] is None else f", against {today[_SERVICE]:.1%} today"
        sentences.append(f"The plan serves {service:.1%} of all orders in time{against}.")
    parts = []
    if value := _difference(today[_MEAN_VALUE], plan[_MEAN_VALUE]):
        parts.append(f"keeps {abs(value):,.0f} {'more' if value > 0 else 'less'} on the shelf")
    if cost := _difference(today[_COST], plan[_COST]):
        parts.append(f"costs {abs(cost):,.0f} a year {'more' if cost > 0 else 'less'}")
    if parts:
        sentences.append(f"Once the stock has settled, it {' and '.join(parts)}.")
    if net := _difference(*_purchases(overview)):
        sentences.append(
            f"In year one it takes {abs(net):,.0f} {'more' if net > 0 else 'less'} cash."
        )
    if (_difference(today[_BY_VALUE], plan[_BY_VALUE]) or 0) < -0.005:
        sentences.append(
            "In return, orders for expensive parts wait more often: see Service by value."
        )
    if better := _better_choice(overview):
        unstocked = (
            f" and {better.not_stocked:,.0f} parts get no stock"
            if (better.not_stocked or 0) > 1
            else ""
        )
        sentences.append(
            f"Another goal would serve {better.service:.1%} with a stock value of "
            f"{better.stock_value:,.0f}, if expensive parts may wait more often{unstocked}: see "
            "Your choices."
        )
    if overview.today is None:
        sentences.append("Fill in Current reorder point to compare it with today.")
    return sentences


def _better_choice(overview: Overview) -> Choice | None:
    """The leanest choice that serves as well as the plan with a tenth less stock, if any."""
    service, value = overview.plan.service or 0, overview.plan.stock_value or 0
    better = [
        one
        for one in overview.choices
        if one.to_set
        and (one.service or 0) >= service - 0.001
        and (one.stock_value or 0) < 0.9 * value
    ]
    return min(better, key=lambda one: one.stock_value or 0, default=None)


def _shown(performance: Performance | None) -> dict[str, float | None]:
    service, *money, by_value = performance or Performance()
    stock_value, mean_value, holding, ordering = map(_whole, money)
    costs = [cost for cost in (holding, ordering) if cost is not None]
    return {
        _SERVICE: known(service),
        _BY_VALUE: known(by_value),
        "Stock value: the most that is held": stock_value,
        _MEAN_VALUE: mean_value,
        "Holding cost a year": holding,
        "Ordering cost a year": ordering,
        _COST: sum(costs) if costs else None,
    }


def _purchases(overview: Overview) -> tuple[float | None, float | None]:
    """What is bought in the next twelve months, with today's values and with the plan."""
    stock = overview.stock or StockTotals()
    return _whole(stock.year_purchases_today), _whole(stock.year_purchases)


def _comparison(overview: Overview) -> Table:
    today, plan = _shown(overview.today), _shown(overview.plan)
    today[_PURCHASES], plan[_PURCHASES] = _purchases(overview)
    if stock := overview.stock:
        today[_YEAR_END], plan[_YEAR_END] = map(
            _whole, (stock.year_end_value_today, stock.year_end_value)
        )
    labels = [label for label, value in plan.items() if value is not None]
    rows = [(one, today[one], plan[one], _change(today[one], plan[one])) for one in labels]
    columns = [
        Column("Figure", width=_LABEL_WIDTH),
        _number("Today", "With the current reorder points."),
        _number(
            "Plan",
            "What the ERP will hold: your decisions, the proposal for the other rows of Review, "
            "and today's values for the rest.",
        ),
        _number("Change", "Plan less Today. For service, in percentage points."),
    ]
    table = _table("OverviewComparison", "Service, stock and cost", columns, rows)
    shares = (_SERVICE, _BY_VALUE)
    kinds: tuple[Kind, ...] = tuple("share" if one in shares else "integer" for one in labels)
    shown = table.columns if overview.today else table.columns[::2]
    return replace(table, columns=shown, row_kinds=kinds)


def _suppliers(overview: Overview) -> Table:
    name, *amounts = SUPPLIER_COLUMNS
    columns = [replace(name, width=_LABEL_WIDTH), *(_number(one.name, one.help) for one in amounts)]
    title = "What to buy from whom. Moves has the parts"
    return _table("Suppliers", title, columns, overview.suppliers)


def _saving(overview: Overview) -> Table:
    """A plan that buys service with more stock has no saving, and its rows say so in words."""
    today, plan = _shown(overview.today), _shown(overview.plan)
    figures: list[tuple[str, float | None]] = []
    if (cost := _difference(today[_COST], plan[_COST])) is not None:
        figures.append(("Extra cost a year" if cost > 0 else "Saving a year", abs(cost)))
    if (net := _difference(*_purchases(overview))) is not None:
        figures.append((f"{'Extra cash' if net > 0 else 'Cash freed'} in year one", abs(net)))
    if (value := _difference(today[_MEAN_VALUE], plan[_MEAN_VALUE])) is not None:
        label = "Extra cash tied up in stock" if value > 0 else "Cash freed as the stock runs down"
        figures.append((label, abs(value)))
    return _amounts("OverviewSaving", "What the plan saves or costs", figures)


def _stock(overview: Overview) -> Table:
    excess, dead, on_order, moved, bought, on_hand, *_ = map(
        _whole, overview.stock or StockTotals()
    )
    figures = [
        ("Value on hand", on_hand),
        ("Excess stock: what no location needs", excess),
        ("    of which overstock of items that sell", _difference(dead, excess)),
        ("    of which dead stock: no orders, or obsolete", dead),
        ("Excess that is still on order", on_order or None),
        ("Stock to move between locations", moved or None),
        ("Cash for the purchases that are due now", bought),
    ]
    return _amounts("OverviewStock", "The stock that is there now", figures)


def _changes(overview: Overview) -> Table:
    columns = [
        Column("Item", width=_LABEL_WIDTH),
        _number("Value today", "The item's stock value with the current reorder points."),
        _number("Plan value", "The item's stock value with the plan's."),
        _number("Change", "The plan's value less today's."),
        _number("Service today", "Over all of the item's orders.", "share"),
        _number("Plan service", "Over all of the item's orders.", "share"),
    ]
    rows = []
    for one in largest_changes(overview.changes):
        name = " ".join(f"{one.item}: {one.description}".split()).removesuffix(":")[:200]
        while text_width(name) > _LABEL_WIDTH - 1:
            name = f"{name[:-2]}…"
        today, plan = _whole(one.value_today), _whole(one.value_plan)
        change = _difference(today or 0, plan or 0)
        rows.append((name, today, plan, change, one.service_today, one.service_plan))
    return _table("OverviewChanges", "The largest changes in stock value", columns, rows)


def _trend(overview: Overview) -> Table:
    points = [*overview.trend[:1], *overview.trend[1:][1 - TREND_ROWS :]]
    table = trend_table(points)
    headers = ("Value in force", "Plan value", "Service in force", "Plan service")
    period, reviewed, *numbers = table.columns
    columns = [
        _number(header, one.help, "integer" if one.kind == "money" else one.kind)
        for header, one in zip(headers, numbers, strict=True)
    ]
    is_cut = len(points) < len(overview.trend)
    title = f"{table.title}: the start, and the latest" if is_cut else table.title
    rows = table.data.set_axis([period.name, reviewed.name, *headers], axis=1)
    return Table("OverviewTrend", (period, reviewed, *columns), rows, title)


def _amounts(name: str, title: str, figures: Sequence[tuple[str, float | None]]) -> Table:
    columns = [Column("Figure", width=_LABEL_WIDTH), _number("Amount")]
    return _table(name, title, columns, [row for row in figures if row[1] is not None])


def _table(
    name: str, title: str, columns: Sequence[Column], rows: Sequence[Sequence[object]]
) -> Table:
    names = [column.name for column in columns]
    data = pd.DataFrame(rows, columns=names).astype(dict.fromkeys(names[1:], float))
    return Table(name, tuple(columns), data, title)


def _number(name: str, help: str = "", kind: Kind = "integer") -> Column:
    return Column(name, kind, _NUMBER_WIDTH, help)


def _whole(value: float | None) -> float | None:
    return None if (value := known(value)) is None else round(value)


def _difference(before: float | None, after: float | None) -> float | None:
    return None if before is None or after is None else after - before


def _change(before: float | None, after: float | None) -> float | None:
    """The difference between two figures as they are printed: a share has three decimals."""
    return _difference(before and round(before, 3), after and round(after, 3))
