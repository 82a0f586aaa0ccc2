"""The sheets Review, Review history and Excess stock."""

from dataclasses import replace
from datetime import date

import pandas as pd

from planner.sheets.sheet import Column, Sheet, Table

REVIEW, EXCESS = "Review", "Excess stock"
HISTORY = "Review history"  # Excel keeps the name History for itself
ACCEPT, KEEP = "accept", "keep"
READY, KEPT, IN_FORCE = "ready", "kept", "in force"
MISSES, DECIDE_AGAIN = "misses target", "decide again"
NOT_UNDERSTOOD, NOT_REVIEWED = "not understood", "not reviewed"
APPLIED, UNDONE, SET_ASIDE = "applied", "undone", "set aside"

_ITEM = Column("Item", width=14, help="The item's code.")
_DESCRIPTION = Column("Description", width=26, help="From the Items sheet.")
_LOCATION = Column("Location", width=13, help="The DC, or a depot.")

REVIEW_COLUMNS = (
    _ITEM,
    _DESCRIPTION,
    _LOCATION,
    Column("Current", "integer", 11, "The reorder point in the input. Blank: there is none yet."),
    Column("Proposed", "integer", 13, "The plan's reorder point. Type your own under Decision."),
    Column("Value change", "money", 12, "Price × the change in max stock."),
    Column("Target", "share", 10, "The share of customer orders to be complete in time."),
    Column(
        "Service now",
        "share",
        11,
        "With the item's current reorder points. At the DC: over all the item's customers.",
    ),
    Column("Service proposed", "share", 13, "If all of the item's rows are accepted."),
    Column("Reason", width=52, help="What changed since the last review.", wrap=True),
    Column(
        "Decision",
        width=11,
        help="accept, keep, or a reorder point of your own. A question mark means that the row "
        "changed after you decided: type your decision again.",
        editable=True,
        choices=(ACCEPT, KEEP),
    ),
    Column("Comment", width=26, help="Yours. Review history keeps it.", editable=True, wrap=True),
    Column(
        "Status",
        width=15,
        help="What the last run made of the decision. Note says more.",
        tones=(
            (READY, "good"),
            (MISSES, "caution"),
            (NOT_REVIEWED, "caution"),
            (DECIDE_AGAIN, "bad"),
            (NOT_UNDERSTOOD, "bad"),
        ),
    ),
    Column(
        "Service chosen",
        "share",
        11,
        "With your decisions for the item, as of the last run. Undecided rows stay as they are.",
    ),
    Column("Note", width=46, help="What to know about this row.", wrap=True),
    Column("Rank", "integer", 9, "The item's place in the list. Sort by it to get the order back."),
)

HISTORY_COLUMNS = (
    Column("Date", "date", 12, "The day on which this row was added."),
    _ITEM,
    _LOCATION,
    Column(
        "Action",
        width=11,
        help="applied: by the button. in force: found in the input. kept: left as it was. "
        "undone: by Undo apply. set aside: its row left the review first.",
        tones=((UNDONE, "caution"), (SET_ASIDE, "caution")),
    ),
    Column("Old", "integer", 8, "The reorder point before."),
    Column("New", "integer", 9, "The reorder point after."),
    Column("Proposed", "integer", 13, "What the review proposed."),
    Column("Decision", width=11, help="As it was typed."),
    Column("Reason", width=60, help="The review's reason for the proposal.", wrap=True),
    Column("Comment", width=40, help="As it was typed.", wrap=True),
)

EXCESS_COLUMNS = (
    _ITEM,
    _DESCRIPTION,
    _LOCATION,
    Column("On hand", "integer", 12, "From the input."),
    Column("Max stock", "integer", 13, "R + Q in the plan: the most that it would ever hold."),
    Column("Excess", "integer", 11, "On hand, less max stock."),
    Column("Excess value", "money", 16, "Price × excess."),
    Column("Years of demand", "number", 13, "How long the excess lasts. Blank: no demand."),
)

_SHEETS = {
    REVIEW: ("Review", REVIEW_COLUMNS),
    HISTORY: ("History", HISTORY_COLUMNS),
    EXCESS: ("ExcessStock", EXCESS_COLUMNS),
}


def headers(name: str) -> list[str]:
    return [column.name for column in _SHEETS[name][1]]


def columns(name: str) -> tuple[Column, ...]:
    return _SHEETS[name][1]


def review_sheet(name: str, data: pd.DataFrame) -> Sheet:
    """One of these sheets. Further columns of `data` are the planner's own, and come last."""
    table, ours = _SHEETS[name]
    known = [column for column in ours if column.name in data]
    if "Date" in data and name == HISTORY and any(isinstance(day, str) for day in data["Date"]):
        # Dates that came back from a CSV file in some regional form stay as they are written.
        days = [f"{day:%Y-%m-%d}" if isinstance(day, date) else day for day in data["Date"]]
        data, known[0] = data.assign(Date=days), replace(known[0], kind="text")
    own = [Column(title, width=24, editable=True) for title in data if title not in headers(name)]
    return Sheet(name, (Table(table, (*known, *own), data, grouped=name == REVIEW),))
