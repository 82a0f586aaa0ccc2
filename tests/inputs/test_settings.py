"""The Settings and Scenarios sheets, and settings given with a command."""

import runpy
from dataclasses import fields, replace
from datetime import date
from pathlib import Path

import pytest

from planner import PlannerError
from planner.inputs.overrides import apply_overrides
from planner.inputs.read import load
from planner.inputs.schema import SETTINGS, display_value
from planner.settings import Settings, Wait
from planner.version import FORMAT_VERSION
from tests.inputs.company import errors, live, messages, read, refusal, tables

DOCS = Path(__file__).parents[2] / "docs"


def with_settings(*rows):
    return tables() | {"Settings": [["Setting", "Value"], *rows]}


def test_every_setting_has_a_name_and_reads_back_as_it_is_shown():
    assert sorted(one.field for one in SETTINGS) == sorted(one.name for one in fields(Settings))
    odd = Settings(history_end=date(2024, 2, 1), wait_time=Wait(1.125, True), holding_cost_rate=1.5)
    for settings in (Settings(), odd):
        shown = {one.name: display_value(one, settings) for one in SETTINGS}
        assert apply_overrides(Settings(), shown) == settings
        assert load(live(with_settings(*shown.items()))).settings == settings


@pytest.mark.parametrize(
    ("name", "typed", "field", "value"),
    [
        *(("fill_rate TARGET", one, "fill_rate_target", 0.9) for one in (0.9, 90, "90%", "0,9")),
        ("Wait time (weeks)", 2, "wait_time", Wait(14)),
        ("Wait time", "Lead time + 2", "wait_time", Wait(2, True)),
        ("Model", "VNEXT", "model", "vNext"),
        ("History end", 45657, "history_end", date(2024, 12, 31)),
        ("Decimal mark", ",", "decimal_mark", "comma"),
        ("Simulation years", "10,000", "simulation_years", 10_000),
    ],
)
def test_spellings(name, typed, field, value):
    for data in (load(live(with_settings([name, typed]))), load(live(tables()), {name: typed})):
        assert getattr(data.settings, field) == value


def test_date_order_governs_the_settings_wherever_it_stands():
    rows = [["History start", "01/02/2023"], ["Date order", "month first"]]
    for data in (load(live(with_settings(*rows))), load(live(tables()), dict(rows))):
        assert data.settings.history_start == date(2023, 1, 2)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["Fill rate target", 1]], "B2: Fill rate target is '1'; no stock can promise 100%"),
        ([["Fil rate targt", 0.9]], "A2: there is no setting 'Fil rate targt' (did you mean 'Fill"),
        ([["Model", "exakt"]], "B2: Model is 'exakt' (did you mean 'exact'?)"),
        ([["Order cost", 1], ["order cost", 2]], "B3: Order cost has another value in B2"),
        ([["History start", "2024-01-01"], ["History end", "2023-01-01"]], "B2: History start"),
        ([["History end", "01/02/2024"]], "B2: History end is '01/02/2024'; set Date order"),
        ([["Text encoding", "rot13"]], "B2: Text encoding is 'rot13'; enter a code page"),
    ],
)
def test_a_bad_setting_stops_the_run(rows, message):
    assert refusal(with_settings(*rows)).startswith(f"Settings!{message}")


def test_a_bad_setting_does_not_hide_the_other_problems():
    source = with_settings(["Model", "best"])
    source["Items"][1][3] = "tbd"
    with pytest.raises(PlannerError) as caught:
        load(live(source))
    assert errors(caught.value) == [("Settings!B2", ""), ("Items!D2", "000123")]


def test_an_override_wins_even_over_a_bad_value():
    source = live(with_settings(["Model", "best"], ["Service"], ["Prepared by", "Stores"]))
    data = load(source, {"model": "SVSL"})
    assert data.settings.model == "SVSL"
    assert len(messages(data, "warning")) == 1
    with pytest.raises(PlannerError, match="did you mean 'Model'"):
        load(source, {"modle": "SVSL"})


def test_a_newer_format_is_refused_before_anything_else():
    source = with_settings(["Model", "of the future"], ["Format version", FORMAT_VERSION + 1])
    del source["Items"]
    with pytest.raises(PlannerError, match="made by a newer release, so update planner") as caught:
        load(live(source))
    assert errors(caught.value) == [("Settings!B3", "")]


def test_scenarios():
    rows = [
        ["Busy", "Demand scale", "120%"],
        ["Typo", "Demand scale", "more"],
        ["Patient", "Wait time (days)", "lead time + 1"],
        [None, "Wait time target", 99],
        ["Busy", "Model", "AVSL"],
        ["Reading", "DC name", "Hub"],
    ]
    data = load(live(tables() | {"Scenarios": [["Scenario", "Setting", "Value"], *rows]}))
    assert [(one.name, one.settings) for one in data.scenarios] == [
        ("Busy", replace(data.settings, demand_scale=1.2, model="AVSL")),
        ("Patient", replace(data.settings, wait_time=Wait(1, True), wait_time_target=0.99)),
    ]
    typo, reading = messages(data, "warning")
    assert typo.startswith("Scenarios!C3: the scenario 'Typo' is left out: Demand scale is 'more'")
    assert "cannot change DC name" in reading


def test_the_reference_pages_are_up_to_date():
    for name, text in runpy.run_path(DOCS / "make_reference.py")["pages"]().items():
        stored = (DOCS / "reference" / name).read_text("utf-8")
        assert stored == text, "run: python docs/make_reference.py"


def test_goals_that_cannot_be_planned_are_refused_in_a_sentence():
    assert "needs the exact model" in refusal(tables(), {"Goal": "overall", "Model": "AVSL"})
    assert "enter it in the setting Stock budget" in refusal(tables(), {"Goal": "Budget"})
    settings = read(tables(), {"Goal": "budget", "Stock budget": "500,000"}).settings
    assert (settings.goal, settings.stock_budget) == ("budget", 500_000)


def test_order_sizes_is_the_earlier_name_of_demand_estimate():
    source = tables()
    source["Settings"].append(["Order sizes", "observed"])
    source["Scenarios"] = [["Scenario", "Setting", "Value"], ["Other", "Order sizes", "pooled"]]
    data = load(live(source))
    assert data.settings.demand_estimate == "observed"
    assert data.scenarios[0].settings.demand_estimate == "pooled"
    assert load(live(source), {"Demand estimate": "pooled"}).settings.demand_estimate == "pooled"
