"""The solid shapes of a robot's links: from a URDF, its mesh files and an SRDF."""
