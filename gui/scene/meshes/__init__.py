"""A scene's layers as triangles, lines and vertices in space, for the live view and for 3D models."""
