"""Carrying goals out on a measured arm: all that the planner node decides, without ROS."""
