"""Latitude against n for two circles: where the paper's blocks are proved optimal, beaten or undecided."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from engine.angles import AngleUnit, format_angle
from engine.errors import InputError
from engine.methods import BLOCKS, ON_CIRCLE
from engine.monitor import Monitor
from engine.problem import Problem
from engine.proofs.latitude_map import BlockVerdict, block_verdicts
from gui.plots.elements import Axis, Cells, Colour, Pick, Plot, Series
from gui.plots.kinds import PlotRequest
from gui.plots.units import UNITS, angle_label, in_unit
from gui.scene.captions import tex_angle, tex_count

_MOST_MEANS = 20
_STEP_DEGREES = 2
_LATITUDES = tuple(math.radians(degrees) for degrees in range(0, 90, _STEP_DEGREES))
# A gap parts the columns, since n takes whole values only.
_COLUMN_WIDTH = 0.92
_MOST_CACHED = 16
# All that the verdicts do not depend on is cleared when a cell is opened.
_CLEARED = {"block_sizes": None, "representatives": None, "fixed": (), "start": (), "constraint": None}


class _Look(NamedTuple):
    colour: Colour
    opacity: float
    label: str


# Strong, middling and faint, so that they differ in grey as well.
_LOOKS = {
    "proved": _Look(0, 1.0, "blocks proved optimal on the circles"),
    "beaten": _Look(1, 0.85, "blocks beaten"),
    "undecided": _Look("muted", 0.18, "undecided"),
}

_cache: dict[int, list[BlockVerdict]] = {}


def check(problem: Problem) -> None:
    if not problem.mirrored:
        raise InputError("Latitude against n is a plot of two mirrored circles. Choose that model.")
    if not problem.evenly_spaced:
        raise InputError(
            "Latitude against n needs evenly spaced points of equal weight: no jitter, no weights."
        )


def solves(problem: Problem, overlay: bool) -> bool:
    return problem.points not in _cache


def build(request: PlotRequest) -> Plot:
    problem, unit = request.solution.problem, request.style.unit
    verdicts = _verdicts(problem.points, request.monitor)
    means = np.array([each.means for each in verdicts])
    heights = in_unit([each.latitude for each in verdicts], unit)
    step = float(in_unit(_LATITUDES[1], unit))
    kinds = np.array([each.verdict for each in verdicts])
    # Like cells above one another are one box, which leaves no seams between them.
    firsts = np.flatnonzero(np.r_[True, (kinds[1:] != kinds[:-1]) | (means[1:] != means[:-1])])
    lasts, centres, half = (
        np.r_[firsts[1:], len(means)] - 1,
        np.c_[means, heights],
        (_COLUMN_WIDTH / 2, step / 2),
    )
    boxes = np.c_[centres[firsts] - half, centres[lasts] + half]
    x_axis = Axis("number of representatives $n$", 1.5, means.max() + 0.5, "whole")
    y_axis = Axis(angle_label(r"latitude $\phi_0$", unit), -step / 2, float(in_unit(math.pi / 2, unit)), unit)
    columns: dict[str, Sequence[Any]] = {
        "means": means.tolist(),
        **{
            f"latitude_{name}": in_unit([each.latitude for each in verdicts], name).tolist() for name in UNITS
        },
        "verdict": kinds.tolist(),
        "distortion_blocks": [each.blocks for each in verdicts],
        "lower_bound": [each.lower_bound for each in verdicts],
        "lower_distortion_found": [
            each.best_found if each.verdict == "beaten" else None for each in verdicts
        ],
    }
    return Plot(
        x_axis=x_axis,
        y_axis=y_axis,
        series=_current(problem, unit) if 2 <= problem.means <= means.max() else (),
        cells=tuple(
            Cells(name, boxes[kinds[firsts] == name], look.colour, look.label, look.opacity)
            for name, look in _LOOKS.items()
        ),
        picks=tuple(_pick(each, float(y), unit) for each, y in zip(verdicts, heights, strict=True)),
        columns=columns,
        title="Two circles: where the paper's blocks are optimal",
        caption=f"$M={tex_count(problem.points)}$",
        note=f"Representatives stay on the circles. Latitudes are tried in steps of {_STEP_DEGREES}°",
    )


def _verdicts(points: int, monitor: Monitor) -> list[BlockVerdict]:
    if (verdicts := _cache.get(points)) is None:
        verdicts = block_verdicts(points, range(2, min(_MOST_MEANS, 2 * points) + 1), _LATITUDES, monitor)
        if len(_cache) >= _MOST_CACHED:
            _cache.clear()
        _cache[points] = verdicts
    return verdicts


def _current(problem: Problem, unit: AngleUnit) -> tuple[Series, Series]:
    """A dot in the colour of the ground, which shows on every cell."""
    x, y = np.array([problem.means]), in_unit([problem.circle_latitude], unit)
    label = rf"$n={problem.means},\; \phi_0={tex_angle(problem.circle_latitude, unit)}$"
    mark = Series("current", x, y, "ink", label, None, 0.12, "circle", 0.62, "hollow")
    return mark, replace(mark, name="centre of the ring", label="", size=0.2, fill="solid")


def _pick(cell: BlockVerdict, height: float, unit: AngleUnit) -> Pick:
    """A cell in which the blocks are beaten opens on the best found."""
    beaten = cell.verdict == "beaten"
    changes = {
        "means": cell.means,
        "latitude": cell.latitude,
        "method": (ON_CIRCLE if beaten else BLOCKS).name,
    }
    where = f"n = {cell.means}, φ₀ = {format_angle(cell.latitude, unit, 4)}"
    text = f"{where}: {_LOOKS[cell.verdict].label}. The blocks have V = {cell.blocks:.6g}"
    return Pick(_CLEARED | changes, cell.means, height, text)
