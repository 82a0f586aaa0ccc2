"""A made-up company to try planner on: Norvik Lift Trucks, with one DC and eight depots."""

from planner.example.tables import example_tables, further_demand

__all__ = ["example_tables", "further_demand"]
