"""Targets that have no pose: the nearest one that has, and the reason why."""
