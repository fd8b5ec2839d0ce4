"""The planner's obstacles."""

from ..obstacles import Obstacles

__all__ = ['Obstacles']
