"""A TikZ picture of the sphere or of a plot."""

import math
from pathlib import Path

from gui.export.arranging import compose
from gui.export.composition import Composition
from gui.export.job import ExportJob
from gui.export.plots.tikz import plot_tikz
from gui.export.sizes import INCHES_IN, FigureSize, PhysicalSize, figure_size
from gui.export.thinning import thinned, thinning_note
from gui.export.tikz import picture_lines
from gui.export.tikz_document import fitted, standalone
from resources.palettes import PALETTES

# A size in pixels gives only the shape. The picture is then 10 cm square, or 13.3 cm by 7.5 cm.
_MEAN_SIDE = 10 * INCHES_IN["cm"]
# What a Beamer frame has under its title.
_FRAGMENT = PhysicalSize(10.5 * INCHES_IN["cm"], 7 * INCHES_IN["cm"])
_MOST_LAYOUTS = 4


def write(path: Path, job: ExportJob, size: FigureSize) -> None:
    options, style = job.options, job.session.style
    if options.plot:
        sizes = size.text if options.size or options.font_size else None
        shape = size[:2] if sizes or options.size else (1600, 1200)
        source = plot_tikz(job.plot, style, *shape, options.transparent, options.fragment, sizes)
    else:
        size = _printed(job, size)
        picture = picture_lines(
            _saying_what_is_thinned(job, size), PALETTES[style.palette], options.transparent
        )
        heading = "% Drawn by Spherequant. Lengths are in cm, from the centre of the ball."
        fragment = [r"% Needs \usepackage{tikz}.", *fitted(picture, size.width, size.height)]
        source = "\n".join([heading, *(fragment if options.fragment else standalone(picture)), ""])
    path.write_text(source, encoding="utf-8")


def _printed(job: ExportJob, size: FigureSize) -> FigureSize:
    options = job.options
    if options.size is None and options.fragment and not options.panels:
        return figure_size(_FRAGMENT, font_size=options.font_size)
    if size.physical or options.dpi:
        return size
    stretch = math.sqrt(size.width / size.height)
    return figure_size(PhysicalSize(_MEAN_SIDE * stretch, _MEAN_SIDE / stretch), font_size=options.font_size)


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
