"""What a typed decision means, and whether it still holds."""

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
_REMEDY = "enter accept, keep or a whole number"


class Choice(NamedTuple):
    """A decision's effect on its row: it sets a new reorder point `value`, or `keeps` today's.

    If it does neither, `doubt` says why it needs a second look, or `fault` what is wrong.
    """

    value: int | None = None
    keeps: bool = False
    doubt: str = ""
    fault: str = ""

    @property
    def holds(self) -> bool:
        return self.keeps or self.value is not None


def choice(decision: Decision | None, row: ReviewRow, period: str) -> Choice:
    """What the decision does to a row of the Review sheet, in the review of `period`."""
    if decision is None or not decision.text:
        return Choice()
    if decision.text.endswith(DOUBT_MARK):
        return Choice(doubt="The decision ends in a question mark")
    if not keeps(decision) and not accepts(decision):
        number = whole_number(decision.text)
        if number is None:
            hint = did_you_mean(closest(decision.text, (ACCEPT, KEEP)))
            return Choice(fault=f"is {quoted(decision.text)}{hint}; {_REMEDY}")
        if number < (least := -row.rule_with(number).order_quantity):
            fault = f"is {number:,}, so stock would never be held; enter at least {least:,}"
            return Choice(fault=fault)
    if doubt := _what_changed(decision, row, period):
        return Choice(doubt=doubt)
    value = wanted(decision)
    if decision.settled or value is None or (value == row.current and not accepts(decision)):
        return Choice(keeps=True)
    return Choice(value)


def shown(decision: Decision, row: ReviewRow, period: str) -> str:
    """The Decision cell. A doubtful decision gets a question mark; typing it again confirms it."""
    flagged = choice(decision, row, period).doubt and not decision.text.endswith(DOUBT_MARK)
    return decision.text + DOUBT_MARK if flagged else decision.text


def is_stale(decision: Decision, period: str) -> bool:
    """Whether it was typed in an earlier period, for a row that left before it was used."""
    return decision.away and not decision.settled and decision.period != period


def accepts(decision: Decision) -> bool:
    return _WORDS.get(decision.text.casefold()) == ACCEPT


def keeps(decision: Decision) -> bool:
    return _WORDS.get(decision.text.casefold()) == KEEP


def wanted(decision: Decision) -> int | None:
    """The reorder point that was asked for, if one was."""
    return decision.proposed if accepts(decision) else whole_number(decision.text)


def whole_number(text: str) -> int | None:
    """None unless the text can mean one whole number only: 1.000 could be 1 or 1000."""
    written = read_number(text) if text else None
    if written is None or written.unit:
        return None
    readings = {value for value in written[:2] if isinstance(value, float) and value.is_integer()}
    if len(readings) != 1 or abs(number := int(readings.pop())) > MAX_QUANTITY:
        return None
    return number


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
