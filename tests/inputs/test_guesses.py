"""The sheet Columns, and that a column that was only recognised never changes the plan unseen."""

import os
from datetime import date, timedelta
from random import Random

import pytest

import planner
from planner.inputs.names import name_key
from planner.inputs.schema import SHEETS
from planner.portfolio.lead_times import supplier_lead_times
from tests.inputs.company import (
    assert_clean,
    changed,
    errors,
    essence,
    live,
    messages,
    read,
    tables,
    with_column,
)


def test_columns_lists_each_filled_column_with_its_reading():
    source = tables()
    source["Items"][0][:4] = "Teil", "Description", "Cost", "Lieferzeit (Wochen)"
    with_column(source, "Items", "MOQ", 8)
    with_column(source, "Items", "Colour", "=1+1", "red")
    with_column(source, "Items", "Secret", 1)
    with_column(source, "Items", "Empty")
    with_column(source, "Demand", "Posting Date", date(2024, 1, 1))
    with_column(source, "Demand", "Storno", "X")
    settings = {"Column names": "Teil = Item; Secret = ignore"}
    shown = planner.check(live(source), settings=settings)["Columns"].set_index(["Sheet", "Column"])
    assert shown.loc["Items"].iloc[:, :2].T.to_dict("list") == {
        "Teil": ["Item", "your setting Column names"],
        "Description": ["Description", "its own name"],
        "Cost": ["Price", "a guess: its header can mean that"],
        "Lieferzeit (Wochen)": ["Lead time (days), times 7", "a known header"],
        "Order quantity": ["Order quantity", "its own name"],
        "MOQ": ["Minimum order", "a known header"],
        "Colour": ["not read", "its header is not known"],
        "Secret": ["not read", "your setting Column names"],
    }
    assert shown.at[("Items", "Colour"), "Examples"] == "=1+1; red"
    assert "from 4 to 8" in shown.at[("Items", "MOQ"), "Effect"]
    assert shown.at[("Demand", "Posting Date"), "Why"] == "'Date' is read as Date"
    assert shown.at[("Demand", "Storno"), "Read as"] == "Cancelled"
    assert len(shown) == 8 + 3 + 4 + 6 + 2


def test_a_large_effect_is_a_warning_with_its_figure_until_it_is_confirmed():
    source = with_column(tables(), "Items", "Minimum stock", 2, None, 10)
    source = with_column(source, "Items", "Safety Lead Time", "12W", "12W", "12W")
    but = ["min_stock", "extra_lead_time"]
    data = assert_clean(source, but=but, warns=["12 units in 2 rows"])
    (warning,) = messages(data, "warning")
    assert "a value of 2,649" in warning and "adds 84 days" in warning
    confirmation = warning.split("add '")[1].split("'")[0]
    assert assert_clean(source, {"Column names": confirmation}, but=but).items.equals(data.items)
    assert_clean(with_column(tables(), "Items", "Safety Lead Time", "2D"), but=but)


@pytest.mark.parametrize("header", ["Reverse charge", "Cancellation fee", "Avoided", "Deleted by"])
def test_a_part_of_a_header_cancels_nothing(header):
    source = with_column(tables(), "Demand", header, *["Yes", "No"] * 30)
    assert read(source).demand.equals(read(tables()).demand)


def test_drop_shipments_are_left_out():
    source = with_column(tables(), "Demand", "Drop Shipment", *["No"] * 60)
    source["Demand"] += [[date(2024, 3, day), "P-2", "North", 70, "Yes"] for day in range(1, 16)]
    assert_clean(source, warns=["leaves out 15 lines (20% of all)"])


def with_receipts(ordered, days):
    day = date(2024, 6, 1)
    rows = [["000123", day - timedelta(length), day] for length in days]
    return tables() | {"Receipts": [["Material", ordered, "Posting Date"], *rows]}


