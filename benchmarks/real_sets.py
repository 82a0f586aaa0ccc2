"""Promised and achieved service on five real sets, at three split dates each.

    python -m benchmarks.real_sets FOLDER [SET ...] [--only promise|money] [--save FILE]

FOLDER holds an input folder for each set; docs/method/forecast.md gives their sources.

promise  A backtest of one plan for 95% overall, with the self-check. At the middle split, also of a
         plan with 95% for each part.
money    Without the self-check: the stock value that SBA, TSB and a bootstrap need beyond ours for
         the same achieved service, under the same allocation. It is the mean over the service that
         we achieve from half to four times the shadow price of the 95% plan. `--save` keeps the
         curves, to compare two versions of the forecast.
"""

import argparse
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import logit

from benchmarks.classic import METHODS, with_forecast
from planner.allocation.solve import Curve
from planner.demand.window import read_history
from planner.inputs.log import Log
from planner.inputs.read import load
from planner.parallel import Runner
from planner.portfolio.build import build_portfolio
from planner.workflows.plan.goal.meet import coarse_pass
from planner.workflows.plan.proposal import make_proposal
from planner.workflows.replay.run import replay_stages, replayed_portfolio
from planner.workflows.replay.stages import Stage, known_before, rules_of
from planner.workflows.totals import totals

SPLITS = {
    "rail": ("2024-01-01", "2024-11-01", "2025-07-01"),
    "raf": ("2000-01-01", "2001-01-01", "2002-01-01"),
    "cars": ("2001-01-01", "2001-05-01", "2001-09-01"),
    "oil": ("2000-01-01", "2000-07-01", "2001-01-01"),
    "retail": ("2011-05-15", "2011-08-07", "2011-10-01"),
}
STRIDES = {"retail": 5}
"""To save time, `money` plans only every so many items. The forecast still sees them all."""
PRICE_FACTORS = 2 ** (np.arange(-9, 13) / 3)
AT_95, COMPARED = 9, slice(6, 16)


def promise(earlier, history, split):
    proposal = make_proposal(earlier)
    stages = [Stage(split, rules_of(proposal.portfolio, proposal.policy))]
    sold = history.orders["item"][history.orders["date"] >= pd.Timestamp(split)].unique().tolist()
    portfolio = replayed_portfolio(earlier, history, [], sold)
    lines = replay_stages(portfolio, stages, history, Runner(), "Replaying").lines
    sums, achieved = totals(proposal.evaluation), lines["on_time"].mean()
    return {
        "Lines": len(lines),
        "Model %": 100 * sums.model_service,
        "Promised %": 100 * sums.service,
        "Achieved %": 100 * achieved,
        "Miss": 100 * abs(sums.service - achieved),
        "Value, M": sums.stock_value / 1e6,
        "Self-check adds %": 100 * (1 / (1 - proposal.correction_cost / sums.stock_value) - 1),
    }


class BaseStockReplay:
    """All items' order lines at once, for order quantities of 1 and constant lead times.

    With a max stock of S, a depot's nth unit is the one that it ordered for its (n - S)th, and so
    it is at the DC. This gives a whole curve in the time that `replay_stages` takes for one point.
    """

    def __init__(self, data, portfolio, history, split):
        rows, first = portfolio.locations, portfolio.first_orders
        lines = history.orders[history.orders["item"].isin(rows["item"][rows["price"] > 0])]
        lines = lines.sort_values(["item", "date", "depot", "quantity"], ascending=[1, 1, 1, 0])
        lines = lines.rename(columns={"depot": "location"}).reset_index(drop=True)
        self.keys = pd.MultiIndex.from_frame(lines[["item", "location"]])
        waits = pd.concat([first.rename(columns={"depot": "location"}), rows[~rows["is_dc"]]])
        waits = waits.groupby(["item", "location"])["wait"].first().reindex(self.keys)
        transport = lines["location"].map(data.depots.set_index("depot")["lead_time"]).to_numpy()
        self.day = (lines["date"] - pd.Timestamp(split)).dt.days.to_numpy()
        self.due = self.day + waits.fillna(data.settings.wait_time.days).to_numpy() - transport
        dcs = rows[rows["is_dc"]].set_index("item")
        self.dcs = pd.MultiIndex.from_arrays([lines["item"], lines["item"].map(dcs["location"])])
        self.supply = lines["item"].map(dcs["lead_time"]).to_numpy()
        quantity, self.by_pair = lines["quantity"], np.argsort(lines["pair"].array, kind="stable")
        self.total, self.pair_total = quantity.cumsum().to_numpy(), quantity[self.by_pair].cumsum()
        self.before_item = self.total - quantity.groupby(lines["item"]).cumsum().to_numpy()
        self.of_pair = quantity.groupby(lines["pair"]).cumsum().to_numpy()

    def service(self, stocks):
        """The share of the later lines in time. `stocks` has item, location and max_stock."""
        stocks, at = stocks.set_index(["item", "location"])["max_stock"], self.by_pair
        depot, dc = (stocks.reindex(k, fill_value=0).to_numpy()[at] for k in (self.keys, self.dcs))
        totals = self.pair_total.to_numpy()
        found = totals.searchsorted(totals - depot)
        source = at[found]
        unit = self.total[source] - (totals[found] - totals + depot) - dc
        bought = self.day[self.total.searchsorted(unit)] + self.supply[at]
        sent = np.maximum(self.day[source], np.where(unit > self.before_item[at], bought, -np.inf))
        in_time = (self.of_pair[at] <= depot) | (sent <= self.due[at] + 1e-6)
        return in_time[self.day[at] >= 0].mean()


