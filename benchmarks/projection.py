"""The projection, the ranking of purchases and last buys against what then happens; and speed.

    python -m benchmarks.projection replay FOLDER@SPLIT ...
    python -m benchmarks.projection last-buys
    python -m benchmarks.projection speed [ITEMS]

`replay` plans for an overall 95% at the split. Every shelf starts at today's max stock, with
nothing on order. Where the input has no current values, those of a plan for 80% stand in for them.
"""

import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import planner
from benchmarks.portfolio import make
from planner.inputs.log import Log
from planner.inputs.orders import net_orders
from planner.inputs.read import load
from planner.parallel import Runner
from planner.simulation.forward import forward
from planner.workflows.review.plan import accepted
from planner.workflows.review.run import Review
from planner.workflows.review.saved import SavedReview
from planner.workflows.review.stock import planned_stock, stock_balance
from planner.workflows.stock.actions import actions_of
from planner.workflows.stock.last_buy import last_buys
from planner.workflows.stock.projection import month_ends, plan_start, project, today_start
from planner.workflows.stock.purchases import ranked_purchases

CASH_SHARES = 0, 0.1, 0.25, 0.5, 1


def reviewed(tables, settings):
    review = Review.of(load(tables, settings), SavedReview(), Runner(1))
    return replace(review, state=accepted(review.state, None).state)


def with_stated_stock(tables, settings):
    items = tables["Items"]
    if "Max" in items:
        return tables | {"Items": items.assign(**{"On hand": items["Max"]})}
    rows = planner.plan(tables, settings=settings | {"Overall target": 0.8}, jobs=1)
    names = {"Location": "Depot", "Reorder point": "Current reorder point", "Max stock": "On hand"}
    rows = rows["Reorder points"][["Item", *names]].rename(columns=names)
    at_dc, at_depots = rows["Depot"] == "DC", ~rows["Depot"].str.startswith("DC")
    items = items.merge(rows[at_dc].drop(columns="Depot"), "left")
    return tables | {"Items": items, "Stocking": rows[at_depots]}


def real_lines(review, stock):
    """The customer orders of the twelve months from the stock date, as `Start.lines`."""
    last = stock.date + pd.DateOffset(months=12, days=-1)
    orders = net_orders(review.data.demand, stock.date.date(), last.date())
    portfolio, places = review.proposal.portfolio, stock.rows[["item", "location"]]
    first = portfolio.first_orders
    first = first.assign(location=portfolio.locations["location"][first["place"]].array)
    orders = orders.merge(first[["item", "depot", "location"]], "left")
    orders = orders.fillna({"location": orders["depot"]}).merge(places.reset_index(names="place"))
    units, day = orders["quantity"], (orders["date"] - stock.date).dt.days
    return orders[["place"]].assign(day=day, takes=units, claims=units, orders=0, is_customer=True)


def replayed(stock, start, lines):
    """Service, purchases, and the value on hand in the end, with `lines` as the only customers."""
    nobody = stock.demand._replace(orders_per_day=0 * stock.demand.orders_per_day)
    start = start._replace(lines=pd.concat([start.lines, lines]))
    year = forward(start, nobody, np.ones(len(stock.rows), np.int64), month_ends(stock))
    value = (stock.rows["shelf"] * stock.rows["price"]).sum() + (year.received - year.issued).sum()
    return year.in_time.sum() / year.orders.sum(), year.purchases.sum(), value


def replay(source):
    folder, split = source.split("@")
    tables = {
        path.stem.title(): pd.read_csv(path, dtype=str) for path in Path(folder).glob("*.csv")
    }
    settings = {"Goal": "overall", "History end": pd.Timestamp(split) - pd.Timedelta(days=1)}
    review = reviewed(with_stated_stock(tables, settings), settings)
    stock = planned_stock(review.data, review.proposal.portfolio, review.plan, Log())
    actions = actions_of(stock, last_buys(review.data, stock, Log()))
    lines, projection = real_lines(review, stock), project(stock, actions)
    print(f"{Path(folder).name} from {split}: {len(lines):,} order lines; projected / replayed")
    totals, correction = review.plan.totals, review.proposal.portfolio.forecast.correction
    print(
        f"  once settled: plan {totals.plan.service:.1%}, today {totals.today.service:.1%}; "
        f"self-check correction {correction}"
    )
    starts = plan_start(stock, actions), today_start(stock, actions)
    for name, (months, _), start in zip(projection._fields, projection, starts, strict=True):
        service, purchases, value = replayed(stock, start, lines)
        print(
            f"  {name}: service {np.average(months['service'], weights=months['orders']):.1%} / "
            f"{service:.1%}, purchases {months['purchases'].sum():,.0f} / {purchases:,.0f}, "
            f"value on hand {months['value_on_hand'].iloc[-1]:,.0f} / {value:,.0f}"
        )
    ranked = ranked_purchases(stock, actions, Log())
    print(f"  {len(ranked):,} purchases now, for {ranked['cash'].sum():,.0f}. Replayed service:")
    for share in CASH_SHARES:
        left_out = ranked["to"][ranked["cash"].cumsum() > share * ranked["cash"].sum() + 1e-3]
        service, *_ = replayed(stock, plan_start(stock, actions, left_out.tolist(), np.inf), lines)
        print(f"    with the best {share:.0%} of that cash: {service:.1%}")


