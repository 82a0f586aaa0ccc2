"""Where Excel, reached through COM, is known to differ from pyOpenVBA's model of it.

The model itself overflows on Count of a whole sheet and on Value of a date out of range, reads
text as if it were typed, and misplaces what is written over filtered rows.
"""

import zlib
from functools import cache
from pathlib import Path

from pyopenvba._a1 import Area
from pyopenvba.apps.excel import Range, _controls, _typing
from pyopenvba.apps.excel._dimensions import SheetDimensions
from pyopenvba.interpreter._values import MISSING, NOTHING, VBAArray, error
from pyopenvba.powerquery import _opc

from tests.excel.windows.com import to_vba

LONGEST_FORMULA_TEXT = 8_221
ALL_VALIDATION = -4174
CORRECTIONS = {}


def corrects(kind, name):
    def register(function):
        CORRECTIONS[kind, name] = function
        return function

    return register


@corrects("Range", "Formula")
def formula(excel, cells):
    """xlwings #887: Formula fails for a cell with a long text."""
    typed = cells.vba_get("Formula")
    if (
        max(map(len, typed.items if isinstance(typed, VBAArray) else [typed]))
        > LONGEST_FORMULA_TEXT
    ):
        raise error(1004, "Unable to get the Formula property of the Range class")
    return typed


@corrects("Range", "SpecialCells")
def special_cells(excel, cells, Type, Value=MISSING):
    """The model cannot list the cells that have a validation rule. xlwings asks when none has."""
    if Type == ALL_VALIDATION:
        raise error(1004, "No cells were found.")
    return cells.vba_get("SpecialCells", [Type, Value])


@corrects("ListObject", "Unlist")
def unlist(excel, table):
    """The model lacks it. planner clears the cells next, so to delete the table does the same."""
    table.vba_get("Delete")


@corrects("Application", "International")
def international(excel, application):
    """A tuple, so the list separator, which is number 5 to VBA, has the index 4."""
    return to_vba((1.0, 1.0, ".", ",", ",", "R", "C", "r", "c", "[", "]", "{", "}"))


@corrects("Application", "Intersect")
def intersect(excel, application, first, second):
    """The model takes only the first area of each range."""
    pairs = [(one, other) for one in first.areas for other in second.areas]
    corners = [
        (max(a.top, b.top), max(a.left, b.left), min(a.bottom, b.bottom), min(a.right, b.right))
        for a, b in pairs
    ]
    areas = [Area(*at, first.sheet.name) for at in corners if at[0] <= at[2] and at[1] <= at[3]]
    return Range(first.sheet, areas) if areas else NOTHING


@corrects("Application", "Run")
def run(excel, application, macro, *arguments):
    book, _, name = macro.rpartition("!")
    if book and book.strip("'") not in [one.name for one in excel.model.workbooks()]:
        raise error(1004, f"Cannot run the macro '{macro}'.")
    return application.vba_get("Run", [name, *arguments])


@corrects("Application", "Quit")
def quit_excel(excel, application):
    excel.is_running = False


@corrects("Workbooks", "Open")
def open_workbook(excel, workbooks, filename, *_):
    return excel.open(Path(filename))


def _bounded(cells, clipped=Range.bounded):
    """The model cuts a range's values off where the sheet's cells end; Excel gives blanks."""
    return clipped(cells) if cells.first.whole_rows or cells.first.whole_columns else cells.first


MODEL_CHANGES = (
    (Range, "bounded", _bounded),
    (SheetDimensions, "_settle", lambda _: None),  # it cannot measure wrapped text: no row grows
    (_controls, "cell_changed", lambda *_: None),  # for speed: no control is linked to a cell
    (_typing, "date_time_codes", cache(_typing.date_time_codes)),  # for speed
    (_opc, "raw_compress", lambda data: zlib.compress(data, wbits=-15)),  # for speed
)
"""What is replaced inside the model while a test runs: the owner, the name and the new value."""
