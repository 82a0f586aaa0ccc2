"""Where the table is on its sheet, and what its headers are called."""

from datetime import date

import pytest

from planner.inputs.read import is_input_sheet
from tests.inputs.company import (
    assert_clean,
    changed,
    errors,
    messages,
    plan,
    refusal,
    save_folder,
    save_xlsx,
    tables,
    with_column,
)


def test_titles_and_empty_rows_and_columns(tmp_path):
    source = {
        name: [
            ["Spare parts, " + name],
            ["Date", date(2025, 1, 31), "Plant", "all"],
            [],
            *(line for row in rows for line in ([None, row[0], None, *row[1:]], [" "])),
        ]
        for name, rows in tables().items()
    }
    assert_clean(source)
    assert_clean(save_folder(source, tmp_path))
    source["Items"][7][5] = "tbd"
    (message,) = messages(plan(save_xlsx(source, tmp_path / "book.xlsx")), "error")
    assert message == "Items!F8: Lead time of P-2 is 'tbd'; enter a number of days"


def test_names_in_any_case_spacing_and_order():
    source = {
        f" {name.upper()}_": [
            [f"{header.lower().replace(' ', '_')}\n" for header in rows[0][::-1]] + ["Remark"],
            *([*row[::-1], "mine"] for row in rows[1:]),
        ]
        for name, rows in tables().items()
    }
    assert_clean(source)


def test_repeated_headers_and_totals():
    source = tables()
    demand = source["Demand"]
    seals = sum(row[3] for row in demand if row[1] == "P-2")
    demand[20:20] = [[None, None, None, 47], ["Page 2"], demand[0], [None, "P-2 Total", None, 9]]
    demand += [[None, "P-2", None, seals], [None, "P-2", "Result", 3], ["Total", None, None, 150]]
    source["Items"] += [["Grand total", None, 1252.75], [None, None, 1252.75, 840, 1205]]
    assert_clean(source, says=["Demand!A21: left out: 6 rows with a total"])


def test_an_order_without_a_date_is_no_total():
    source = tables()
    source["Demand"].append([None, "P-2", None, 2])
    assert errors(plan(source)) == [("Demand!C62", "P-2"), ("Demand!A62", "P-2")]


def test_an_item_may_be_called_total():
    source = tables()
    for sheet in ("Items", "Stocking", "Demand"):
        changed(sheet, "Item", lambda code: code.replace("P-2", "TOTAL"), source)
    assert plan(source).headline == plan(tables()).headline


def test_a_report_that_names_each_item_once_is_refused():
    source = tables()
    for row in source["Demand"][2::2]:
        row[1] = None
    assert "Demand!B3: 30 of the 60 lines have no item; unmerge" in refusal(source)


@pytest.mark.parametrize(
    ("header", "write"),
    [
        ("Lead time (weeks)", lambda days: days / 7),
        ("Lead Time [months]", lambda days: days / 30),
        ("lead time in wks", lambda days: days / 7),
        ("LEADTIME_WEEKS", lambda days: days / 7),
        ("Lead time (working days)", lambda days: days * 5 / 7),
        ("Lead time", lambda days: f"{days // 7} weeks"),
        ("Lead Time Calculation", lambda days: f"{days // 30}M"),
        ("Planned Deliv. Time", lambda days: days),
    ],
)
def test_lead_time_units(header, write):
    source = changed("Items", "Lead time (days)", write)
    source["Items"][0][3] = header
    assert_clean(source)


def test_an_unknown_unit_is_not_taken_for_days():
    source = tables()
    source["Items"][0][3] = "Lead time (fortnights)"
    assert "there is no column Lead time (days)" in refusal(source)


@pytest.mark.parametrize(
    "headers",
    [
        ["Posting Date", "Material", "Plant", "Qty in Un. of Entry"],
        ["BUDAT", "MATNR", "WERKS", "MENGE"],
        ["Posting Date", "Item No.", "Location Code", "Quantity"],
        ["Date", "Product", "From", "Done"],
        ["Order date", "SKU", "Warehouse", "Qty"],
        ["Date*", "Part number", "Branch", "Quantity (pcs)"],
    ],
    ids=str,
)
def test_erp_headers(headers):
    source = tables()
    source["Demand"][0] = headers
    source["Items"][0][0], source["Depots"][0][0] = headers[1:3]
    assert_clean(source, says=[f"'{headers[1]}' as Item"])


