"""The scene of the planner and the servo: obstacles from parameters, and from markers."""

from .subscriber import Obstacles

__all__ = ['Obstacles']
