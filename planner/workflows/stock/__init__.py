"""From the stock that is there to the plan: what to move, what to buy, and what is excess."""