def test_receipts_lose_against_the_lead_time_on_items_unless_their_dates_are_named():
    source = with_receipts("Document Date", [0, 0, 3])
    data = assert_clean(source, warns=["1 day on average, where Items has 210"])
    assert supplier_lead_times(data)["lead_time"][0] == 210
    names = {"Column names": "Document Date = Order date; Posting Date = Receipt date"}
    data = assert_clean(source, names, warns=["the plan follows them"])
    assert supplier_lead_times(data)["lead_time"][0] == 1
    assert len(assert_clean(with_receipts("PO date", [200, 230])).receipts) == 2
    assert len(assert_clean(with_receipts("PO date", [99, 101]), warns=["100 days"]).receipts) == 2


def test_a_bad_cell_on_an_optional_sheet_or_in_a_guessed_column_costs_no_item():
    source = with_receipts("Order date", [200, 210, 220, 5])
    source["Receipts"][1][1], source["Receipts"][4][2] = "not recorded", "00.00.0000"
    assert len(assert_clean(source, warns=["Receipts!B2"]).receipts) == 2
    assert_clean(with_column(tables(), "Stocking", "Target", "high"), warns=["Stocking!E2"])
    assert_clean(with_column(tables(), "Items", "MOQ", "ask", 0), warns=["'MOQ'"])
    named = with_column(tables(), "Items", "Minimum order", "ask", 1)
    assert errors(read(named)) == [("Items!F2", "000123")]


@pytest.mark.parametrize(
    ("header", "cell", "warning"),
    [
        ("Minimum order", "n/a", "'n/a'"),
        ("Replaced by", "N/A", "'N/A'"),
        ("Service level", 0, "'Service level' is 0 in 1 row"),
        ("Max", 9999, "Max of item 000123 is 9999"),
        ("Last buy by", "00.00.0000", None),
        ("Needed until", "31.12.9999", None),
    ],
)
def test_values_that_mean_not_set(header, cell, warning):
    assert_clean(with_column(tables(), "Items", header, cell), warns=[warning] * bool(warning))


def test_our_own_target_of_0_and_a_max_near_its_min_are_values():
    source = with_column(with_column(tables(), "Items", "Min", 500), "Items", "Max", 999)
    first = read(with_column(source, "Items", "Target", 0)).items.iloc[0]
    assert (first["target"], first["current_order_quantity"]) == (0, 500)


def test_codes_that_excel_has_cut_are_named():
    source = tables()
    source["Items"] += [["5.39829E+11", name, 1, 5, 1] for name in ("Relay A", "Relay B")]
    source["Items"] += [["5,604E+11", "Motor", 1, 5, 1]]
    data = read(source)
    assert data.skipped == {"5.39829E+11"} and "5,604E+11" in messages(data, "warning")[0]


def test_the_column_with_the_codes_is_the_item_or_the_depot():
    source = tables()
    source["Items"][0][0] = "Code"
    assert_clean(with_column(source, "Items", "No.", 1, 2, 3), says=["'Code' (not 'No.')"])
    source = tables()
    source["Demand"][0][1:3] = "Material", "WHSE"
    with_column(source, "Demand", "Item", *range(10, 610, 10))
    with_column(source, "Demand", "Location", *(f"Pump {n}" for n in range(60)))
    assert_clean(source, warns=["'WHSE' is read as Depot"])


def test_a_column_name_for_receipts_leaves_demand_its_date():
    source = with_column(with_receipts("Raised", [200, 220]), "Demand", "Raised", date(2020, 1, 1))
    assert len(assert_clean(source, {"Column names": "Raised = Order date"}).receipts) == 2


def test_a_factor_with_no_unit_and_a_guessed_condition_are_named():
    source = with_column(every_sheet(), "Demand", "Conversion factor", 12)
    with_column(source, "Exclusions", "Location", "North")
    warnings = " ".join(messages(read(source), "warning"))
    assert "'Conversion factor' is read as" in warnings and "'Location' is read as" in warnings


def test_a_lead_time_as_a_database_writes_it():
    assert_clean(changed("Items", "Lead time (days)", "{} 00:00:00".format))


