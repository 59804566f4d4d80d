"""The layers of a scene, with sizes that suit the number of points and blocks."""

import math
from dataclasses import replace

import numpy as np

from engine.arrays import Floats, Integers, Mask
from engine.geometry import nearest_labels
from engine.limits import MAX_SEARCH_MEANS
from engine.solution import Solution
from gui.scene import backdrop, curves
from gui.scene.colours import block_colours
from gui.scene.comparison import changed, construction
from gui.scene.elements import Curves, Labels, Marks, Patches
from gui.scene.memo import per_solution
from gui.scene.paths import Paths, spread_sample
from gui.scene.shapes import Shape
from gui.scene.style import Style
from resources.palettes import PALETTES

_MOST_LABELS = 100
_MOST_HIDDEN_LABELS = 16
# Off the circles, more points than this behind the ball only blur those in front.
_MOST_HIDDEN_POINTS = 160
_MOST_FLAGS = 2_000
# So many points cover the ground, and the coasts go over them.
_DENSE_POINTS = 50_000


def colours_for(solution: Solution, style: Style, preferred: Integers | None = None) -> Integers:
    """(n,) each block's index into the style's palette."""
    cells = "cells" in style.layers and solution.problem.means <= MAX_SEARCH_MEANS
    return block_colours(solution, len(PALETTES[style.palette]), cells, preferred)


class LayerBuilder:
    """The layers of one scene, which share colours and sizes."""

    def __init__(self, solution: Solution, style: Style, preferred: Integers | None) -> None:
        self.solution, self.shown, self.theme = solution, style.layers, style.colours
        self.scale, self.palette = style.mark_scale, PALETTES[style.palette]
        self.behind = "hidden" in style.layers
        self.on_circles = bool(solution.support.rings)
        few = len(solution.points) <= _MOST_HIDDEN_POINTS and "cells" not in style.layers
        self.dense = len(solution.points) > _DENSE_POINTS
        self.points_behind = self.behind and (self.on_circles or few)
        self.colours = colours_for(solution, style, preferred)
        self.spacing = _point_spacing(solution) * self.scale
        # Representatives shrink as they crowd, but stay larger than the points.
        blocks = len(solution.representatives)
        room = 420 * len(solution.support.rings) / blocks if self.on_circles else 70 / math.sqrt(blocks)
        self.diamond = min(16.0 if self.on_circles else 14.0, max(5.0, room)) * self.scale

    def ground(self) -> list[Patches | Curves]:
        layers: list[Patches | Curves] = []
        if "cells" in self.shown:
            borders = self._coloured(curves.cell_borders(self.solution))
            whole = None if len(borders.starts) else self.palette[self.colours[0]]
            layers.append(Patches("cells", borders, self.palette, 0.2, whole))
            plain = replace(borders, owners=np.zeros_like(borders.owners))
            layers.append(Curves("cell edges", plain, (self.theme.outline,), 1.1, behind=False))
        if "graticule" in self.shown:
            layers += backdrop.graticule(self.theme, not self.on_circles, self.behind)
        if "continents" in self.shown and not self.dense:
            layers += backdrop.coasts(self.theme)
        if "circles" in self.shown:
            # Dashes of the circle under dashes of the arcs would fill each other's gaps.
            behind = self.behind and "arcs" not in self.shown
            layers.append(
                Curves("support", _support_lines(self.solution), (self.theme.outline,), 1.0, 0.75, behind)
            )
        return layers

    def highlight(self, block: int | None) -> list[Curves | Marks]:
        if block is None or block >= len(self.colours):
            return []
        glow = (self.palette[self.colours[block]],)
        place, one = self.solution.representatives[block, None], np.zeros(1, int)
        layers: list[Curves | Marks] = [
            Marks("selection", place, one, glow, self.diamond + 13, opacity=0.3, behind=self.behind),
            Marks(
                "selection",
                place,
                one,
                (self.theme.ink,),
                self.diamond + 6,
                "diamond",
                filled=False,
                behind=self.behind,
            ),
        ]
        if self.on_circles:
            arcs = curves.block_arcs(self.solution).by_owner().get(block, [])
            layers.insert(0, Curves("selection", Paths.of(arcs), glow, 22 * self.scale, 0.25, False))
        return layers

    def lines(self) -> list[Curves]:
        layers = []
        if "antipodes" in self.shown:
            points = self._coloured(curves.antipodal_points(self.solution))
            representatives = self._coloured(curves.antipodal_representatives(self.solution))
            width, opacity = (1.3, 0.8) if len(points.starts) <= 12 else (0.9, 0.5)
            layers.append(Curves("antipodal points", points, self.palette, width, opacity, inside=True))
            layers.append(
                Curves("antipodal representatives", representatives, self.palette, 2.4, 0.9, inside=True)
            )
        if "spokes" in self.shown:
            spokes = self._coloured(curves.spokes(self.solution))
            few = len(spokes.starts) <= 300
            width, opacity = (1.2, 0.75) if few else (0.7, 0.4)
            layers.append(
                Curves("spokes", spokes, self.palette, width * self.scale, opacity, self.behind and few)
            )
        if "arcs" in self.shown:
            # A user's angles bunch and leave gaps, which a thick arc would cover.
            thinnest = 1.4 if self.solution.problem.source is not None else 3.0
            width = min(5.5, max(thinnest, 90 * self.spacing / self.scale)) * self.scale
            arcs = self._coloured(curves.block_arcs(self.solution))
            layers.append(Curves("arcs", arcs, self.palette, width, behind=self.behind))
        return layers

    def marks(self) -> list[Marks | Curves]:
        solution, layers = self.solution, list[Marks | Curves]()
        if "points" in self.shown:
            layers.append(self._points())
            layers += self._flags("misassigned", solution.misassigned, "circle")
            layers += self._flags("changed", changed(solution) if "changed" in self.shown else None, "square")
        if "continents" in self.shown and self.dense:
            layers += backdrop.coasts(self.theme._replace(coast=self.theme.ink))
        if "compare" in self.shown and (blocks := construction(solution)):
            ghosts, grey = blocks.representatives, np.zeros(len(blocks.representatives), int)
            size = 1.15 * self.diamond
            layers.append(
                Marks(
                    "ghosts",
                    ghosts,
                    grey,
                    (self.theme.muted_ink,),
                    size,
                    "diamond",
                    False,
                    behind=self.behind,
                )
            )
        if "representatives" in self.shown:
            rows = spread_sample(len(self.colours), MAX_SEARCH_MEANS)
            places, colours = solution.representatives[rows], self.colours[rows]
            behind = self.points_behind and len(places) <= 200
            if not self.on_circles and len(solution.points) > _MOST_HIDDEN_POINTS and len(places) <= 200:
                # Among many points of its own colour, a diamond needs a clearing.
                clear, size = (self.theme.ball_light,), 1.3 * self.diamond
                layers.append(Marks("clearings", places, 0 * colours, clear, size, "diamond", behind=False))
            layers.append(
                Marks(
                    "representatives",
                    places,
                    colours,
                    self.palette,
                    self.diamond,
                    "diamond",
                    edge=self.theme.ink,
                    blocks=np.arange(len(self.colours))[rows],
                    behind=behind,
                )
            )
            if (
                "points" in self.shown
                and len(solution.points) <= _MOST_HIDDEN_POINTS
                and self.diamond > 9 * self.scale
            ):
                # A point that is its own representative would vanish under the diamond.
                under = solution.distances < 1e-9
                layers.append(replace(self._points(under), name="points under", behind=False))
        return layers

    def labels(self) -> Labels | None:
        count = len(self.colours)
        if count > _MOST_LABELS:
            return None
        return Labels(
            points=self.solution.representatives,
            texts=tuple(f"$q_{{{block + 1}}}$" for block in range(count)),
            size=25 if count <= _MOST_HIDDEN_LABELS else 19,
            clearance=self.diamond + (4 if self.on_circles else 7),
            behind=self.points_behind and count <= _MOST_HIDDEN_LABELS,
            halo=not self.on_circles,
        )

    def _coloured(self, paths: Paths) -> Paths:
        return replace(paths, owners=self.colours[paths.owners])

    def _points(self, rows: Mask | slice = slice(None)) -> Marks:
        solution, scales = self.solution, _weight_scales(self.solution)
        count = len(solution.points)
        least = min(2.6, max(0.7, 130 / math.sqrt(count)))
        if self.on_circles:
            least = 4.0 if solution.problem.source is not None and count <= 1000 else 2.2
        prominent = self.on_circles or count <= 200
        return Marks(
            name="points",
            points=solution.points[rows],
            colours=self.colours[solution.labels[rows]],
            palette=self.palette,
            radius=(6.5 if prominent else 4.2 if count <= 1000 else 3.2) * self.scale,
            edge=self.theme.dot_edge if prominent else None,
            spacing=self.spacing,
            blocks=solution.labels[rows],
            least_radius=least * self.scale,
            scales=None if scales is None else scales[rows],
            behind=self.points_behind,
        )

    def _flags(self, name: str, flagged: Mask | None, shape: Shape) -> list[Marks]:
        if flagged is None:
            return []
        points = self.solution.points[flagged]
        points = points[spread_sample(len(points), _MOST_FLAGS)]
        ink, radius = (self.theme.ink,), 9.5 * self.scale
        flags = Marks(name, points, np.zeros(len(points), int), ink, radius, shape, False, behind=self.behind)
        return [replace(flags, spacing=1.4 * self.spacing, least_radius=3.6 * self.scale)]


