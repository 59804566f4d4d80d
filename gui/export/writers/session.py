"""The session file."""

from pathlib import Path

from gui.export.subject import Subject
from gui.session.format import save


def write(path: Path, subject: Subject, size: tuple[int, int]) -> None:
    save(path, subject.session.with_result(subject.solution))
