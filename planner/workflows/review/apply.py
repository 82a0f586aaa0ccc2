"""Apply and Undo apply, up to the cells: what to write, and the review once it is written."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from planner.inputs.dataset import Dataset
from planner.inputs.log import Log
from planner.inputs.names import counted
from planner.problems import Problem
from planner.workflows.review.history import Entry
from planner.workflows.review.session import Session
from planner.workflows.review.sheets import HISTORY, UNDONE
from planner.workflows.review.state import Applied, Change, Key, State


def changes_to_apply(session: Session) -> list[Change]:
    state, places = session.state, session.state.by_key()
    unsent = {key for key, one in state.applied.items() if not one.exported}
    return [
        Change(*key, places[key].current, value, state.decisions[key], old_unsent=key in unsent)
        for key, value in session.mix.values().items()
    ]


def announced(session: Session, changes: Sequence[Change]) -> Session:
    """The session to store before any cell is written.

    If Excel or Python then stops, the next run finds which cells were written and records them.
    An Apply that finishes such a one is undone together with it.
    """
    if not changes:
        return session
    earlier, keys = session.state.last_apply, {change.key for change in changes}
    was_cut_off = not all(change.done for change in earlier)
    begun = [one for one in earlier if was_cut_off and one.done and one.key not in keys]
    return replace(session, state=replace(session.state, last_apply=(*begun, *changes)))


def applied(session: Session, data: Dataset, changes: Sequence[Change]) -> Session:
    """The review after these changes, with a warning for each item that they leave short."""
    after = session.with_current(data, {change.key: change.new for change in changes}, closing=True)
    decided = {entry.key[0] for entry in after.entries[len(session.entries) :]}
    log = Log()
    for name in sorted(decided & after.state.items.keys()):
        short = [
            place
            for place in after.state.items[name]
            if place.missed and (place.service_now or 0) < (place.service_proposed or 0)
        ]
        if short:
            worst = min(short, key=lambda place: (place.service_now or 0) - place.facts.target)
            message = (
                f"{name} misses a target with the reorder points now in force: {worst.location} "
                f"gets {worst.service_now:.1%}, against a target of {worst.facts.target:.1%}"
            )
            log.warn(message, item=name, kind="short")
    return replace(after, problems=(*after.problems, *log.problems))


def changes_to_undo(state: State) -> tuple[list[Change], set[Key], list[Problem]]:
    """The last Apply's changes that can be taken back, those that must wait, and why.

    A cell that holds its old value again counts too: an earlier Undo may have been cut off.
    """
    places, log = state.by_key(), Log()
    changes, waiting = [], set()
    for change in state.last_apply:
        name, place = f"{change.item} at {change.location}", places.get(change.key)
        if not change.done:
            continue
        if change.item in state.unchecked:
            waiting.add(change.key)
            message = f"{name} was not undone, because the item has an error; correct it and undo"
            log.error(f"{message} again", item=change.item, kind="error")
        elif place and place.current in (change.new, change.old):
            changes.append(change)
        else:
            message = f"{name} was not undone: it has changed since Apply wrote {change.new:,}"
            log.warn(message, item=change.item, kind="changed")
    return changes, waiting, list(log.problems)


def already_exported(state: State, changes: Sequence[Change]) -> list[Problem]:
    sent = [
        one for one in changes if one.key not in state.applied or state.applied[one.key].exported
    ]
    message = (
        f"Undo apply put back {counted(len(sent), 'value')} that had been exported. If the ERP has "
        f"loaded that file, correct them there too; the history has them as '{UNDONE}'"
    )
    return [Problem("warning", message, HISTORY)] if sent else []


def undone(
    session: Session, data: Dataset, changes: Sequence[Change], waiting: Collection[Key]
) -> Session:
    """The review after `changes` were taken back, with their decisions as they were before.

    The changes that are `waiting` could not be reached, and a later Undo tries them again.
    """
    state = session.state
    decisions, sent = dict(state.decisions), dict(state.applied)
    for change in changes:
        since = decisions.pop(change.key, None)
        if since and not since.settled and since.text:  # typed after Apply, so it stays
            decisions[change.key] = since
        else:
            comment = since.comment if since and since.comment else change.decision.comment
            decisions[change.key] = change.decision._replace(comment=comment)
        sent.pop(change.key, None)
        if change.old_unsent and change.old is not None:
            sent[change.key] = Applied(change.old)
    entries = [Entry(one.key, UNDONE, one.new, one.old, one.decision) for one in changes]
    left = tuple(change for change in state.last_apply if change.key in waiting)
    session = replace(
        session,
        state=replace(state, decisions=decisions, applied=sent, last_apply=left),
        entries=(*session.entries, *entries),
    )
    return session.with_current(data, {change.key: change.old for change in changes})
