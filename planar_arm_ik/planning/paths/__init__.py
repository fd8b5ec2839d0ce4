"""Paths of the tip, and the joint paths that follow them."""
