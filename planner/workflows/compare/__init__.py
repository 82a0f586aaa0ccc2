"""Compare: today's reorder points, the plan, scenarios and other models, side by side."""