def _support_lines(solution: Solution) -> Paths:
    if not solution.support.rings:
        return Paths.of(solution.problem.outline)
    return Paths.of([backdrop.parallel(ring.latitude) for ring in solution.support.rings])


@per_solution
def _point_spacing(solution: Solution) -> float:
    """The usual angle between neighbouring points."""
    if rings := solution.support.rings:
        return (
            math.tau * math.cos(rings[0].latitude) / len(rings[0].longitudes)
            if abs(rings[0].latitude) < math.pi / 2
            else math.inf
        )
    # Half of a small sample is measured against the other half, and scaled to the full density.
    sample = solution.points[spread_sample(len(solution.points), 1_000)]
    if len(sample) < 30:
        return math.inf
    shuffled = np.random.default_rng(0).permutation(sample)
    ones, others = shuffled[::2], shuffled[1::2]
    chords = np.linalg.norm(ones - others[nearest_labels(ones, others)], axis=1)
    return 1.3 * float(np.median(chords)) * math.sqrt(len(others) / len(solution.points))


@per_solution
def _weight_scales(solution: Solution) -> Floats | None:
    """(N,) factors that make a point's area follow its weight, within what stays readable."""
    weights = solution.weights
    if weights.min() == weights.max():
        return None
    return np.clip(np.sqrt(weights * len(weights)), 0.45, 1.6 if solution.support.rings else 2.6)
