"""PowerPoint slides and decks."""

import io

import numpy as np
import pytest
from PIL import Image
from pptx import Presentation
from pptx.enum.shapes import PP_PLACEHOLDER

from gui.scene.style import Style
from gui.session.state import Session
from gui.text.unicode_text import to_unicode


def named(slide, name):
    (shape,) = (shape for shape in slide.shapes if shape.name == name)
    return shape


def test_a_slide_has_a_real_title_a_sharp_figure_an_editable_caption_and_notes(exported, marks_of):
    deck = Presentation(exported("a.pptx", Session(style=Style(title=r"50% of $x_1 & <b> 中 😀 $\phi_0^2$"))))
    (slide,) = deck.slides
    assert deck.slide_width / deck.slide_height == pytest.approx(16 / 9)
    title, figure, caption = slide.shapes.title, named(slide, "Figure"), named(slide, "Caption")
    assert title.placeholder_format.type == PP_PLACEHOLDER.TITLE
    assert title.text == "50% of $x_1 & <b> 中 😀 φ₀²"
    assert " ".join(caption.text.split()) == "M = 24, n = 6, φ₀ = 35°, V = 0.237073"
    assert title.top + title.height <= figure.top < figure.top + figure.height <= caption.top
    assert figure.left + figure.width / 2 == pytest.approx(deck.slide_width / 2)
    image = Image.open(io.BytesIO(figure.image.blob))
    assert image.width / figure.width.inches > 250
    assert image.width / image.height == pytest.approx(figure.width / figure.height)
    centres, colours = marks_of(Session(style=Style(layers={"representatives"})), image.size)
    assert (np.asarray(image)[centres[:, 1].astype(int), centres[:, 0].astype(int), :3] == colours).all()
    notes = slide.notes_slide.notes_text_frame.text
    assert all(
        part in notes for part in ("Two small circles", "M = 24", "n = 6", "35°", "blocks", "V = 0.23707")
    )


def test_a_deck_has_a_slide_for_each_value(exported):
    slides = Presentation(exported("a.pptx", size=(160, 90), sweep="latitude=10deg:30deg:10deg")).slides
    assert [named(slide, "Caption").text.split("φ₀ = ")[1][:3] for slide in slides] == ["10°", "20°", "30°"]
    assert len({named(slide, "Figure").image.sha1 for slide in slides}) == 3
    assert [slide.shapes.title.text for slide in slides] == [
        f"Two small circles, φ₀ = {degrees}°" for degrees in (10, 20, 30)
    ]


def test_a_typed_title_stays_as_typed_through_a_deck(exported):
    deck = Presentation(
        exported("a.pptx", Session(style=Style(title="Mine")), size=(90, 90), sweep="means=2,4")
    )
    assert [slide.shapes.title.text for slide in deck.slides] == ["Mine", "Mine"]


def test_a_dark_slide_without_words_has_only_its_figure(exported):
    deck = Presentation(
        exported("a.pptx", Session(style=Style(theme="dark", layers={"sphere"})), size=(90, 90))
    )
    assert [shape.name for shape in deck.slides[0].shapes] == ["Figure"]
    assert str(deck.slide_master.background.fill.fore_color.rgb) == "14171C"


def test_a_plot_brings_its_own_title_and_formula(exported):
    (slide,) = Presentation(exported("a.pptx", size=(320, 180), plot="sigma")).slides
    assert "parallel" in slide.shapes.title.text
    assert "arcsin(cos φ" in named(slide, "Caption").text


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        (r"$\cos^2\phi \leq \frac{1}{n+1}$", "cos² φ ≤ 1/(n+1)"),
        (r"$1.5\times 10^{-9}$ on $\mathbb{S}^2$", "1.5 × 10⁻⁹ on 𝕊²"),
        (r"$\sqrt[3]{x_{bc}}$", "³√(x_(bc))"),
        (r"$\hat{a}\text{ if }\Delta$", "â if Δ"),
        (r"$5 and $6 \alpha", r"$5 and $6 \alpha"),
    ],
)
def test_maths_becomes_readable_unicode(typed, plain):
    assert to_unicode(typed, typed=True) == plain
