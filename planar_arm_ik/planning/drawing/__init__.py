"""Drawings: strokes placed on a table, and followed with the pen lifted between them."""
