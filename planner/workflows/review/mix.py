"""The reorder points that the decisions add up to, and the service of that mix."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from planner.inputs.log import Log
from planner.parallel import Runner
from planner.problems import Problem, Severity
from planner.workflows.review.decisions import Choice, choice
from planner.workflows.review.service import Service, case_of, network_of, overall, service_of
from planner.workflows.review.sheets import ACCEPT
from planner.workflows.review.state import Decision, Item, Key, Place, State

Locate = Callable[[Key], tuple[str, str]]
"""Gives the sheet and the cell of a row's decision."""


@dataclass(frozen=True, eq=False)
class Mix:
    """`service` is there for every location of an item with a decision that holds.

    `short` has, by item, the depots that then miss a target which the proposal serves better.
    """

    choices: Mapping[Key, Choice]
    service: Mapping[Key, float | None]
    short: Mapping[str, list[Place]]

    def values(self) -> dict[Key, int]:
        """The reorder points that are decided, and differ from the current ones."""
        return {key: one.value for key, one in self.choices.items() if one.value is not None}

    def shortfall(self, place: Place) -> str:
        level, target = self.service[place.key] or 0.0, place.facts.target
        digits = next((n for n in range(3, 6) if round(level, n) < target), 6) - 2
        return f"{place.location} gets {level:.{digits}%}, against a target of {target * 100:.4g}%"


def accepted(state: State, below: float | None, items: set[str] | None = None) -> State:
    """Accept each row without a decision. The limit is for a whole item, whose rows go together."""
    decisions = dict(state.decisions)
    for item in state.listed_items():
        name, rows = item[0].item, [place for place in item if place.listed]
        if name in state.unchecked or (items is not None and name not in items):
            continue
        stake = sum(abs(place.value_change or 0) for place in rows)
        if below is not None and (item[0].price is None or stake >= below):
            continue
        for place in rows:
            old = decisions.get(place.key)
            if old is None or not old.text:
                made_for = place.current, place.proposed, place.facts.quantity, place.reason
                comment, notes = (old.comment, old.notes) if old else ("", ())
                decisions[place.key] = Decision(
                    ACCEPT, comment, *made_for, state.period, notes=notes
                )
    return replace(state, decisions=decisions)


def evaluate_mix(state: State, runner: Runner) -> Mix:
    """A row whose decision is missing, flagged or not understood keeps its current value."""
    choices: dict[Key, Choice] = {}
    known: list[tuple[Item, Service]] = []
    mixed: list[tuple[Item, list[int]]] = []
    for item in state.listed_items():
        if item[0].item in state.unchecked:
            continue
        made = [
            choice(state.decisions.get(place.key), place, state.period)
            if place.listed
            else Choice()
            for place in item
        ]
        choices |= {place.key: one for place, one in zip(item, made, strict=True) if place.listed}
        if not any(one.holds for one in made):
            continue
        points = [
            place.in_force if one.value is None else one.value
            for place, one in zip(item, made, strict=True)
        ]
        if points == [place.proposed for place in item]:
            levels = tuple(place.service_proposed for place in item[1:])
            known.append((item, Service(levels, (False,) * len(levels))))
        elif points == [place.in_force for place in item]:
            levels = tuple(place.service_now for place in item[1:])
            known.append((item, Service(levels, tuple(place.missed for place in item[1:]))))
        else:
            mixed.append((item, points))
    cases = [case_of(item, network_of(item), points) for item, points in mixed]
    known += zip(
        (item for item, _ in mixed), service_of(cases, state.settings, runner), strict=True
    )

    service: dict[Key, float | None] = {}
    short: dict[str, list[Place]] = {}
    for (dc, *depots), found in known:
        service[dc.key] = overall([place.facts.orders for place in depots], found.levels)
        for place, level, missed in zip(depots, found.levels, found.missed, strict=True):
            service[place.key] = level
            if missed and (level or 0) < (place.service_proposed or 0):
                short.setdefault(dc.item, []).append(place)
    return Mix(choices, service, short)


def mix_problems(state: State, mix: Mix, locate: Locate, left_out: str = "") -> tuple[Problem, ...]:
    """`left_out` is what does not happen to a decision that does not hold, as in "applied"."""
    log, severity = Log(), _severity(left_out)
    ending = f". It was not {left_out}" if left_out else ""
    open_rows: dict[str, Key] = {}
    for key, one in mix.choices.items():
        item, location = key
        if one.fault:
            message = f"the decision for {item} at {location} {one.fault}{ending}"
            log.add(Problem(severity, message, *locate(key), item), "fault")
        elif one.doubt:
            doubt = one.doubt[0].lower() + one.doubt[1:]
            message = f"{item} at {location} needs a second look: {doubt}; type your decision again"
            log.add(Problem(severity, message + ending, *locate(key), item), "doubt")
        elif one.holds and not state.decisions[key].settled:
            open_rows.setdefault(item, key)
    for item, key in open_rows.items():
        if short := mix.short.get(item):
            message = (
                f"{item} misses a target with your decisions: {shortfalls(mix, short)}. Its "
                "locations depend on each other; accept all its rows to get the proposed service"
            )
            log.warn(message, *locate(key), item, kind="short")
        elif (dc := state.items[item][0]).facts.orders and mix.service[dc.key] is None:
            message = f"the service of {item} with your decisions is not known; accept all its rows"
            log.warn(message, *locate(key), item, kind="unknown")
    for key, decision in state.decisions.items():
        if left_out and key[0] in state.unchecked and decision.text and not decision.away:
            message = f"{key[0]} at {key[1]} was not {left_out}, because the item has an error"
            log.error(f"{message}; correct it and review again", *locate(key), key[0], kind="error")
    return log.problems


def shortfalls(mix: Mix, short: list[Place]) -> str:
    """The worst shortfall, and how many more there are."""
    worst = min(short, key=lambda place: (mix.service[place.key] or 0) - place.facts.target)
    others = len(short) - 1
    more = f", and {others} more {'depot falls' if others == 1 else 'depots fall'} short"
    return mix.shortfall(worst) + (more if others else "")


def _severity(left_out: str) -> Severity:
    return "error" if left_out else "warning"
