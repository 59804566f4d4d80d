"""Films: what each frame shows, and the encoder that the frames stream through."""
