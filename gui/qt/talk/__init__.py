"""Collecting slides in the window, and presenting them."""
