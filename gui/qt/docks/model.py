"""The Model dock: the support, the numbers and the method."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QTimer, Signal

from engine.errors import InputError
from engine.limits import MAX_POINTS, MAX_SEARCH_MEANS
from engine.models import MODELS, is_circle_model, model_with_latitude
from engine.problem import Problem
from engine.solvers.partitions import is_balanced, smoothed
from gui.qt.docks.controls import (
    Angle,
    Choice,
    Field,
    Fold,
    Number,
    Panel,
    WideRow,
    button,
    paragraph,
    side_by_side,
    slider_top,
)
from gui.qt.docks.notice import Notice
from gui.qt.document import Document
from gui.scene.camera import Camera, camera_for
from gui.session.sizes_text import changes_for_sizes, sizes_as_text
from gui.session.state import revised, usual_points

_METHODS = {"blocks": "Blocks (the paper)", "on-circle": "Best on the circle", "free": "Free on the sphere"}
_FIRST_TRIANGLE = tuple(
    (math.radians(lat), math.radians(lon)) for lat, lon in ((-10, -15), (-10, 65), (60, 25))
)
_FIRST_CONCENTRATION = 1.5


class ModelPanel(Panel):
    data_wanted = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._points_before: dict[bool, int] = {}
        self.notice = Notice()
        self._add_main_controls()
        # Below the sliders, which would otherwise jump from under the pointer.
        self.add(self.notice)
        self._add_blocks()
        self._add_perturbation()
        self._add_lloyd()
        self.column.addStretch()
        document.problem_changed.connect(self.notice.hide)
        document.history.indexChanged.connect(self.notice.hide)
        document.problem_changed.connect(self.refresh)
        document.style_changed.connect(self.refresh)
        self.refresh()

    def _add_main_controls(self) -> None:
        titles = {name: model.title for name, model in MODELS.items()}
        self.model = Choice(
            "Points on", titles, "Where the points lie. The first three are the paper's models."
        )
        self.model.chosen.connect(self._choose_model)
        self.source = paragraph()
        self.vertices = Field(takes_lines=True)
        self.vertices.entered.connect(self._enter_vertices)
        tip = "Latitude, longitude of each corner, with semicolons between the corners."
        self._vertices_row = WideRow("Vertices", self.vertices, tip)
        self.points = self._number(
            "points", Number("Points N", "How many points there are; M on each of two circles.")
        )
        self.means = self._number(
            "means", Number("Representatives n", "How many representatives serve the points, in all.")
        )
        self.latitude = self._number(
            "latitude", Angle("Latitude φ₀", "The angle from the equator to the circle.")
        )
        self.method = Choice(
            "Method",
            _METHODS,
            "<b>Blocks</b>: balanced runs of points, each served by its midpoint.<br>"
            "<b>On the circle</b>: the best representatives that lie on the circles.<br>"
            "<b>Free</b>: the best found anywhere on the sphere.",
        )
        self.method.chosen.connect(lambda method: self.edit("method", method=method, representatives=None))
        self.add(
            self.model, self.source, self._vertices_row, self.points, self.means, self.latitude, self.method
        )

    def _add_blocks(self) -> None:
        tip = "The point at which the first block starts. On one even circle, every choice has the same V."
        self.rotation = self._number("rotation", Number("Rotation", tip))
        options = {"larger-first": "First", "spread": "Spread evenly"}
        self.arrangement = Choice(
            "Larger ones", options, "Where the larger blocks go when n does not divide N."
        )
        self.arrangement.chosen.connect(lambda choice: self.edit("arrangement", arrangement=choice))
        self.sizes = Field()
        self.sizes.entered.connect(self._enter_sizes)
        self.smooth = button("Smooth", "Move one point from a largest block to a smallest")
        self.smooth.clicked.connect(lambda: self.edit("smoothing", block_sizes=smoothed(self._problem)))
        tip = "Type sizes such as 1, 4, 4, 6; N and n follow. Two circles: north; south. Empty: balanced."
        sizes = WideRow("Sizes", self.sizes, tip)
        self.blocks = Fold("Arrange the blocks", self.rotation, self.arrangement, sizes, self.smooth)
        self.add(self.blocks)

    def _add_perturbation(self) -> None:
        tip = "Each point moves along its circle by a random angle of at most this."
        self.jitter = self._number("jitter", Angle("Jitter", tip, 0.1))
        self.seed = self._number(
            "seed", Number("Seed", "Picks the random numbers of the jitter and the search.")
        )
        options = {"uniform": "Uniform", "von-mises": "Von Mises"}
        self.weights = Choice(
            "Weights", options, "Von Mises weights follow exp(κ·cos(θ − μ)) along the circle."
        )
        self.weights.chosen.connect(self._choose_weights)
        self.direction = self._number(
            "weight_direction", Angle("Direction μ", "The longitude of the greatest weight.")
        )
        tip = "How sharply the weights gather around their direction; 0 is uniform."
        self.concentration = self._number("weight_concentration", Number("Concentration κ", tip, 0.1))
        self.perturbation = Fold("", self.jitter, self.seed, self.weights, self.direction, self.concentration)
        self.add(self.perturbation)

    def _add_lloyd(self) -> None:
        tip = "Move each representative to the Fréchet mean of the points nearest to it"
        self.step = button("Step", tip)
        self.play = button("Play", "Take steps until nothing moves")
        self.play.setCheckable(True)
        self.release = button("Reset", "Go back to the method's own representatives")
        self.release.clicked.connect(lambda: self.edit("reset", representatives=None))
        words = paragraph("Drag a diamond on the sphere, then iterate from there.")
        self.lloyd = Fold("Lloyd's iteration", words, side_by_side(self.step, self.play, self.release))
        self.add(self.lloyd)

    @property
    def _problem(self) -> Problem:
        return self._document.session.problem

    def refresh(self) -> None:
        problem, unit = self._problem, self._document.session.style.unit
        on_model_circles = is_circle_model(problem)
        for widget, shown in {
            self.source: problem.model == "data",
            self._vertices_row: problem.model == "polygon",
            self.points: problem.model != "data",
            self.latitude: problem.circles > 0 and problem.model != "equator",
            self.method: problem.circles > 0,
            self.blocks: problem.chosen_method == "blocks",
            self.perturbation: on_model_circles or problem.chosen_method != "blocks",
            self.jitter: on_model_circles,
            self.weights: on_model_circles,
            self.direction: on_model_circles and problem.weight_concentration > 0,
            self.concentration: on_model_circles
            and (problem.weight_concentration > 0 or self.concentration.slider.isSliderDown()),
            self.lloyd: problem.means <= MAX_SEARCH_MEANS,
        }.items():
            if widget.isHidden() == shown:
                widget.setVisible(shown)
        for angle in (self.latitude, self.jitter, self.direction):
            angle.set_unit(unit)
        self.model.show_value(problem.model)
        self.points.label.setText("Points on each, M" if problem.circles == 2 else "Points N")
        self.points.show_value(
            problem.points, 1, slider_top(problem.points, 240 if problem.circles else 5000, MAX_POINTS)
        )
        self.means.show_value(problem.means, 1, slider_top(problem.means, 24, MAX_POINTS))
        self.latitude.show_value(
            problem.latitude, -math.pi / 2 if problem.circles == 1 or problem.latitude < 0 else 0, math.pi / 2
        )
        self.method.show_value(problem.chosen_method)
        self.release.setEnabled(problem.representatives is not None)
        self.perturbation.heading.setText("Jitter and weights" if on_model_circles else "Search")
        self._show_details(problem)

    def _show_details(self, problem: Problem) -> None:
        if problem.model == "data" and problem.data is not None:
            self.source.setText(f"{len(problem.data.points):,} points from {problem.data.name[:60]}")
        if problem.model == "polygon":
            from engine.models.polygon import format_vertices

            self.vertices.show_value(format_vertices(problem.vertices, self._document.session.style.unit))
        if problem.chosen_method == "blocks":
            self.rotation.show_value(problem.rotation, 0, problem.points_per_circle - 1)
            self.arrangement.show_value(problem.arrangement)
            self.sizes.show_value(sizes_as_text(problem))
            self.smooth.setEnabled(problem.block_sizes is not None and not is_balanced(problem))
        self.jitter.show_value(problem.jitter, 0, max(problem.jitter, math.radians(30)))
        self.seed.show_value(problem.seed, 0, 50)
        self.weights.show_value("von-mises" if problem.weight_concentration else "uniform")
        self.direction.show_value(problem.weight_direction, -math.pi, math.pi)
        self.concentration.show_value(problem.weight_concentration, 0, max(10, problem.weight_concentration))

    def _number(self, name: str, control: Any) -> Any:
        step = f"change of {name.replace('weight_', '').replace('means', 'n')}"
        control.entered.connect(lambda value: self._attempt(step, lambda: {name: value()}))
        control.dragging_changed.connect(self._set_dragging)
        return control

    def _set_dragging(self, active: bool) -> None:
        self._document.set_gesture(active)
        if not active:
            self.refresh()

    def edit(self, step: str, **changes: Any) -> None:
        """Change the problem, or say here why it cannot be changed."""
        self._attempt(f"change of {step}" if step in changes else step, lambda: changes)

    def set_latitude(self, latitude: float) -> None:
        self.edit("latitude", latitude=latitude, model=model_with_latitude(self._problem))

    def _attempt(self, step: str, read_changes: Callable[[], dict[str, Any]]) -> None:
        changes: dict[str, Any] = {}
        try:
            changes = read_changes()
            self._document.edit_problem(step, self._new_camera(changes), **changes)
        except InputError as error:
            freed = {**changes, "method": "free"}
            offered = bool(changes) and "'free'" in str(error) and _is_valid(self._problem, freed)
            self.notice.say(
                str(error), "Use the free method" if offered else "", partial(self.edit, step, **freed)
            )
            if not self._document.in_gesture:
                QTimer.singleShot(0, self, lambda: self.ensureWidgetVisible(self.notice, 0, 0))
            self.refresh()

    def _new_camera(self, changes: dict[str, Any]) -> Camera | None:
        """A camera for new points, where the present one might not show them."""
        if not {"model", "vertices"} & changes.keys():
            return None
        before, after = self._problem, revised(self._problem, **changes)
        if {before.model, after.model} & {"polygon", "data"} and before != after:
            return camera_for(after)
        return None

    def _choose_model(self, model: str) -> None:
        problem = self._problem
        if model == "data" and (problem.data is None or problem.model == "data"):
            self.refresh()
            self.data_wanted.emit()
            return
        # A good N for a circle is far too few for the sphere, so each kind keeps its own.
        if problem.model != "data":
            self._points_before[problem.circles > 0] = problem.points
        changes: dict[str, Any] = {"model": model}
        if model != "data":
            changes["points"] = self._points_before.get(MODELS[model].circles > 0, usual_points(model))
        if model == "polygon" and not problem.vertices:
            changes["vertices"] = _FIRST_TRIANGLE
        if model in ("circle", "two-circles") and not problem.circles and not problem.latitude:
            changes["latitude"] = math.radians(35)
        self.edit("model", **changes)

    def _choose_weights(self, kind: str) -> None:
        concentration = self._problem.weight_concentration or _FIRST_CONCENTRATION
        self.edit("change of weights", weight_concentration=0.0 if kind == "uniform" else concentration)

    def _enter_vertices(self, text: str) -> None:
        from engine.models.polygon import area, parse_vertices

        def checked() -> dict[str, Any]:
            vertices = parse_vertices(text, self._document.session.style.unit)
            area(revised(self._problem, vertices=vertices).vertices)
            return {"vertices": vertices}

        self._attempt("change of vertices", checked)
        if not self.notice.isHidden():
            # A long list with one slip should not have to be typed again.
            self.vertices.setText(text)

    def _enter_sizes(self, text: str) -> None:
        self._attempt("change of sizes", partial(changes_for_sizes, text, self._problem))
        self.refresh()


def _is_valid(problem: Problem, changes: dict[str, Any]) -> bool:
    try:
        revised(problem, **changes)
    except InputError:
        return False
    return True
