"""Slides: one layout, written as PowerPoint, PDF, Beamer or pixels."""
