"""Sessions as versioned JSON. A change to what is stored needs a new version and a migration."""

import json
import math
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from engine.errors import InputError, os_cause
from engine.io.files import replacing
from engine.io.readers.json_text import load_json
from engine.limits import MAX_FILE_BYTES
from engine.monitor import Monitor
from engine.problem import Problem
from gui.scene.camera import Camera
from gui.scene.style import LAYERS, Style
from gui.session.state import Session

FORMAT = "spherequant-session"
VERSION = 1
SUFFIX = ".json"
FIGURE_SUFFIXES = (".png", ".svg", ".pdf")
# A figure carries a user's points up to this many. More would outweigh the picture.
MOST_POINTS_IN_FIGURE = 100_000


def dumps(session: Session, for_figure: bool = False) -> str:
    """ASCII JSON. A figure is passed around, so it holds positions and weights but no other column."""
    problem, style = _record(session.problem), _record(session.style)
    style["layers"] = [layer for layer in LAYERS if layer in session.style.layers]
    if (data := session.problem.data) is not None:
        from engine.io.pointset_record import to_record

        if for_figure and session.problem.model != "data":
            problem["data"] = None
        elif for_figure and len(data.points) > MOST_POINTS_IN_FIGURE:
            problem["data"] = {"left_out": data.name, "digest": data.digest}
        else:
            problem["data"] = to_record(data, own_columns=not for_figure)
    parts = {"problem": problem, "style": style, "camera": _record(session.camera), "found": session.found}
    lines = [
        f'  "{name}": {json.dumps(part)}'
        for name, part in {"format": FORMAT, "version": VERSION, **parts}.items()
    ]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def loads(text: str | bytes, current: Problem | None = None) -> Session:
    """current: the problem in use, whose points serve a figure that was too large to carry them."""
    record = load_json(text, "session")
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise InputError("This is not a Spherequant session.")
    version = record.get("version")
    if type(version) is not int or version < 1:
        raise InputError("The session is damaged: it has no valid version number.")
    if version > VERSION:
        raise InputError(
            f"The session comes from a newer Spherequant (format {str(version)[:9]}; this one reads up to "
            f"{VERSION}). Upgrade to open it."
        )
    problem_fields = _part(record, "problem", Problem)
    stored = problem_fields.get("data")
    if isinstance(stored, dict) and "left_out" in stored:
        if current is None or current.data is None or current.data.digest != stored.get("digest"):
            raise InputError(
                f"The figure had too many points to carry them. Open {str(stored['left_out'])[:80]!r} "
                "first, then the figure again."
            )
        problem_fields["data"] = current.data
    elif stored is not None:
        from engine.io.pointset_record import from_record

        problem_fields["data"] = from_record(stored)
    style_fields, camera_fields = _part(record, "style", Style), _part(record, "camera", Camera)
    try:
        problem = Problem(**problem_fields)
        return Session(
            problem, Style(**style_fields), Camera(**camera_fields), _found(problem, record.get("found"))
        )
    except InputError as error:
        raise InputError(f"The session is damaged. {error}") from error


def save(path: Path, session: Session, monitor: Monitor | None = None) -> None:
    text = dumps(session)
    if len(text) > MAX_FILE_BYTES:
        raise InputError(f"Cannot write {path}: the session would be over 1 GB, too large to open again.")
    with replacing(path) as draft:
        draft.write_text(text, encoding="ascii")
        (monitor or Monitor()).check()


def load(path: Path, current: Problem | None = None) -> Session:
    """The session in a session file, or in a PNG, SVG or PDF figure."""
    try:
        if not path.is_file():
            raise InputError("It is not a file." if path.exists() else "There is no such file.")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise InputError("It is over the limit of 1 GB.")
        if path.suffix.lower() in FIGURE_SUFFIXES:
            from gui.session.embedded import read_session_text

            return loads(read_session_text(path), current)
        return loads(path.read_bytes(), current)
    except OSError as error:
        raise InputError(f"Cannot open {path}: {os_cause(error)}.") from error
    except InputError as error:
        raise InputError(f"Cannot open {path}. {error}") from error


def holds_session(path: Path) -> bool:
    """Whether to open `path` as a session rather than as points. GeoJSON shares the extension."""
    if path.suffix.lower() != SUFFIX:
        return path.suffix.lower() in FIGURE_SUFFIXES
    try:
        with path.open("rb") as file:
            start = file.read(1 << 16).replace(b"\0", b"")
    except OSError:
        return True
    return FORMAT.encode() in start or not any(key in start for key in (b'"coordinates"', b'"features"'))


def _record(item: Any) -> dict[str, Any]:
    return {field.name: getattr(item, field.name) for field in fields(item)}


def _part(record: dict[str, Any], name: str, kind: Any) -> dict[str, Any]:
    part = record.get(name)
    if not isinstance(part, dict):
        raise InputError(f"The session is damaged: its {name} is missing.")
    if unknown := part.keys() - {field.name for field in fields(kind)}:
        raise InputError(f"The session is damaged: its {name} has the unknown field {min(unknown)[:40]!r}.")
    return dict(part)


def _found(problem: Problem, stored: Any) -> Any:
    if stored is None:
        return None
    found = replace(problem, representatives=stored).representatives or ()
    searched = problem.chosen_method != "blocks" and problem.representatives is None
    if not searched or any(abs(math.hypot(*position) - 1) > 1e-9 for position in found):
        raise InputError("Its stored result does not belong to its problem.")
    return found
