"""The UNO objects of a document that were already fetched. Each new one takes many round trips."""


class Known:
    def __init__(self, document):
        self.all_sheets, self.all_formats = document.Sheets, document.NumberFormats
        self._all_tables = document.DatabaseRanges
        self._sheets, self._tables, self._cells, self._formats = {}, {}, {}, {}
        self._sheets_changed, self._places, self.has_currency = True, {}, False

    def forget_sheets(self, *, added=False, renamed=""):
        """To be called when sheets have changed. After an addition or a new name, most is kept."""
        self._sheets_changed, self._places = True, {}
        if not (added or renamed):
            self._sheets, self._tables, self._cells = {}, {}, {}
        self._sheets.pop(renamed, None)
        self._cells = {key: cells for key, cells in self._cells.items() if key[0] != renamed}

    def sheets(self):
        """By their names, in their order."""
        if self._sheets_changed:
            self._sheets, self._sheets_changed = _renewed(self._sheets, self.all_sheets), False
        return self._sheets

    def tables(self, sheet):
        sheets = list(self.sheets())
        if self._all_tables.getElementNames() != tuple(self._places):
            self._tables = _renewed(self._tables, self._all_tables)
            self._places = {
                name: self._places[name] if name in self._places else table.getDataArea().Sheet
                for name, table in self._tables.items()
            }
        return [self._tables[name] for name, at in self._places.items() if sheets[at] == sheet]

    def cells(self, sheet, corners):
        """A range and its address. It moves when rows or columns are inserted, and is then new."""
        cells = self._cells.get((sheet, corners))
        if cells is None or _corners(at := cells.getRangeAddress()) != corners:
            found = self.sheets()[sheet]
            cells = self._cells[sheet, corners] = found.getCellRangeByPosition(*corners)
            at = cells.getRangeAddress()
        return cells, at

    def number_format(self, key):
        if key not in self._formats:
            found = self.all_formats.getByKey(key)
            self._formats[key] = found.Type, found.FormatString
        return self._formats[key]


def _corners(at):
    return at.StartColumn, at.StartRow, at.EndColumn, at.EndRow


def _renewed(known, collection):
    """The members of a UNO collection by name. Only those that are not `known` are fetched."""
    names = collection.getElementNames()
    return {name: known[name] if name in known else collection.getByName(name) for name in names}