def last_buy_service(target, estimate, parts=2000, history=5, life=5):
    """The share of later orders that last buys fill, for Poisson parts with steady rates."""
    random, end = np.random.default_rng(1), pd.Timestamp("2025-12-31")
    rates, codes = random.lognormal(0.7, 1.0, parts), [f"P{number}" for number in range(parts)]
    extra = random.choice([0, 0, 1, 4], parts)  # an order's mean size, less one

    def orders(years):
        part = np.arange(parts).repeat(random.poisson(rates * years))
        return pd.DataFrame(
            {"Item": np.take(codes, part), "Quantity": 1 + random.poisson(extra[part])}
        )

    past, later = orders(history), orders(life)
    past["Date"] = end - pd.to_timedelta(random.integers(history * 365, size=len(past)), "D")
    items = {"Item": codes, "Price": 10, "Lead time (days)": 30, "On hand": 0, "Target": target}
    items |= {
        "Last buy by": end + pd.Timedelta(days=1),
        "Needed until": end + pd.DateOffset(years=life),
    }
    tables = {"Items": pd.DataFrame(items), "Demand": past}
    moves = planner.review(tables, settings={"Demand estimate": estimate}, jobs=1)["Moves"]
    bought = moves.set_index("Item")["Quantity"].reindex(codes, fill_value=0)
    used = later.groupby("Item")["Quantity"]
    left = (bought - used.sum().reindex(codes, fill_value=0)).clip(lower=0).sum()
    said = moves["Note"].str.extract(r"about ([\d,]+)")[0].str.replace(",", "").astype(float).sum()
    filled = (used.cumsum() <= later["Item"].map(bought)).mean()
    print(
        f"{estimate}, target {target:.0%}: {filled:.1%} filled; "
        f"{said:,.0f} units expected to be left, and {left:,.0f} were"
    )


def speed(count):
    """Each shelf holds 0 to 2 times the max stock of today's values, which are a plan for 90%."""
    tables, random = make(count), np.random.default_rng(1)
    settings = {"Fill rate target": 0.9, "Wait time target": 0.9}
    rows = planner.plan(tables, settings=settings, jobs=1)["Reorder points"]
    rows["On hand"] = (rows["Max stock"] * random.uniform(0, 2, len(rows))).round()
    names = {"Location": "Depot", "Reorder point": "Current reorder point"}
    rows = rows[["Item", *names, "On hand"]].rename(columns=names)
    tables["Items"] = tables["Items"].merge(rows[rows["Depot"] == "DC"].drop(columns="Depot"))
    tables["Stocking"] = tables["Stocking"].merge(rows, "left")
    late = tables["Items"][["Item", "Order quantity"]].set_axis(["Item", "Quantity"], axis=1)[::4]
    days = pd.to_timedelta(random.integers(-10, 120, len(late)), "D")
    tables["Open orders"] = late.assign(**{"Due date": pd.Timestamp("2026-01-01") + days})
    review = reviewed(tables, {})
    arguments = review.data, review.proposal.portfolio, review.plan
    began = time.process_time()
    moves = stock_balance(*arguments).moves
    print(f"{count:,} items, {len(moves):,} moves: {time.process_time() - began:.1f} s of CPU time")
    return arguments


def main(job="", *arguments):
    if job == "replay":
        for source in arguments:
            replay(source)
    elif job == "last-buys":
        for estimate in ("pooled", "observed"):
            for target in (0.8, 0.9, 0.95):
                last_buy_service(target, estimate)
    elif job == "speed":
        speed(int(arguments[0]) if arguments else 10_000)
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    main(*sys.argv[1:])
