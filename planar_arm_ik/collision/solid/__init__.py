"""Collisions in three dimensions: solid shapes, a robot's own solids, and their distances."""
