"""PNG, with the session in a text chunk."""

from pathlib import Path

from gui.export.figure import encode_png
from gui.export.subject import Subject


def write(path: Path, subject: Subject, size: tuple[int, int]) -> None:
    path.write_bytes(encode_png(subject, size))