def curve(earlier, portfolio, replay):
    """A row of achieved service and stock value for each of the PRICE_FACTORS."""
    space = coarse_pass(earlier, portfolio, Runner())
    candidates = space.candidates
    price = Curve(candidates, quick=True).serving(0.95 * space.orders.sum()).shadow_price[0]
    prices = (np.full(len(candidates.item), price * factor) for factor in PRICE_FACTORS)
    selections = [candidates.select(one) for one in prices]
    return np.array(
        [(replay.service(space.max_stocks(s)), candidates.value(s)) for s in selections]
    )


def extra_money(other, base):
    """How much more stock value the curve `other` needs than `base`, where both reach a service."""
    levels = base[COMPARED, 0]
    levels = logit(levels[(levels >= other[:, 0].min()) & (levels <= other[:, 0].max())])
    values = [np.interp(levels, logit(np.sort(c[:, 0])), np.log(c[:, 1])) for c in (other, base)]
    return np.expm1(np.mean(values[0] - values[1])) if len(levels) else np.nan


def curves_of(earlier, history, split, stride):
    portfolio = build_portfolio(earlier, earlier.items["item"][::stride].tolist())
    replay = BaseStockReplay(earlier, portfolio, history, split)
    portfolios = {"Ours": portfolio} | {name: with_forecast(portfolio, name) for name in METHODS}
    return {name: curve(earlier, one, replay) for name, one in portfolios.items()}


def main():
    parser = argparse.ArgumentParser(description="Backtest the forecast on five real sets.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("sets", nargs="*", default=list(SPLITS))
    parser.add_argument("--only", choices=("promise", "money"))
    parser.add_argument("--save", metavar="FILE")
    options, tables, curves = parser.parse_args(), {}, {}

    def add(table, key, row):
        tables.setdefault(table, {})[key] = row
        print(table, *key, *(f"{name} {value:.2f};" for name, value in row.items()), flush=True)

    for name in options.sets:
        data = load(options.folder / name, {"Goal": "overall", "Overall target": 0.95})
        history = read_history(data, Log())
        for day in SPLITS[name]:
            split, key = date.fromisoformat(day), (name, day)
            earlier = known_before(data, history.start, split, history.end + timedelta(1))
            if options.only != "money":
                add("95% overall", key, promise(earlier, history, split))
            if options.only != "money" and day == SPLITS[name][1]:
                each = replace(earlier, settings=replace(earlier.settings, goal="each part"))
                add("95% for each part", key, promise(each, history, split))
            if options.only != "promise":
                own = curves[key] = curves_of(earlier, history, split, STRIDES.get(name, 1))
                more = {f"{m} %": 100 * extra_money(own[m], own["Ours"]) for m in METHODS}
                add("No self-check", key, {"Achieved %": 100 * own["Ours"][AT_95, 0], **more})
    for title, rows in tables.items():
        means = pd.DataFrame(rows).T.groupby(level=0, sort=False).mean()
        means.loc["mean"] = means.mean()
        print(f"\n{title}\n{means.round(2).to_string()}")
    if options.save:
        pd.to_pickle(curves, options.save)


if __name__ == "__main__":
    main()
