"""Plots as figures, as pgfplots source and as CSV files."""

import csv
import math
import re
from itertools import combinations

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from pypdf import PdfReader

from engine import InputError, Problem, solve
from gui.export.plots.figure import plot_figure
from gui.export.plots.numbers import write_plot_csv
from gui.export.plots.ticks import ticks_for
from gui.export.plots.tikz import plot_tikz
from gui.plots import PLOTS, build_plot
from gui.plots.elements import Axis
from gui.scene.style import Style

TWO_CIRCLES = Problem(model="two-circles", points=24, means=6, latitude=0.1)
AWKWARD_TITLE = "50% of $x_1 & <b>"


@pytest.fixture(autouse=True)
def unhinted():
    """As in an export. Hinting would round the width of every small letter up."""
    with matplotlib.rc_context({"text.hinting": "none"}):
        yield


def drawn(kind, problem, style, size, transparent=False):
    figure = plot_figure(build_plot(kind, solve(problem), style), style, *size, transparent)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return figure, np.asarray(canvas.buffer_rgba())


@pytest.mark.parametrize(
    ("kind", "problem", "size"),
    [
        ("sigma", TWO_CIRCLES, (701, 701)),
        ("sigma", Problem(model="circle", latitude=-math.pi / 2), (1280, 200)),
        ("error-n", TWO_CIRCLES, (803, 601)),
        ("error-n", Problem(points=1, means=1), (640, 360)),
        ("error-n", Problem(points=12, means=40), (400, 711)),
        ("error-latitude", Problem(model="circle", points=10**5, means=5000, latitude=-1.0), (960, 540)),
        ("error-latitude", Problem(points=5, means=9), (640, 360)),
        ("unrolled", TWO_CIRCLES, (960, 540)),
        ("unrolled", Problem(points=30, means=1, jitter=0.1, method="blocks"), (700, 200)),
    ],
)
def test_every_text_is_whole_and_clear_of_the_others(kind, problem, size):
    figure, pixels = drawn(kind, problem, Style(title="A long title " * 12), size)
    assert pixels.shape == (size[1], size[0], 4)
    (axes,) = figure.axes
    outside = [text for text in figure.texts if not text.get_text().startswith("$q_")]
    boxes = [
        text.get_window_extent() for text in (*figure.texts, *axes.get_xticklabels(), *axes.get_yticklabels())
    ]
    assert all(figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max) for box in boxes)
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert not any(text.get_window_extent().overlaps(axes.bbox) for text in outside)


def test_a_figure_scales_as_a_whole_and_leaves_the_settings_alone():
    settings = dict(matplotlib.rcParams)
    small, large = (drawn("error-n", TWO_CIRCLES, Style(), size)[0] for size in ((480, 270), (1440, 810)))
    assert large.texts[0].get_fontsize() == pytest.approx(3 * small.texts[0].get_fontsize())
    widths = [[line.get_linewidth() for line in figure.axes[0].lines[-4:]] for figure in (small, large)]
    assert widths[1] == pytest.approx(3 * np.array(widths[0]))
    assert dict(matplotlib.rcParams) == settings


@pytest.mark.parametrize(
    ("theme", "transparent", "corner"),
    [("light", False, [255, 255, 255, 255]), ("dark", False, [20, 23, 28, 255]), ("dark", True, None)],
)
def test_the_ground_follows_the_theme(theme, transparent, corner):
    figure, pixels = drawn("error-latitude", TWO_CIRCLES, Style(theme=theme), (480, 270), transparent)
    x, y = figure.axes[0].transData.transform((80, 0.33)).astype(int)
    for pixel in (pixels[0, 0], pixels[270 - y, x + 4]):
        assert pixel[3] == 0 if transparent else pixel.tolist() == corner


def test_a_title_that_is_not_maths_is_shown_as_typed():
    figure, _ = drawn("sigma", TWO_CIRCLES, Style(title=AWKWARD_TITLE), (480, 270))
    assert (figure.texts[0].get_text(), figure.texts[0].get_parse_math()) == (AWKWARD_TITLE, False)


@pytest.mark.parametrize(
    ("axis", "most", "texts"),
    [
        (Axis("", 0, 180, "deg"), 4, [rf"{angle}^{{\circ}}" for angle in (0, 45, 90, 135, 180)]),
        (Axis("", 0, math.pi, "rad"), 4, ["0", r"\pi/4", r"\pi/2", r"3\pi/4", r"\pi"]),
        (Axis("", 0.9, 65, "count"), 8, ["1", "2", "5", "10", "20", "50"]),
        (Axis("", 5e-5, 3, "log"), 3, ["10^{-4}", "10^{-2}", "1"]),
        (Axis("", -1e-9, 2.1e-7), 3, ["0", r"1\times 10^{-7}", r"2\times 10^{-7}"]),
        (Axis("", -38, 128, "deg"), 4, [rf"{angle}^{{\circ}}" for angle in (0, 45, 90)]),
    ],
)
def test_ticks_say_where_they_are(axis, most, texts):
    assert [text.strip("$") for _, text in ticks_for(axis, most).major] == texts


def test_the_csv_keeps_every_digit(tmp_path):
    plot = build_plot("error-n", solve(Problem(points=120, means=6)), Style())
    write_plot_csv(tmp_path / "plot.csv", plot)
    rows = list(csv.DictReader((tmp_path / "plot.csv").read_text().splitlines()))
    assert [float(row["distortion_blocks"]) for row in rows] == plot.columns["distortion_blocks"]
    assert float(rows[5]["distortion_current"]) == pytest.approx(
        math.pi**2 / 3 * (1 / 36 - 1 / 14400), rel=1e-14
    )
    assert (rows[6]["distortion_current"], rows[6]["divisible"]) == ("", "0")
    with pytest.raises(InputError, match="does not exist"):
        write_plot_csv(tmp_path / "missing" / "plot.csv", plot)


def test_tikz_holds_the_curve_and_defines_its_colours():
    plot = build_plot("error-n", solve(Problem(points=120, means=6)), Style())
    source = plot_tikz(plot, Style(), 1600, 900, False, False)
    assert source.startswith(r"\documentclass") and "(6,0.09115676)" in source
    assert set(re.findall(r"plot[A-Z]\w+", source)) == set(re.findall(r"\\definecolor\{(\w+)", source))
    assert r"\fill[plotPaper]" in source
    assert r"\fill[plotPaper]" not in plot_tikz(plot, Style(), 1600, 900, True, False)


def test_tikz_compiles_as_fragments_and_alone(pdflatex):
    style = Style(title=AWKWARD_TITLE, theme="dark")
    plots = [build_plot(kind, solve(TWO_CIRCLES), style) for kind in PLOTS]
    plots.append(build_plot("error-n", solve(Problem(points=6, means=9)), style))
    fragments = "\n\n".join(plot_tikz(plot, style, 1200, 900, True, True) for plot in plots)
    preamble = r"\documentclass{article}\usepackage{pgfplots}\pgfplotsset{compat=1.16}\begin{document}"
    paper = pdflatex(f"{preamble}\n{fragments}\\end{{document}}")
    text = "".join(page.extract_text() for page in PdfReader(paper).pages)
    assert text.count("& <b>") == len(plots) and "antipodal pairs" in text
    page = PdfReader(pdflatex(plot_tikz(plots[1], style, 1600, 900, False, False))).pages[0].mediabox
    assert page.width / page.height == pytest.approx(16 / 9, rel=0.01)
