"""What a planner types on Review: kept, understood or named, and never used once it is stale."""

import pytest

import planner
from planner import Depot, Network
from tests.workflows.review.company import (
    CURRENT,
    history,
    in_force,
    keyed,
    messages,
    planned,
    put,
    setting,
    small,
)

DC, NORTH, SOUTH = ("PUMP", "DC"), ("PUMP", "North"), ("PUMP", "South")


def typed(report, column="Decision"):
    return {key: text for key, text in keyed(report["Review"], column).items() if text}


def test_decisions_follow_their_rows_through_sorting_and_another_run(results):
    tables = small()
    results.review(tables)
    decisions = {DC: "Accept ", NORTH: 4, ("007", "South"): "keep"}
    comments = {NORTH: "=2+2, says Åsa;\nsee mail", ("SEAL", "DC"): "ask the supplier"}
    results.type(decisions)
    results.type(comments, "Comment")
    results.sort()
    for _ in range(2):
        report = results.review(tables)
        assert typed(report) == {key: str(text).strip() for key, text in decisions.items()}
        assert typed(report, "Comment") == comments
    assert results.exported() == {DC: planned(tables)[DC], NORTH: 4}


def test_a_run_on_one_item_leaves_the_others_as_they_are(folder):
    tables = small()
    first = folder.review(tables)
    folder.type({DC: "accept"})
    put(tables, *DC, "Lead time (days)", 90)
    report = folder.review(tables, items=["seal"], accept_all=True)
    assert keyed(report["Review"], "Proposed") == keyed(first["Review"], "Proposed")
    assert {item for item, _ in typed(report)} == {"PUMP", "SEAL"}
    assert typed(report)[DC] == "accept"
    assert not history(report)


def test_a_cleared_cell_withdraws_a_decision_and_a_deleted_row_does_not(folder):
    tables = small()
    folder.review(tables, accept_all=True)
    folder.type({DC: None})
    folder.write([row for row in folder.read() if row[0] != "SEAL"])
    assert set(typed(folder.review(tables))) == set(planned(tables)) - {DC}


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("acept", "did you mean 'accept'?"),
        ("2.5", "a whole number"),
        ("1.000", "a whole number"),
        ("-4", "at least -1"),
    ],
)
def test_a_typo_is_named_with_its_cell_and_stays(folder, text, hint):
    tables = small()
    folder.review(tables)
    folder.type({NORTH: text, ("SEAL", "DC"): "accept"})
    folder.sort()

    def cell(sheet):
        row = list(keyed(folder.frame(), "Decision")).index(NORTH) + 2
        return f"{sheet}!{'ABCDEFGHIJKLMNOP'[folder.read()[0].index('Decision')]}{row}: "

    export = folder.export()
    (error,) = messages(export, "error")
    assert error.startswith(cell("review.csv"))
    assert hint in error
    assert export.exit_code == 1
    assert export["Export"]["Item"].tolist() == ["SEAL"]
    report = folder.review(tables)
    assert any(
        line.startswith(cell("Review")) and hint in line for line in messages(report, "warning")
    )
    assert typed(report)[NORTH] == text
    assert typed(report, "Status")[NORTH] == "not understood"


@pytest.mark.parametrize("decision", ["accept", "keep", "7"])
def test_a_changed_proposal_is_flagged_until_it_is_decided_again(folder, decision):
    tables = small()
    old = planned(tables)[DC]
    folder.review(tables)
    folder.type({DC: decision})
    put(tables, *DC, "Lead time (days)", 90)
    new = planned(tables)[DC]
    for _ in range(2):
        report = folder.review(tables, accept_all=True)
        assert typed(report)[DC] == f"{decision}?"
        assert typed(report, "Status")[DC] == "decide again"
        assert f"changed from {old} to {new}" in typed(report, "Note")[DC]
    assert DC not in folder.exported()
    assert "It was not exported" in messages(folder.export(), "error")[0]
    folder.type({DC: decision})
    assert folder.exported().get(DC) == {"accept": new, "keep": None, "7": 7}[decision]
    assert typed(folder.review(tables))[DC] == decision


@pytest.mark.parametrize(
    ("column", "value", "note"),
    [
        ("Order quantity", 2, "The order quantity changed from 1 to 2"),
        (CURRENT, 0, "The current reorder point changed from -1 to 0"),
    ],
)
def test_a_decision_is_flagged_though_the_proposal_stays(folder, column, value, note):
    tables = small()
    put(tables, *DC, "Fixed reorder point", 5)
    folder.review(tables, accept_all=True)
    put(tables, *DC, column, value)
    report = folder.review(tables)
    assert (typed(report, "Proposed")[DC], typed(report)[DC]) == (5, "accept?")
    assert typed(report, "Note")[DC].startswith(note)
    assert DC not in folder.exported()


def test_a_run_on_wrong_data_costs_no_decision(folder):
    tables = small()
    expected = typed(folder.review(tables, accept_all=True))
    assert typed(folder.review(tables, settings={"Demand scale": 9}))[DC] == "accept?"
    assert folder.review(tables, settings={"Fill rate target": 0})["Review"].empty
    assert typed(folder.review(tables)) == expected


