import itertools
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pypdf import PdfReader
from scipy.integrate import dblquad, quad

from engine import InputError, PointSet, Problem, solve
from engine.analysis.estimates import distortion_and_guarantee
from engine.analysis.sweeps import (
    PARAMETERS,
    PartMonitor,
    Sweep,
    asymptotic_distortion,
    bounds,
    default_sweep,
    format_sweep,
    parse_sweep,
    sweep_note,
    sweep_problems,
    sweep_table,
    write_sweep,
)
from engine.errors import Cancelled
from engine.io.latex import booktabs, escape_text, format_number
from engine.monitor import Monitor

TWO_CIRCLES = Problem(model="two-circles", points=24, latitude=0.6)
OCTANT = Problem(model="polygon", vertices=((0, 0), (0, math.pi / 2), (math.pi / 2, 0)))
SCATTERED = Problem(data=PointSet(np.eye(3)), means=2)
TABLE_1 = parse_sweep("latitude=0,0.6rad,1rad")


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("means=1:12", range(1, 13)),
        ("means=2:21:2", range(2, 21, 2)),
        (" Means = 3:1, 8 ", [3, 2, 1, 8]),
        ("points=12,24,120", [12, 24, 120]),
        ("points=30:10:-10", [30, 20, 10]),
        ("latitude=-30deg:90deg:10deg", map(math.radians, range(-30, 91, 10))),
        ("latitude=0:0.3rad:0.1rad", [0, 0.1, 0.2, 0.3]),
        ("latitude=0,0.6rad,pi/2", [0, 0.6, math.pi / 2]),
    ],
)
def test_spellings(text, values):
    assert parse_sweep(text).values == tuple(values)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not a sweep"),
        ("means=", "not a sweep"),
        ("seed=1:3", "means, points or latitude"),
        ("means=0:3", "at least 1"),
        ("means=1.5", "whole number"),
        ("means=1,,2", "whole number"),
        ("means=1:5:0", "step"),
        ("means=1:5:-1", "step"),
        ("means=1:2:3:4", "not a range"),
        ("means=1:1001", "at most 1,000"),
        ("means=1:600,1:600", "at most 1,000"),
        ("points=20000000", "at most 10,000,000"),
        ("latitude=0:1rad:1e-320rad", "at most 1,000"),
        ("latitude=0:80deg", "needs a step"),
        ("latitude=10,20", "ambiguous"),
        ("latitude=0:100deg:50deg", "beyond the pole"),
    ],
)
def test_bad_sweeps_name_their_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_sweep(text)


@given(
    st.sampled_from(PARAMETERS),
    st.lists(st.sampled_from(["0", "3", "17", "-", ":", ",", "deg", "rad", "pi", "/", ".", "e308"])),
    st.sampled_from(["deg", "rad"]),
)
def test_any_text_is_refused_or_reads_back(parameter, pieces, unit):
    try:
        sweep = parse_sweep(f"{parameter}={''.join(pieces)}", "deg")
    except InputError:
        return
    assert parse_sweep(format_sweep(sweep, unit)).values == pytest.approx(sweep.values, abs=1e-10)


@pytest.mark.parametrize(
    "text", ["means=1:12", "means=20:2:2", "points=12,24,120", "means=2,2,2", "latitude=0deg:90deg:7.5deg"]
)
def test_formatting_keeps_ranges(text):
    sweep = parse_sweep(text)
    assert format_sweep(sweep, "deg") == text
    assert parse_sweep(format_sweep(sweep, "rad")).values == pytest.approx(sweep.values, abs=1e-11)


@pytest.mark.parametrize("parameter", PARAMETERS)
@pytest.mark.parametrize(
    "problem", [Problem(), TWO_CIRCLES, Problem(points=1, means=1), Problem(points=10**7, means=10**7)]
)
def test_default_sweeps_are_short_and_usable(problem, parameter):
    assert 1 <= len(sweep_problems(problem, default_sweep(problem, parameter))) <= 24


def test_sweeps_drop_what_was_set_by_hand():
    sized = Problem(points=15, means=4, block_sizes=(1, 4, 4, 6), rotation=2)
    placed = Problem(means=2, representatives=((1, 0, 0), (0, 1, 0)))
    assert sweep_problems(sized, Sweep("means", (4,))) == [Problem(points=15, means=4, rotation=2)]
    assert sweep_problems(placed, Sweep("means", (1,))) == [Problem(means=1)]


