"""Typesetting, and TeX in and out."""
