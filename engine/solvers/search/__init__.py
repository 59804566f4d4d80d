"""The general search: multi-start iterated local search, with a genetic stage."""
