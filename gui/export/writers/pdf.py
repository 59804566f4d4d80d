"""PDF with embedded TrueType fonts, and the session as an attachment."""

import io
import logging
import re
from pathlib import Path
from typing import Any

from fontTools.agl import toUnicode
from matplotlib.font_manager import findfont, get_font
from pypdf import PdfWriter

from gui.export.arranging import compose
from gui.export.figure import matplotlib_ready
from gui.export.job import ExportJob
from gui.export.painting import paint
from gui.export.sizes import FigureSize
from gui.session.embedded import PDF_ATTACHMENT
from gui.text.typeset import LOCK

# The font subsetter remarks on the dates in matplotlib's fonts, which would reach standard error.
logging.getLogger("fontTools").addHandler(logging.NullHandler())

_MAPPINGS = re.compile(rb"[0-9]+ beginbfrange.*endbfrange", re.DOTALL)


def write(path: Path, job: ExportJob, size: FigureSize) -> None:
    buffer = io.BytesIO()
    metadata = {"Title": job.title, "Creator": "Spherequant", "CreationDate": None}
    composition = compose(job, size)
    job.monitor.check()
    with matplotlib_ready():
        paint(composition, job.options.transparent, vector=True).savefig(
            buffer, format="pdf", metadata=metadata
        )
    document = searchable(buffer)
    document.add_attachment(PDF_ATTACHMENT, job.session_text.encode("ascii"))
    with path.open("wb") as file:
        document.write(file)


def searchable(saved: io.BytesIO) -> PdfWriter:
    """A PDF that matplotlib saved, whose pages share their fonts, ready to be added to and written."""
    document = PdfWriter(clone_from=saved)
    _name_maths_glyphs(document)
    document.pdf_header = "%PDF-1.4"
    return document


def _name_maths_glyphs(document: Any) -> None:
    """Have maths copied and searched as it reads. TeX's fonts keep a point where Unicode has a colon."""
    fonts = document.pages[0]["/Resources"].get("/Font")
    for font in (each.get_object() for each in fonts.get_object().values()) if fonts else ():
        family = font["/BaseFont"].rpartition("+")[2].lstrip("/").lower()
        if family not in ("cmmi10", "cmr10", "cmsy10"):
            continue
        with LOCK:
            face = get_font(findfont(family))
            names = {code: face.get_glyph_name(glyph) for code, glyph in face.get_charmap().items()}
        signs = {code: toUnicode(name) for code, name in names.items()}
        pairs = [f"<{code:04x}> <{sign.encode('utf-16-be').hex()}>" for code, sign in signs.items() if sign]
        # A list in a character map holds at most 100 entries.
        lists = (pairs[start : start + 100] for start in range(0, len(pairs), 100))
        body = "\n".join(f"{len(each)} beginbfchar\n" + "\n".join(each) + "\nendbfchar" for each in lists)
        table = font["/ToUnicode"].get_object()
        table.set_data(_MAPPINGS.sub(body.encode(), table.get_data()))
