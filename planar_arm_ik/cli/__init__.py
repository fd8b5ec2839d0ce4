"""The ``planar-arm-ik`` command line."""
