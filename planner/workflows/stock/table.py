"""The stock that is there, as one table with the policies and all that is known to come."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from planner.inputs.dataset import Dataset
from planner.inputs.log import Log
from planner.inputs.names import counted, listing
from planner.network import DAYS_A_YEAR
from planner.portfolio.networks import KEY, Portfolio, look_up, values_of
from planner.portfolio.policy import has_todays_values, is_covered
from planner.settings import Settings
from planner.simulation.forward import Demand
from planner.workflows.evaluation import expected_share
from planner.workflows.stock.replaced import handed_over, with_successors_shelves

REVIEW_DAYS = 31
"""The days until the next review. What cannot wait that long is due now."""
DEAD_DAYS = 730
"""A part that has had no order for this long is dead stock."""


@dataclass(frozen=True, eq=False)
class Stock:
    """The items whose stock is known. A `place` is a label of `rows`; a `day` counts from `date`.

    `rows` are those of `Portfolio.locations`, numbered from 0, with these further columns:

    reorder_point, order_quantity, max_stock:  of the plan
    today_point, today_quantity:  of today's policy. The point is NaN where that is not known
    shelf, coming, held:          On hand, On order and Reserved, with 0 for a blank. `shelf`
                                  counts the stock of a replaced part as its successor's
    dc:                           the place of the item's DC
    undecided:                    the row is on Review, with no decision yet
    last_order, is_dead:          of the whole item
    variation:                    the squared coefficient of variation of the item's order rate

    orders:     the open orders in order of day: place, day, units, due_date, document
    planned:    the planned demand in order of day: place, day, units, date
    inherited:  the `units` at the place `old` that count as the successor's, at the place `new`
    """

    rows: pd.DataFrame
    orders: pd.DataFrame
    planned: pd.DataFrame
    inherited: pd.DataFrame
    date: pd.Timestamp
    settings: Settings

    @cached_property
    def demand(self) -> Demand:
        """The demand that the policies are planned for, which includes the safety margin.

        Its orders count as in `totals`: without that margin, and in the coming season.
        """
        demand = Demand.of(self.rows, self.settings.simulation_seed)
        counts_for = expected_share(self.rows) * self.rows["season_factor"]
        return demand._replace(counts_for=counts_for.to_numpy())

    @cached_property
    def expected_demand(self) -> Demand:
        """The demand to expect: the forecast's units a year. Only a pooled rate is uncertain."""
        planned, units = self.demand, self.rows["units_a_year"].to_numpy()
        rates = (planned.orders_per_day > 0) * units / planned.mean_size / DAYS_A_YEAR
        variation = self.rows["variation"].to_numpy() * self.settings.is_pooled
        return planned._replace(orders_per_day=rates, variation=variation)

    def at(self, column: str, places: pd.Series) -> pd.Series:
        """A column of `rows` for each of `places`, on their index."""
        return self.rows[column].take(places.to_numpy(np.intp)).set_axis(places.index)

    def by_place(self, places: pd.Series, values: pd.Series) -> pd.Series:
        """For each row, the sum of the `values` at its place."""
        sums = np.bincount(places.to_numpy(np.intp), values.to_numpy(float), len(self.rows))
        return pd.Series(sums, dtype=float)

    def by_item(self, values: pd.Series) -> pd.Series:
        """For each row, the sum of `values` over all rows of its item."""
        return self.at_dc(self.by_place(self.rows["dc"], values))

    def at_dc(self, values: pd.Series) -> pd.Series:
        """For each row, the value at its item's DC."""
        return values.take(self.rows["dc"].to_numpy()).reset_index(drop=True)


def stock_of(
    data: Dataset,
    portfolio: Portfolio,
    today: pd.DataFrame,
    plan: pd.DataFrame,
    undecided: Collection[tuple[str, str]],
    log: Log,
) -> Stock | None:
    """The stock under two policies on the portfolio's locations. None if no item has an On hand.

    An item with no On hand at all is left out. In any other item, a blank counts as 0.
    """
    rows, settings = portfolio.locations, portfolio.settings
    date = pd.Timestamp(settings.stock_date or pd.Timestamp(portfolio.end) + pd.Timedelta(days=1))
    last_order = portfolio.orders.groupby("item")["date"].max().reindex(rows["item"])
    variation = pd.Series(portfolio.forecast.rate_variation(), data.items["item"])
    rows = rows.assign(
        **plan[["reorder_point", "order_quantity"]],
        max_stock=plan["reorder_point"] + plan["order_quantity"],
        today_point=today["reorder_point"].where(is_covered(rows, today) & has_todays_values(rows)),
        today_quantity=today["order_quantity"],
        undecided=[key in undecided for key in values_of(rows, *KEY)],
        last_order=last_order.to_numpy(),
        variation=variation.reindex(rows["item"]).to_numpy(),
    )[is_covered(rows, plan)]
    is_known = rows["on_hand"].notna().groupby(rows["item"]).transform("any")
    if not is_known.any():
        return None
    _warn_of_unknown_stock(data, rows[~is_known], log)

    rows = with_successors_shelves(rows[is_known])
    on_hand = rows["on_hand"].fillna(0)
    rows = rows.assign(
        dc=np.flatnonzero(rows["is_dc"])[rows["is_dc"].cumsum() - 1],
        shelf=on_hand.clip(lower=0),
        coming=rows["on_order"].fillna(0),
        held=rows["reserved"].fillna(0).abs() - on_hand.clip(upper=0),  # some ERPs sign it
    )
    rows["shelf"], inherited = handed_over(rows)
    planned = _planned(data, rows, date, log)
    rows["is_dead"] = _is_dead(rows, planned, pd.Timestamp(portfolio.end))
    return Stock(rows, _open_orders(data, rows, date), planned, inherited, date, settings)


