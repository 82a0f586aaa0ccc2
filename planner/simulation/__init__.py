"""Generated demand and replayed history, through one mechanism that no model shares."""

from planner.simulation.history import Replay, replay
from planner.simulation.mechanism import Change
from planner.simulation.run import Simulation, simulate, simulate_policy
from planner.simulation.tally import Outcome

__all__ = ["Change", "Outcome", "Replay", "Simulation", "replay", "simulate", "simulate_policy"]
