"""The IK node: targets in, both branches out."""
