"""The searching methods, `on-circle` and `free`."""
