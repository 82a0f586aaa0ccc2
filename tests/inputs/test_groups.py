"""Reports with totals, headings, and labels that stand only on a group's first row."""

from itertools import groupby

import pytest

from tests.inputs.company import assert_clean, errors, read, save_xlsx, tables, with_column


@pytest.mark.parametrize(
    "row",
    [
        ["Total", None, 1252.75, 840, 1205],
        ["Total général", None, 1, 2],
        ["Filters total", "3 items", 1252.75, 280],
        [None, "Gesamtsumme", 1252.75, 840],
        ["Hydraulics"],
        ["Hydraulics (3)", None, 1252.75],
    ],
    ids=str,
)
def test_totals_and_headings_on_items(row):
    source = tables()
    source["Items"].append(row)
    assert_clean(source, says=["Items!A5: left out: 1 row with a total or a heading"])


def test_an_item_that_only_looks_like_a_total_or_a_heading():
    source = tables()
    source["Items"].append(["TOTAL 15W40", None, 9, 14])
    assert read(source).items["item"].iat[-1] == "TOTAL 15W40"
    source["Items"][2][1:] = []
    assert errors(read(source)) == [("Items!D3", "P-2")]


def test_totals_on_the_other_sheets():
    source = tables()
    source["Depots"] += [["Total", 9], ["Abroad"]]
    source["Stocking"] += [["P-2", "Total", 3], ["Grand total", None, 3], [None, None, 3]]
    source["Demand"] += [
        [source["Demand"][1][0], "Total", None, 5],
        ["May 2024 (7)", None, None, 9],
    ]
    assert_clean(source)


def grouped(column, heading=False, subtotal=False, blank=True):
    source = tables()
    header, *rows = source["Demand"]
    source["Demand"] = [header]
    for label, group in groupby(sorted(rows, key=lambda row: row[column]), lambda row: row[column]):
        lines = list(group)
        named = [label if at == column else None for at in range(3)]
        total = [*named, sum(line[3] for line in lines)]
        for line in lines[0 if heading else 1 :] if blank else ():
            line[column] = None
        source["Demand"] += [named] * heading + lines + [total] * subtotal
    return source


@pytest.mark.parametrize("column", [1, 2])
@pytest.mark.parametrize(
    "form", [{}, {"heading": True}, {"subtotal": True}, {"subtotal": True, "blank": False}], ids=str
)
def test_demand_grouped_by_item_or_depot(column, form):
    assert_clean(grouped(column, **form))


@pytest.mark.parametrize("with_document", [False, True])
def test_an_order_names_its_date_and_depot_once(with_document):
    like, source = tables(), tables()
    if with_document:
        with_column(source, "Demand", "Order Reference", *range(100, 160))
    for at in range(60, 0, -4):
        day, _, depot, size = like["Demand"][at]
        like["Demand"].append([day, "P-2", depot, size + 1])
        source["Demand"].insert(at + 1, [None, "P-2", None, size + 1])
    assert_clean(source, like=like, says=["a blank Date is read as the one above it, in 15 rows"])


def test_depots_that_are_simply_missing_are_not_filled_in():
    source = tables()
    for row in source["Demand"][5::6]:
        row[2] = None
    assert {cell[:8] for cell, _ in errors(read(source))} == {"Demand!C"}


def test_merged_cells(tmp_path):
    like, source = tables(), tables()
    like["Stocking"].insert(2, ["000123", "Süd", 2])
    source["Stocking"].insert(2, [lambda sheet, *_: sheet.merge_range("A2:A3", "000123"), "Süd", 2])
    assert_clean(save_xlsx(source, tmp_path / "book.xlsx"), like=like)


def test_a_pivot_table_by_date_item_and_depot():
    like = tables()
    like["Demand"] += [[day, item, "DC", size + 6] for day, item, _, size in like["Demand"][1::3]]
    like["Demand"] += [
        [row[0], "P-2", "DC", 1] for row in like["Demand"][2:60:3] if row[1] != "P-2"
    ]
    header, *rows = like["Demand"]
    source, above = tables() | {"Demand": [header]}, [None] * 3
    for row in sorted(rows):
        source["Demand"].append(
            [None if row[: at + 1] == above[: at + 1] else row[at] for at in range(4)]
        )
        above = row
    assert_clean(source, like=like)


def test_a_summary_by_depot_under_the_lines():
    source = tables()
    source["Demand"] += [[None, None, depot, 50] for depot in ("North", "Süd", "DC", "North")]
    assert_clean(source)
