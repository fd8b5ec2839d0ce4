"""The pose that is nearest to the present one: ``Robot.solve_from``."""
