"""The Overview: today against the plan, on one printed page."""
