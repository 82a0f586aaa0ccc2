"""Demand estimated with strength borrowed from the item and the portfolio.

docs/method/thin-histories.md gives the method and what it achieves.
"""
