"""Demand lines that are no orders, or not as they stand: cancelled, copied, in packs, stray."""

from datetime import date, timedelta
from random import Random

import pytest

from tests.inputs.company import (
    assert_clean,
    changed,
    messages,
    read,
    refusal,
    save_folder,
    tables,
    with_column,
)
from tests.inputs.test_movements import DAY, movements


@pytest.mark.parametrize(
    ("header", "sale", "other"),
    [
        ("Bewegungsart", 201, 311),
        ("Voucher Type", "Delivery Note", "Purchase Receipt"),
        ("Rodzaj ruchu", "RW", "MM"),
        ("Liike", "261", "101"),
        ("Typ", "Verkauf", "Umlagerung"),
        ("Col5", "Out", "In"),
    ],
)
def test_movement_types_under_any_header(header, sale, other):
    source = movements(header, sale, (other, -40))
    assert f"the movement types in '{header}' are" in refusal(source)
    assert_clean(source, {"Demand movement types": str(sale)})


def test_the_listed_movement_types_find_their_column():
    source = movements("Laji", "MY", ("SI", -40))
    assert "Column = Laji, Value = SI" in messages(read(source), "warning")[0]
    assert_clean(source, {"Demand movement types": "MY"})


@pytest.mark.parametrize(
    "headers",
    [
        ["Buchungsdatum", "Material", "Werk", "Menge in ErfassME"],
        ["Date comptable", "Article", "Division", "Quantite"],
        ["Fe.contabilización", "Material", "Centro", "Cantidad"],
        ["Data de lançamento", "Material", "Centro", "Quantidade"],
        ["posting_date", "item_code", "warehouse", "actual_qty"],
    ],
    ids=str,
)
def test_headers_in_other_languages(headers):
    source = tables()
    source["Demand"][0] = headers
    assert_clean(source)


@pytest.mark.parametrize(
    ("header", "kept", "others"),
    [
        ("Is Cancelled", 0, [(1, -40)]),
        ("is_cancelled", 0, [(1, -1), (1, 1)]),
        ("Storniert", None, [("X", -2), (None, 2)]),
        ("Reversal", "no", [("no", -40), ("yes", 40)]),
        ("Void", "no", [("no", -40), ("no", 40), ("yes", 1)]),  # a return that was taken back
        ("Anulado", "Não", [("Sim", -40)]),
        ("Status", "Done", [("Canceled by customer", -40)]),
        ("État", "Livré", [("Annulée", -40)]),
        ("docstatus", 1, [(2, -40)]),
    ],
)
def test_cancelled_lines(header, kept, others):
    two_lines_go = header in ("is_cancelled", "Storniert")  # which is over 3% of them
    warns = [f"'{header}' is read as Cancelled"] * two_lines_go
    assert_clean(movements(header, kept, *others), warns=warns)


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Törölve", ["igen", "nem"]),
        ("Cancelled qty", [0, 3]),
        ("State", ["Done", "Draft"]),
        ("Status", ["A", "X"]),
        ("Source", ["SO", "TO"]),
        ("Not cancelled", [1, 0]),
    ],
)
def test_a_column_that_may_mark_cancelled_lines(header, values):
    source = with_column(tables(), "Demand", header, *values * 30)
    assert_clean(source, warns=[f"Demand!E1: the column '{header}' is not read"])


def test_ordinary_columns_of_order_lines_raise_no_alarm():
    source, random = tables(), Random(1)
    for header, values in {
        "Customer": ["Ajax", "Transfer Ltd", "Bolt"],
        "Customer type": ["dealer", "fleet"],
        "Urgent": ["Y", "N"],
        "Cost center": [101, 201, 301],
        "Status": ["Invoiced", "Shipped"],
        "Order no": range(1000),
        "Line": [1, 2, 3],
        "Amount": range(500),
        "Unit": ["EA", "pcs", "St."],
    }.items():
        with_column(source, "Demand", header, *random.choices(values, k=60))
    assert_clean(source)


def with_documents(header="Document"):
    return with_column(tables(), "Demand", header, *(f"SO{n}" for n in range(60)))


