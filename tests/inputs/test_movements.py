"""Stock movements as demand: signs, types, returns, and histories that look wrong."""

from datetime import date, timedelta
from random import Random

import pytest

from tests.inputs.company import (
    assert_clean,
    changed,
    messages,
    plan,
    portfolio,
    refusal,
    tables,
    with_column,
)

DAY = date(2024, 3, 15)


def movements(header, sale, *others, sign=-1):
    """The clean lines as movements of one type, and others given as (type, quantity)."""
    source = changed("Demand", "Quantity", lambda quantity: sign * quantity)
    with_column(source, "Demand", header, *[sale] * 60)
    source["Demand"] += [[DAY, "P-2", "North", quantity, kind] for kind, quantity in others]
    return source


@pytest.mark.parametrize("write", [lambda n: -n, "{}-".format, "({})".format, "−{},0".format])
def test_issues_that_are_all_negative(write):
    assert_clean(changed("Demand", "Quantity", write), says=["negative quantities are read as"])


def test_sap_movement_types():
    source = movements("Movement type", 601, (101, 950), ("311", "40-"), (601, -7), (602, 7))
    source["Demand"].append(["?", "not an item", "not a depot", "none", 101])
    message = refusal(source)
    assert "601 (61 lines), 101 (2 lines), 311 (1 line), 602 (1 line)" in message
    assert "Demand movement types" in message
    left_out = "left out: 3 rows of other movement types: 101 (2 lines), 311 (1 line)"
    for setting in ("601; 602", "601,602", "601 602"):
        assert_clean(source, {"Demand movement types": setting}, says=[left_out])
    (warning,) = messages(plan(source, {"Demand movement types": 601}), "warning")
    assert "602 reverses 601 in SAP, but is left out" in warning


def test_reversals_in_an_export_without_signs():
    source = movements("BWART", 261, (261, 7), (262, 7), sign=1)
    says = ["read as returns: 1 line of type 262"]
    assert_clean(source, {"Demand movement types": "261; 262"}, says=says)


def test_business_central_entry_types():
    source = movements("Entry Type", "Sale", ("Purchase", 90), ("Negative Adjmt.", -4))
    assert_clean(source, {"Demand movement types": "sale"})
    assert_clean(source, {"Demand movement types": "Sale; Srvice"}, warns=["type 'Srvice'"])
    assert "(it is now 'Sold')" in refusal(source, {"Demand movement types": "Sold"})


def test_odoo_moves():
    source = movements("To", "Partners/Customers", sign=1)
    changed("Demand", "Item", "[{}] Some name".format, source)
    changed("Demand", "Depot", "{}/Stock".format, source)
    changed("Demand", "Date", "{} 14:05:09".format, source)
    source["Demand"][0][1:3] = "Product", "From"
    source["Demand"].append([DAY, "[P-2] Seal", "Partners/Vendors", 500, "North/Stock"])
    assert_clean(source, {"Demand movement types": "Partners/Customers"})


def test_one_type_needs_no_setting_and_all_takes_every_type():
    assert_clean(movements("Movement type", 601))
    source = movements("Movement type", "Sale")
    source["Demand"][3][4], source["Demand"][4][4] = "Warranty", None
    assert "(blank) (1 line)" in refusal(source)
    assert_clean(source, {"Demand movement types": "all"})
    assert_clean(source, {"Demand movement types": "Sale; Warranty; (blank)"})


def test_types_cannot_be_chosen_without_their_column():
    assert "no column Movement type" in refusal(tables(), {"Demand movement types": "601"})


def test_mixed_signs_without_types_are_not_guessed():
    source = changed("Demand", "Quantity", lambda quantity: -quantity)
    source["Demand"] += [[DAY, "P-2", "North", 100 + n] for n in range(50)]
    assert "50 quantities are positive and 60 negative; set Demand sign" in refusal(source)
    assert_clean(source, {"Demand sign": "negative"}, warns=["45% of the lines are returns"])


def test_returns_zeros_and_fractions_are_counted():
    source = tables()
    source["Demand"][1][3] -= 0.75
    source["Demand"][2][3] += 1e-10
    extra = [(0, -40), (0, 40), (9, 0), (9, -33), (20, 33), (21, -33)]
    source["Demand"] += [[DAY + timedelta(days), "P-2", "Süd", size] for days, size in extra]
    says = [
        "Demand!D2: rounded up to whole units: 1 line",
        "Demand!D64: left out: 1 line with quantity 0",
        "Demand!D62: left out: 2 lines with a return, each with its order",
        "Demand!D65: left out: 1 line with a return that matches no earlier order",
    ]
    assert_clean(source, says=says)


def test_newest_first():
    source = tables()
    source["Demand"][1:] = source["Demand"][:0:-1]
    assert_clean(source)


def warning_for(source, settings=None):
    (warning,) = messages(portfolio(source, settings), "warning")
    return warning


def test_a_short_history():
    assert "only 92 days long" in warning_for(tables(), {"History start": "2024-10-01"})


@pytest.mark.parametrize("sort", [False, True])
@pytest.mark.parametrize("first", [1, 46])
def test_a_history_pasted_twice(first, sort):
    source = tables()
    source["Demand"] += source["Demand"][first:]
    if sort:
        source["Demand"][1:] = sorted(source["Demand"][1:], key=lambda row: row[1:])
    assert f"seems pasted twice: {61 - first} lines" in warning_for(source)


def test_one_item_pasted_twice():
    source = tables()
    source["Demand"][1:] = sorted(source["Demand"][1:], key=lambda row: row[1])
    source["Demand"] += [row for row in source["Demand"] if row[1] == "000123"]
    assert "seems pasted twice" in warning_for(source)


@pytest.mark.parametrize("sort", [False, True])
def test_a_fast_mover_has_equal_lines_by_chance(sort):
    random, source = Random(4), tables()
    days = [date(2023, 1, 1) + timedelta(random.randrange(731)) for _ in range(5000)]
    source["Demand"] += [[day, "P-2", "North", 1] for day in (sorted(days) if sort else days)]
    assert messages(portfolio(source), "warning") == []
