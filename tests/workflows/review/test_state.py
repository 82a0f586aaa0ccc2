"""The stored state: by field name, in short cells, and from the first release's format."""

import base64
import json
import random
import shutil
import zlib
from dataclasses import asdict, replace
from pathlib import Path

import pandas as pd
import pytest

import planner
from planner.inputs.raw import RawSheet
from planner.workflows.review.files import read_results
from planner.workflows.review.state_sheet import read_state, state_sheet
from tests.workflows.review.company import CURRENT, Results, history, keyed, messages, small
from tests.workflows.review.memory import MemoryBook

RELEASED = Path(__file__).parents[2] / "release" / "stored"


def read_back(rows):
    return read_state(RawSheet.from_frame("Review state", rows))


def contents(state):
    return asdict(replace(state, settings=None))


@pytest.fixture(scope="module")
def stored():
    """The sheet of a state that has every kind of record."""
    book = MemoryBook(small()).press("review")
    book.type({("PUMP", "DC"): 4})
    book.tables["Items"]["On hand"] = 3
    return book.press("apply")["Review state"]


def test_a_long_state_comes_back_whole_from_cells_that_xlwings_can_read(stored):
    state = read_back(stored)
    ((key, decision),) = state.decisions.items()
    notes = (("Buyer", random.Random(1).randbytes(20_000).hex()),)
    state = replace(state, decisions={key: decision._replace(notes=notes)})
    assert state.last_apply[0].cells and state.applied and state.overview.stock
    rows = state_sheet(state).tables[0].data
    assert len(rows) > 2
    assert rows["Data"].str.len().max() <= 8_000
    assert contents(read_back(rows[::-1])) == contents(state)


def test_fields_are_found_by_name(stored):
    packed = base64.b64decode("".join(cell[1:] for cell in stored["Data"]))
    figures, content = map(json.loads, zlib.decompress(packed).splitlines())
    fields = content["rows"]["fields"]
    del fields["on_order"]  # as if it had been added later
    content["rows"]["fields"] = {"colour": fields["item"], **dict(reversed(fields.items()))}
    packed = zlib.compress("\n".join(map(json.dumps, (figures, content))).encode())
    rows = stored[:1].assign(Data="z" + base64.b64encode(packed).decode())
    assert contents(read_back(rows)) == contents(read_back(stored))


def test_a_review_that_was_stored_in_format_1_goes_on(folder):
    shutil.copytree(Path(__file__).with_name("format-1"), folder.path)
    north = read_results(folder.path).state.by_key()["PUMP", "North"]
    assert (north.price, north.current, north.proposed, north.listed) == (500, -1, 3, True)
    assert (north.inputs.orders, north.inputs.lead_time, north.inputs.target) == (24, 5, 0.95)
    folder.type({("SEAL", "DC"): "see quote"}, "Price")
    export = folder.export()
    assert keyed(export["Export"], "Reorder point") == {("PUMP", "DC"): 2}
    assert "PUMP misses a target" in messages(export, "warning")[0]
    for _ in range(2):
        report = folder.review(small())
        assert keyed(report["Review"], "Comment")["PUMP", "DC"] == "-1 is too low"
        assert keyed(report["Review"], "Price (yours)")["SEAL", "DC"] == "see quote"
    assert report["ReviewTrend"]["Demand up to"].tolist() == ["2025-12-31"]


@pytest.fixture
def released(tmp_path):
    """There, item P-103 goes from 0 to 13 at DC, and from 25 to -1 at DC (direct)."""
    return Results(Path(shutil.copytree(RELEASED / "warehouse.results", tmp_path / "results")))


@pytest.mark.parametrize(
    ("at_dc", "direct", "exported"),
    [
        ("accept", "accept", 13),
        ("accept", "keep", 13 + 26),
        (None, "4", 0 + 5),
        ("keep", "keep", None),
        ("accept", "acept", None),
    ],
)
def test_decisions_for_the_dc_and_its_own_customers_become_one(released, at_dc, direct, exported):
    released.type({("P-103", "DC"): at_dc, ("P-103", "DC (direct)"): direct})
    report = released.export()
    rows = keyed(report["Export"], "Reorder point")
    assert {location for _, location in rows} == {"DC"}
    assert rows.get(("P-103", "DC")) == exported
    assert report.exit_code == (direct == "acept")


@pytest.mark.parametrize("state_is_lost", [False, True])
def test_what_was_typed_for_the_dc_s_own_customers_is_on_the_dc_s_row(released, state_is_lost):
    if state_is_lost:
        released.file("Review state").unlink()
    released.type({("P-104", "DC"): "Ask Kim"}, "Comment")
    settings = {"Demand estimate": "observed"}
    report = released.review(RELEASED / "warehouse.input", settings=settings)
    rows = report["Review"].set_index("Item")
    assert rows.index.is_unique
    assert rows.loc["P-104", "Comment"] == "Ask Kim / Trade fair"
    assert rows.loc["P-104", "Decision"].rstrip("?") == ("7" if state_is_lost else "8")
    assert rows.loc["P-102", "Comment"] == "Ask Zoë first"
    assert not any(row[2] == "set aside" for row in history(report))
    assert any("clear this cell" in text for text in messages(report, "warning"))


def test_an_apply_of_the_first_release_is_undone_in_both_cells():
    sheets = pd.read_excel(RELEASED / "warehouse.xlsm", None, dtype=object, engine="calamine")
    book = MemoryBook({name: sheets[name] for name in ("Items", "Depots", "Stocking", "Demand")})
    book.results = {name: sheets[name] for name in ("Review", "Review history", "Review state")}
    applied = sheets["Review history"].query("Action == 'applied' and Item == 'P-101'")
    old = dict(zip(applied["Location"], applied["Old"], strict=True))
    cells = book.press("undo_apply").cells()
    assert cells["P-101", "Items", CURRENT] == old["DC"]
    assert cells["P-101", "DC", CURRENT] == old["DC (direct)"]
    assert book.column("Current")["P-101", "DC"] == sum(old.values()) + 1


def test_a_plan_over_the_first_release_s_results_keeps_their_review(tmp_path):
    results = Results(Path(shutil.copy(RELEASED / "warehouse.results.xlsx", tmp_path)))
    before = results.frame().astype(str), results.exported()
    planner.plan(small()).save(results.path)
    assert results.frame().astype(str).to_dict() == before[0].to_dict()
    assert results.exported() == before[1]
