"""The sheets Review and Review history."""

from dataclasses import replace
from datetime import date

import pandas as pd

from planner.inputs.names import name_key
from planner.sheets.sheet import Column, Sheet, Table

REVIEW = "Review"
HISTORY = "Review history"  # Excel keeps the name History for itself
ACCEPT, KEEP = "accept", "keep"
READY, KEPT, IN_FORCE = "ready", "kept", "in force"
MISSES, DECIDE_AGAIN = "misses target", "decide again"
NOT_UNDERSTOOD, NOT_REVIEWED = "not understood", "not reviewed"
APPLIED, UNDONE, SET_ASIDE = "applied", "undone", "set aside"

_ITEM = Column("Item", width=14, help="The item's code.")
_DESCRIPTION = Column("Description", width=20, help="From the Items sheet.", optional=True)
_LOCATION = Column("Location", width=13, help="The DC, or a depot.")

MIN_MAX_COLUMNS = (
    Column("Current min", "integer", 9, "Today's Min: the ERP orders when it has less."),
    Column("Current max", "integer", 9, "Today's Max: the most that is held."),
    Column("Proposed min", "integer", 11, "To choose your own, type min 4 max 9 under Decision."),
    Column("Proposed max", "integer", 11, "The most that is held."),
)
"""Those who work with Min and Max see these in place of Current and Proposed."""
QUANTITY_COLUMNS = (
    Column("Current order quantity", "integer", 11, "The order quantity in the input."),
    Column("Proposed order quantity", "integer", 11, "It comes with any new reorder point."),
)
"""Shown to the others, if an order quantity changes."""

REVIEW_COLUMNS = (
    _ITEM,
    _DESCRIPTION,
    _LOCATION,
    Column("Current", "integer", 11, "The reorder point in the input. Blank: there is none yet."),
    Column("Proposed", "integer", 13, "The proposed reorder point. Type your own under Decision."),
    *MIN_MAX_COLUMNS,
    *QUANTITY_COLUMNS,
    Column(
        "Reason",
        width=48,
        help="Why the proposal differs, and what changed since the last review.",
        wrap=True,
    ),
    Column(
        "Decision",
        width=11,
        help="accept, keep, a reorder point of your own, or a Min and a Max, as in: min 4 max 9. A "
        "question mark means that the row changed after you decided: type your decision again.",
        editable=True,
        choices=(ACCEPT, KEEP),
    ),
    Column("Class", width=7, help="From Items.", optional=True),
    Column("Price", "money", 10, "Of one unit, from the input."),
    Column("Lead time (days)", "integer", 8, "From the supplier to the DC, or on to the depot."),
    Column("Used last year", "integer", 8, "The units ordered in the history's last 365 days."),
    Column("Last order", "date", 11, "The last day on which a customer ordered it here."),
    Column("Value change", "money", 12, "Price × the change in the most that is held."),
    Column(
        "Target",
        "share",
        10,
        "The share of customer orders to be complete in time. Blank: this row has no target of "
        "its own.",
    ),
    Column(
        "Service now",
        "share",
        11,
        "With the item's current reorder points. At the DC: over all the item's customers.",
    ),
    Column("Service proposed", "share", 13, "If all of the item's rows are accepted."),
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
    Column("Units a year", "number", 10, "The expected demand. At the DC: that of all locations."),
    Column(
        "Safety stock",
        "number",
        10,
        "Proposed, less the demand that is expected while an order is on its way.",
    ),
    Column("On hand", "integer", 9, "From the input."),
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

_SHEETS = {REVIEW: ("Review", REVIEW_COLUMNS), HISTORY: ("History", HISTORY_COLUMNS)}


def headers(name: str) -> list[str]:
    return [column.name for column in _SHEETS[name][1]]


def own_header(header: str) -> str:
    """The header for a column of the planner's own on Review, which must differ from ours."""
    return f"{header} (yours)" if name_key(header) in map(name_key, headers(REVIEW)) else header


def review_sheet(name: str, data: pd.DataFrame) -> Sheet:
    """One of these sheets, with the columns that `data` has. The planner's own come last."""
    table, ours = _SHEETS[name]
    known = [column for column in ours if column.name in data]
    if "Date" in data and name == HISTORY and any(isinstance(day, str) for day in data["Date"]):
        # Dates that came back from a CSV file in some regional form stay as they are written.
        days = [f"{day:%Y-%m-%d}" if isinstance(day, date) else day for day in data["Date"]]
        data, known[0] = data.assign(Date=days), replace(known[0], kind="text")
    own = [Column(title, width=24, editable=True) for title in data if title not in headers(name)]
    if name != REVIEW:
        return Sheet(name, (Table(table, (*known, *own), data),))
    has_depots = "Location" in data and data["Location"].nunique() != 1
    hidden = ["Current", "Proposed"] if "Current min" in data else []
    known = [replace(one, width=0) if one.name in hidden and len(data) else one for one in known]
    rows = Table(table, (*known, *own), data, grouped=has_depots)
    return Sheet(name, (rows,), last_printed_column="Value change")
