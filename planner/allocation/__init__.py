"""One service target, or one budget, over many items.

An order that is served in time is given a *worth* in stock value. Each item then stands alone, and
the worth is raised or lowered until all items together meet the goal.
docs/method/overall-goal.md has the method.
"""
