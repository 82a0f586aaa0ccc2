"""Simulate: the service and the cost that reorder points give, on generated customers."""
