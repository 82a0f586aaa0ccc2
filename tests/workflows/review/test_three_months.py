"""Three monthly reviews of 24 of the example's items: through files, and in the open workbook."""

from collections import Counter
from functools import cache

import pandas as pd
from xlsxwriter import Workbook

from planner.cli import main
from planner.example import example_tables, further_demand
from planner.excel import review_buttons as buttons
from tests.excel.fixtures import status
from tests.workflows.review import live
from tests.workflows.review.company import (
    CURRENT,
    EXPORTED,
    Results,
    history,
    keyed,
    planned,
    put,
    read_export,
)


def some_of(table):
    return table[table["Item"].isin(_codes())].reset_index(drop=True) if "Item" in table else table


@cache
def _codes():
    items = example_tables()["Items"]
    return items["Item"][items["Replaced by"].fillna("") == ""][::10].tolist()


def company(further_months=0):
    tables = {name: some_of(table) for name, table in example_tables().items()}
    months = [tables["Demand"], *map(demand_of, range(1, further_months + 1))]
    return tables | {"Demand": pd.concat(months, ignore_index=True)}


def demand_of(month):
    """The month's orders, with a rush on three parts, so that there is always a change to list."""
    lines = some_of(further_demand(month))
    rush = lines.iloc[[-1] * 15].assign(Item=_codes()[3 * month + 9 :][:3] * 5, Depot="Bergen")
    return pd.concat([lines, rush.assign(Quantity=2)], ignore_index=True)


class WithFiles:
    """The commands, with an ERP that loads each export and gives it back as the next input."""

    action = "in force"

    def __init__(self, results, monkeypatch):
        self.results, self.monkeypatch, self.tables = results, monkeypatch, company()
        self.source = results.path.with_name("input")
        self.source.mkdir()
        self.type, self.sort, self.read = results.type, results.sort, results.frame

    def run(self, *flags):
        for name, table in self.tables.items():
            table.to_csv(self.source / f"{name.lower()}.csv", index=False)
        out = str(self.results.path)
        return main(["review", str(self.source), "--out", out, "--jobs", "1", *flags])

    def add_demand(self, lines):
        self.tables["Demand"] = pd.concat([self.tables["Demand"], lines], ignore_index=True)

    def review(self):
        assert self.run() == 0

    def accept_all(self):
        assert self.run("--accept-all") == 0

    def fail_half_way(self):
        write, calls = Workbook.add_worksheet, []

        def until_the_disk_is_full(*arguments):
            calls.append(write(*arguments))
            if len(calls) == 4:
                raise OSError(28, "No space left on device")
            return calls[-1]

        with self.monkeypatch.context() as patch:
            patch.setattr(Workbook, "add_worksheet", until_the_disk_is_full)
            assert self.run("--accept-all") == 2

    def hand_over(self):
        path = self.source.with_name("erp.csv")
        assert main(["export", str(self.results.path), "--out", str(path)]) == 0
        rows = read_export(path)
        for item, location, point, _ in rows[1:]:
            put(self.tables, item, location, CURRENT, int(point))
        return rows


class WithButtons:
    action = "applied"

    def __init__(self, book, folder):
        self.book, self.folder = book, folder

    def type(self, cells, column="Decision"):
        live.type_in(self.book, cells, column)

    def sort(self):
        live.sort(self.book, "Review", "Location")

    def read(self, sheet="Review"):
        return live.table(self.book, sheet)

    def add_demand(self, lines):
        live.append(self.book, "Demand", lines)

    def review(self):
        assert buttons.review(), status(self.book)

    def accept_all(self):
        assert buttons.accept_all(), status(self.book)

    def fail_half_way(self):
        before = self.read("Items"), self.read("Stocking")
        self.book.impl.calls.fail_once("Range.raw_value=", after=4)
        assert not buttons.apply()
        assert all(map(pd.DataFrame.equals, before, (self.read("Items"), self.read("Stocking"))))

    def hand_over(self):
        assert buttons.apply(), status(self.book)
        assert buttons.export(), status(self.book)
        return read_export(self.folder / "months.export.csv")


