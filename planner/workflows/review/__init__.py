"""Review: what the plan changes and why, the planner's decisions, and their history."""
