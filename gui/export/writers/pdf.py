"""PDF with embedded TrueType fonts, and the session as an attachment."""

import io
import logging
from pathlib import Path

from pypdf import PdfWriter

from gui.export.figure import figure_of, outline_text
from gui.export.job import ExportJob
from gui.session.embedded import PDF_ATTACHMENT

# The font subsetter remarks on the dates in matplotlib's fonts, which would reach standard error.
logging.getLogger("fontTools").addHandler(logging.NullHandler())


def write(path: Path, job: ExportJob, size: tuple[int, int]) -> None:
    buffer = io.BytesIO()
    metadata = {"Title": job.title, "Creator": "Spherequant", "CreationDate": None}
    with figure_of(job, size, vector=True) as figure:
        # A font borrowed from the system may be of a kind that matplotlib embeds wrongly.
        outline_text(figure, lambda text: len(text.get_fontfamily()) > 1)
        figure.savefig(buffer, format="pdf", metadata=metadata)
    document = PdfWriter(clone_from=buffer)
    document.pdf_header = "%PDF-1.4"
    document.add_attachment(PDF_ATTACHMENT, job.session_text.encode("ascii"))
    with path.open("wb") as file:
        document.write(file)
