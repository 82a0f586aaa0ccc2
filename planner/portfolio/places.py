"""Which of a portfolio's locations a planner sees as rows."""

from collections.abc import Sequence

import pandas as pd

from planner.portfolio.networks import DIRECT, FIRST_ORDERS, Portfolio


def shown_rows(
    table: pd.DataFrame, portfolio: Portfolio, customer_columns: Sequence[str]
) -> pd.DataFrame:
    """The rows for a sheet, from a table that has the index of `portfolio.locations`.

    First orders have no row. With one warehouse an item has one row, the DC's, which takes the
    `customer_columns` from that of its customers.
    """
    role = portfolio.locations["role"].reindex(table.index)
    table = table[role != FIRST_ORDERS]
    if not portfolio.one_warehouse:
        return table
    direct = table.index[role[table.index] == DIRECT]
    shown = table.drop(direct)
    direct = direct[(direct - 1).isin(shown.index)]
    for name in customer_columns:
        shown.loc[direct - 1, name] = table.loc[direct, name].array
    return shown
