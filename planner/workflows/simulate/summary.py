"""What a simulation adds to the Summary sheet."""

import pandas as pd

from planner.sheets.sheet import Chart, Column, Table
from planner.simulation.tally import MET, MISSED, VERDICTS, WITHIN_NOISE
from planner.workflows.plan.summary import Figure, figures_table

_MODEL_ERROR = 1e-5  # the numerical error in a promise
_BANDS = {  # of promised service, by where each begins
    0: "below 50%",
    0.5: "50% to 80%",
    0.8: "80% to 90%",
    0.9: "90% to 95%",
    0.95: "95% to 96%",
    0.96: "96% to 97%",
    0.97: "97% to 98%",
    0.98: "98% to 99%",
    0.99: "99% and up",
}
_BAND_COLUMNS = (
    Column("Promise", help="The service that the model expects."),
    Column("Pairs", "integer", help="Item-depot pairs that have a promise and had customers."),
    Column("Promised", "share", help="The mean over these pairs."),
    Column("Simulated", "share", help="The mean over these pairs."),
    *(Column(name.capitalize(), "integer", 14, "Pairs with this verdict.") for name in VERDICTS),
)


def describe(rows: pd.DataFrame, subject: str, years: int) -> tuple[list[Table], list[Chart]]:
    """The totals, and promised against simulated service. `subject` names what was simulated."""
    title = f"Simulation of {subject}, {years:,} year{'s' * (years != 1)}"
    bands = _by_promise(rows)
    chart = Chart(
        f"Promised against simulated service of {subject}",
        "curve",
        bands.name,
        "Promised",
        ("Promised", "Simulated"),
        x_title="promised service (a dot is a group of item-depot pairs)",
        y_title="simulated service",
        marked=("Simulated",),
    )
    totals = figures_table("SimulationTotals", title, _figures(rows))
    return [totals, bands], [chart] if len(bands.data) else []


def headline(rows: pd.DataFrame, subject: str, currency: str) -> list[tuple[str, str]]:
    counts = rows["Verdict"].value_counts()
    lines = [("Simulated", subject)]
    if pd.notna(service := _mean(_pairs(rows))):
        lines.append(("Simulated service", f"{service:.1%}"))
    lines.append(("Verdicts", ", ".join(f"{counts.get(name, 0):,} {name}" for name in VERDICTS)))
    for name in ("Holding cost", "Ordering cost"):
        if pd.notna(cost := rows[name].sum(min_count=1)):
            lines.append((f"{name} a year", f"{cost:,.0f} {currency}".strip()))
    return lines


def held(rows: pd.DataFrame) -> float:
    """The share of the promises that the 95% interval holds."""
    rows = rows.dropna(subset=["Promised service", "Low"])
    low, high = rows["Low"] - _MODEL_ERROR, rows["High"] + _MODEL_ERROR
    return rows["Promised service"].between(low, high).mean()


def _pairs(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["Verdict"] != ""]


def _mean(rows: pd.DataFrame, column: str = "Simulated service") -> float:
    """The mean over the customers of the rows that have a value."""
    customers = rows["Customers"][rows[column].notna()].sum()
    return (rows[column] * rows["Customers"]).sum() / customers if customers else float("nan")


def _figures(rows: pd.DataFrame) -> list[Figure]:
    pairs, counts = _pairs(rows), rows["Verdict"].value_counts()
    promised = pairs["Promised service"].notna().all()  # or it would not compare with the simulated
    return [
        ("Customers", pairs["Customers"].sum(), "integer"),
        (
            "Promised service, over all customers",
            _mean(pairs, "Promised service") if promised else float("nan"),
            "share",
        ),
        ("Simulated service, over all customers", _mean(pairs), "share"),
        ("Pairs that met their target", counts.get(MET, 0), "integer"),
        ("Pairs below it, but within noise", counts.get(WITHIN_NOISE, 0), "integer"),
        ("Pairs that missed it", counts.get(MISSED, 0), "integer"),
        ("Promises that lie between Low and High", held(pairs), "share"),
        ("Mean wait (days)", _mean(pairs, "Mean wait (days)"), "number"),
        ("Fill rate of the DC", _mean(rows[rows["Target"].isna()]), "share"),
        ("Mean on hand (units)", rows["Mean on hand"].sum(), "integer"),
        ("Mean on hand value", rows["Mean on hand value"].sum(min_count=1), "money"),
        ("Holding cost a year", rows["Holding cost"].sum(min_count=1), "money"),
        ("Ordering cost a year", rows["Ordering cost"].sum(), "money"),
    ]


def _by_promise(rows: pd.DataFrame) -> Table:
    pairs = _pairs(rows)
    bands = pd.cut(pairs["Promised service"], [*_BANDS, 2], right=False, labels=[*_BANDS.values()])
    bands = bands.rename("Promise")
    groups = pairs.groupby(bands, observed=True)
    data = pd.DataFrame(
        {
            "Pairs": groups.size(),
            "Promised": groups["Promised service"].mean(),
            "Simulated": groups["Simulated service"].mean(),
        }
    )
    for name in VERDICTS:
        data[name.capitalize()] = (pairs["Verdict"] == name).groupby(bands, observed=True).sum()
    data = data.reset_index().astype({"Promise": str})
    return Table("ByPromise", _BAND_COLUMNS, data, "Promised against simulated service")
