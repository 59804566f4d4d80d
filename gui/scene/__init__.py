"""What is drawn, decided once: `build` makes a `Scene`, and `projection` flattens it to a `Drawing`."""
