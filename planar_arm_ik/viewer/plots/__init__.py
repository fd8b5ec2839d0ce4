"""Matplotlib's pictures: the figure and the animation."""
