"""PowerPoint: one 16:9 slide, or one for each value of a sweep. The words stay editable."""

import io
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.oxml.ns import qn
from pptx.util import Emu, Inches, Pt

from engine.analysis.sweeps import parse_sweep, sweep_problems
from engine.angles import format_angle
from gui.export.figure import image_of
from gui.export.job import ExportJob
from gui.export.parameters import parameter_lines
from gui.export.series import jobs_along
from gui.scene.drawing import channels
from gui.text.typeset import typeset
from gui.text.unicode_text import to_unicode

_WIDTH, _HEIGHT = Emu(12_192_000), Inches(7.5)
_MARGIN = Inches(0.5)
_TITLE_TOP, _TITLE_HEIGHT, _CAPTION_HEIGHT = Inches(0.2), Inches(0.85), Inches(1.0)
# The default template's layouts.
_TITLE_ONLY, _BLANK = 5, 6
_LONGEST_PROPERTY = 255


def write(path: Path, job: ExportJob, size: tuple[int, int]) -> None:
    deck = _empty_deck(job)
    if job.options.sweep:
        sweep = parse_sweep(job.options.sweep)
        for shown in jobs_along(job, sweep_problems(job.session.problem, sweep), "Slide"):
            _add_slide(deck, shown, _title(shown, sweep.parameter), size)
    else:
        _add_slide(deck, job, _title(job), size)
    properties = deck.core_properties
    properties.title = _title(job)[:_LONGEST_PROPERTY]
    properties.author = properties.last_modified_by = properties.comments = ""
    properties.created = properties.modified = datetime.now(UTC)
    # Saved straight to a full disk, the archive would complain a second time when it is collected.
    buffer = io.BytesIO()
    deck.save(buffer)
    path.write_bytes(buffer.getbuffer())


def _empty_deck(job: ExportJob) -> Any:
    """The default template, widened from 4:3 and in the session's theme, so that added slides match."""
    deck: Any = Presentation()
    master, stretch = deck.slide_master, _WIDTH / deck.slide_width
    deck.slide_width, deck.slide_height = _WIDTH, _HEIGHT
    deck.element.sldSz.attrib.pop("type", None)
    for part in (master, *deck.slide_layouts):
        for attribute, xpath in (("x", ".//a:xfrm/a:off"), ("cx", ".//a:xfrm/a:ext")):
            for element in part.element.xpath(xpath):
                element.set(attribute, str(round(int(element.get(attribute)) * stretch)))
    if job.session.style.theme == "dark":
        master.element.find(qn("p:clrMap")).attrib.update(
            {"bg1": "dk1", "tx1": "lt1", "bg2": "dk2", "tx2": "lt2"}
        )
    master.background.fill.solid()
    master.background.fill.fore_color.rgb = RGBColor(*channels(job.session.style.colours.background))
    return deck


def _title(job: ExportJob, swept: str | None = None) -> str:
    """A default title gains the swept value, to tell the slides apart. The user's own stays as typed."""
    title, problem, style = (
        to_unicode(job.title, typed=True),
        job.session.problem,
        job.session.style,
    )
    if not title or swept is None or style.title.strip():
        return title
    values = {
        "means": f"n = {problem.means:,}",
        "points": f"{'M' if problem.circles == 2 else 'N'} = {problem.points:,}",
        "latitude": f"φ₀ = {format_angle(problem.circle_latitude, style.unit, 4)}",
    }
    return f"{title}, {values[swept]}"


def _add_slide(deck: Any, job: ExportJob, title: str, size: tuple[int, int]) -> None:
    captions = [to_unicode(line, typed=False) for line in job.captions]
    slide = deck.slides.add_slide(deck.slide_layouts[_TITLE_ONLY if title else _BLANK])
    top = _TITLE_TOP + (_TITLE_HEIGHT if title else 0)
    bottom = _HEIGHT - (_CAPTION_HEIGHT if captions else _TITLE_TOP)
    room = _WIDTH - 2 * _MARGIN
    if title:
        heading = slide.shapes.title
        heading.left, heading.top, heading.width, heading.height = _MARGIN, _TITLE_TOP, room, _TITLE_HEIGHT
        _fill(heading.text_frame, [title], (34,))
    picture = _add_picture(slide, job, size, top, bottom)
    picture.element.nvPicPr.cNvPr.set("descr", ". ".join(filter(None, [title, *captions])))
    if captions:
        box = slide.shapes.add_textbox(_MARGIN, bottom, room, _CAPTION_HEIGHT)
        box.name, box.text_frame.vertical_anchor = "Caption", MSO_ANCHOR.TOP
        _fill(box.text_frame, captions, (24, 16))
    slide.notes_slide.notes_text_frame.text = "\n".join(parameter_lines(job.session, job.solution))


def _add_picture(slide: Any, job: ExportJob, size: tuple[int, int], top: int, bottom: int) -> Any:
    """The figure, as large as fits between two heights."""
    file = io.BytesIO()
    image_of(job, size, bare=True).save(file, "png")
    scale = min((_WIDTH - 2 * _MARGIN) / size[0], (bottom - top) / size[1])
    width, height = round(size[0] * scale), round(size[1] * scale)
    picture = slide.shapes.add_picture(
        file, (_WIDTH - width) // 2, (top + bottom - height) // 2, width, height
    )
    picture.name = "Figure"
    return picture


def _fill(frame: Any, lines: list[str], points: tuple[int, ...]) -> None:
    """Centred paragraphs at these sizes, or smaller where a line would not fit."""
    frame.word_wrap = True
    room = Emu(_WIDTH - 3 * _MARGIN).pt
    for number, (line, largest) in enumerate(zip(lines, points, strict=False)):
        paragraph = frame.add_paragraph() if number else frame.paragraphs[0]
        paragraph.alignment, run = PP_ALIGN.CENTER, paragraph.add_run()
        fitting = room / max(1.0, typeset(line, typed=True).width)
        run.text, run.font.size = line, Pt(max(12, min(largest, int(fitting))))
