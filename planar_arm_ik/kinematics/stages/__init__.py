"""The stages that a target passes, once each: mount, tool, planar pair, joint values."""
