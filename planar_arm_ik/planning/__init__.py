"""Motions: the entry points, the choice of a route, and its timing."""
