"""What Summary and Overview say of the self-check."""

from typing import NamedTuple

from planner.demand.correction import SelfCheck
from planner.workflows.plan.figures import Figure

MODEL_SERVICE = "Service before the self-check"
PROMISED, ACHIEVED = "Self-check: promised", "Self-check: achieved"
COST = "Stock value due to the self-check"
MEANINGS = {
    MODEL_SERVICE: "What the model expects. The rows of single parts show the model's service.",
    PROMISED: "By a trial plan for all orders, which was made on your earlier history.",
    ACHIEVED: "By that plan, later. A shortfall of over a point lowers the promise.",
    COST: "What it takes to meet the overall target after the correction.",
}


class Correction(NamedTuple):
    """What the self-check did to a proposal.

    check:          what the last year showed
    model_service:  what the model expects of the proposal, over all orders
    service:        the same after the correction, as the sheets show it
    cost:           the stock value that was added to meet an overall target all the same
    """

    check: SelfCheck
    model_service: float
    service: float
    cost: float

    def sentence(self, currency: str = "") -> str:
        check = self.check
        tried = (
            f"Self-check: on {'a sample of ' * check.is_sample}your orders from {check.start} to "
            f"{check.end}, a plan for {check.promised:.1%} achieved {check.achieved:.1%}"
        )
        if not check.correction:
            return f"{tried}, which is close enough to leave the model's service as it is."
        amount = f"{self.cost:,.0f} {currency}".strip()
        cost = f"adds {amount} of stock" if self.cost else "changes no stock"
        return (
            f"{tried}, so the {self.model_service:.1%} that the model expects of the proposal "
            f"counts as {self.service:.1%}, which {cost}."
        )

    def figures(self) -> list[Figure]:
        figures: list[Figure] = [
            (PROMISED, self.check.promised, "share"),
            (ACHIEVED, self.check.achieved, "share"),
        ]
        if self.check.correction:
            figures.append((MODEL_SERVICE, self.model_service, "share"))
        if self.cost:
            figures.append((COST, self.cost, "integer"))
        return figures
