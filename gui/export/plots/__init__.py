"""Paints a plot with matplotlib or as pgfplots source, and writes its numbers."""
