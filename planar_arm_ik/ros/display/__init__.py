"""The display node: markers for RViz."""