@pytest.mark.parametrize("sort", [False, True])
def test_exports_that_overlap(sort):
    source = with_documents()
    source["Demand"][35:35] = source["Demand"][28:35]
    if sort:
        source["Demand"][1:] = sorted(source["Demand"][1:], key=lambda row: row[1:])
    assert_clean(source, warns=["left out: 7 lines"])


def test_sheets_that_overlap_by_one_line():
    source = with_documents()
    header, *rows = source.pop("Demand")
    source |= {"Demand 1": [header, *rows[:30]], "Demand 2": [header, *rows[29:]]}
    assert_clean(source, warns=["Demand 2!D2: left out: 1 line"])


@pytest.mark.parametrize("header", ["Document", "Tosite"])
def test_a_short_overlap_gets_a_warning(header):
    source = with_documents(header)
    source["Demand"][35:35] = source["Demand"][33:35]
    (warning,) = messages(read(source), "warning")
    assert "seems pasted twice: 2 lines" in warning


def test_a_document_may_have_two_equal_lines():
    source = with_documents()
    line = source["Demand"][30]
    source["Demand"][30:30] = line, [line[0], "P-2" if line[1] != "P-2" else "000123", *line[2:]]
    data = read(source)
    assert (len(data.demand), messages(data, "warning")) == (62, [])


@pytest.mark.parametrize("kept", [(4, 5), (4,), (5,)], ids=["both", "document", "serial"])
def test_a_line_for_each_piece(kept):
    source = with_documents()
    header, *rows = source["Demand"]
    pieces = [[*row[:3], 1, row[4], f"{row[4]}-{n}"] for row in rows for n in range(row[3])]
    source["Demand"] = [
        [*row[:4], *(row[at] for at in kept)] for row in ([*header, "Serial No."], *pieces)
    ]
    assert_clean(source, says=["an order's lines count as one order"])


def in_boxes(unit="Box", header="UoM"):
    """Half of the lines of P-2 are in boxes of ten."""
    like, source = tables(), with_column(tables(), "Demand", header, *["EA"] * 60)
    for clean, row in list(zip(like["Demand"], source["Demand"], strict=True))[1::2]:
        if row[1] == "P-2":
            clean[3], row[4] = 10 * row[3], unit
    return source, like


def test_units_and_their_factors():
    source, like = in_boxes()
    assert_clean(source, warns=["lines of item P-2 are in 'Box', not in 'EA'"])
    source["Units"] = [["Unit", "Factor", "Item"], ["BOX", 10]]
    assert_clean(source, like=like)
    source["Units"][1:] = ["BOX", 6], ["box", 10, "p-2"]
    assert_clean(source, like=like)


def test_a_unit_that_names_its_factor():
    source, like = in_boxes("Pack of 10")
    assert_clean(source, like=like, warns=["counts as 10 'EA'"])


def test_the_unit_on_items_decides():
    source = with_column(tables(), "Demand", "Unit", *["Box"] * 60)
    assert_clean(source)
    with_column(source, "Items", "Base Unit of Measure", "BOX", "EA", "box")
    assert_clean(source, but=["unit"], warns=["lines of item P-2 are in 'Box', not in 'EA'"])
    source["Units"] = [["Unit", "Factor"], ["Box", 10]]
    like = tables()
    like["Demand"][1:] = [[*r[:3], r[3] * (10 if r[1] == "P-2" else 1)] for r in like["Demand"][1:]]
    assert_clean(source, like=like, but=["unit"])


def test_an_export_with_its_own_conversion():
    source, like = in_boxes()
    factors = [10 if row[4] == "Box" else 1 for row in source["Demand"][1:]]
    assert_clean(with_column(source, "Demand", "UOM Conversion Factor", *factors), like=like)
    source, _ = in_boxes()
    with_column(source, "Demand", "Stock Qty", *(row[3] for row in like["Demand"][1:]))
    assert_clean(source, like=like)


def test_the_unit_of_entry_is_only_that_of_the_quantity_of_entry():
    source, _ = in_boxes(header="Unit of Entry")
    assert_clean(source)
    source["Demand"][0][3] = "Qty in Un. of Entry"
    assert_clean(source, warns=["are in 'Box'"])


