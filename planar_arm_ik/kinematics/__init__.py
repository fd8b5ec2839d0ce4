"""A real robot: its body, the stages that a target passes, and the calls that solve."""
