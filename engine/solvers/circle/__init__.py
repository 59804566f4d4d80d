"""Representatives that stay on the circles."""
