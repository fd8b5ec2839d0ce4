"""Shapes in the way of an arm, its distances from them, and the proof that a motion is free."""
