"""The next twelve months, simulated from the stock that is there.

Service is simulated on the demand that the policies are planned for, as the evaluation's is. Money
is simulated on the demand to expect, because nobody buys parts for a safety margin.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from planner.demand.correction import corrected
from planner.network import DAYS_A_YEAR
from planner.simulation.forward import Start, forward
from planner.simulation.mechanism import Floats, Integers
from planner.workflows.stock.actions import Actions
from planner.workflows.stock.planned import Claims, claims_of
from planner.workflows.stock.table import REVIEW_DAYS, Stock

MONTHS = 12
_EVENTS = 150_000, 30
"""How much to simulate for a total: this many events, and at least the second number an item."""
_ITEM_EVENTS = 1_000, 500_000
"""For a figure of single items: this many events an item, and at most the second number in all."""
_FEWEST_RUNS, _MOST_RUNS = 4, 1000
_AFTER_THE_OTHERS = 1e-4  # days
_LINES: dict[str, type] = {
    "place": np.int64,
    "day": float,
    "takes": float,
    "claims": float,
    "orders": float,
    "is_customer": bool,
}
_Columns = dict[str, np.ndarray]


class Course(NamedTuple):
    """One policy's year. `months` has a row for each month, with these columns:

    month:               its first day
    orders, service:     the customer orders, and the share of them that is complete in time
    purchases:           the value that is ordered from suppliers
    received, issued:    the value that comes onto shelves and leaves them, shipments included
    value_on_hand:       at the end of the month

    `bought` is the value that each row of `Stock.rows` orders from its supplier in the year.
    """

    months: pd.DataFrame
    bought: pd.Series


class Projection(NamedTuple):
    """Both cover the same items. `today` is None if the input has no current reorder points."""

    plan: Course
    today: Course | None


def project(stock: Stock, actions: Actions, postponed: Sequence[int] = ()) -> Projection:
    """The year under the plan, which begins with its moves, and under today's values, without.

    The purchases for the places in `postponed` are made at the next review.
    """
    rows, plan = stock.rows, plan_start(stock, actions, postponed)
    has_today = rows["today_point"].notna()
    covered = has_today | (not has_today.any())
    # The replications go by today's events, so that the plan's moves do not change their number.
    now = today_start(stock, actions)
    events, demand = _events(stock, now), stock.expected_demand
    # The replications go where they reduce the error of the total most (Neyman allocation).
    variance = demand.orders_per_day * (demand.mean_size * rows["price"].fillna(0)) ** 2
    weights = pd.Series(1.0, rows.index), (stock.by_item(variance) / events.clip(lower=1e-9)) ** 0.5
    runs = [
        _runs(weight * covered, events, rows["is_dc"]) * covered.to_numpy() for weight in weights
    ]
    today = _course(stock, now, *runs) if has_today.any() else None
    return Projection(_course(stock, plan, *runs), today)


def in_time(stock: Stock, starts: Sequence[Start], dcs: pd.Series) -> list[Floats]:
    """For each start, the year's orders in time of the items whose DCs are at the places `dcs`.

    All starts get the same customers, so a difference between them is not down to chance.
    """
    each, most = _ITEM_EVENTS
    chosen, item = stock.rows["dc"].isin(dcs), stock.rows["dc"].to_numpy()
    events = min(each, most / max(len(dcs), 1))
    runs = (events / _events(stock, starts[0]).clip(lower=1)).clip(
        _FEWEST_RUNS, _MOST_RUNS
    ) * chosen
    outcomes = (
        forward(start, stock.demand, runs.to_numpy(np.int64), month_ends(stock)) for start in starts
    )
    return [np.bincount(item, one.in_time_at, len(item))[dcs] for one in outcomes]


def plan_start(
    stock: Stock, actions: Actions, postponed: Sequence[int] = (), delay: float = REVIEW_DAYS
) -> Start:
    """The plan after its moves. The purchases for the places in `postponed` wait `delay` days.

    Their units count in the position all the same, so nothing else is bought in their place.
    """
    rows, moves, bought, sent = stock.rows, actions.moves, actions.purchases, actions.shipments
    position = actions.claims.position + stock.by_place(moves["to"], moves["units"])
    from_dc = stock.at("is_dc", sent["source"])
    sends, transfers = sent[from_dc], sent[~from_dc]
    position -= stock.by_place(transfers["source"], transfers["units"])
    delivered = stock.orders.groupby("place")["day"].max().reindex(rows.index, fill_value=0)
    leaves = transfers["waits"] * delivered.to_numpy()[transfers["source"]]
    depot = transfers["to"].mask(stock.at("is_dc", transfers["to"]), transfers["source"])
    arrives = leaves + stock.at("lead_time", depot)
    lines = [
        _lines(
            bought["to"], np.where(bought["to"].isin(postponed), delay, 0), orders=bought["units"]
        ),
        _lines(sends["to"], sends["waits"] * _AFTER_THE_OTHERS, orders=sends["units"]),
        _lines(transfers["source"], leaves, takes=transfers["units"]),
    ]
    start = _start(stock, actions, actions.claims._replace(position=position), lines)
    receipts = pd.DataFrame({"place": transfers["to"], "day": arrives, "units": transfers["units"]})
    return start._replace(receipts=pd.concat([start.receipts, receipts], ignore_index=True))


def today_start(stock: Stock, actions: Actions) -> Start:
    """The state from which the next year is simulated if the ERP keeps today's policy.

    None of the plan's moves is made. Its last buys, the final purchases before a supplier stops,
    are included, as they are needed under either policy.
    """
    point = stock.rows["today_point"].fillna(stock.rows["reorder_point"])
    quantity = stock.rows["today_quantity"]
    start = _start(stock, actions, claims_of(stock, point + quantity), [])
    policy = {"reorder_point": point, "order_quantity": quantity}
    return start._replace(locations=start.locations.assign(**policy))


def _start(stock: Stock, actions: Actions, claims: Claims, lines: list[_Columns]) -> Start:
    """The first rows of the receipts are those of `stock.orders`."""
    rows, work, last = stock.rows, stock.planned, actions.last_buys
    held, buys = rows["held"][rows["held"] > 0], last[(last["day"] >= 0) & (last["units"] > 0)]
    day = buys["day"].where(buys["day"] > REVIEW_DAYS, 0)
    last_day = last["day"].mask(last["left"].notna() & (last["day"] <= REVIEW_DAYS), -1)
    names = ["is_dc", "price", "reorder_point", "order_quantity", "lead_time", "lead_time_sd"]
    locations = rows[[*names, "order_interval", "wait"]].assign(
        on_hand=rows["shelf"],
        position=claims.position,
        last_order_day=last_day.reindex(rows.index, fill_value=np.inf),
    )
    known = [
        _lines(held.index.to_series(), 0.0, takes=held),
        *lines,
        _lines(buys["place"], day, orders=buys["units"]),
        _lines(claims.later["place"], claims.later["day"], claims=claims.later["claims"]),
        _lines(work["place"], work["day"], takes=work["units"], is_customer=True),
    ]
    columns = {name: np.concatenate([some[name] for some in known]) for name in _LINES}
    return Start(locations, pd.DataFrame(columns), stock.orders[["place", "day", "units"]])


def _lines(place: pd.Series, day: ArrayLike, **amounts: pd.Series | bool) -> _Columns:
    """Some of `Start.lines`. The amounts that are not given are 0."""
    given = {"place": place, "day": day, **amounts}
    return {
        name: np.broadcast_to(np.asarray(given.get(name, 0), kind), len(place))
        for name, kind in _LINES.items()
    }


def _course(stock: Stock, start: Start, for_service: Integers, for_money: Integers) -> Course:
    ends, price = month_ends(stock), stock.rows["price"]
    service = forward(start, stock.demand, for_service, ends)
    money = forward(start, stock.expected_demand, for_money, ends)
    on_hand = (stock.rows["shelf"] * price)[for_money > 0].sum()
    values = {name: getattr(money, name) for name in ("purchases", "received", "issued")}
    values["value_on_hand"] = on_hand + (money.received - money.issued).cumsum()
    months = pd.DataFrame(values).where(np.full((MONTHS, len(values)), price.notna().any()))
    correction = stock.rows["correction"].iloc[0] * (stock.rows["is_dc"].sum() > 1)
    months = months.assign(
        month=stock.date + pd.to_timedelta(np.append(0, ends[:-1]), "D"),
        orders=service.orders,
        service=corrected(pd.Series(service.in_time) / pd.Series(service.orders), correction),
    )
    return Course(months, money.bought_at * price)


def month_ends(stock: Stock) -> Integers:
    """The days from the stock date to the end of each month."""
    ends = (stock.date + pd.DateOffset(months=number + 1) for number in range(MONTHS))
    return np.array([(end - stock.date).days for end in ends])


def _events(stock: Stock, start: Start) -> pd.Series:
    """For each row, the events in one replication of its item."""
    places = np.append(start.lines["place"], start.receipts["place"])
    known = np.bincount(places, minlength=len(stock.rows))
    return stock.by_item(pd.Series(stock.demand.orders_per_day * DAYS_A_YEAR + known))


def _runs(weight: pd.Series, events: pd.Series, is_dc: pd.Series) -> Integers:
    """Each row's replications, in proportion to `weight`. One replication has these `events`."""
    in_all, each = _EVENTS
    runs = weight * max(in_all, each * is_dc.sum()) / max((weight * events)[is_dc].sum(), 1e-9)
    return runs.clip(_FEWEST_RUNS, _MOST_RUNS).to_numpy(np.int64)
