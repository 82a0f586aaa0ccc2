"""What an ERP's item master holds: times, lots, Min and Max, status, class, suppliers, prices."""

from datetime import date

import numpy as np
import pytest

from planner.inputs.names import name_key
from planner.inputs.schema import SHEETS
from tests.inputs.company import (
    assert_clean,
    changed,
    errors,
    messages,
    portfolio,
    read,
    refusal,
    tables,
    with_column,
)

NAN = np.nan


def items_with(**columns):
    source = tables()
    for header, values in columns.items():
        with_column(source, "Items", header.replace("_", " "), *values)
    return source


def column(data, field, sheet="items"):
    return pytest.approx(getattr(data, sheet)[field].tolist(), nan_ok=True)


def in_weeks():
    source = changed("Items", "Lead time (days)", lambda days: days // 7)
    source["Items"][0][3] = "Lead time"
    return source


@pytest.mark.parametrize("sheet", SHEETS, ids=lambda sheet: sheet.name)
def test_no_header_names_two_columns(sheet):
    fields = {}
    for one in sheet.all_columns:
        for name in (one.name, *one.aliases):
            assert fields.setdefault(name_key(name), one.field) == one.field, name


@pytest.mark.parametrize(
    ("at", "row"),
    [
        (1, [None, None, "(Euro)", "(weeks)"]),
        (1, ["code", "text", "EUR", "in Wochen", "pcs"]),
        (0, [None, None, None, "Weeks"]),
        (0, ["Parts list. All lead times are in weeks"]),
        (4, ["* Délai en semaines"]),
    ],
)
def test_a_unit_of_time_in_another_row(at, row):
    source = in_weeks()
    source["Items"].insert(at, row)
    assert_clean(source, says=["times 7"])


def test_a_title_that_names_a_week_gives_no_unit():
    source = tables()
    source["Items"][0][3] = "Lead time"
    source["Items"].insert(0, ["Lead time report, week 12 (month end)"])
    assert_clean(source)
    source["Items"][2][3] = "30 weeks"
    assert_clean(source, warns=["Items!D4: 2 lead times with no unit"])


def test_a_unit_within_a_header_of_the_user():
    source = in_weeks()
    source["Items"][0][3] = "Weeks to deliver"
    assert_clean(source, {"Column names": "Weeks to deliver = Lead time"})


def test_a_second_lead_time_is_named():
    assert_clean(items_with(Vendor_lead_time=[210, 420]))
    assert_clean(items_with(Vendor_lead_time=[210, 7]), warns=["'Vendor lead time' is not read"])


def test_an_unknown_or_contrary_unit_of_time():
    source = in_weeks()
    source["Items"].insert(1, [None, None, None, "(fortnights)"])
    assert refusal(source).startswith("Items!D2: '(fortnights)' stands under the header")
    source = tables()
    source["Items"].insert(0, ["Lead times in weeks"])
    assert_clean(source, warns=["names another unit than 'Lead time (days)'"])


@pytest.mark.parametrize("header", ["Lead time unit", "Unit", "Tidsenhet"])
def test_a_unit_of_time_for_each_row(header):
    source = in_weeks()
    source["Items"][2][3], source["Items"][3][3] = 14, 210
    for row, unit in zip(source["Items"], [header, "weeks", "Months", "days"], strict=True):
        row.insert(4, unit)
    assert_clean(source)


@pytest.mark.parametrize(
    "text", ["29W+7D", "<30W>", "6M + 30T", "29 weeks 7 days", "P30W", "31W-7D"]
)
def test_a_lead_time_as_a_sum(text):
    source = tables()
    source["Items"][1][3] = text
    assert_clean(source)
    source["Items"][1][3] = "4W-6W"
    assert errors(read(source)) == [("Items!D2", "000123")]


@pytest.mark.parametrize(
    ("ordering", "receiving", "days"),
    [
        ("Purchasing processing time", "GR processing time", 14),
        ("Bearbeitungszeit Einkauf", "WE-Bearbeitungszeit", 14),
        ("Ordering days", "Receiving time (days)", 10),
        ("Extra lead time (weeks)", "Inbound Whse. Handling Time", 40),
    ],
)
def test_ordering_and_receiving_days_are_added(ordering, receiving, days):
    source, guesses = items_with(**{ordering: [5], receiving: [5]}), {"Ordering days"} & {ordering}
    data = assert_clean(source, but=["extra_lead_time"], warns=guesses)
    assert column(data, "extra_lead_time") == [days, NAN, NAN]


def test_zeros_that_mean_unset():
    source = items_with(MOQ=[0, 50], Rounding_value=[12, 0], Actual_lead_time=[0])
    source["Items"][3][4] = 0
    with_column(source, "Stocking", "Lead time", 0)
    data = read(source)
    assert column(data, "order_quantity") == [4, 1200, NAN]
    assert column(data, "minimum_order") == [NAN, 50, NAN]
    assert column(data, "order_multiple") == [12, NAN, NAN]
    assert column(data, "actual_lead_time") == [NAN] * 3
    assert [text[:11] for text in messages(data, "warning")] == ["Items!H2: A", "Stocking!E2"]


def test_a_column_of_keys_gives_way_to_one_of_numbers():
    source = items_with(Lot_size=["FX", "EX", "Z1"])
    source["Items"][0][4] = "Fixed lot size"
    assert_clean(source, warns=["'Fixed lot size' is read as Order quantity"])


@pytest.mark.parametrize(
    "headers",
    [
        ("Current min", "Current max"),
        ("MIN", "MAX"),
        ("Min. Quantity", "Max Quantity"),
        ("Min stock", "Max stock"),
    ],
)
def test_min_and_max(headers):
    data = read(items_with(**dict(zip(headers, ([1, 8, 0], [1, 14, 0]), strict=True))))
    assert column(data, "current_reorder_point") == [0, 7, -1]
    assert column(data, "current_order_quantity") == [1, 7, 1]
    assert column(data, "min_stock") == [NAN] * 3
    assert messages(data, "warning") == []


def test_min_and_max_that_do_not_fit():
    data = read(items_with(Reorder_point=[3, 3], Min=[None, 9], Max=[0, 5, 7]))
    assert column(data, "current_reorder_point") == [3, 8, NAN]
    assert column(data, "current_order_quantity") == [NAN, 1, NAN]
    assert [text[:8] for text in messages(data, "warning")] == ["Items!F3", "Items!H3", "Items!H4"]


def test_current_reorder_point_goes_before_an_erp_column_that_differs():
    data = read(items_with(Current_reorder_point=[3, 3], Min=[4, 9], Max=[5, 12]))
    assert column(data, "current_reorder_point") == [3, 3, NAN]
    assert "current_min" not in data.layouts["Items"].columns
    assert "'Min' is not read" in messages(data, "warning")[0]


def test_a_target_that_may_be_a_stock_level():
    assert_clean(items_with(Target=[12, 95]), but=["target"], warns=["under 50% in 1 row"])


def test_our_export_on_stocking_replaces_the_values_of_the_dc():
    source = items_with(Current_reorder_point=[9, 9, 9])
    source["Stocking"] = [["Item", "Location", "Min", "Max"], ["P-2", "DC", 3, 6]]
    locations = portfolio(source).locations
    dcs = locations[locations["is_dc"]]
    assert dcs["current_reorder_point"].tolist() == [9, 2, 9]
    assert dcs["given_order_quantity"].tolist() == [4, 4, 1]


@pytest.mark.parametrize(
    ("header", "values", "status"),
    [
        ("Status", ["Active", "OBSOLETE", None], "obsolete"),
        ("Status", ["Released", "Phase-out", "10 - Active"], "phase out"),
        ("Materialstatus", ["aktiv", "Auslauf", "aktiv"], "phase out"),
        ("Estado", ["Activo", "Descatalogado", "Activo"], "obsolete"),
        ("Discontinued", [False, True, False], "obsolete"),
        ("Is Active?", ["Y", "N", None], "obsolete"),
        ("Active", ["Active", "Inactive", "Active"], "obsolete"),
        ("disabled", [0, 1, 0], "obsolete"),
        ("Deletion flag", [None, "X", None], "obsolete"),
        ("Phase out", ["nein", "ja", "nein"], "phase out"),
        ("Obsolete date", [date(2099, 12, 31), date(2020, 1, 1), None], "obsolete"),
    ],
)
def test_statuses(header, values, status):
    source, warns = items_with(**{header: values}), [f"'{header}' is read as Status"]
    assert_clean(source, but=["status"], warns=warns * (header != "Status"), says=["item P-2"])
    data = assert_clean(source, {"Column names": f"{header} = Status"}, but=["status"])
    assert data.items["status"].tolist() == ["active", status, "active"]


def test_doubtful_and_unknown_statuses_are_named():
    source = items_with(Blocked=["No", "Yes", "No"], Status=["Active", "Active", "Z9"])
    warns = [
        "'Blocked' is 'Yes' for item P-2, which is read as obsolete",
        "'Z9' for item Ölfilter",
        "35%",
    ]
    data = assert_clean(source, but=["status"], warns=warns)
    assert data.items["status"].tolist() == ["active", "obsolete", "active"]
    assert_clean(source, {"Column names": "Blocked = ignore; Status = ignore"})
    assert_clean(items_with(Status=["01"] * 3))


def test_a_column_that_only_looks_like_a_status_changes_nothing():
    assert_clean(items_with(Tila=["Active", "Obsolete"]), warns=["says 'Obsolete' (for P-2)"])
    assert_clean(items_with(Blocked=[0, 1, 25]), warns=["'Blocked' is not read"])
    assert_clean(items_with(Obs=["x", "see drawing"]))


def test_an_obsolete_item_needs_no_lead_time():
    source = items_with(Status=["obsolete"])
    source["Items"][1][3] = None
    assert errors(read(source)) == []


@pytest.mark.parametrize(
    ("header", "marks"),
    [
        ("Preferred", ["no", "yes"]),
        ("Fixed vendor", [None, "X"]),
        ("Priority", [2, 1]),
        ("Default supplier", ["A", "A"]),
    ],
)
def test_the_preferred_supplier(header, marks):
    source = items_with(Vendor=["B", "A", "A"], **{header: marks[:1]})
    first = source["Items"][1]
    source["Items"].insert(2, [first[0], None, *first[2:5], "A", marks[1]])
    first[2:4] = 1, 2
    data = assert_clean(source, says=["1 row of other suppliers"], but=["supplier"])
    assert data.items["supplier"].tolist() == ["A"] * 3


@pytest.mark.parametrize("code", ["000123", None])
def test_without_a_mark_the_first_supplier_is_used_and_named(code):
    source = items_with(Supplier=["A"] * 3)
    source["Items"].insert(2, [code, None, 9, 9, 9, "B"])
    assert_clean(source, warns=["several suppliers for item 000123"], but=["supplier"])


def test_a_price_for_a_hundred():
    source = items_with(Price_unit=[1, 100, None])
    source["Items"][2][2] = 25
    assert_clean(source, says=["Price is divided by 'Price unit' in 1 row"])


@pytest.mark.parametrize("header", ["Currency", "Para birimi", None])
def test_mixed_currencies(header):
    source = items_with(**{header: ["EUR", "USD", "€"]}) if header else tables()
    if not header:
        for row, text in zip(source["Items"][1:], ["€1234.5", "$0.25", "18 EUR"], strict=True):
            row[2] = text
    assert_clean(source, warns=["EUR (2 items), USD (1 item)"])


@pytest.mark.parametrize(
    "header", ["Transit time", "Maximum order quantity", "Pack size", "Purchase block", "Fill rate"]
)
def test_an_unread_column_that_could_change_the_plan(header):
    assert_clean(items_with(**{header: [1, 5, 2]}), warns=[f"Items!F1: the column '{header}'"])
    assert_clean(items_with(**{header: [0, 0, 0]}))


def test_harmless_columns_get_a_note_and_no_warning():
    headers = ("Weight", "Safety stock", "Sales price", "Bin", "Manufacturer", "Last count")
    source = items_with(**dict.fromkeys(headers, (1, 2, 3)), Hazardous=["yes", "no"])
    assert_clean(source, says=["not read: 'Weight', 'Safety stock'"])


def test_classes():
    source = items_with(Criticality=["critical", "Critical", "low"], Target=[None, "90%"])
    source["Classes"] = [["Class", "Target", "Min stock"], ["CRITICAL", 99, 1]]
    data = assert_clean(source, but=["item_class", "target"])
    assert data.items["item_class"].tolist() == ["CRITICAL", "CRITICAL", "low"]
    assert column(data, "target") == [NAN, 0.9, NAN]
    assert column(data, "target", "classes") == [0.99]
    source["Classes"].append(["Vital", 0.9])
    assert "no item has the class 'Vital'" in messages(read(source), "warning")[0]
    source["Classes"][1][1] = "high"
    assert column(read(source), "target", "classes") == [NAN, 0.9] and not read(source).skipped


def test_a_sheet_of_the_user_with_one_of_our_names_stops_nothing():
    assert_clean(tables() | {"Units": [["Team", "Boss"], ["A", "B"]]}, warns=["sheet is not read"])