def test_other_headers_are_mapped_by_a_setting():
    source = tables()
    source["Demand"][0] = ["Dato", "Teil", "Lager", "Menge neu"]
    assert "as in: Dato = Date" in refusal(source)
    names = "Dato = Date; Teil=Item; Depot = Lager; menge neu = Quantity; Frist = Lead time (weeks)"
    changed("Items", "Lead time (days)", lambda days: days / 7, source)["Items"][0][3] = "Frist"
    assert_clean(source, {"Column names": names})
    assert "names none of our columns" in refusal(source, {"Column names": "Datum = Daag"})


def test_a_column_can_be_ignored():
    source = with_column(tables(), "Stocking", "Service level", "gold", "silver")
    assert_clean(source, warns=["Stocking!E1: the column 'Service level' is not read, as it holds"])
    assert_clean(source, {"Column names": "Service level = ignore"})


def test_the_best_named_filled_column_is_read():
    source = with_column(tables(), "Demand", "Document Date", *[date(2020, 1, 1)] * 60)
    source["Demand"][0][0], source["Items"][0][2] = "Posting Date", "Unit cost"
    with_column(source, "Items", "Price")
    assert_clean(source, says=["'Posting Date' (not 'Document Date') as Date"])


def test_two_columns_with_one_header():
    assert_clean(with_column(tables(), "Items", "Price", 1234.5, 0.25, 18))
    message = refusal(with_column(tables(), "Items", "Price", 1, 2, 3))
    assert message.startswith("Items!F1: there are two columns Price, here and in C1")


def test_a_misspelt_header_or_sheet_is_not_passed_over():
    source = tables()
    source["Items"][0][4] = "Order quantiy"
    source["Stockng"] = source.pop("Stocking")
    assert messages(plan(source), "warning") == [
        "Stocking: 'Stockng' is not read; name it Stocking if it should be",
        "Items!E1: the column 'Order quantiy' is not read (did you mean 'Order quantity'?); "
        "correct its header if it should be, or add 'Order quantiy = ignore' to the setting "
        "Column names",
    ]
    assert is_input_sheet("Stockng")
    assert not any(map(is_input_sheet, ["Summary", "Reorder points", "Review history", "Start"]))


def test_demand_on_a_sheet_a_year():
    source = tables()
    header, *rows = source.pop("Demand")
    for year in (2024, 2023):
        source[f"Demand {year}"] = [header, *(row for row in rows if row[0].year == year)]
    source["Demand (2)"] = [header, *rows]  # a copy that Excel made
    assert_clean(source, says=["read together: 'Demand 2024', 'Demand 2023'"])


def test_settings_without_a_header():
    source = tables()
    del source["Settings"][0]
    assert_clean(source)


def test_everything_in_one_column():
    source = tables()
    source["Demand"] = [[";".join(map(str, row))] for row in source["Demand"]]
    assert "Text to Columns" in refusal(source)


def test_missing_sheets_and_columns_are_all_named_at_once():
    source = tables()
    del source["Depots"]
    source["Items"][0][3] = source["Demand"][0][3] = None
    with pytest.raises(Exception, match="There is no sheet Depots") as caught:
        plan(source)
    assert errors(caught.value) == [("!", ""), ("Items!A1", ""), ("Demand!A1", "")]


def test_without_a_depot_column_there_must_be_only_one_depot():
    like = changed("Demand", "Depot", lambda depot: "North")
    del like["Depots"][2], like["Stocking"][2]
    source = like | {"Demand": [[day, item, size] for day, item, _, size in like["Demand"]]}
    assert_clean(source, like=like, says=["all demand is at North"])
    assert "there is no column Depot" in refusal(source | {"Depots": tables()["Depots"]})
