"""The search for a joint path among obstacles."""

from ...aliases import forwarding

__getattr__ = forwarding(__name__)  # this was once a module
