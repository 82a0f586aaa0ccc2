"""Stock and demand as ERPs list them read as their tidy twins do."""

from datetime import date, timedelta

import pytest

from tests.inputs.company import (
    assert_clean,
    changed,
    errors,
    messages,
    read,
    save_folder,
    tables,
    with_column,
)


def stocking(*rows):
    return tables() | {"Stocking": [list(row) for row in rows]}


TIDY = stocking(
    ("Item", "Depot", "Current reorder point", "On hand", "On order", "Reserved"),
    ("P-2", "North", 3, 8, 7, 5),
    ("P-2", "Süd", 1, 2, None, None),
)


@pytest.mark.parametrize(("header", "warns"), [("Storage location", []), ("Hylla", ["'Hylla'"])])
def test_rows_by_bin_add_up(header, warns):
    source = stocking(
        ("Item", "Depot", "Current reorder point", "On hand", "On order", "Reserved", header),
        ("P-2", "North", 0, 4, 7, 1, "A1"),
        ("P-2", "Süd", 1, 2, None, None, "A1"),
        ("P-2", "North", 3, 4, None, 4, "B7"),
        ("P-2", "North", 3, 4, None, 4, "B7"),
    )
    assert_clean(source, like=TIDY, warns=warns)


def test_what_a_list_repeats_for_each_bin_counts_once():
    source = stocking(
        ("Item", "Depot", "Current reorder point", "On hand", "On order", "Reserved", "Batch"),
        ("P-2", "North", 3, 5, 7, 5, "A"),
        ("P-2", "North", 9, 3, 7, 0, "B"),
        ("P-2", "Süd", 1, 2, None, None, "A"),
    )
    warns = ["'On order' is the same on all rows", "differ in 'Current reorder point'"]
    assert_clean(source, like=TIDY, warns=warns)


def test_batches_add_up_on_items_but_rows_that_nothing_tells_apart_do_not():
    source = with_column(tables(), "Items", "On hand", 5)
    source["Items"].append([*source["Items"][1][:5], 3])
    assert errors(read(source)) == [("Items!F5", "000123")]
    with_column(source, "Items", "Lot No.", "L1", None, None, "L2")
    assert_clean(source, like=with_column(tables(), "Items", "On hand", 8))


def test_committed_units_backorders_and_stock_in_transit():
    source = stocking(
        (
            "Item",
            "Depot",
            "Reorder point",
            "On hand",
            "Stock in transit",
            "Committed",
            "Backorders",
        ),
        ("P-2", "North", 3, 8, 7, 2, 3),
        ("P-2", "Süd", 1, 2, None, None, None),
    )
    assert_clean(source, like=TIDY)
    data = read(with_column(source, "Stocking", "On order", 7))
    assert (
        data.stocking["on_order"][0] == 14 and "7 units to On order" in messages(data, "warning")[0]
    )


def master(dc):
    """Items with a row for each plant, and its tidy twin."""
    tidy = stocking(
        ("Item", "Depot", "Lead time (days)", "Order quantity", "On hand"),
        ("000123", "North", 5, 3, 1),
        ("P-2", "Süd", None, None, 2),
    )
    with_column(tidy, "Items", "On hand", 9)
    source = with_column(with_column(tables(), "Items", "On hand", 9), "Items", "Plant", *[dc] * 3)
    source["Items"].insert(1, ["000123", None, 1, 5, 3, 1, "North"])
    source["Items"].append(["P-2", "Seal", 0.25, 420, None, 2, "Süd"])
    del source["Stocking"]
    return source, tidy


@pytest.mark.parametrize("dc", ["DC", 1000])
def test_a_master_with_a_row_for_each_plant_fills_items_and_stocking(dc):
    source, tidy = master(dc)
    data = assert_clean(source, like=tidy, but=["depot"] * (dc != "DC"))
    assert data.settings.dc_name == str(dc) and data.stocking["depot"].tolist() == ["North", "Süd"]
    assert data.place("Stocking", "on_hand", data.stocking["row"][1]) == ("Items", "F6")


def test_stocking_goes_before_the_master_cell_by_cell():
    source, tidy = master("DC")
    source["Stocking"] = [["Item", "Depot", "On hand"], ["000123", "North", 6]]
    tidy["Stocking"][1][4] = 6
    assert assert_clean(source, like=tidy).stocking["row"].tolist() == [2, 0]


def test_a_master_whose_dc_is_not_clear_or_lacks_a_row():
    source, _ = master("1000")
    source["Items"][3][6] = "2000"
    assert "not clear which is the DC" in messages(read(source), "warning")[0]
    data = read(source, {"DC name": "1000"})
    assert "no row at '1000' for item P-2" in messages(data, "warning")[0] and not data.skipped


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Maintain Stock", [1, 0, 1]),
        ("Non-stock", ["no", "yes", None]),
        ("Type", ["Inventory", "Service", "N"]),
        ("Materialart", ["ERSA", "DIEN", "HAWA"]),
    ],
)
def test_services_and_other_non_stock_items_are_not_stocked(header, values):
    source = with_column(tables(), "Items", header, *values)
    like = with_column(tables(), "Items", "Status", None, "obsolete")
    assert_clean(source, like=like, warns=[f"'{header}' is read as Stock item"])
    assert_clean(source, {"Column names": f"{header} = Stock item"}, like=like)