def number(cell):
    return None if cell is None else int(cell)


def play(desk):
    """Each month the first item is kept, the second overridden, and the rest accepted."""
    expected, standing = [], {}
    for month in (1, 2, 3):
        desk.add_demand(demand_of(month))
        desk.review()
        tables = company(month)
        plan = planned(tables)
        given = pd.concat([tables["Items"].assign(Depot="DC"), tables["Stocking"]])
        quantities = keyed(
            given.rename(columns={"Depot": "Location"}).fillna({"Order quantity": 1}),
            "Order quantity",
        )
        rows = desk.read()
        current = {key: number(cell) for key, cell in keyed(rows, "Current").items()}
        assert {key: int(cell) for key, cell in keyed(rows, "Proposed").items()} == {
            key: plan[key] for key in current
        }

        # Earlier keeps and own values stand, unless their proposal has changed since.
        shown = {key: text for key, text in keyed(rows, "Decision").items() if text}
        back = {key: made for key, made in standing.items() if key in current}
        flagged = [key for key, (_, proposal) in back.items() if proposal != plan[key]]
        assert shown == {key: text + "?" * (key in flagged) for key, (text, _) in back.items()}
        comments = {key: text for key, text in keyed(rows, "Comment").items() if text}

        open_rows = [key for key in current if key not in standing]
        first, second, *third = list(dict.fromkeys(item for item, _ in open_rows))[:3]
        kept = [key for key in open_rows if key[0] == first]
        own = next(key for key in open_rows if key[0] == second)
        value = max(plan[own], current[own] or 0) + 2
        unsold = set(tables["Items"]["Item"]) - {first, second, *tables["Demand"]["Item"]}
        by_hand = [key for key in open_rows if key[0] in (*third, *unsold)] + flagged
        typed = dict.fromkeys(kept, "keep") | {own: str(value)} | dict.fromkeys(by_hand, "accept")
        comments |= dict.fromkeys(kept, f"wait and see ({month})") | {own: f"contract {month}"}
        desk.type(typed)
        desk.sort()
        desk.type(comments, "Comment")

        before = desk.read(), desk.read("Review history")
        desk.fail_half_way()
        assert all(map(pd.DataFrame.equals, before, (desk.read(), desk.read("Review history"))))
        desk.accept_all()
        desk.sort()

        decided = {key: plan[key] for key in open_rows + flagged if key not in kept} | {own: value}
        header, *exported = desk.hand_over()
        assert header == EXPORTED
        assert sorted(exported) == sorted(
            [*key, str(point), str(int(quantities.get(key, 1)))] for key, point in decided.items()
        )
        for key, point in decided.items():
            expected.append((*key, desk.action, current[key], point, comments.get(key)))
        expected += [(*key, "kept", current[key], current[key], comments.get(key)) for key in kept]
        standing = {key: made for key, made in standing.items() if key not in flagged}
        standing |= {key: (typed[key], plan[key]) for key in (*kept, own)}

    desk.review()
    rows = desk.read("Review history")
    found = [(*row[:3], number(row[3]), number(row[4]), row[5]) for row in history(rows)]
    assert Counter(found) == Counter(expected)
    assert rows[["Date", "Reason"]].notna().all(axis=None)
    assert rows["Reason"].str.startswith("Demand up").any()
    assert set(desk.read()["Status"]) <= {"kept", "in force"}


def test_through_files(tmp_path, monkeypatch):
    play(WithFiles(Results(tmp_path / "results.xlsx"), monkeypatch))


def test_in_the_open_workbook(new_book, tmp_path, unstyled):
    book = new_book(company(), "months.xlsm")  # buttons take turns by workbook name
    book.app.impl.answer = "yes"
    play(WithButtons(book, tmp_path))
    periods = book.sheets["Summary"].tables["ReviewTrend"].range.options(ndim=2).value[1:]
    assert [row[0][:7] for row in periods] == ["Start", "2026-01", "2026-02", "2026-03"]
