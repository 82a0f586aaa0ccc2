"""The earlier name of `gc_pause`."""

from planner.inputs.gc_pause import collection_paused

__all__ = ["collection_paused"]