def test_an_order_quantity_in_cases():
    source = with_column(tables(), "Items", "Order unit", "EA", "CASE", "EA")
    with_column(source, "Items", "Conversion", 1, 24, 1)
    assert_clean(source)
    source["Items"][2][4] = 50
    assert_clean(source, warns=["by up to 24 in 1 row"])


def demand(headers, rows_of):
    """Demand with other columns from Quantity on. `rows_of` gives a line's (days later, cells)."""
    source = tables()
    rows = [
        [day + timedelta(later), item, depot, *cells]
        for n, (day, item, depot, quantity) in enumerate(source["Demand"][1:])
        for later, *cells in rows_of(n, quantity)
    ]
    return source | {"Demand": [["Date", "Item", "Depot", *headers], *rows]}


def test_what_was_asked_for_counts():
    def rows_of(n, q):
        return [(0, -q * (n % 3 > 0), q if n != 1 else None)]

    assert_clean(
        demand(["Qty Issued", "Qty Requested"], rows_of), warns=["'Qty Requested' is read"]
    )


@pytest.mark.parametrize("header", ["Qty Requested", "Wanted quantity"])
def test_a_second_quantity_beside_the_named_one_shows_what_to_type(header):
    source = demand(["Quantity", header], lambda n, q: [(0, q - (n == 7), q)])
    assert f"add '{header} = Quantity'" in messages(read(source), "warning")[0]
    assert_clean(source, {"Column names": f"{header} = Quantity"}, warns=["'Quantity' is not read"])


def test_a_stock_balance_is_no_quantity_in_base_units():
    source = demand(["Quantity", "Stock Qty"], lambda n, q: [(0, q, 500 - n)])
    assert_clean(source, warns=["'Stock Qty' is not read"])


@pytest.mark.parametrize(
    ("headers", "parts"),
    [
        (["Quantity"], lambda q: [(q - 1,), (1,)]),
        (["Qty ordered"], lambda q: [(q,), (q,)]),
        (["Qty ordered", "Qty shipped"], lambda q: [(q, 1), (q - 1, q - 1)]),
        (["Qty ordered", "Qty shipped"], lambda q: [(1, 1), (q - 1, q - 1)]),
    ],
)
def test_an_order_line_that_was_delivered_in_parts_is_one_order(headers, parts):
    def rows_of(n, q):
        cells = parts(q) if q > 1 and n < 55 else [(q,) * len(headers)]
        return [(9 * at, *one, f"D{n}.{at}", f"SO{n}", 10) for at, one in enumerate(cells)][::-1]

    source = demand([*headers, "Document No.", "Sales order", "Order line"], rows_of)
    assert_clean(source, warns=["lines to an earlier delivery"])


def test_the_call_offs_of_a_blanket_order_stay_apart():
    assert_clean(demand(["Quantity", "Sales order", "Order line"], lambda n, q: [(0, q, "B", 1)]))


def test_two_equal_lines_of_one_document_are_no_copies():
    source = demand(["Quantity", "Document", "Rad"], lambda n, q: [(0, q, n, 1)])
    source["Demand"].append([*source["Demand"][5][:5], 7])
    source["Demand"][6][5], source["Demand"][7][5] = 2, 3
    assert len(read(source).demand) == 61 and not messages(read(source), "warning")


def test_a_stock_card_with_receipts_and_returns():
    def with_receipts(n, q):
        return [(0, None, q), (0, 12, None)][: 1 + n % 2]

    assert_clean(demand(["Qty received", "Qty issued"], with_receipts), says=["30 rows with only"])

    def with_returns(n, q):
        more = [(0, 0, -7, "Delivery Note"), (0, 7, 0, "Delivery Note"), (0, q, 0, "Purchase")]
        return [(0, 0, -q, "Delivery Note"), *more * (n % 10 == 3)]

    source = demand(["In Qty", "Out Qty", "Voucher Type"], with_returns)
    assert_clean(source, warns=["gives 6 returns"])


def test_quantities_may_carry_their_unit(tmp_path):
    assert_clean(save_folder(changed("Demand", "Quantity", "{}.000 Nos".format), tmp_path))
    source = changed("Demand", "Quantity", lambda q: "1 Box" if q == 5 else f"{q} pcs")
    assert_clean(source | {"Units": [["Unit", "Factor"], ["Box", 5]]})
    assert "'Box'" in messages(read(source), "warning")[0]


def test_one_site_whose_receipts_come_from_elsewhere():
    moves = [("Main/Stock", "Partners/Customers"), ("Partners/Vendors", "Main/Stock")]
    rows = [[date(2024, month, 5), "P-2", 2, *move] for month in (1, 6) for move in moves]
    source = {"Items": tables()["Items"], "Demand": [["Date", "Item", "Qty", "From", "To"], *rows]}
    data = read(source, {"Demand movement types": "Partners/Customers"})
    assert (data.settings.dc_name, len(data.demand), errors(data)) == ("Main/Stock", 2, [])


def test_a_thin_start_is_a_note_and_no_stray_date():
    first = date(2022, 1, 1)
    days = [-89, -81, -59, -37, -25, -18, *(n // 2 for n in range(1460))]
    rows = [[first + timedelta(day), "P-2", "North", 1 + n % 7] for n, day in enumerate(days)]
    data = read(tables() | {"Demand": [tables()["Demand"][0], *rows]})
    assert data.span[0] == first and not messages(data, "warning")
    assert any("the start is thin, with 6 lines" in note for note in messages(data, "note"))
