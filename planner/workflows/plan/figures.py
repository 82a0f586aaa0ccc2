"""A list of named totals, as a table."""

from collections.abc import Mapping, Sequence

import pandas as pd

from planner.sheets.sheet import Column, Kind, Table

Figure = tuple[str, float, Kind]
"""A total's name, its value, and how it is shown."""


def figures_table(
    name: str, title: str, figures: Sequence[Figure], meanings: Mapping[str, str] | None = None
) -> Table:
    """Once an amount is in the thousands, all amounts are shown without decimals."""
    data = pd.DataFrame([figure[:2] for figure in figures], columns=["Figure", "Value"])
    columns = [Column("Figure", width=44), Column("Value", "number", 16)]
    if meanings:
        data["Meaning"] = [meanings.get(figure[0], "") for figure in figures]
        columns.append(Column("Meaning"))
    is_large = any(kind == "money" and abs(value) >= 1000 for _, value, kind in figures)
    kinds = tuple("integer" if is_large and kind == "money" else kind for *_, kind in figures)
    return Table(name, tuple(columns), data, title, kinds)
