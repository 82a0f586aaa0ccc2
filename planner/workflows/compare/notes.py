"""What a reader must know to judge the Comparison sheet: what each row is, and what is shared."""

from collections.abc import Sequence

import pandas as pd

from planner.portfolio.goal import Goal
from planner.settings import Settings
from planner.sheets.sheet import Column, Table
from planner.workflows.compare.rows import Row, consequences

NOISY = 0.1
"""With a larger share of a row's targets within noise, the sheet asks for more years."""

_COLUMNS = (Column("About"), Column("Note"))
_MODELS = {
    "exact": "The fewest units that meet each part's targets.",
    "vNext": "The thesis's baseline.",
    "SVSL": "The thesis's simple model: slow movers are not stocked at depots.",
    "AVSL": "The thesis's advanced model: depots stock what their wait time needs.",
    "EVSL": "AVSL with reorder points below -1, planned as if each order were for one unit.",
}
_GOALS = {
    "overall": "The least stock value that meets the overall target.",
    "each depot": "The least stock value that meets each depot's overall target.",
    "budget": "The most service for the stock budget.",
}
_RETARGETED = {"vNext": "plans a fill rate instead of a wait", "SVSL": "plans for a longer wait"}


def notes_table(rows: Sequence[Row], plan: Row, left_out: int) -> Table:
    """The notes on the rows come first, as they hold the answers to the what-ifs."""
    notes = []
    for row in rows:
        notes.append((row.name, _about(row, plan)))
        if row.is_what_if and not row.fault:
            notes += [("", sentence) for sentence in consequences(row, plan)]
    notes += _shared(rows, plan, left_out)
    data = pd.DataFrame(notes, columns=[column.name for column in _COLUMNS])
    return Table("ComparisonNotes", _COLUMNS, data, "What the rows say")


def _shared(rows: Sequence[Row], plan: Row, left_out: int) -> list[tuple[str, str]]:
    settings, items = plan.settings, plan.items
    customers = (
        f"All rows face the same demand: {_count(items['simulated'].sum(), 'order')} in "
        f"{_count(settings.simulation_years, 'simulated year')}."
    )
    if any(row.settings.demand_scale != settings.demand_scale for row in rows):
        customers += " Only Demand scale changes it."
    covered = f"All rows cover the same {_count(len(items), 'item')}."
    if left_out:
        covered += f" Left out of all, because some row lacks them (see Problems): {left_out:,}."
    if unpriced := items["price"].isna().sum():
        covered += f" With no price, so in no value: {unpriced:,}."
    proposal = (
        "Your plan is here the whole proposal, as on Reorder points. Overview can differ a little, "
        "as it leaves small changes out and counts your decisions."
    )
    notes = [("Customers", customers), ("Items", covered), ("The plan", proposal)]
    if settings.demand_estimate == "pooled" and any(row.settings.model != "exact" for row in rows):
        demand = (
            "The forecast with its safety margin. The thesis's models plan on the plain history; "
            "set Demand estimate to observed to give all models the same."
        )
        notes.insert(1, ("Demand", demand))
    if not Goal.of(settings).is_shared:
        targets = (
            f"{_count(items['targets'].sum(), 'target')}, one for each item at each location that "
            "sells it. Every model is judged by your targets, and a what-if by its own."
        )
        curves = "A point gives all items one target or wait, whatever their rows say."
    else:
        targets = (
            "Under your Goal, compare Service. Targets met counts each row's own targets: "
            "for your plan, only the floors that you gave."
        )
        curves = "Budget draws the service for every amount of stock."
    chance = (
        "A target that is missed by so little that it may be chance (Within noise) counts as met. "
        "Up to 1 in 40 that are only just met still show as missed."
    )
    notes += [("Targets", targets), ("Chance", chance), ("Curves", curves)]
    shown = [row.items for row in rows if not row.fault]
    if any(items["noise"].sum() > NOISY * items["targets"].sum() for items in shown):
        notes.append(("More years", "Many targets are too close to call. Raise Simulation years."))
    if settings.currency:
        notes.append(("Currency", f"Values and costs are in {settings.currency}."))
    return notes


def _about(row: Row, plan: Row) -> str:
    parts = ["Your plan." if row.is_plan else "", row.about or _method(row.settings, plan.settings)]
    if row.fault:
        return " ".join([*parts[1:], "Not compared.", row.fault])
    retargeted = row.items["retargeted"].sum()
    if retargeted and row.settings.model in _RETARGETED:
        parts.append(f"At {_count(retargeted, 'location')} it {_RETARGETED[row.settings.model]}.")
    if not row.is_plan:
        changed = (row.items["points"] != plan.items["points"]).sum()
        parts.append(
            f"Differs from the plan in {_count(changed, 'item')}." if changed else _same(row, plan)
        )
    return " ".join(filter(None, parts))


def _method(settings: Settings, own: Settings) -> str:
    if Goal.of(settings).is_shared:
        return _GOALS[settings.goal]
    alone = " Planned for each part, not for your Goal." if own.goal != settings.goal else ""
    return _MODELS[settings.model] + alone


def _same(row: Row, plan: Row) -> str:
    targets = ("fill_rate_target", "wait_time_target", "wait_time", "slow_mover_limit")
    if any(getattr(row.settings, name) != getattr(plan.settings, name) for name in targets):
        return "Same as the plan: Items, Classes, Depots and Stocking go before a setting."
    return "Same reorder points as the plan."


def _count(number: float, noun: str) -> str:
    return f"{number:,.0f} {noun}{'s' * (int(number) != 1)}"
