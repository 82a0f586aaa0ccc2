"""Warnings of settings that have a value, but that the Goal does not use."""

from collections.abc import Sequence

import pandas as pd

from planner.inputs.dataset import Scenario
from planner.inputs.log import Log
from planner.settings import Settings

_SHARED = ("overall", "each depot", "budget")
_USED_BY = {
    "stock_budget": ("Stock budget", ("budget",)),
    "overall_target": ("Overall target", _SHARED),  # a budget sizes its safety margin by it
    "least_service": ("Least service", _SHARED),
    "fill_rate_target": ("Fill rate target", ("each part",)),
    "wait_time_target": ("Wait time target", ("each part",)),
}


def warn_of_ignored_settings(
    settings: Settings,
    scenarios: Sequence[Scenario],
    items: pd.DataFrame,
    depots: pd.DataFrame,
    log: Log,
) -> None:
    """A setting counts as used if the goal of any scenario uses it."""
    goals = {settings.goal, *(scenario.settings.goal for scenario in scenarios)}
    if not (items["price"] > 0).all():  # a part with no price always meets its own targets
        goals.add("each part")
    ignored = [
        (name, users, "Settings")
        for field, (name, users) in _USED_BY.items()
        if getattr(settings, field) != getattr(Settings, field)
    ]
    if depots["overall_target"].notna().any():
        ignored.append(("Overall target on Depots", ("each depot",), "Depots"))
    for name, users, sheet in ignored:
        if goals.isdisjoint(users):
            remedy = f"Set Goal to {users[0]}, or clear it"
            if users == ("each part",):
                remedy = "Set Overall target, or Least service as a floor for every part"
            log.warn(f"{name} is not used by the plan, as Goal is {settings.goal}. {remedy}", sheet)
