"""The session file."""

from pathlib import Path

from gui.export.job import ExportJob
from gui.export.sizes import FigureSize
from gui.session.format import save


def write(path: Path, job: ExportJob, size: FigureSize) -> None:
    save(path, job.session.with_result(job.solution))
