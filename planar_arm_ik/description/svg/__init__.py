"""Drawings from SVG files, read with svgelements."""
