"""The reconciliation of Demand: the lines and units that were read, and each change to them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

READ = "Read"


class Step(NamedTuple):
    """What was read, or how a step changed it. Orders count as positive and returns as negative."""

    reason: str
    lines: int
    units: float


class Tally:
    """Builds the reconciliation. After each step of cleaning, give `after` what remains."""

    def __init__(self) -> None:
        self._steps: dict[str, Step] = {}

    @property
    def steps(self) -> tuple[Step, ...]:
        return tuple(self._steps.values())

    def after(self, reason: str, quantities: ArrayLike) -> None:
        """Records under `reason` how the remaining `quantities` differ from the running total."""
        values = np.asarray(quantities)
        lines = len(values) - sum(step.lines for step in self.steps)
        units = float(np.nansum(values)) - sum(step.units for step in self.steps)
        self.add(Step(reason, lines, round(units, 6)))

    def add(self, step: Step) -> None:
        if step.lines or step.units or step.reason == READ:
            _, lines, units = self._steps.get(step.reason, ("", 0, 0.0))
            self._steps[step.reason] = Step(step.reason, lines + step.lines, units + step.units)

    def turn_signs(self) -> None:
        """Reverses the sign of the units so far, for an export in which orders are negative."""
        self._steps = {step.reason: step._replace(units=0 - step.units) for step in self.steps}
