"""Lays a plot out as a flat drawing or as pgfplots source, and writes numbers and tables."""
