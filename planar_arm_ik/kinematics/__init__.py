"""The inverse kinematics itself. NumPy is its only dependency."""
