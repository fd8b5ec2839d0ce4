"""The planner node: goals in, trajectories out."""
