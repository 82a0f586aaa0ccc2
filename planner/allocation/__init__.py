"""One service target, or one budget, over many items.

The method is Lagrangian relaxation. An order that is served in time gets a *shadow price*, in stock
value. Each item can then be solved alone, and the shadow price is raised or lowered until all items
together meet the goal. docs/method/overall-goal.md has the method.
"""
