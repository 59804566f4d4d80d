"""Reading points, and writing tables whole or not at all."""
