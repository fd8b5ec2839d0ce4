"""The playback node: an ideal arm."""
