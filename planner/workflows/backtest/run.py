"""Backtest: plan on the history before a day, and replay the real orders from that day on."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import reduce
from itertools import pairwise

import pandas as pd

from planner.demand.history import History
from planner.demand.window import read_history
from planner.inputs.dataset import Dataset
from planner.inputs.log import Log
from planner.inputs.names import counted
from planner.parallel import Runner
from planner.portfolio.policy import has_todays_values, today, todays_problems
from planner.problems import PlannerError, Problem
from planner.sheets.one_warehouse import for_one_warehouse
from planner.sheets.problems import problems_sheet
from planner.sheets.report import Report
from planner.workflows.backtest.misses import misses_sheet
from planner.workflows.backtest.sheet import CURRENT, PLAN, TEXTBOOK, backtest_sheets
from planner.workflows.backtest.textbook import textbook_rules
from planner.workflows.evaluation import with_service
from planner.workflows.plan.proposal import make_proposal
from planner.workflows.replay.run import Replayed, replay_stages, replayed_portfolio
from planner.workflows.replay.stages import Stage, known_before, planning_days, rules_of

REPLAYED_SHARE = 1 / 3
"""Of the history, when no split is given."""


def backtest(
    data: Dataset, *, items: Sequence[str] | None = None, runner: Runner = Runner()
) -> Report:
    """Promised against achieved service from the setting `Backtest split` to `History end`."""
    history = read_history(data, Log())
    split = _split(data, history)
    stages, problems = _stages(data, history, split, items, runner)
    earlier = known_before(data, history.start, split, history.end + timedelta(1))
    portfolio = replayed_portfolio(earlier, history, stages[PLAN], items)
    results = {
        name: replay_stages(portfolio, own, history, runner, f"Replaying {name.lower()}")
        for name, own in stages.items()
    }
    problems += dict.fromkeys(p for result in results.values() for p in result.problems)
    results, notes = _on_one_base(results)
    if results[PLAN].lines.empty:
        raise PlannerError(
            f"There are no orders to replay from {split} to {history.end}. Choose an earlier "
            "Backtest split, or other items.",
            (*problems, *notes),
        )
    settings = replace(
        data.settings, history_start=history.start, history_end=history.end, backtest_split=split
    )
    totals, details, headline = backtest_sheets(results, portfolio, settings)
    found = (*problems, *notes)
    sheets = (totals, misses_sheet(results[PLAN], portfolio), details, problems_sheet(found))
    return Report(for_one_warehouse(sheets) if portfolio.one_warehouse else sheets, found, headline)


def _split(data: Dataset, history: History) -> date:
    start, end, orders = history.start, history.end, history.orders
    split = data.settings.backtest_split
    split = split or end - timedelta(max(round(REPLAYED_SHARE * history.days), 1) - 1)
    if orders.empty or orders["date"].iat[0] == orders["date"].iat[-1]:
        message = "A backtest needs orders on at least two different days in Demand."
        raise PlannerError(message, data.problems)
    first, last = orders["date"].iat[0].date(), orders["date"].iat[-1].date()
    if not first < split <= last:
        raise PlannerError(
            f"Backtest split is {split}, which leaves no orders to "
            f"{'plan on' if split <= first else 'replay'} in the history of {start} to {end}. "
            f"Set it to a day from {first + timedelta(1)} to {last}.",
            data.problems,
        )
    return split


def _stages(
    data: Dataset, history: History, split: date, items: Sequence[str] | None, runner: Runner
) -> tuple[dict[str, list[Stage]], list[Problem]]:
    """The stages of the plan, of the textbook formula, and of today's values if there are any.

    The problems are those of the first plan, and the errors of the later ones.
    """
    stages: dict[str, list[Stage]] = {PLAN: [], CURRENT: [], TEXTBOOK: []}
    problems: list[Problem] = []
    for day, until in pairwise(planning_days(split, history.end, data.settings.backtest_replan)):
        earlier = known_before(data, history.start, day, until)
        plan = make_proposal(earlier, items, runner)
        rules = rules_of(plan.portfolio, plan.policy)
        stages[PLAN].append(Stage(day, rules))
        stages[TEXTBOOK].append(Stage(day, textbook_rules(plan.portfolio, rules)))
        known = set(problems)
        new = (p for p in plan.problems if day == split or p.severity == "error")
        problems += [problem for problem in new if problem not in known]
        if day == split and has_todays_values(locations := plan.portfolio.locations):
            policy = with_service(plan.portfolio, today(locations), runner, simulate=False)
            stages[CURRENT].append(Stage(day, rules_of(plan.portfolio, policy)))
            problems += todays_problems(locations, data)
    return {name: own for name, own in stages.items() if own}, problems


def _on_one_base(results: dict[str, Replayed]) -> tuple[dict[str, Replayed], list[Problem]]:
    """The results over the items and the order lines that all have, without obsolete items."""
    places, lines = results[PLAN].places, results[PLAN].lines
    obsolete = places["item"][places["status"] == "obsolete"].unique()
    all_items = (pd.Index(result.places["item"].unique()) for result in results.values())
    items = reduce(pd.Index.intersection, all_items).difference(obsolete)
    owners = lines["place"].map(places["item"])
    kept = lines.index[owners.isin(items)]
    for result in results.values():
        kept = kept[kept.isin(result.lines.index)]
    others = places["item"].nunique() - len(items) - len(obsolete)
    notes = []
    if len(obsolete):
        text = counted(int(owners.isin(obsolete).sum()), "later order line")
        notes.append(
            f"left out of the backtest: {counted(len(obsolete), 'obsolete item')}, with {text}"
        )
    if others:
        notes.append(
            f"left out of all the backtest's figures, so that they compare: "
            f"{counted(others, 'item')} with an error above"
        )
    results = {name: result.only(items, kept) for name, result in results.items()}
    return results, [Problem("note", note, "Items") for note in notes]
