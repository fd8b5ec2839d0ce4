"""URDF in and out: finding the arm in one, and writing one for an arm."""

from ...aliases import forwarding

__getattr__ = forwarding(__name__)  # this was once a module