def named(items: pd.Series) -> str:
    """As in "2 items (A and B)"."""
    codes = items.unique().tolist()
    return f"{counted(len(codes), 'item')} ({listing(codes)})"


def _places(rows: pd.DataFrame, lines: pd.DataFrame) -> pd.DataFrame:
    """The lines of the items in `rows`, with the `place` of their shelf or else -1, and `dc`."""
    shelves = rows[rows["holds_stock"]]
    found = pd.MultiIndex.from_frame(shelves[KEY]).get_indexer(
        pd.MultiIndex.from_frame(lines[["item", "depot"]])
    )
    dc = look_up(rows.loc[rows["is_dc"], ["item", "dc"]], "item", lines["item"])["dc"].to_numpy()
    lines = lines.assign(place=np.append(shelves.index, -1)[found], dc=dc, units=lines["quantity"])
    return lines.dropna(subset="dc").astype({"dc": "int64"})


def _open_orders(data: Dataset, rows: pd.DataFrame, date: pd.Timestamp) -> pd.DataFrame:
    """On order that Open orders does not list is one order with no due date.

    An order that is overdue or has no due date is expected after half the lead time.
    """
    listed = _places(rows, data.open_orders)
    listed = listed.loc[listed["place"] >= 0, ["place", "units", "due_date", "document"]]
    others = rows["coming"][(rows["coming"] > 0) & ~rows.index.isin(listed["place"])]
    unlisted = pd.DataFrame({"place": others.index, "units": others.to_numpy(), "document": ""})
    orders = pd.concat([listed, unlisted], ignore_index=True)
    days = (orders["due_date"] - date).dt.days
    orders["day"] = days.where(days >= 0, rows["lead_time"].to_numpy()[orders["place"]] / 2)
    return orders.sort_values(["day", "place", "units", "document"], ignore_index=True)


def _planned(data: Dataset, rows: pd.DataFrame, date: pd.Timestamp, log: Log) -> pd.DataFrame:
    """Where a depot has no shelf for the item, the DC needs the units a transport time earlier."""
    lines = data.planned_demand
    if len(past := lines[lines["date"] < date]):
        log.warn(
            f"left out: {counted(len(past), 'line')} before the stock date, {date:%Y-%m-%d}; "
            "give work that is still to be done its new date",
            *data.place("Planned demand", "date", int(past["row"].iloc[0])),
        )
    lines = lines[lines["date"] >= date]
    successor = look_up(data.items, "item", lines["item"])["replaced_by"].fillna("").to_numpy()
    lines = _places(rows, lines.assign(item=lines["item"].mask(successor != "", successor)))
    transport = look_up(data.depots, "depot", lines["depot"])["lead_time"].fillna(0).to_numpy()
    has_shelf = lines["place"] >= 0
    planned = lines[["units", "date"]].assign(
        place=lines["place"].where(has_shelf, lines["dc"]),
        day=((lines["date"] - date).dt.days - transport * ~has_shelf).clip(lower=0),
    )
    return planned.sort_values(["day", "place", "units"], ignore_index=True)


def _is_dead(rows: pd.DataFrame, planned: pd.DataFrame, end: pd.Timestamp) -> pd.Series:
    """Obsolete, or with no order for two years or in the whole history, and none known to come."""
    is_silent = (end - rows["last_order"]).dt.days >= DEAD_DAYS
    is_silent |= ~rows["has_history"].to_numpy()[rows["dc"]]
    awaited = rows["dc"][(rows["held"] > 0) | rows.index.isin(planned["place"])]
    is_silent &= ~rows["dc"].isin(awaited) & (rows["replaced_by"] == "")
    return is_silent | (rows["status"] == "obsolete")


def _warn_of_unknown_stock(data: Dataset, rows: pd.DataFrame, log: Log) -> None:
    is_needed = (rows["reorder_point"] >= 0) | (rows["reserved"] > 0) | rows["last_buy_by"].notna()
    is_needed |= rows["item"].isin(data.planned_demand["item"])
    if is_needed.any():
        log.warn(
            f"On hand is blank at every location for {named(rows['item'][is_needed])} that the "
            "plan needs. Moves has no purchase for such an item: enter 0 if there is none in stock"
        )
