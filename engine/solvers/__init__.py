"""The block construction, Lloyd's iteration and the searches. Only the searches load Numba."""
