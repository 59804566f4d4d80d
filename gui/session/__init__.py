"""Everything that makes a figure, and its stored form. Nothing here needs a window."""
