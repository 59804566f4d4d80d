"""Moved to `engine.formulas`."""

from engine.formulas import *  # noqa: F403
