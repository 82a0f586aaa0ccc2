"""A hidden sheet that lists what the buttons wrote, so that all else is known to be the user's."""

import json
from dataclasses import asdict, dataclass, field

import xlwings as xw

from planner.excel.live.area import Area
from planner.excel.live.journal import TEXT, Journal
from planner.excel.live.reading import find_sheet
from planner.problems import PlannerError
from planner.version import FORMAT_VERSION

LEDGER_SHEET = "planner.results"


@dataclass
class TableRecord:
    """`name` is the Excel table's: the result's own name, unless another table had that."""

    name: str
    title: str
    columns: list[str]
    hidden: list[str] = field(default_factory=list)


@dataclass
class SheetRecord:
    """`name` is the worksheet's, and `tables` go by the names that the results give them.

    `looks` has a checksum of how each column was styled, and of the print set-up. Only what has
    changed since is styled again, which is quicker, and leaves the user's own changes alone.
    `unfinished` lists the kinds of finishing step that have yet to succeed.
    """

    name: str
    heading: list[str] = field(default_factory=list)
    tables: dict[str, TableRecord] = field(default_factory=dict)
    written: str = ""
    looks: dict[str, int] = field(default_factory=dict)
    unfinished: list[str] = field(default_factory=list)
    format_version: int = FORMAT_VERSION


Ledger = dict[str, SheetRecord]


def read_ledger(book: xw.Book) -> Ledger:
    sheet = find_sheet(book, LEDGER_SHEET)
    if sheet is None:
        return {}
    try:
        rows = Area.used(sheet).values()
        return {row[0]: _record(row[1]) for row in rows if row[0]}
    except (ValueError, TypeError, KeyError, IndexError) as error:
        raise PlannerError(
            f"The hidden sheet {LEDGER_SHEET} was changed: unhide and delete it, and the results "
            "will go to new sheets."
        ) from error


def _record(text: str) -> SheetRecord:
    fields = json.loads(text)
    if fields["format_version"] > FORMAT_VERSION:
        raise PlannerError("A newer planner wrote this workbook's results: upgrade planner.")
    tables = {name: TableRecord(**table) for name, table in fields["tables"].items()}
    later = fields.get("looks", {}), fields.get("unfinished", [])  # release 1.0 has neither
    return SheetRecord(fields["name"], fields["heading"], tables, fields["written"], *later)


def write_ledger(book: xw.Book, ledger: Ledger, journal: Journal) -> None:
    sheet = find_sheet(book, LEDGER_SHEET)
    if sheet is None:
        sheet = journal.add_sheet(book, LEDGER_SHEET)
        sheet.visible = False
    rows = [[name, json.dumps(asdict(one), ensure_ascii=False)] for name, one in ledger.items()]
    journal.write(Area(sheet, 1, 1, len(rows), 2), rows, [TEXT, TEXT])


def own_sheet(book: xw.Book, record: SheetRecord | None) -> xw.Sheet | None:
    """The worksheet of a record. One that was renamed, or made anew by hand, is the user's."""
    sheet = find_sheet(book, record.name) if record else None
    if record is None or sheet is None:
        return None
    present = {table.name for table in sheet.tables}
    return sheet if any(table.name in present for table in record.tables.values()) else None


def find_result(book: xw.Book, name: str) -> xw.Sheet | None:
    """The worksheet that holds the result sheet `name`, if a button has written it."""
    return own_sheet(book, read_ledger(book).get(name))


def find_result_table(book: xw.Book, name: str, table: str = "") -> Area | None:
    """The header and rows of a table of the result sheet `name`: by default, of its first."""
    record = read_ledger(book).get(name)
    sheet = own_sheet(book, record)
    if record is None or sheet is None:
        return None
    entry = record.tables.get(table or next(iter(record.tables)))
    for live in sheet.tables:
        if entry and live.name == entry.name:
            area = Area.of(live.range)
            return Area(sheet, area.row, area.column, area.height - live.show_totals, area.width)
    return None
