"""Moves what release 1.0 kept for the location `DC (direct)` onto the DC's row.

That release gave the DC's own customers a stock of their own. Now they share the DC's shelf, so
the two reorder points become one, as they do in the input: R = R at the DC + R direct + 1.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from planner.network import NO_STOCK
from planner.portfolio.networks import DIRECT
from planner.settings import DIRECT_SUFFIX
from planner.workflows.review.decisions import DOUBT_MARK, Choice, choice, keeps
from planner.workflows.review.sheets import ACCEPT, KEEP
from planner.workflows.review.state import (
    AppliedValue,
    Change,
    Decision,
    Key,
    ReviewRow,
    ReviewState,
)


def with_direct_rows_at_dc(state: ReviewState) -> ReviewState:
    """The state with no stock, decision or applied value for the DC's own customers."""
    items, decisions, applied = dict(state.items), dict(state.decisions), dict(state.applied)
    changes = {change.key: change for change in state.last_apply}
    for name, (dc, *depots) in state.items.items():
        direct = next((row for row in depots if row.role == DIRECT), None)
        if direct is None or not (_has_own_values(direct) or direct.key in changes):
            continue
        both = _one_row(dc, direct)
        items[name] = (both, *(_emptied(row) if row is direct else row for row in depots))
        made = [(row, decisions.pop(row.key, None)) for row in (dc, direct)]
        if decision := _one_decision(made, both, state.period):
            decisions[dc.key] = decision
        if written := [applied.pop(row.key) for row in (dc, direct) if row.key in applied]:
            exported = min(value.exported for value in written)
            applied[dc.key] = AppliedValue(both.today.reorder_point, dc.inputs.quantity, exported)
        if dc.key in changes or direct.key in changes:
            parts = [(row, changes.pop(row.key, None)) for row in (dc, direct)]
            changes[dc.key] = _one_change(parts, both)

    # Decisions can outlive their rows, as when the state was lost.
    shelves = {row.key for row in state.rows() if row.holds_stock}
    for key in [key for key in decisions if key[1].endswith(DIRECT_SUFFIX) and key not in shelves]:
        stray, at_dc = decisions.pop(key), _dc_key(key)
        found = [decisions[at_dc], stray] if at_dc in decisions else [stray]
        decisions[at_dc] = _joined(found)._replace(text=_doubted(found))
    return replace(
        state, items=items, decisions=decisions, applied=applied, last_apply=(*changes.values(),)
    )


def _dc_key(key: Key) -> Key:
    return key[0], key[1].removesuffix(DIRECT_SUFFIX)


def _has_own_values(direct: ReviewRow) -> bool:
    points = direct.today.reorder_point, direct.proposed
    return direct.listed or points != (NO_STOCK, NO_STOCK) or direct.on_hand is not None


def _added(points: Iterable[int | None]) -> int | None:
    """The one reorder point for several stocks on one shelf; None if all are blank."""
    filled = [point - NO_STOCK for point in points if point is not None]
    return sum(filled) + NO_STOCK if filled else None


def _one_row(dc: ReviewRow, direct: ReviewRow) -> ReviewRow:
    current, proposed = _added((dc.current, direct.current)), dc.proposed + direct.proposed + 1
    on_hand = [row.on_hand for row in (dc, direct) if row.on_hand is not None]
    return dc._replace(
        current=current,
        proposed=proposed,
        on_hand=sum(on_hand) if on_hand else None,
        listed=(dc.listed or direct.listed) and current != proposed,
        reason=dc.reason or direct.reason,
    )


def _emptied(direct: ReviewRow) -> ReviewRow:
    return direct._replace(
        current=None,
        proposed=NO_STOCK,
        inputs=direct.inputs._replace(quantity=1),
        quantity_now=1,
        today_quantity=1,
        on_hand=None,
        listed=False,
        reason="",
    )


def _one_decision(
    made: Sequence[tuple[ReviewRow, Decision | None]], both: ReviewRow, period: str
) -> Decision | None:
    """One decision with the effect of those for the DC and for its own customers.

    If either was flagged or not understood, the result is flagged, to be typed again.
    """
    found = [decision for _, decision in made if decision]
    if not found:
        return None
    choices = [choice(one, row, period) if row.listed else Choice() for row, one in made]
    joined = _joined(found)
    if any(one.doubt or one.fault for one in choices) or not any(one.holds for one in choices):
        text = _doubted(found)
    elif all(one.rule is None for one in choices):
        is_kept = both.current is None or all(keeps(one) for one in found if one.text)
        text = KEEP if is_kept else str(both.current)
    else:
        value = _added(
            row.current if one.rule is None else one.rule.reorder_point
            for (row, _), one in zip(made, choices, strict=True)
        )
        text = ACCEPT if value == both.proposed else str(value)
    return _made_for(joined._replace(text=text), both.current, both)


def _one_change(parts: Sequence[tuple[ReviewRow, Change | None]], both: ReviewRow) -> Change:
    """One change with the cells of both, so that Undo apply puts back each."""
    changes = [change for _, change in parts if change]
    old = _added(change.old if change else row.current for row, change in parts)
    new = _added(change.new if change else row.current for row, change in parts)
    assert new is not None
    text = ACCEPT if new == both.proposed else str(new)
    decision = _joined([change.decision for change in changes])._replace(text=text)
    return Change(
        *both.key,
        old,
        new,
        both.quantity_now,
        both.quantity_now,
        _made_for(decision, old, both),
        tuple(cell for change in changes for cell in change.cells),
        any(change.adds_row for change in changes),
        any(change.old_unexported for change in changes),
        all(change.done for change in changes),
    )


def _made_for(decision: Decision, current: int | None, both: ReviewRow) -> Decision:
    return decision._replace(current=current, proposed=both.proposed, quantity=both.inputs.quantity)


def _joined(decisions: Sequence[Decision]) -> Decision:
    """The first decision, with the comments and notes of all."""
    notes = [note for one in decisions for note in one.notes]
    return decisions[0]._replace(
        comment=_listed(one.comment for one in decisions),
        notes=tuple((h, _listed(n for at, n in notes if at == h)) for h in dict(notes)),
        away=all(one.away for one in decisions),
        settled=all(one.settled for one in decisions if one.text),
        in_history=all(one.in_history for one in decisions),
    )


def _doubted(decisions: Sequence[Decision]) -> str:
    text = _listed(one.text.removesuffix(DOUBT_MARK) for one in decisions)
    return text and text + DOUBT_MARK


def _listed(texts: Iterable[str]) -> str:
    return " / ".join(dict.fromkeys(filter(None, texts)))