@pytest.mark.parametrize("change", [lambda n: n + 0.02, lambda n: n * 1.02, lambda n: n - 0.01])
def test_rounding_residue_adds_no_unit(change):
    source = changed("Demand", "Quantity", change)
    source["Demand"].append([DAY, "P-2", "North", 0.001])
    assert_clean(source)


def test_much_rounding_gets_a_warning():
    source = changed("Demand", "Quantity", lambda n: n - 0.8)
    assert_clean(source, warns=["rounding up to whole units adds over 20%"])


@pytest.mark.parametrize(
    ("form", "delimiter"), [("{},000-", ";"), ("{},000", "\t"), ("{}.000", "|")]
)
def test_three_decimals_are_settled_by_the_habits_of_the_file(form, delimiter, tmp_path):
    source = changed("Demand", "Quantity", form.format)
    if delimiter == "\t":
        changed("Demand", "Date", "{:%d.%m.%Y}".format, source)
    save_folder(source, tmp_path)
    assert_clean(save_folder({"Demand": source["Demand"]}, tmp_path, delimiter=delimiter))


def test_other_sheets_settle_the_order_of_dates():
    source = changed("Demand", "Date", "{:%m/%d/%Y}".format)
    source["Exclusions"] = [["From", "To"], ["01/02/2020", "02/03/2020"]]
    assert read(source).gaps["end"].dt.date.tolist() == [date(2020, 2, 3)]


def test_an_unknown_depot_is_asked_about_once():
    source = tables()
    for code in "ABCDE":
        source["Items"].append([code, None, 1, 1])
        source["Demand"].append([DAY, code, "Van 7", 1])
    data = read(source)
    (error,) = messages(data, "error")
    assert "of 5 items, which are skipped: A, B, C, D, E" in error
    assert data.skipped == set("ABCDE")


def busy(*days):
    """Three years with an order on most working days, and further lines."""
    random, first = Random(2), date(2022, 1, 3)
    usual = [first, *(first + timedelta(random.randrange(1090)) for _ in range(1300))]
    lines = [
        [day, "P-2", "North", 1 + at] for at, day in enumerate([*usual, date(2024, 12, 31), *days])
    ]
    return tables() | {"Demand": [tables()["Demand"][0], *lines]}


@pytest.mark.parametrize(
    "days",
    [
        [date(2025, 1, 30)],
        [date(2025, 1, 18)],
        [date(2025, 12, 15), date(2099, 1, 1)],
        [date(2013, 1, 1)],
        [date(2025, 1, 12) + timedelta(15 * n) for n in range(5)],
    ],
    ids=str,
)
def test_stray_dates_do_not_stretch_the_history(days):
    data = read(busy(*days))
    assert data.span == (date(2022, 1, 3), date(2024, 12, 31))
    (warning,) = messages(data, "warning")
    assert warning.startswith(f"Demand!D1304: left out: {len(days)} line")


def test_dates_that_are_no_strays():
    assert read(busy(date(2025, 1, 6))).span[1] == date(2025, 1, 6)
    assert read(busy(*[date(2025, 1, 30)] * 9)).span[1] == date(2025, 1, 30)
    assert messages(read(busy(date(2025, 1, 30)), {"History end": "2025-01-31"}), "warning") == []
    ahead = changed("Demand", "Date", lambda day: day + timedelta(20_000))
    assert "the history ends in the future" in messages(read(ahead), "warning")[0]


@pytest.mark.parametrize("rows", [0, 1])
def test_empty_demand_is_refused_unless_estimates_stand_in(rows):
    source = tables()
    del source["Demand"][rows:]
    assert "there are no orders" in refusal(source)
    assert read(with_column(source, "Stocking", "Orders a year", 4)).span is None


def test_one_warehouse_takes_the_name_that_demand_gives_it():
    source = changed("Demand", "Depot", lambda depot: 1000)
    del source["Depots"], source["Stocking"]
    data = read(source)
    assert (data.settings.dc_name, set(data.demand["depot"])) == ("1000", {"1000 (direct)"})
