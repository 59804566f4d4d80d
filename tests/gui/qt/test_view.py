"""The live sphere, by its pixels and under the mouse."""

import io
import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication, QToolTip

from engine import PointSet, Problem
from engine.geometry import distance, normalised
from gui.export.figure import png_bytes
from gui.export.options import ExportOptions
from gui.qt.view.canvas import POINTS_WHILE_MOVING
from gui.scene.build import applicable_layers
from gui.scene.camera import Camera
from gui.scene.drawing import Dots, channels
from gui.scene.style import Style
from gui.session.state import Session
from resources.palettes import PALETTES

COLOURS = [channels(colour) for colour in PALETTES["okabe-ito"]]


def centre_of(pixels, colour):
    rows, columns = np.nonzero(np.abs(pixels - colour).max(axis=2) < 12)
    return np.array([columns.mean(), rows.mean()]) if len(rows) > 30 else None


@pytest.mark.parametrize("camera", [Camera(), Camera(azimuth=-70, elevation=-35, zoom=1.1, perspective=True)])
def test_marks_and_the_ball_fall_on_the_same_pixels_live_and_exported(user, camera):
    style = Style(layers={"sphere", "representatives", "title", "caption"})
    window = user.launch(Session(style=style, camera=camera))
    live = user.pixels()
    options = ExportOptions(size=(window.view.width(), window.view.height()))
    png = png_bytes(window.document.session, user.solution, options)
    exported = np.array(Image.open(io.BytesIO(png)).convert("RGB")).astype(int)
    pairs = [(centre_of(live, colour), centre_of(exported, colour)) for colour in COLOURS[:6]]
    shown = [(one, other) for one, other in pairs if one is not None]
    assert len(shown) >= 2
    for one, other in shown:
        assert np.abs(one - other).max() <= 2

    # The ball is VTK's on screen and matplotlib's in the file. Its shaded half has the same extent in both.
    def shaded(pixels):
        return (pixels[..., 2] - pixels[..., 0] > 8).nonzero()

    assert np.abs(np.max(shaded(live), axis=1) - np.max(shaded(exported), axis=1)).max() <= 2
    frame = window.view.frame
    x, y = (round(value + 0.68 * frame.radius) for value in frame.centre)
    assert live[y, x, 2] - live[y, x, 0] > 8
    assert (live[y + 14, x + 14] == 255).all()


def test_the_picture_follows_a_slider_and_the_camera_stays(user):
    window = user.launch(Session(camera=Camera(azimuth=80, elevation=40)))
    seen = [(user.problem.latitude, user.pixels())]
    user.slide(
        window.model.latitude,
        60,
        steps=3,
        between=lambda: seen.append((user.problem.latitude, user.pixels())),
    )
    for (latitude, picture), (higher, later) in pairwise(seen):
        assert higher > latitude
        assert centre_of(later, COLOURS[0])[1] < centre_of(picture, COLOURS[0])[1]
    assert window.view.camera == Camera(azimuth=80, elevation=40)
    assert window.document.history.count() == 1
    user.run("Undo")
    user.wait()
    assert (user.pixels() == seen[0][1]).all()


def test_each_layer_changes_the_picture_and_solves_nothing(user):
    window = user.launch()
    window.appearance.layer_fold.heading.setChecked(True)
    solution, plain = user.solution, user.pixels()
    for layer in sorted(applicable_layers(user.problem)):
        user.click(window.appearance.layers[layer])
        assert (user.pixels() != plain).any(), layer
        user.click(window.appearance.layers[layer])
    assert (user.pixels() == plain).all()
    assert user.solution is solution


def test_dragging_carries_the_front_of_the_ball_along(user):
    window = user.launch(Session(camera=Camera(azimuth=0, elevation=0)))
    start = user.place_of([1, 0, 0])
    user.drag(window.view, start, start + QPoint(40, 24))
    assert (user.place_of([1, 0, 0]) - start - QPoint(40, 24)).manhattanLength() <= 3
    assert window.document.history.count() == 0


