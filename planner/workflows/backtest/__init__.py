"""Backtest: promised against achieved service, on real later orders."""
