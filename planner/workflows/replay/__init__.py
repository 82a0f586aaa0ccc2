"""Plan on an earlier history and replay the later orders, for the backtest and the self-check."""
