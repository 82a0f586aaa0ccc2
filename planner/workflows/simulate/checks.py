"""The Simulation checks sheet of the daily clock, after Maaskant (2024), Tables 17, 18 and 27."""

from itertools import combinations

import pandas as pd

from planner.network import DAYS_A_YEAR
from planner.portfolio.networks import DEPOT, DIRECT, Portfolio
from planner.sheets.sheet import Column, Sheet, Table
from planner.simulation.workers import PERIOD_FIGURES

_PERIODS = {name: f"Period {number}" for number, name in enumerate(PERIOD_FIGURES, start=1)}
_SIGNIFICANT = 0.05
_TEST_COLUMNS = (
    Column("Pairs", "integer", help="Rows of Simulation that have both figures."),
    Column("Statistic", "number", 16, "The smaller of the two sums of signed ranks."),
    Column("p-value", "share", help="The chance of so large a shift, if there is truly none."),
    Column("Result", width=14, help="At the 5% level.", tones=(("differs", "caution"),)),
)
_LINES = (
    "Each row asks whether two figures differ by more than chance (Wilcoxon's signed-rank test).",
    "One test in twenty differs by chance. With many items a tiny shift does too: see the means.",
    "Period 1 often differs from all periods, as an item with few orders mostly has no late one.",
)
_POOLED = "The forecast is meant to differ from the history, unless Demand estimate is observed."


def checks_sheet(rows: pd.DataFrame, portfolio: Portfolio) -> Sheet:
    pairs = rows[rows["role"].isin([DEPOT, DIRECT]) & (rows["Customers"] > 0)]
    pairs = pairs.rename(columns=_PERIODS)
    pairs = pairs.assign(**{"All periods": pairs["Simulated service"]})
    shares = [Column(name, "share") for name in (*_PERIODS.values(), "All periods")]
    columns = (Column("Item", width=30), Column("Location", width=14), *shares)
    shown = pairs.assign(Location=portfolio.settings.dc_name) if portfolio.one_warehouse else pairs
    periods = Table("ServiceByPeriod", columns, shown, "Service in each fifth of the years")
    tables = (_period_tests(pairs), _demand_tests(pairs, portfolio), periods)
    settings = portfolio.settings
    pooled = settings.model == "exact" and settings.demand_estimate == "pooled"
    lines = (*_LINES, _POOLED) if pooled else _LINES
    return Sheet("Simulation checks", tables, title="Simulation checks", lines=lines)


def signed_rank_test(first: pd.Series, second: pd.Series) -> dict[str, object]:
    """Two-sided, by the normal approximation with continuity correction; equal pairs drop out."""
    from scipy.stats import wilcoxon

    both = first.notna() & second.notna()
    differences = (first - second)[both].round(9)
    differences = differences[differences != 0].to_numpy()
    statistic, p_value = 0.0, 1.0
    if len(differences):
        statistic, p_value = wilcoxon(differences, correction=True, method="approx")
    return {
        "First": first[both].mean(),
        "Second": second[both].mean(),
        "Pairs": int(both.sum()),
        "Statistic": statistic,
        "p-value": p_value if both.any() else float("nan"),
        "Result": ("differs" if p_value < _SIGNIFICANT else "no difference") if both.any() else "",
    }


def _period_tests(pairs: pd.DataFrame) -> Table:
    compared = [*combinations(_PERIODS.values(), 2), ("Period 1", "All periods")]
    data = pd.DataFrame(
        {"Service": f"{first} against {second.lower()}"}
        | signed_rank_test(pairs[first], pairs[second])
        for first, second in compared
    )
    means = (
        Column(name, "share", help="The mean over those rows.") for name in ("First", "Second")
    )
    columns = (Column("Service"), *means, *_TEST_COLUMNS)
    return Table("PeriodTests", columns, data, "Period against period")


def _demand_tests(pairs: pd.DataFrame, portfolio: Portfolio) -> Table:
    pairs = pairs.set_index(["Item", "Location"])
    sizes = portfolio.orders.groupby(["item", "depot"])["quantity"]
    past = pd.DataFrame({"count": sizes.size(), "mean": sizes.mean(), "var": sizes.var(ddof=0)})
    past = past.reindex(pairs.index)
    rate = pairs["Customers"] / portfolio.settings.simulation_years
    past_rate = past["count"] * DAYS_A_YEAR / ((portfolio.end - portfolio.start).days + 1)
    compared = {
        "Orders a year": (rate, past_rate),
        "Days between orders": (DAYS_A_YEAR / rate, DAYS_A_YEAR / past_rate),
        "Mean order size": (pairs["mean_size"], past["mean"]),
        "Variance of the order size": (pairs["size_variance"], past["var"]),
    }
    data = pd.DataFrame(
        {"Demand": name} | signed_rank_test(*samples) for name, samples in compared.items()
    ).rename(columns={"First": "Simulated", "Second": "Historical"})
    names = ("Simulated", "Historical")
    means = (Column(name, "number", help="The mean over those rows.") for name in names)
    columns = (Column("Demand"), *means, *_TEST_COLUMNS)
    return Table("DemandTests", columns, data, "Simulated against historical demand")
