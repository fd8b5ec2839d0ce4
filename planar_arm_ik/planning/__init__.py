"""Motion in free space: tip paths over the two branches, and their timing."""
