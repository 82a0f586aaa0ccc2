"""What a typed decision means, and whether it still holds."""

import re
from dataclasses import replace
from typing import NamedTuple

from planner.inputs.limits import MAX_QUANTITY
from planner.inputs.names import closest, did_you_mean, quoted
from planner.inputs.values.numbers import read_number
from planner.network import NO_STOCK
from planner.settings import Settings
from planner.workflows.review.sheets import ACCEPT, KEEP
from planner.workflows.review.state import Decision, ReviewRow, StockRule

DOUBT_MARK = "?"
_WORDS = {"a": ACCEPT, ACCEPT: ACCEPT, "accepted": ACCEPT, "k": KEEP, KEEP: KEEP, "kept": KEEP}
_REMEDY = "enter accept, keep, a whole number, or a Min and a Max such as min 4 max 9"
_MIN_MAX = re.compile(r"min\W*?(-?[\d.,]+?)(?:\W*max\W*?(-?[\d.,]+))?", re.IGNORECASE)


class Choice(NamedTuple):
    """A decision's effect on its row: it sets a new `rule`, or `keeps` today's.

    If it does neither, `doubt` says why it needs a second look, or `fault` what is wrong.
    """

    rule: StockRule | None = None
    keeps: bool = False
    doubt: str = ""
    fault: str = ""

    @property
    def holds(self) -> bool:
        return self.keeps or self.rule is not None


def choice(decision: Decision | None, row: ReviewRow, period: str) -> Choice:
    """What the decision does to a row of the Review sheet, in the review of `period`."""
    if decision is None or not decision.text:
        return Choice()
    if decision.text.endswith(DOUBT_MARK):
        return Choice(doubt="The decision ends in a question mark")
    if not keeps(decision) and not accepts(decision):
        if wanted(decision) is None:
            hint = did_you_mean(closest(decision.text, (ACCEPT, KEEP)))
            return Choice(fault=f"is {quoted(decision.text)}{hint}; {_REMEDY}")
        if fault := _fault(decision, row):
            return Choice(fault=fault)
    if doubt := _what_changed(decision, row, period):
        return Choice(doubt=doubt)
    value, quantity = wanted(decision), wanted_quantity(decision)
    is_todays = value == row.current and quantity in (None, row.today_quantity)
    if decision.settled or value is None or (is_todays and not accepts(decision)):
        return Choice(keeps=True)
    return Choice(row.rule_with(value) if quantity is None else StockRule(value, quantity))


def _fault(decision: Decision, row: ReviewRow) -> str:
    """What is wrong with the planner's own values, or ""."""
    point, quantity = wanted(decision) or 0, wanted_quantity(decision)
    if quantity is not None and quantity < 1:
        return f"is {quoted(decision.text)}; enter a Max that is not below the Min"
    if point >= (least := -(quantity or row.rule_with(point).order_quantity)):
        return ""
    if whole_number(decision.text) is None:
        return f"is {quoted(decision.text)}, so stock would never be held; enter a Min of 0 or more"
    return f"is {point:,}, so stock would never be held; enter at least {least:,}"


def shown(decision: Decision, row: ReviewRow, period: str) -> str:
    """The Decision cell. A doubtful decision gets a question mark; typing it again confirms it."""
    flagged = choice(decision, row, period).doubt and not decision.text.endswith(DOUBT_MARK)
    return decision.text + DOUBT_MARK if flagged else decision.text


def is_stale(decision: Decision, period: str) -> bool:
    """Whether a decision was typed in an earlier month, and its row left Review in between."""
    return decision.away and not decision.settled and decision.period != period


def accepts(decision: Decision) -> bool:
    return _WORDS.get(decision.text.casefold()) == ACCEPT


def keeps(decision: Decision) -> bool:
    return _WORDS.get(decision.text.casefold()) == KEEP


def wanted(decision: Decision) -> int | None:
    """The reorder point that was asked for, if one was. That of a Min is Min - 1."""
    if limits := _min_and_max(decision.text):
        return limits[0] - 1
    return decision.proposed if accepts(decision) else whole_number(decision.text)


def wanted_quantity(decision: Decision) -> int | None:
    """The order quantity that follows from a typed Min and Max, if both were typed."""
    limits = _min_and_max(decision.text)
    return limits[1] - limits[0] + 1 if len(limits) == 2 else None


def _min_and_max(text: str) -> list[int]:
    """[4, 9] for "min 4 max 9", [4] for "min 4", and [] for any other text."""
    found = _MIN_MAX.fullmatch(text)
    numbers = [whole_number(part) for part in found.groups() if part] if found else []
    return [] if None in numbers else [number or 0 for number in numbers]


def whole_number(text: str) -> int | None:
    """The whole number that `text` means, or None. 1.000 is None, as it could be 1 or 1000."""
    written = read_number(text) if text else None
    if written is None or written.unit:
        return None
    readings = {value for value in written[:2] if isinstance(value, float) and value.is_integer()}
    if len(readings) != 1 or abs(number := int(readings.pop())) > MAX_QUANTITY:
        return None
    return number


def with_export_form(settings: Settings, uses_min_max: bool) -> Settings:
    """The settings with the Export form `as input` replaced by the form that the input has."""
    if settings.export_form != "as input":
        return settings
    return replace(settings, export_form="min max" if uses_min_max else "reorder point")


def as_loaded(reorder_point: int, settings: Settings) -> int | None:
    """The reorder point that an ERP works with, once it has loaded the export of this one."""
    lowest = -1 if settings.export_form == "min max" else 0
    if reorder_point >= lowest or settings.export_negatives == "keep":
        return reorder_point
    return lowest if settings.export_negatives == "zero" else None


def rule_as_loaded(row: ReviewRow, rule: StockRule, settings: Settings) -> StockRule:
    """What the ERP holds for `row` once it has loaded the export of `rule`."""
    point = as_loaded(rule.reorder_point, settings)
    if point is None or point == NO_STOCK:
        return StockRule(NO_STOCK, rule.order_quantity)
    return StockRule(point, row.quantity_to_load(rule))


def _what_changed(decision: Decision, row: ReviewRow, period: str) -> str:
    if decision.settled and (wanted(decision), wanted_quantity(decision)) == row.today:
        return ""  # the typed Max is now the input's order quantity, which moves the proposal
    if decision.proposed != row.proposed:
        return _changed("The proposal", decision.proposed, row.proposed)
    if decision.quantity not in (None, row.inputs.quantity):
        return _changed("The order quantity", decision.quantity, row.inputs.quantity)
    if decision.current != row.current:
        return _changed("The current reorder point", decision.current, row.current)
    if is_stale(decision, period):
        return f"It was decided on the demand up to {decision.period}"
    return ""


def _changed(what: str, old: int | None, new: int | None) -> str:
    before, after = ("blank" if value is None else f"{value:,}" for value in (old, new))
    return f"{what} changed from {before} to {after}"
