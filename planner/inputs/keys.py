"""Which column holds the item or the depot, where the header points to one with other codes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from planner.inputs.log import Log
from planner.inputs.table import InputTable
from planner.inputs.values.codes import CodeBook, cell_text

_SAMPLED_ROWS, _SAMPLED_CODES = 5000, 200
_HARDLY_ANY, _MOST = 0.2, 0.6
_WITH_ITEMS = ("Stocking", "Receipts", "Open orders", "Planned demand")


def with_key_columns(
    tables: Mapping[str, InputTable], demand: Sequence[InputTable], dc_name: str, log: Log
) -> tuple[dict[str, InputTable], list[InputTable]]:
    """The tables, by their names in the schema, and the sheets of Demand, with their keys settled.

    "No." may count the rows, "Item" may be a document's line, and "Location" a machine. The right
    column is the one whose codes the other sheets have too.
    """
    tables = dict(tables)
    if demand and (ordered := _sample(demand[0], demand[0].positions.get("item"))):
        master = tables["Items"]

        def share_listed(at: int) -> float:
            listed = set(map(cell_text, master.raw.columns[at].values))
            return sum(cell_text(code) in listed for code in ordered) / len(ordered)

        if not _fits(demand[0], "item", _book(master, "item")):
            tables["Items"] = _with_best(master, "item", share_listed, "that Demand has", log)
    books = {"item": _book(tables["Items"], "item")}
    if len(tables["Depots"]):
        books["depot"] = _book(tables["Depots"], "depot", [dc_name])

    def settled(table: InputTable) -> InputTable:
        for field, book in books.items():
            if not _fits(table, field, book):
                home = f"from {field.title()}s"
                table = _with_best(table, field, _share_in(table, book), home, log)
        return table

    tables |= {name: settled(tables[name]) for name in _WITH_ITEMS}
    return tables, list(map(settled, demand))


def _with_best(
    table: InputTable, field: str, share: Callable[[int], float], whose: str, log: Log
) -> InputTable:
    """`share` says how well the column at a position fits. Column names is never overruled."""
    if (now := table.positions.get(field)) is None or table.matches[now].rank < 0:
        return table
    best = max([*table.columns_of(field), *table.unread], key=share)
    if best == now or share(best) < _MOST:
        return table
    is_unknown = best not in table.matches
    table = table.reading(best, field, guess=f"it holds the codes {whose}")
    if is_unknown:
        effect = f"takes the place of '{table.column_name(now)}', which lacks the codes {whose}"
        log.readings.judge(table, best, effect, is_large=True)
    others = {
        at: match._replace(rank=table.matches[best].rank + 1)
        for at, match in table.matches.items()
        if match.field == field and at != best
    }
    return replace(table, matches={**table.matches, **others})


def _fits(table: InputTable, field: str, book: CodeBook) -> bool:
    at = table.positions.get(field)
    if at is None or not len(book) or not _sample(table, at):
        return True
    return _share_in(table, book)(at) > _HARDLY_ANY


def _share_in(table: InputTable, book: CodeBook) -> Callable[[int], float]:
    def share(at: int) -> float:
        codes = _sample(table, at)
        return sum(bool(book.matches(code)) for code in codes) / max(len(codes), 1)

    return share


def _sample(table: InputTable, at: int | None) -> list[object]:
    """Some distinct values of the column at a position."""
    if at is None:
        return []
    return table.raw.columns[at].take(table.rows[:_SAMPLED_ROWS]).values[1 : _SAMPLED_CODES + 1]


def _book(table: InputTable, field: str, more: Iterable[str] = ()) -> CodeBook:
    values = table.cells(field).values[1:]
    return CodeBook([*(v if type(v) is str else cell_text(v) for v in values), *more])