EVERYDAY = """
    Type; Status; Active; Blocked; Priority; Default; Comment; Name; Code; No.; Location; Line;
    Order; Reference; Batch; Per; Multiple; Minimum; Maximum; Minimum stock; Service level;
    Lot size; Size;
    Reverse charge; Cancelled; Deleted; Rejected; Stocked; Received; In; Out; Done; Units; Value;
    Stock qty; Qty ordered; Conversion; Conversion factor; Ordering days; Successor; Category;
    Owner; Year; Day; Plant; Bin; Committed; Void; Drop ship; Discontinued; Period; Cost; Requested;
    Art; Typ; Aktiv; Gesperrt; Menge; Datum; Charge; Position; Einheit; Mindestbestand; Storno;
    Werk; Bemerkung; Zugang; Auftrag; Klasse; Preiseinheit; Lagerort; Gelöscht; Reserviert;
    Statut; Actif; Bloqué; Quantité; Poste; Commande; Annulé; Stock minimum; Entrée; Magasin; Prix;
    Base de prix; Remarque; Réservé; Supprimé;
    Estado; Activo; Tipo; Cantidad; Fecha; Lote; Pedido; Anulado; Mínimo; Máximo; Stock mínimo;
    Centro; Entrada; Posición; Cantidad base; Bloqueado;
    Situação; Ativo; Data; Quantidade; Estoque mínimo; Cancelado; Depósito; Observação; Saída
"""
"""English, German, French, Spanish and Portuguese."""
FILLINGS = (
    ("yes", "no"),
    ("ja", "nein"),
    (0, 1),
    ("X", None),
    (1, 2, 3),
    tuple(range(5, 100, 5)),
    (0.5, 0.8, 0.99),
    ("A", "B", "C"),
    ("Service", "Goods", "n/a"),
    ("Cancelled", "Open", "Obsolete"),
    ("P-2", "North", None),
    (date(2023, 5, 1), date(2024, 5, 1), "00.00.0000"),
)
SHEET = {sheet.name: sheet for sheet in SHEETS}
_ONLY_SHOWN = ["description", "supplier", "item_class", "unit", "on_hand", "on_order", "reserved"]
"""No reorder point depends on these, as long as Classes and Units have no row for them."""


def every_sheet():
    source = with_receipts("Order date", [200, 220])
    source["Receipts"][0][2] = "Receipt date"
    return source | {
        "Open orders": [["Item", "Quantity"], ["P-2", 5], ["000123", 2]],
        "Planned demand": [["Date", "Item", "Quantity"], [date(2025, 3, 1), "P-2", 5]],
        "Classes": [["Class", "Wait time (days)"], ["Vital", 1]],
        "Units": [["Unit", "Factor"], ["Box", 10]],
        "Exclusions": [["Item", "Quantity from"], ["P-2", 5]],
    }


def planned_on(data):
    frames, rest = essence(data)
    frames += [
        data.receipts,
        data.classes,
        data.planned_demand[["date", "item", "depot", "quantity"]],
    ]
    return [one.drop(columns=_ONLY_SHOWN, errors="ignore").to_csv() for one in frames], rest


def test_no_everyday_column_changes_the_plan_without_a_warning_that_names_it():
    headers, before = [" ".join(h.split()) for h in EVERYDAY.split(";")], read(every_sheet())
    plan, changes = planned_on(before), 0
    for seed in range(int(os.environ.get("PLANNER_FUZZ_ROUNDS", 25))):
        random, source, added = Random(seed), every_sheet(), {}
        for sheet, rows in source.items():
            ours = [name_key(column.header) for column in SHEET[sheet].columns]
            header = random.choice([h for h in headers if name_key(h) not in ours])
            added[sheet], cells = header, random.choices(random.choice(FILLINGS), k=len(rows))
            with_column(source, sheet, header, *cells)
        data = read(source)
        assert not data.skipped, (seed, added)
        if planned_on(data) == plan:
            continue
        changes += 1
        warnings = [problem for problem in data.problems if problem.severity == "warning"]
        for sheet, header in added.items():  # without the columns that were named, all is as before
            if any(p.sheet == sheet and f"'{header}'" in p.message for p in warnings):
                source[sheet] = every_sheet()[sheet]
        assert planned_on(read(source)) == plan, (seed, added)
    assert changes > 3
