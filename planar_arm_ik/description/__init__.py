"""Users' files in and out: URDF, parameter files and tables of targets."""
