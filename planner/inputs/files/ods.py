"""Surveys the sheets of an .ods file."""

from xml.parsers import expat
from zipfile import ZipFile

from planner.inputs.files.survey import Survey
from planner.inputs.raw import NO_SAVED_VALUE, CellError

_CELLS = ("table:table-cell", "table:covered-table-cell")
_MOST_REPEATS = 100_000


def surveys(archive: ZipFile) -> dict[str, Survey]:
    scan = _Scan()
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = scan.start, scan.end
    parser.CharacterDataHandler = scan.text
    with archive.open("content.xml") as stream:
        parser.ParseFile(stream)
    return scan.sheets


class _Scan:
    """Equal rows, and equal cells in a row, are stored once with their number."""

    def __init__(self) -> None:
        self.sheets: dict[str, Survey] = {}
        self.sheet = Survey()
        self.date1904 = False
        self.rows = self.columns = range(1)
        self.cell: dict[str, str] = {}
        self.shown: str | None = None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELLS:
            count = int(attributes.get("table:number-columns-repeated", 1))
            self.columns = range(self.columns.stop, self.columns.stop + count)
            self.cell, self.shown = attributes, None
        elif tag == "text:p":
            self.shown = ""
        elif tag == "table:table-row":
            count = int(attributes.get("table:number-rows-repeated", 1))
            self.rows, self.columns = range(self.rows.stop, self.rows.stop + count), range(1)
        elif tag == "table:table":
            self.sheet = self.sheets[attributes.get("table:name", "")] = Survey(self.date1904)
            self.rows = range(1)
        elif tag == "table:null-date":
            self.date1904 = attributes.get("table:date-value", "").startswith("1904")

    def text(self, text: str) -> None:
        self.shown = text

    def end(self, tag: str) -> None:
        if tag not in _CELLS:
            return
        kind, is_formula = self.cell.get("office:value-type"), "table:formula" in self.cell
        if kind or is_formula:
            self.sheet.reach(self.rows.stop - 1, self.columns.stop - 1)
        if any(
            value == "error" and key.endswith(":value-type") for key, value in self.cell.items()
        ):
            self._mark(CellError(self.shown or "#ERROR!"))
        elif is_formula and not kind and self.shown is None:
            self._mark(NO_SAVED_VALUE)

    def _mark(self, error: CellError) -> None:
        for row in self.rows[: _MOST_REPEATS // max(len(self.columns), 1) + 1]:
            self.sheet.broken |= {(row, column): error for column in self.columns}
