"""The servo node: a stream of targets or velocities in, joint commands out."""
