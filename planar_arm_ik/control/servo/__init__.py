"""Drive an arm step by step, after a stream of targets or velocities."""
