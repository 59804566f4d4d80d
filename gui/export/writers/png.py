"""PNG, with the session in a text chunk."""

from pathlib import Path

from gui.export.figure import write_png
from gui.export.subject import Subject


def write(path: Path, subject: Subject, size: tuple[int, int]) -> None:
    with path.open("wb") as file:
        write_png(file, subject, size)
