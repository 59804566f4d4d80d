"""`spherequant solve`: the result as text or as JSON."""

import math
from argparse import ArgumentParser, Namespace
from typing import Any

import numpy as np

from engine.geometry import EARTH_RADIUS_KM, to_spherical
from engine.models import MODELS
from engine.solution import GUARANTEES, Solution
from gui.cli.console import ConsoleMonitor
from gui.cli.problem_options import add_problem_options, session_from, unused_options

_MOST_PRINTED_BLOCKS = 100


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_problem_options(parser)


def run(options: Namespace) -> int:
    session = session_from(options)
    with ConsoleMonitor() as monitor:
        solution = session.solve(monitor)
    notes = [*solution.notes, *unused_options(options, session.problem)]
    if options.json:
        import json

        print(json.dumps(_record(solution, notes)))
    else:
        print("\n".join(_lines(solution, notes)))
    return 0


def _record(solution: Solution, notes: list[str]) -> dict[str, Any]:
    problem, rms = solution.problem, math.sqrt(solution.distortion)
    data = problem.data if problem.model == "data" else None
    return {
        "model": problem.model,
        "method": problem.chosen_method,
        "distortion": solution.distortion,
        "nearest_distortion": solution.nearest_distortion,
        "guarantee": solution.guarantee,
        "rms_deg": math.degrees(rms),
        "rms_km": rms * EARTH_RADIUS_KM if data is not None and data.geographic else None,
        "points": len(solution.points),
        "representatives": (solution.representatives + 0.0).tolist(),
        "sizes": solution.sizes.tolist(),
        "skipped_rows": 0 if data is None else data.skipped_rows,
        "notes": notes,
    }


def _lines(solution: Solution, notes: list[str]) -> list[str]:
    from gui.scene.result_summary import summary_of

    problem = solution.problem
    lines = [
        f"{MODELS[problem.model].title}: {len(solution.points):,} points, n = {problem.means:,}, "
        f"method {problem.chosen_method}",
        f"V = {solution.distortion:.10g} rad²",
        GUARANTEES[solution.guarantee],
        *(f"{fact.name}: {fact.value}" for fact in summary_of(solution)),
        *notes,
        "",
        f"{'block':>5} {'points':>10} {'latitude':>11} {'longitude':>11}",
    ]
    places = np.degrees(to_spherical(solution.representatives[:_MOST_PRINTED_BLOCKS])).T.round(5) + 0.0
    for block, (latitude, longitude) in enumerate(places):
        lines.append(f"{block + 1:5} {solution.sizes[block]:10} {latitude:10.5f}° {longitude:10.5f}°")
    if more := len(solution.representatives) - len(places):
        lines.append(f"and {more:,} more; --json prints them all.")
    return lines