def test_a_number_typed_over_proposed_is_not_taken_for_the_proposal(folder):
    folder.review(small())
    folder.type({DC: 44}, "Proposed")
    folder.type({DC: "accept"})
    assert not folder.exported()
    assert "changed from 44" in messages(folder.export(), "error")[0]


def test_two_rows_that_disagree_decide_nothing(folder):
    folder.review(small())
    folder.type({DC: "accept"})
    rows = folder.read()
    folder.write(
        rows + [["keep" if c == "accept" else c for c in r] for r in rows if "accept" in r]
    )
    assert "'accept / keep'" in messages(folder.export(), "error")[0]


def test_what_was_typed_in_a_row_that_goes_is_in_the_history_once(results):
    tables = small()
    results.review(tables)
    results.type({DC: 9})
    results.type({DC: "for the trade fair", ("SEAL", "North"): "ask Ola"}, "Comment")
    results.type({DC: "Kim"}, "Buyer")
    assert keyed(results.frame(), "Buyer")[DC] == "Kim"
    results.review(tables)
    assert keyed(results.frame(), "Buyer")[DC] == "Kim"
    for name in ("Items", "Stocking", "Demand"):
        tables[name] = tables[name].query("Item != 'PUMP'").copy()
    in_force(tables)
    for _ in range(2):
        report = results.review(tables)
        assert history(report) == [
            (*DC, "set aside", -1, None, "for the trade fair; Buyer: Kim"),
            ("SEAL", "North", "set aside", -1, None, "ask Ola"),
        ]
    assert report["History"]["Decision"][0] == "9"


def test_an_item_with_an_error_keeps_its_rows_but_is_not_exported(folder):
    tables = small()
    folder.review(tables, accept_all=True)
    put(tables, *DC, "Lead time (days)", -5)
    report = folder.review(tables)
    assert (typed(report)[DC], typed(report, "Status")[DC]) == ("accept", "not reviewed")
    assert {item for item, _ in folder.exported()} == {"SEAL", "007"}
    assert folder.export().exit_code == 1
    put(tables, *DC, "Lead time (days)", 30)
    folder.review(tables)
    assert folder.exported() == planned(tables)


def test_the_chosen_mix_is_evaluated_in_the_review_and_in_the_export(folder):
    tables = small()
    plan = planned(tables)
    folder.review(tables)
    folder.type({DC: "keep", NORTH: "accept", SOUTH: 9})
    network = Network([Depot("North", 24 / 365, lead_time=5), Depot("South", 12 / 365, [1], 8)], 30)
    north, south = planner.evaluate(network, -1, [plan[NORTH], 9])
    assert north < 0.95 < south
    (warning,) = messages(folder.export(), "warning")
    assert f"North gets {north:.1%}, against a target of 95%" in warning
    report = folder.review(tables)
    chosen = keyed(report["Review"], "Service chosen")
    assert (chosen[NORTH], chosen[SOUTH]) == pytest.approx((north, south), abs=1e-6)
    assert set(typed(report, "Status").values()) == {"misses target"}
    folder.type({DC: "accept"})
    assert not messages(folder.export(), "warning")


def test_accepting_below_a_value_takes_whole_items_and_leaves_what_was_typed(folder):
    tables = small()
    value = folder.review(tables)["Review"].groupby("Item")["Value change"].sum()
    folder.type({("SEAL", "DC"): "keep"})
    report = folder.review(tables, accept_below=value["007"])
    assert typed(report) == {
        ("SEAL", "DC"): "keep",
        ("SEAL", "North"): "accept",
        ("SEAL", "South"): "accept",
    }
    setting(tables, "Accept all below", value["007"] + 1)
    assert {item for item, _ in typed(folder.review(tables, accept_all=True))} == {"SEAL", "007"}


def test_a_keep_and_an_own_value_are_recorded_once_and_then_stand_last(folder):
    tables = small()
    assert folder.review(tables)["Review"]["Item"][0] == "PUMP"
    folder.type({DC: "accept", NORTH: 8, SOUTH: "keep"})
    point = planned(tables)[DC]
    put(tables, *DC, CURRENT, point)
    put(tables, *NORTH, CURRENT, 8)
    for _ in range(2):
        report = folder.review(tables)
        assert history(report) == [
            (*DC, "in force", -1, point, None),
            (*NORTH, "in force", -1, 8, None),
            (*SOUTH, "kept", -1, -1, None),
        ]
    assert typed(report, "Status") == {NORTH: "in force", SOUTH: "kept"}
    assert report["Review"]["Item"].tolist()[-2:] == ["PUMP", "PUMP"]
    assert not folder.exported()


def test_an_own_value_in_force_stands_when_its_row_returns_in_a_later_month(folder):
    tables = small()
    plan = planned(tables)
    folder.review(tables)
    folder.type({NORTH: plan[NORTH] + 1})
    folder.type({NORTH: "contract"}, "Comment")
    put(in_force(tables), *NORTH, CURRENT, plan[NORTH] + 1)
    setting(tables, "Review saving threshold", 1000)
    assert folder.review(tables)["Review"].empty

    setting(tables, "History end", "2026-01-01")
    setting(tables, "Review saving threshold", 100)
    report = folder.review(tables)
    assert typed(report, "Status") == {NORTH: "in force"}
    assert typed(report, "Comment") == {NORTH: "contract"}
