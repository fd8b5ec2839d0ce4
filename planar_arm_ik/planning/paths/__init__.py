"""Paths of the tip for any robot, and the joint paths that follow them."""
