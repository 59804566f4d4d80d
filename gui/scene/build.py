"""From a solution and a style to a scene."""

from dataclasses import replace

import numpy as np

from engine.arrays import Integers
from engine.limits import MAX_SEARCH_MEANS
from engine.models import is_circle_model
from engine.problem import Problem
from engine.solution import Solution
from gui.scene import backdrop
from gui.scene.captions import caption_for, is_geographic, note_for, title_for
from gui.scene.comparison import can_compare
from gui.scene.elements import Scene
from gui.scene.layer_builder import LayerBuilder
from gui.scene.style import LAYERS, Style


def applicable_layers(problem: Problem) -> frozenset[str]:
    """The layers that can show anything for this problem."""
    conditions = {
        "circles": problem.circles > 0 or problem.model == "polygon",
        "arcs": problem.circles > 0,
        "antipodes": problem.circles == 2,
        "cells": problem.means <= MAX_SEARCH_MEANS,
        "continents": is_geographic(problem),
        "compare": can_compare(problem),
        "changed": is_circle_model(problem) and not problem.evenly_spaced,
    }
    return frozenset(layer for layer in LAYERS if conditions.get(layer, True))


def build_scene(
    solution: Solution, style: Style, selected: int | None = None, colours: Integers | None = None
) -> Scene:
    """selected: a block to highlight. colours: (n,) those of an earlier scene, to keep where possible."""
    problem = solution.problem
    style = replace(style, layers=style.layers & applicable_layers(problem))
    parts = LayerBuilder(solution, style, colours)
    shown = style.layers
    return Scene(
        theme=style.colours,
        ball="sphere" in shown,
        layers=(*parts.ground(), *parts.highlight(selected), *parts.lines(), *parts.marks()),
        block_colours=parts.colours,
        labels=parts.labels() if {"labels", "representatives"} <= shown else None,
        parallels=_named_parallels(problem) if {"labels", "circles"} <= shown else (),
        title=title_for(problem, style) if "title" in shown else "",
        caption=caption_for(solution, style) if "caption" in shown else "",
        note=note_for(solution, style) if "caption" in shown else "",
    )


def empty_scene(style: Style, caption: str) -> Scene:
    """The bare ball, for before there is any solution."""
    grid = backdrop.graticule(style.colours, False, False)
    return Scene(
        theme=style.colours, ball=True, layers=tuple(grid), block_colours=np.zeros(0, int), caption=caption
    )


def _named_parallels(problem: Problem) -> tuple[tuple[float, str], ...]:
    latitude = problem.circle_latitude
    if not problem.circles or not latitude:
        return ()
    if problem.circles == 2:
        return (latitude, r"$+\phi_0$"), (-latitude, r"$-\phi_0$")
    return ((latitude, r"$\phi_0$"),)
