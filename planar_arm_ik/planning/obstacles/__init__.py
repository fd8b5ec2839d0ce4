"""Shapes in the arm's way, the proof that a motion misses them, and the search for one."""
