"""Paths of the tip on the paper's pair, whose branches are known to meet at certain radii."""
