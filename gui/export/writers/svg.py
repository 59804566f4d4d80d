"""SVG in which words and maths stay text, with the session in its metadata."""

import io
import re
from pathlib import Path
from xml.sax.saxutils import escape

import matplotlib
from matplotlib.patheffects import Normal
from matplotlib.text import Text

from gui.export.arranging import compose
from gui.export.figure import matplotlib_ready
from gui.export.job import ExportJob
from gui.export.painting import paint
from gui.export.sizes import INCHES_IN, PIXELS_PER_INCH, FigureSize
from gui.session.embedded import SVG_ELEMENT, SVG_NAMESPACE

_ROOT = re.compile(r'<svg [^>]*(viewBox="[^"]*")[^>]*>')
_FONT = re.compile(r"(<text [^>]*font-family: [^;\"]*)")


def write(path: Path, job: ExportJob, size: FigureSize) -> None:
    buffer = io.StringIO()
    composition = compose(job, size)
    job.monitor.check()
    with matplotlib_ready(), matplotlib.rc_context({"svg.fonttype": "none"}):
        figure = paint(composition, job.options.transparent, vector=True)
        for text in figure.findobj(Text):
            text.set_path_effects([Normal()] if text.get_parse_math() else [])
        figure.savefig(buffer, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    _, view_box, body = _ROOT.split(buffer.getvalue(), maxsplit=1)
    head = [
        '<?xml version="1.0" encoding="utf-8"?>',
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" version="1.1"'
        f' {_dimensions(size)} {view_box} xml:space="preserve">',
        *([f" <title>{escape(job.title)}</title>"] if job.title else []),
        f' <metadata><{SVG_ELEMENT} xmlns="{SVG_NAMESPACE}">',
        f"{escape(job.session_text)}</{SVG_ELEMENT}></metadata>",
    ]
    path.write_text("\n".join(head) + _FONT.sub(r"\1, Verdana, sans-serif", body), encoding="utf-8")


def _dimensions(size: FigureSize) -> str:
    if not size.physical:
        return 'width="{}" height="{}"'.format(*size.pixels)
    width, height = (side / PIXELS_PER_INCH / INCHES_IN["mm"] for side in (size.width, size.height))
    return f'width="{width:.6g}mm" height="{height:.6g}mm"'
