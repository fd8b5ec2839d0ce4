"""Pictures of an arm: a figure, and the explorer in the browser."""
