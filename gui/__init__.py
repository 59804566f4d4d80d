"""Everything that is seen: the scene, the live view, the exports, the window and the commands."""
