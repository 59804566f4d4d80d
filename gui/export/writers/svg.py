"""SVG in which words stay text and maths is outlined, with the session in its metadata."""

import io
import re
from pathlib import Path
from xml.sax.saxutils import escape

from matplotlib.cbook import is_math_text

from gui.export.figure import figure_of, outline_text
from gui.export.job import ExportJob
from gui.session.embedded import SVG_ELEMENT, SVG_NAMESPACE

_ROOT = re.compile(r'<svg [^>]*(viewBox="[^"]*")[^>]*>')
_FONT = re.compile(r"(<text [^>]*font-family: [^;\"]*)")


def write(path: Path, job: ExportJob, size: tuple[int, int]) -> None:
    buffer = io.StringIO()
    with figure_of(job, size, vector=True) as figure:
        # As text, maths would need TeX's fonts on the reader's computer.
        outline_text(figure, lambda text: text.get_parse_math() and is_math_text(text.get_text()))
        figure.savefig(buffer, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    _, view_box, body = _ROOT.split(buffer.getvalue(), maxsplit=1)
    head = [
        '<?xml version="1.0" encoding="utf-8"?>',
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" version="1.1"'
        f' width="{size[0]}" height="{size[1]}" {view_box} xml:space="preserve">',
        *([f" <title>{escape(job.title)}</title>"] if job.title else []),
        f' <metadata><{SVG_ELEMENT} xmlns="{SVG_NAMESPACE}">',
        f"{escape(job.session_text)}</{SVG_ELEMENT}></metadata>",
    ]
    # Verdana has nearly the widths of DejaVu Sans, and comes with the systems that lack it.
    path.write_text("\n".join(head) + _FONT.sub(r"\1, Verdana, sans-serif", body), encoding="utf-8")