def test_wheel_and_view_commands_move_the_camera(user):
    window = user.launch()
    place, none = QPointF(50, 50), Qt.KeyboardModifier.NoModifier
    wheel = QWheelEvent(
        place,
        place,
        QPoint(),
        QPoint(0, 240),
        Qt.MouseButton.NoButton,
        none,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    QApplication.sendEvent(window.view, wheel)
    user.run("Top view")
    user.run("Perspective")
    assert window.view.camera == Camera(azimuth=0, elevation=90, zoom=1.15**2, perspective=True)
    assert user.place_of([0, 0, 1]) == QPoint(*map(round, window.view.frame.centre))
    user.run("Reset the camera")
    assert window.view.camera == Camera(perspective=True)


def test_vtk_keys_do_nothing(user):
    window = user.launch()
    before = user.pixels()
    user.qtbot.keyClicks(window.view, "w3q")
    window.view.ball.update()
    assert (user.pixels() == before).all()


def test_hovering_names_the_point(user):
    window = user.launch()
    user.qtbot.mouseMove(window.view, QPoint(5, 5))
    user.qtbot.mouseMove(window.view, user.place_of(user.solution.points[1]))
    user.qtbot.waitUntil(lambda: "Point 2\n" in QToolTip.text())
    apart = math.degrees(math.acos(user.solution.points[1] @ user.solution.representatives[0]))
    assert f"latitude 35°, longitude 15°\nblock 1, at a distance of {apart:.5g}°" in QToolTip.text()
    user.qtbot.mouseMove(window.view, QPoint(5, 5))


def test_selection_goes_from_sphere_to_table_and_back(user):
    window = user.launch()
    table, plain = window.result.table, user.pixels()
    user.click(window.view, user.place_of(user.solution.representatives[4]))
    assert [index.row() for index in table.selectionModel().selectedRows()] == [4]
    user.click(table.viewport(), table.visualRect(table.model().index(0, 1)).center())
    rows, columns = (user.pixels() != plain).any(axis=2).nonzero()
    diamond = user.place_of(user.solution.representatives[0])
    assert window.document.selected == 0
    assert columns.min() < diamond.x() < columns.max() and rows.min() < diamond.y() < rows.max()
    user.click(window.view, QPoint(3, 3))
    assert not table.selectionModel().selectedRows()


def test_dragging_a_representative_changes_v_and_lloyd_brings_it_back(user):
    window = user.launch(Session(Problem(model="equator", points=30, means=3), Style().with_layer("cells")))
    first, target = user.solution, normalised(np.array([1, 0.2, 0.8]))
    values = []
    start = user.place_of(first.representatives[0])
    user.drag(
        window.view, start, user.place_of(target), between=lambda: values.append(user.solution.distortion)
    )
    moved = user.solution
    assert distance(moved.representatives[0], target) < 0.01
    assert values == sorted(set(values)) and values[0] > first.distortion
    by_definition = (
        np.arccos(np.clip(moved.points @ moved.representatives.T, -1, 1)).min(axis=1) ** 2
    ).mean()
    assert float(window.result.value.text()[4:]) == pytest.approx(by_definition, rel=1e-6)
    user.run("Step Lloyd's iteration")
    user.wait()
    assert user.solution.distortion < moved.distortion
    with user.qtbot.waitSignal(window.lloyd.came_to_rest, timeout=60_000):
        user.run("Play Lloyd's iteration")
    assert abs(user.solution.representatives[0, 2]) < 1e-5
    while window.document.history.index() > 1:
        user.run("Undo")
    assert (user.solution.representatives == moved.representatives).all()


def test_a_crowd_is_thinned_while_it_moves_and_whole_at_rest(user):
    points = normalised(np.random.default_rng(0).normal(size=(90_000, 3)))
    window = user.launch(
        Session(Problem(data=PointSet(points), means=2, representatives=((1, 0, 0), (0, 1, 0))))
    )

    def drawn():
        return sum(
            len(s.centres) for s in window.view.drawing.shapes if isinstance(s, Dots) and s.name == "points"
        )

    window.document.set_camera(Camera(azimuth=0, elevation=0))
    assert 0 < drawn() <= POINTS_WHILE_MOVING
    user.qtbot.waitUntil(lambda: drawn() == (points[:, 0] > 0).sum())
    pixels = user.pixels()
    assert centre_of(pixels, COLOURS[0])[0] < centre_of(pixels, COLOURS[1])[0]


def test_the_dark_theme_reaches_the_picture_and_the_docks(user):
    window = user.launch()
    user.choose(window.appearance.theme, "dark")
    assert user.pixels()[2, 2].max() < 40
    assert window.model.palette().window().color().lightness() < 80
    window.document.edit_style("theme", replace(window.document.session.style, theme="system"))
    assert user.pixels()[2, 2].min() == 255
    assert window.model.palette().window().color().lightness() > 180


def test_an_idle_window_has_no_running_timer_and_paints_nothing(user):
    from PySide6.QtCore import QTimer

    window = user.launch()
    user.qtbot.wait(100)
    frames = []
    window.view.ball.frameSwapped.connect(lambda: frames.append(1))
    user.qtbot.wait(450)
    assert not frames
    assert not [timer for timer in window.findChildren(QTimer) if timer.isActive()]


def test_many_cells_are_worked_out_off_the_gui_thread(user):
    window = user.launch(Session(Problem(model="two-circles", points=600, means=600, latitude=0.5)))
    window.appearance.layers["cells"].click()
    assert window.view.scene.layers[0].name != "cells"
    user.qtbot.waitUntil(lambda: window.view.scene.layers[0].name == "cells", timeout=60_000)
    assert len(window.view.scene.layers[0].paths.starts) == 600