def test_only_values_without_a_construction_are_left_out():
    sweep = parse_sweep("means=1:3")
    free = Problem(model="two-circles", latitude=0.6, method="free")
    assert [each.means for each in sweep_problems(TWO_CIRCLES, sweep)] == [2, 3]
    assert [each.means for each in sweep_problems(free, sweep)] == [1, 2, 3]
    with pytest.raises(InputError, match="no block construction"):
        sweep_problems(TWO_CIRCLES, Sweep("means", (1,)))
    with pytest.raises(InputError, match="over the limit"):
        sweep_problems(TWO_CIRCLES, Sweep("points", (12, 6_000_000)))


def test_a_note_says_why_a_value_is_missing_and_only_then():
    lattice = Problem(model="icosahedral")
    assert "n = 1 is left out" in sweep_note(TWO_CIRCLES, parse_sweep("means=1:3"))
    assert "nearest" in sweep_note(lattice, parse_sweep("points=12,40"))
    assert sweep_note(lattice, parse_sweep("points=12,42,42")) == ""
    for problem, parameter in itertools.product((TWO_CIRCLES, Problem()), ("means", "points", "latitude")):
        assert sweep_note(problem, default_sweep(problem, parameter)) == ""


def test_an_icosahedral_sweep_names_the_points_that_it_uses():
    problems = sweep_problems(Problem(model="icosahedral"), parse_sweep("points=10,14,40,100"))
    assert [each.points for each in problems] == [12, 42, 92]


@pytest.mark.parametrize(("problem", "parameter"), [(SCATTERED, "points"), (OCTANT, "latitude")])
def test_a_parameter_that_does_not_apply_is_refused(problem, parameter):
    with pytest.raises(InputError, match="swept"):
        default_sweep(problem, parameter)
    with pytest.raises(InputError, match="swept"):
        sweep_problems(problem, Sweep(parameter, (1,)))


@pytest.mark.parametrize("model", ["equator", "circle", "two-circles"])
def test_the_closed_form_and_its_bounds_agree_with_the_solution(model):
    for points, means, latitude in itertools.product(
        (1, 2, 7, 12), (2, 3, 7, 13, 24), (0, -0.6, math.pi / 2)
    ):
        problem = Problem(model=model, points=points, means=means, latitude=latitude)
        solution = solve(problem)
        summed = np.mean(solution.distances**2)
        assert distortion_and_guarantee(problem) == (pytest.approx(summed), solution.guarantee)
        lower, upper = bounds(problem)
        assert lower <= summed <= upper * (1 + 1e-12)


@pytest.mark.parametrize(("model", "means"), [("equator", 40), ("circle", 40), ("two-circles", 9)])
def test_the_leading_term_is_the_limit_on_circles(model, means):
    # Near the equator σ is almost the arc, so even nine blocks tell 5 + 4 from 4.5 + 4.5.
    problem = Problem(model=model, points=4000, means=means, latitude=0.05 if means == 9 else -0.9)
    assert asymptotic_distortion(problem) == pytest.approx(solve(problem).distortion, rel=2e-3)


def test_weights_lower_the_leading_term_of_the_best_representatives():
    def integral(power):
        return quad(lambda angle: math.exp(power * 2 * math.cos(angle)), 0, math.tau)[0]

    expected = integral(1 / 3) ** 3 / integral(1) / (12 * 30**2)
    assert asymptotic_distortion(Problem(means=30, weight_concentration=2)) == pytest.approx(expected)


def test_the_leading_term_of_a_region_is_that_of_hexagons_of_equal_area():
    for problem, area in ((Problem(model="fibonacci"), 4 * math.pi), (OCTANT, math.pi / 2)):
        apothem = math.sqrt(area / problem.means / (2 * math.sqrt(3)))
        twelfth = dblquad(lambda y, x: x * x + y * y, 0, apothem, 0, lambda x: x / math.sqrt(3))[0]
        assert asymptotic_distortion(problem) == pytest.approx(12 * twelfth * problem.means / area)


