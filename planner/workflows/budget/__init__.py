"""Budget: the most service that each stock value buys."""
