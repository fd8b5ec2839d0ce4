"""What every compiled module shares: memory, angles, and the choice of compiled or not."""
