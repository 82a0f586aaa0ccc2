"""Demand estimated with strength borrowed from the item and the portfolio.

docs/method/forecast.md gives the method, its symbols and what it achieves.
"""
