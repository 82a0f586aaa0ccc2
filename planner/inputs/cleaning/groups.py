"""Reports with groups: totals, headings, and labels that stand only on a group's first row."""

import re
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from planner.inputs.log import Log
from planner.inputs.names import counted, unaccented
from planner.inputs.raw import Cells, Mask
from planner.inputs.schema import AMOUNTS
from planner.inputs.table import InputTable

_WORD = (
    r"(?:(?:sub|sous|eind|gesamt|zwischen|del)-?)?(?:totals?|totaal|totale|totalt|totaux|totais|"
    r"sum|summe|summa|suma|soma|somme|result|resultat|resultado|ergebnis|gesamt|razem|celkem|"
    r"итого|всего|合计|合計|总计)"
)
_TOTAL = re.compile(rf"(?:.*[ *])?{_WORD}(?:[ :].*)?|\*+", re.IGNORECASE)
_ONLY_TOTAL = re.compile(
    rf"\W*(?:(?:grand|overall|sub|report) )?{_WORD}(?: (?:general|geral|global))?\W*|\*+"
)
_HINT = re.compile(r"tota|sum|som|sult|ergebnis|gesamt|razem|celkem|итого|всего|[计計*]")
_COUNTED_GROUP = re.compile(r".+ \(\d+\)\s*")
_FEW_BLANKS, _BLANK_SHARE = 3, 0.05


def says_total(cells: Cells) -> Mask:
    """The cells that read like "Total", "Grand total" or "P-1001 Total"."""
    if not _HINT.search("\n".join(v for v in cells.values if isinstance(v, str)).lower()):
        return np.zeros(len(cells), bool)
    return cells.where(
        lambda v: isinstance(v, str) and _TOTAL.fullmatch(unaccented(v[:300]).strip())
    )


def is_only_total(value: object) -> bool:
    return isinstance(value, str) and bool(_ONLY_TOTAL.fullmatch(unaccented(value[:300])))


def is_group_heading(value: object) -> bool:
    """Odoo heads a group with its name and its number of rows: Filters (12)."""
    return isinstance(value, str) and bool(_COUNTED_GROUP.fullmatch(value[:300]))


def any_cell(table: InputTable, rows: Mask, test: Callable[[Cells], Mask]) -> Mask:
    """Those of some rows in which a cell of any column passes a test."""
    found = np.zeros(len(table), bool)
    for column in table.raw.columns if rows.any() else ():
        found[rows] |= test(column.take(table.rows[rows]))
    return found


def sums_of_runs(numbers: NDArray[np.float64], marks: Mask, least: int = 2) -> Mask:
    """The marked rows that hold the sum of the other rows just above or below, or of all."""
    values, at = np.nan_to_num(numbers) * ~marks, np.flatnonzero(marks)
    run = np.cumsum(marks)
    sums, counts = (np.bincount(run, w, minlength=len(at) + 1) for w in (values, ~marks))
    found = np.zeros(len(marks), bool)
    for total, count in (
        (sums[:-1], counts[:-1]),
        (sums[1:], counts[1:]),
        (sums.sum(), counts.sum()),
    ):
        found[at] |= np.isclose(numbers[at], total, rtol=1e-6) & (count >= least) & (total != 0)
    return found


def with_merged_cells(table: InputTable) -> InputTable:
    """A merged cell holds for all of its rows. An amount is still counted only once."""
    raw = table.raw
    for field, at in table.positions.items():
        ranges = [(top, end) for column, top, end in raw.merged if column == at + raw.first_column]
        if ranges and field not in AMOUNTS:
            index = raw.columns[at].index.copy()
            for top, end in ranges:
                if table.header < top - raw.first_row < len(index):
                    index[top - raw.first_row : end - raw.first_row + 1] = index[
                        top - raw.first_row
                    ]
            table = table.with_cells(field, Cells(raw.columns[at].values, index[table.rows]))
    return table


def with_labels_repeated(
    table: InputTable, fields: Sequence[str], lines: Mask, log: Log
) -> InputTable:
    """Fills the blanks in `lines` from above, in the columns that name each group only once.

    The other rows are totals or headings. A heading gives its label to the lines below it.
    """
    columns = {field: table.cells(field) for field in fields if field in table.positions}
    blanks = {field: lines & ~cells.filled for field, cells in columns.items()}
    blanks = {field: blank for field, blank in blanks.items() if blank.any()}
    heads, filled = {}, {}
    for field, blank in blanks.items():
        cells, next_is_blank = columns[field], np.append(blank[lines], False)[np.cumsum(lines)]
        heads[field] = cells.filled & (lines | (next_is_blank & ~says_total(cells)))
        above = np.maximum.accumulate(np.where(heads[field], np.arange(len(table)), -1))
        filled[field] = np.where(above >= 0, cells.index[above], 0)
    new_group = np.zeros(len(table), bool)
    for field, index in filled.items():
        new_group |= heads[field] & (np.diff(index, prepend=0) != 0)
    common = max(_FEW_BLANKS, _BLANK_SHARE * lines.sum())
    parents: list[str] = []
    for field in sorted(blanks, key=lambda field: -blanks[field].sum()):
        blank = blanks[field]
        twins = {one for one in blanks if np.array_equal(blanks[one], blank)}
        is_within_parent = any(blanks[one][blank].all() for one in parents)
        is_named_once = not (heads[field] & ~new_group).any()
        if len(twins) > 1:
            is_parent = "document" in twins or blank.sum() >= common or is_within_parent
        else:
            is_parent = is_named_once and (blank.sum() >= common or is_within_parent)
        if is_parent and filled[field][blank].all():
            parents.append(field)
            index = np.where(blank, filled[field], columns[field].index)
            table = table.with_cells(field, Cells(columns[field].values, index))
            log.note(
                f"a blank {table.spec.column(field).header} is read as the one above it, in "
                f"{counted(int(blank.sum()), 'row')}",
                table.name,
                table.cell(field, int(blank.argmax())),
            )
    return table


def follows(table: InputTable, field: str, cells: Cells) -> bool:
    """Whether a column says something of the item or depot (`field`), and nothing of the line."""
    codes = table.cells(field)
    of_code = np.zeros(len(codes.values), np.int64)
    of_code[codes.index] = cells.index
    return bool((of_code[codes.index] == cells.index).all())
