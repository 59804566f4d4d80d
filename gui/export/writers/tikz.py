"""A TikZ picture of the sphere or of a plot."""

from pathlib import Path

from gui.export.job import ExportJob
from gui.export.tikz import drawing_tikz
from gui.scene.projection import project
from resources.palettes import PALETTES


def write(path: Path, job: ExportJob, size: tuple[int, int]) -> None:
    options, style = job.options, job.session.style
    if options.plot:
        from gui.export.plots.tikz import plot_tikz

        source = plot_tikz(job.plot, style, *size, options.transparent, options.fragment)
    else:
        drawing = project(job.scene, job.session.camera, *size)
        source = drawing_tikz(drawing, PALETTES[style.palette], options.transparent, options.fragment)
    path.write_text(source, encoding="utf-8")
