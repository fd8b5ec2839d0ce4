"""The times at which a joint path is driven, within limits on the joints and on the tip."""

from ...aliases import forwarding

__getattr__ = forwarding(__name__)  # this was once a module