def test_what_has_no_law_or_bounds():
    single = Problem(model="two-circles", means=1, latitude=0.6, method="free")
    assert [asymptotic_distortion(problem) for problem in (SCATTERED, single)] == [None, None]
    assert [bounds(problem) for problem in (OCTANT, single, Problem(jitter=0.1))] == [None] * 3


def test_the_papers_table_as_csv(tmp_path):
    write_sweep(tmp_path / "table.CSV", sweep_table(Problem(), TABLE_1))
    table = pd.read_csv(tmp_path / "table.CSV")
    exact = np.array([0.091156762871172548, 0.061821236438722833, 0.026354031197867654])
    assert list(table.latitude_rad) == [0, 0.6, 1]
    assert list(table.cos_squared_latitude.round(3)) == [1, 0.681, 0.292]
    assert list(table.distortion) == pytest.approx(exact, rel=1e-12)
    assert list(table.asymptotic) == pytest.approx(np.cos([0, 0.6, 1]) ** 2 * math.pi**2 / 108)
    assert list(table.reduction_percent) == pytest.approx(100 * (1 - exact / exact[0]))
    assert set(table.guarantee) == {"optimal-on-circle"}


def test_a_table_has_no_empty_column_and_no_reduction_from_zero():
    on_equator = sweep_table(Problem(points=4), parse_sweep("means=2,4"))
    assert on_equator.header == ("means", "distortion", "asymptotic", "guarantee")
    table = sweep_table(Problem(model="circle", points=4, latitude=0.5), parse_sweep("means=2,4"))
    assert table.rows[1][table.header.index("reduction_percent")] is None
    assert table.rows[1][-1] == "optimal"


def test_a_table_reports_progress_and_can_be_cancelled():
    class StopsHalfway(Monitor):
        def report(self, stage, fraction=None):
            heard.append(fraction)
            self.cancelled = fraction >= 0.5

    heard = []
    with pytest.raises(Cancelled):
        sweep_table(Problem(), parse_sweep("means=1:4"), StopsHalfway())
    assert heard == [0, 0.25, 0.5]


def test_a_part_names_its_stage_and_stops_with_the_whole():
    whole, heard = Monitor(), []
    whole.report = lambda *progress: heard.append(progress)
    part = PartMonitor(whole, "Second", 1, 4)
    part.report("Compiling", 0.9)
    assert heard == [("Second", 0.25), ("Second: Compiling", 0.25)]
    whole.cancel()
    with pytest.raises(Cancelled):
        part.check()


def test_a_refused_write_touches_nothing(tmp_path):
    table = sweep_table(Problem(), TABLE_1)
    for name, cause in (("table.txt", r"\.csv or \.tex"), ("missing/table.tex", "does not exist")):
        with pytest.raises(InputError, match=cause):
            write_sweep(tmp_path / name, table)
    assert not list(tmp_path.iterdir())


def test_latex_spellings():
    assert escape_text("50% of $x_1 & <b>") == r"50\% of \$x\_1 \& \textless{}b\textgreater{}"
    assert escape_text("a\\b\n\n--") == r"a\textbackslash{}b -{}-"
    numbers = [format_number(value) for value in (10**7, 0.09115676, 4.93e-11, -0.0)]
    assert numbers == ["$10000000$", "$0.0911568$", r"$4.93 \times 10^{-11}$", "$0$"]


def test_the_tex_table_holds_the_rounded_values(tmp_path):
    write_sweep(tmp_path / "table.tex", sweep_table(Problem(), TABLE_1))
    body = (tmp_path / "table.tex").read_text().split("\\midrule\n")[1].split("\\bottomrule")[0]
    assert [line.split(" & ")[3] for line in body.splitlines()] == [
        "$0.0911568$",
        "$0.0618212$",
        "$0.026354$",
    ]


def test_tables_and_escaped_text_compile(tmp_path, pdflatex):
    write_sweep(tmp_path / "table.tex", sweep_table(TWO_CIRCLES, parse_sweep("points=3,1000")))
    awkward = booktabs(["text"], [["[a]"], [escape_text("#$%&_{}\\~^<>| φ = 35°, σ² ≤ π −1 é")]])
    page = pdflatex(
        r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{table}"
        + f"\n\n{awkward}\\end{{document}}"
    )
    assert "1000" in PdfReader(page).pages[0].extract_text()
