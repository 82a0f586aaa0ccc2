"""Simulation on generated demand, and replay of real orders, with no formula of the models."""

from planner.simulation.history import Replay, replay
from planner.simulation.mechanism import PolicyChange
from planner.simulation.results import LocationResult
from planner.simulation.run import Simulation, simulate, simulate_policy

__all__ = [
    "LocationResult",
    "PolicyChange",
    "Replay",
    "Simulation",
    "replay",
    "simulate",
    "simulate_policy",
]
