"""From a solution and a style to a scene."""

from dataclasses import replace

import numpy as np

from engine.arrays import Integers
from engine.problem import Problem
from engine.solution import Solution
from gui.scene import backdrop
from gui.scene.captions import caption_for, note_for, title_for
from gui.scene.elements import Scene
from gui.scene.handles import handles_of
from gui.scene.layer_builder import LayerBuilder
from gui.scene.layers import applicable_layers
from gui.scene.style import Style

__all__ = ["applicable_layers", "build_scene", "empty_scene"]


def build_scene(
    solution: Solution, style: Style, selected: int | None = None, colours: Integers | None = None
) -> Scene:
    """selected: a block to highlight. colours: (n,) those of an earlier scene, to keep where possible."""
    problem = solution.problem
    selected = style.selected[0] if style.selected else selected
    style = replace(style, layers=style.layers & applicable_layers(problem))
    parts = LayerBuilder(solution, style, colours)
    shown = style.layers
    return Scene(
        theme=style.colours,
        ball="sphere" in shown,
        handles=handles_of(problem),
        projection=style.projection,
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
    if problem.mirrored:
        return (latitude, r"$+\phi_0$"), (-latitude, r"$-\phi_0$")
    return ((latitude, r"$\phi_0$"),)
