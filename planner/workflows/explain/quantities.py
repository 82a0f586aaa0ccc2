"""What the item would cost a year with a smaller and a larger order quantity at one location."""

import math

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.models.quantities.trials import Item, Terms, trials_of
from planner.sheets.sheet import Column, Table
from planner.workflows.plan.proposal import Proposal
from planner.workflows.plan.quantities import items_of, solver_for, values_at
from planner.workflows.totals import totals

FACTOR = 1.5
MOST_LOCATIONS = 6
_OTHER = (
    "With the reorder points planned anew for that quantity. Under a goal over all parts, it "
    "includes the stock that other parts would need to make up for any orders lost."
)
_COLUMNS = (
    Column("Location"),
    Column("Order quantity", "integer"),
    Column("Cost a year", "money", help="The whole item's holding and ordering cost."),
    Column("Smaller quantity", "integer"),
    Column("Cost with the smaller", "money", help=_OTHER),
    Column("Larger quantity", "integer"),
    Column("Cost with the larger", "money", help=_OTHER),
)


def quantities_table(data: Dataset, proposal: Proposal) -> Table:
    """A row for each of the busiest locations of the proposal's one item that may be changed.

    There are none without a price, or for a thesis model.
    """
    portfolio, rows = proposal.portfolio, []
    values = values_at(data, portfolio, proposal.shadow_prices)
    locations, cost = portfolio.locations, totals(proposal.evaluation).cost
    for item, places in items_of(portfolio, values) if portfolio.settings.model == "exact" else ():
        free = [at for at, terms in enumerate(item.terms) if terms.is_free]
        free.sort(key=lambda at: -locations["units_a_year"][places[at]])
        others = {
            at: _other_quantities(item.given[at], item.terms[at])
            for at in sorted(free[:MOST_LOCATIONS])
        }
        changes = [(at, quantity) for at, pair in others.items() for quantity in pair if quantity]
        tried = [item, *(_changed(item, *change) for change in changes)]
        own, *found = (t.cost if t else math.nan for t in trials_of(tried, solver_for(values)))
        costs = {change: cost + other - own for change, other in zip(changes, found, strict=True)}
        for at, (smaller, larger) in others.items():
            less, more = ((q or math.nan, costs.get((at, q), math.nan)) for q in (smaller, larger))
            rows.append((locations["location"][places[at]], item.given[at], cost, *less, *more))
    table = pd.DataFrame(rows, columns=[column.name for column in _COLUMNS])
    return Table("ExplainQuantities", _COLUMNS, table, "A smaller and a larger order quantity")


def _other_quantities(quantity: int, terms: Terms) -> tuple[int, int]:
    """An allowed quantity on either side. The smaller one is 0 if there is none."""
    smaller = terms.nearest(min(quantity / FACTOR, quantity - terms.multiple))
    larger = terms.nearest(max(quantity * FACTOR, quantity + terms.multiple))
    return smaller if smaller < quantity else 0, larger


def _changed(item: Item, at: int, quantity: int) -> Item:
    return item.ordering((*item.given[:at], quantity, *item.given[at + 1 :]))
