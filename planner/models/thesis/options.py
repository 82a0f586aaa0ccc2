"""The choices that the thesis's models offer."""

from dataclasses import dataclass
from numbers import Real

THESIS_MODELS = ("vNext", "SVSL", "AVSL", "EVSL")
_CHOICES = {
    "formulas": ("published", "corrected"),
    "search": ("bisection", "global"),
    "delay_distribution": ("gamma", "lognormal"),
}


@dataclass(frozen=True, slots=True)
class ThesisOptions:
    """How vNext, SVSL, AVSL and EVSL work. The defaults reproduce the thesis's tables.

    The DC's reorder point is sought between the least ones that give it the two fill rates.

    >>> from planner import Depot, Network, ThesisOptions, optimise
    >>> network = Network([Depot("North", 0.2, lead_time=3)], lead_time=30)
    >>> optimise(network, "AVSL", ThesisOptions(formulas="corrected", search="global")).total_stock
    10
    """

    formulas: str = "published"
    search: str = "bisection"
    delay_distribution: str = "gamma"
    dc_fill_rate_min: float = 0.60
    dc_fill_rate_max: float = 0.99

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) not in choices:
                raise ValueError(f"{name} must be {' or '.join(choices)}, not {value!r}")
        for name in ("dc_fill_rate_min", "dc_fill_rate_max"):
            if not isinstance(value := getattr(self, name), Real):
                raise TypeError(f"{name} must be a number, not {value!r}")
        if not 0 <= self.dc_fill_rate_min <= self.dc_fill_rate_max < 1:
            raise ValueError(
                "the DC's fill rates must be at least 0 and below 1 (100%), and dc_fill_rate_min "
                f"at most dc_fill_rate_max, not {self.dc_fill_rate_min} and {self.dc_fill_rate_max}"
            )
