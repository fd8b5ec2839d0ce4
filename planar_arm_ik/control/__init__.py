"""A measured arm: seeing a goal through, and servoing. Nothing here knows of ROS."""
