"""The live sphere: painting a scene, picking and dragging."""
