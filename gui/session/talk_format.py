"""A talk as one JSON file, and the slides that other stored files make."""

import json
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from engine.checks import one_of
from engine.errors import InputError
from engine.io.pointset_record import from_record, to_record
from engine.io.readers.json_text import load_json
from engine.monitor import Monitor
from engine.pointset import PointSet
from gui.plots import PLOTS, build_plot, check_plot
from gui.session import plot_record
from gui.session.format import (
    TALK_FORMAT,
    VERSION,
    Record,
    opening,
    session_from_record,
    session_in,
    session_record,
    stored_positions,
    stored_text,
    version_of,
    write_json,
)
from gui.session.talk import Content, ShownPlot, Slide, Talk, checked_length


def dumps_talk(talk: Talk) -> str:
    """ASCII JSON, with a line for each slide and for each distinct set of points."""
    numbers: dict[PointSet, int] = {}
    slides = [json.dumps(_slide_record(slide, numbers)) for slide in talk]
    point_sets = [json.dumps(to_record(data)) for data in numbers]
    lists = {"slides": slides, "point_sets": point_sets}
    parts = [f'"format": "{TALK_FORMAT}"', f'"version": {VERSION}']
    parts += [
        f'"{name}": [' + ",".join(f"\n    {item}" for item in items) + "\n  ]"
        for name, items in lists.items()
    ]
    return "{\n  " + ",\n  ".join(parts) + "\n}\n"


def save_talk(path: Path, talk: Talk, monitor: Monitor | None = None) -> None:
    write_json(path, dumps_talk(talk), monitor)


def load_talk(path: Path, monitor: Monitor | None = None) -> Talk:
    """The slides of a talk, or the one slide that a session or a figure makes."""
    return read_slides(path)(monitor or Monitor())


def read_slides(path: Path) -> Callable[[Monitor], Talk]:
    """Read and check the file now. The function returned solves a session that has no stored result."""
    with opening(path):
        record = load_json(stored_text(path), "the file")
        if isinstance(record, dict) and record.get("format") == TALK_FORMAT:
            talk = _talk_in(record)
            return lambda _: talk
        session = session_in(record)
        if shown := record.get("plot"):
            kind, overlay = _plot_choice(shown)
            check_plot(kind, session.problem)

    def solved(monitor: Monitor) -> Talk:
        with opening(path):
            solution, plot = session.solve(monitor), None
            if shown:
                built = build_plot(kind, solution, session.style, overlay, monitor, shown.get("band") is True)
                plot = ShownPlot(kind, overlay, built)
        return (Slide(Content.of(session, solution, plot)),)

    return solved


def _slide_record(slide: Slide, numbers: dict[PointSet, int]) -> Record:
    content, record = slide.content, {"title": slide.title, "bullets": slide.bullets, "notes": slide.notes}
    data = content.session.problem.source
    number = None if data is None else numbers.setdefault(data, len(numbers))
    record |= {"session": session_record(content.session, number), "exact": content.exact}
    if content.plot is not None:
        kind, overlay, plot = content.plot
        record["plot"] = {"kind": kind, "overlay": overlay, "drawn": plot_record.to_record(plot)}
    if content.table is not None:
        record["table"] = plot_record.to_record(content.table)
    return record


def _talk_in(record: Record) -> Talk:
    version = version_of(record, "talk")
    point_sets = [from_record(stored) for stored in _listed(record, "point_sets")]

    def points(number: Any) -> PointSet:
        if type(number) is not int or not 0 <= number < len(point_sets):
            raise InputError("Its points are missing from the file.")
        return point_sets[number]

    slides = []
    for number, stored in enumerate(checked_length(tuple(_listed(record, "slides"))), 1):
        try:
            slides.append(_slide(stored, version, points))
        except InputError as error:
            raise InputError(f"Slide {number} is damaged. {error}") from error
    return tuple(slides)


def _listed(record: Record, name: str) -> list[Any]:
    if not isinstance(items := record.get(name), list):
        raise InputError(f"The talk is damaged: its {name.replace('_', ' ')} are missing.")
    return items


def _slide(record: Any, version: int, points: Callable[[Any], PointSet]) -> Slide:
    if not isinstance(record, dict) or not isinstance(record.get("session"), dict):
        raise InputError("Its session is missing.")
    session = session_from_record(record["session"], version, points)
    content = Content(session, exact=stored_positions(session.problem, record.get("exact")))
    if content.exact is not None and not session.problem.method_record.on_curves:
        raise InputError("Its stored result does not belong to its problem.")
    if (plot := record.get("plot")) is not None:
        content = replace(
            content, plot=ShownPlot(*_plot_choice(plot), plot_record.plot_from(plot.get("drawn")))
        )
    elif (table := record.get("table")) is not None:
        content = replace(content, table=plot_record.table_from(table))
    return Slide(content, record.get("title", ""), record.get("bullets", ()), record.get("notes", ""))


def _plot_choice(record: Any) -> tuple[str, bool]:
    if not isinstance(record, dict) or not isinstance(record.get("overlay"), bool):
        raise InputError("Its plot is not described.")
    return one_of("plot", record.get("kind"), tuple(PLOTS)), record["overlay"]
