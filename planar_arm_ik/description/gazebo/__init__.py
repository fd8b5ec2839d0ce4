"""The files that Gazebo needs: the robot with its controllers, and its world."""

from ...aliases import forwarding

__getattr__ = forwarding(__name__)  # this was once a module
