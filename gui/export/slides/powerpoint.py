"""Slides as a PowerPoint deck in which everything can be edited."""

import io
from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn

from gui.export.sizes import POINTS_PER_PIXEL
from gui.export.slides import drawingml as ml
from gui.export.slides.drawingml import Element, ShapeWriter
from gui.export.slides.master import STANDARD, Master
from gui.export.slides.native_figure import figure_elements
from gui.export.slides.native_table import table_element
from gui.export.slides.page import Page
from gui.export.slides.runs import runs_xml
from gui.export.slides.template import (
    BODIES,
    TITLES,
    colour_map,
    fill_background,
    layout_for,
    open_template,
    place,
    standard_deck,
)
from gui.export.slides.words import BULLET_GAP, INDENT, Passage
from gui.text.unicode_text import to_unicode

_LONGEST_PROPERTY = 255
_NAMESPACES = nsdecls("a", "p", "r")


def write_deck(path: Path, pages: Callable[[Master], Iterable[Page]], template: Path | None) -> None:
    """pages: lays the slides out on the master that the deck turns out to have."""
    deck: Any
    deck, master = (None, STANDARD) if template is None else open_template(template)
    titles, first_theme = [], None
    for page in pages(master):
        theme = "dark" if page.style.theme == "dark" else "light"
        first_theme = first_theme or theme
        deck = deck or standard_deck(theme)
        slide = _add_slide(deck, page)
        if theme != first_theme:
            _override_theme(slide, theme)
        titles.append(page.plain_title)
    _list_notes_master(deck)
    properties = deck.core_properties
    properties.title = titles[0][:_LONGEST_PROPERTY]
    properties.author = properties.last_modified_by = properties.comments = ""
    properties.created = properties.modified = datetime.now(UTC)
    # Saved straight to a full disk, the archive would complain a second time when it is collected.
    buffer = io.BytesIO()
    deck.save(buffer)
    path.write_bytes(buffer.getbuffer())


def _add_slide(deck: Any, page: Page) -> Any:
    slide = deck.slides.add_slide(layout_for(deck, page.title is not None, page.bullets is not None))
    unplaced = {TITLES: page.title, BODIES: page.bullets}
    for shape in list(slide.placeholders):
        kinds = next((kinds for kinds in unplaced if shape.placeholder_format.type in kinds), None)
        if kinds is not None and (passage := unplaced.pop(kinds)) is not None:
            _fill_placeholder(shape, passage, page)
        else:
            shape.element.getparent().remove(shape.element)
    writer = ShapeWriter(slide.element.cSld.spTree.max_shape_id + 1)
    elements: list[Element] = []
    if page.figure is not None:
        elements += figure_elements(
            page.figure,
            page.figure_box,
            writer,
            lambda file: slide.part.get_or_add_image_part(file)[1],
            page.description,
            page.picture_dpi,
        )
    if page.table is not None:
        elements.append(table_element(page.table, writer, page.description))
    for passage in filter(None, (*unplaced.values(), page.caption)):
        elements.append(writer.text(passage.name, passage.box, _paragraphs(passage, page), wrap=True))
    slide.element.cSld.spTree.extend(_parsed("".join(element.xml for element in elements)))
    spoken = [to_unicode(line, typed=True) for line in page.notes.splitlines()]
    _write_notes(slide, "\n".join([*spoken, *[""] * bool(spoken), *page.parameters]))
    return slide


def _parsed(xml: str) -> list[Any]:
    return list(parse_xml(f"<p:spTree {_NAMESPACES}>{xml}</p:spTree>"))


def _fill_placeholder(shape: Any, passage: Passage, page: Page) -> None:
    """What the master decides is left to it, so that a change of design reaches these words too."""
    shape.name, body = passage.name, shape.text_frame._txBody
    if passage.box != page.master.title:
        place(shape, passage.box)
    if passage.bulleted:
        body.bodyPr.attrib.update({"anchor": "ctr", "lIns": "0", "rIns": "0", "tIns": "0", "bIns": "0"})
    for paragraph in body.p_lst:
        body.remove(paragraph)
    body.extend(_parsed(_paragraphs(passage, page, in_placeholder=True)))


def _paragraphs(passage: Passage, page: Page, in_placeholder: bool = False) -> str:
    elements: list[str] = []
    for text, em, typed, muted in passage.paragraphs:
        points: float | None = em * POINTS_PER_PIXEL
        if passage.bulleted:
            indent, gap = (
                ml.emu(INDENT * em),
                round(100 * BULLET_GAP * em * POINTS_PER_PIXEL) * bool(elements),
            )
            bullet = "" if in_placeholder else '<a:buChar char="•"/>'
            spacing = f'<a:spcBef><a:spcPts val="{gap}"/></a:spcBef>'
            look = f'<a:pPr marL="{indent}" indent="-{indent}">{spacing}{bullet}</a:pPr>'
        elif in_placeholder:
            look, points = "", None if em == page.master.title_size else points
        else:
            look = '<a:pPr algn="ctr"/>'
        paint = ml.solid(page.style.colours.muted_ink) if muted else ""
        elements.append(f"<a:p>{look}{runs_xml(text, typed, points, paint)}</a:p>")
    return "".join(elements)


def _write_notes(slide: Any, text: str) -> None:
    notes = slide.notes_slide
    if notes.notes_text_frame is None:
        # A template's notes master may have lost its placeholder.
        notes.shapes._spTree.add_placeholder(
            notes.shapes._next_shape_id, "Notes", BODIES[0], "horz", "full", 1
        )
    notes.notes_text_frame.text = text


def _override_theme(slide: Any, theme: str) -> None:
    """For a dark slide in a light deck, or the reverse."""
    fill_background(slide, theme)
    colours = dict(slide.slide_layout.slide_master.element.find(qn("p:clrMap")).attrib) | colour_map(theme)
    (mapping,) = _parsed("<a:overrideClrMapping/>")
    mapping.attrib.update(colours)
    slide.element.get_or_add_clrMapOvr()[:] = [mapping]


def _list_notes_master(deck: Any) -> None:
    """python-pptx adds a notes master without listing it, which Keynote is reported to refuse (its #1051)."""
    if deck.element.find(qn("p:notesMasterIdLst")) is None:
        name = deck.part.relate_to(deck.part.notes_master_part, RELATIONSHIP_TYPE.NOTES_MASTER)
        (listed,) = _parsed(f'<p:notesMasterIdLst><p:notesMasterId r:id="{name}"/></p:notesMasterIdLst>')
        deck.element.sldMasterIdLst.addnext(listed)
