"""Reading people's files of points. `reading.read_points` is the way in.

Nothing is imported here, so that using one module does not load the others.
"""
