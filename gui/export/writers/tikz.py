"""A TikZ picture of the sphere or of a plot."""

from pathlib import Path

from gui.export.arranging import compose
from gui.export.composition import Composition
from gui.export.job import ExportJob
from gui.export.plots.tikz import plot_tikz
from gui.export.sizes import FigureSize
from gui.export.thinning import thinned, thinning_note
from gui.export.tikz import picture_lines
from gui.export.tikz_document import fitted, standalone
from resources.palettes import PALETTES

_MOST_LAYOUTS = 4


def write(path: Path, job: ExportJob, size: FigureSize) -> None:
    options, style = job.options, job.session.style
    if options.plot:
        source = plot_tikz(
            job.plot, style, size.width, size.height, options.transparent, options.fragment, size.text
        )
    else:
        picture = picture_lines(
            _saying_what_is_thinned(job, size), PALETTES[style.palette], options.transparent
        )
        heading = "% Drawn by Spherequant. Lengths are in cm, from the centre of the ball."
        fragment = [r"% Needs \usepackage{tikz}.", *fitted(picture, size.width, size.height)]
        source = "\n".join([heading, *(fragment if options.fragment else standalone(picture)), ""])
    path.write_text(source, encoding="utf-8")


def _saying_what_is_thinned(job: ExportJob, size: FigureSize) -> Composition:
    """The note takes room from the picture, which may change what there is to thin."""
    said = ""
    for _ in range(_MOST_LAYOUTS):
        composition = compose(job, size, remark=said)
        drawings = [panel.drawing for panel in composition.panels]
        note = thinning_note(drawings, [thinned(drawing, len(drawings)) for drawing in drawings])
        if note in (said, ""):
            break
        said = note
    if said:
        job.remarks.append(f"{said}. A PDF keeps everything.")
    return composition
