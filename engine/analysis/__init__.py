"""What follows from a problem or a solution: formulas, estimates, sweeps and Voronoi cells."""
