"""LaTeX: a booktabs table of a sweep, or else a TikZ picture."""

from pathlib import Path

from gui.export.series import write_sweep_table
from gui.export.subject import Subject


def write(path: Path, subject: Subject, size: tuple[int, int]) -> None:
    if subject.options.table == "sweep":
        write_sweep_table(path, subject)
    else:
        from gui.export.writers import tikz

        tikz.write(path, subject, size)
