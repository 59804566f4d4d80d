"""A line of text as an SVG `text` element, with its maths as Unicode that any serif font can show."""

import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple
from xml.sax.saxutils import escape

from matplotlib.font_manager import FontProperties
from matplotlib.mathtext import MathTextParser
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from gui.export.sizes import PIXELS_PER_POINT
from gui.text.lettering import Run, lay_out
from gui.text.line import Text
from gui.text.typeset import LOCK, font_for

# Verdana has nearly the widths of DejaVu Sans, and comes with the systems that lack it.
_WORD_FONTS = "Verdana, sans-serif"
# The maths is measured in STIX, whose widths these share.
_MATHS_FONTS = "'STIX Two Text', STIXGeneral, 'Times New Roman', 'Liberation Serif', Times, serif"
_ANCHORS = {"left": "start", "centre": "middle", "right": "end"}
_COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}
_EM = text_to_path.FONT_SCALE
# In ems: characters nearer than this are one word.
_TOUCHING = 0.07
_PARSER = MathTextParser("path")


class _Span(NamedTuple):
    """Characters in one style. In ems, with y upwards. style: SVG attributes."""

    text: str
    start: float
    end: float
    rise: float = 0.0
    size: float = 1.0
    style: str = ""
    is_maths: bool = False


class _Formula(NamedTuple):
    """shapes: rules and stretched signs, which no font of the reader's has. In ems, with y upwards."""

    spans: tuple[_Span, ...]
    shapes: tuple[Path, ...]
    width: float

    def scaled(self, factor: float) -> "_Formula":
        spans = (
            span._replace(
                start=factor * span.start,
                end=factor * span.end,
                rise=factor * span.rise,
                size=factor * span.size,
            )
            for span in self.spans
        )
        shapes = (shape.transformed(Affine2D().scale(factor)) for shape in self.shapes)
        return _Formula(tuple(spans), tuple(shapes), factor * self.width)


def text_elements(text: Text, left: float = 0.0, top: float = 0.0) -> list[str]:
    """In points, for a drawing whose corner is at (left, top) pixels.

    A line flows from its anchor, so it survives another font and can be edited. Only where parts are
    stacked does each have a place of its own.
    """
    size, runs = lay_out(text)
    if not runs:
        return []
    em, x, y = size / PIXELS_PER_POINT, (left + text.x) / PIXELS_PER_POINT, (top + text.y) / PIXELS_PER_POINT
    runs = [run._replace(start=(run.start - text.x) / size, end=(run.end - text.x) / size) for run in runs]
    formulas = [_formula(run.source).scaled(run.scale) if run.is_maths else None for run in runs]
    stacked = any(formula and _is_stacked(formula) for formula in formulas)
    spans, shapes = _placed(runs, formulas, stacked)
    fonts = ", ".join(f"'{name}'" for name in font_for(text.text).get_family())
    look = f'font-family="{escape(fonts)}, {_WORD_FONTS}" font-size="{em:.5g}"'
    look += "" if stacked else f' text-anchor="{_ANCHORS[text.align]}"'
    turn = "" if text.upright else f' transform="rotate(-90 {x:.2f} {y:.2f})"'
    body = "".join(_tspans(spans, em, x if stacked else None))
    paints = [f'fill="{text.colour}"' + (f' opacity="{text.opacity:.3g}"' if text.opacity < 1 else "")]
    if text.halo:
        halo = f'fill="none" stroke="{text.halo}" stroke-width="{0.2 * em:.2f}" stroke-linejoin="round"'
        paints.insert(0, f'{halo} opacity="{0.8 * text.opacity:.3g}" aria-hidden="true"')
    elements = [f'<text x="{x:.2f}" y="{y:.2f}" {look} {paint}{turn}>{body}</text>' for paint in paints]
    placing = Affine2D().scale(em, -em).translate(x, y)
    return elements + [f'<path d="{_path_data(shape, placing)}" {paints[-1]}{turn}/>' for shape in shapes]


def _placed(
    runs: list[Run], formulas: list[_Formula | None], stacked: bool
) -> tuple[list[_Span], list[Path]]:
    """The spans and shapes of a line, in ems from its anchor."""
    spans, shapes = list[_Span](), list[Path]()
    for before, run, formula in zip([runs[0], *runs], runs, formulas, strict=False):
        spaced = run.start - before.end > _TOUCHING
        if spaced and not stacked:
            spans.append(_Span(" ", spans[-1].end, spans[-1].end))
        # The exports' maths font has other widths, so a formula is centred in the room left for it.
        start = (run.start + run.end - formula.width) / 2 if formula else run.start
        if not stacked:
            start = spans[-1].end if spans else 0.0
        if formula is None:
            spans.append(_Span(run.source, start, start + run.end - run.start))
        else:
            spans += [span._replace(start=start + span.start, end=start + span.end) for span in formula.spans]
            shapes += [shape.transformed(Affine2D().translate(start, 0)) for shape in formula.shapes]
    return spans, shapes


def _tspans(spans: list[_Span], em: float, anchor: float | None) -> Iterator[str]:
    """anchor: the x from which each span is placed, or None to let each follow the last."""
    before = _Span("", 0, 0)
    for is_maths, group in groupby(spans, lambda span: span.is_maths):
        yield f'<tspan font-family="{_MATHS_FONTS}">' * is_maths
        for span in group:
            settings = [span.style] if span.style else []
            if anchor is not None:
                settings.append(f'x="{anchor + span.start * em:.2f}"')
            elif span.start - before.end > _TOUCHING / 2:
                settings.append(f'dx="{(span.start - before.end) * em:.2f}"')
            if span.rise != before.rise:
                settings.append(f'dy="{(before.rise - span.rise) * em:.2f}"')
            if span.size != 1:
                settings.append(f'font-size="{span.size * em:.4g}"')
            words, before = escape(span.text), span
            yield f"<tspan {' '.join(settings)}>{words}</tspan>" if settings else words
        yield "</tspan>" * is_maths


def _is_stacked(formula: _Formula) -> bool:
    pairs = pairwise(formula.spans)
    return (
        bool(formula.shapes)
        or not formula.spans
        or any(after.start < before.end - 0.2 for before, after in pairs)
    )


@lru_cache(maxsize=512)
def _formula(source: str) -> _Formula:
    font = FontProperties(family=["STIXGeneral"], size=_EM, math_fontfamily="stix")
    with LOCK:
        parsed = _PARSER.parse(f"${source}$", text_to_path.DPI, font)
        placed, outlines, rules = text_to_path.get_glyphs_mathtext(font, f"${source}$")
        spans: list[_Span] = []
        shapes = [Path(*rule).transformed(Affine2D().scale(1 / _EM)) for rule in rules]
        for (face, _, code, *_), (name, x, y, scale) in zip(parsed.glyphs, placed, strict=True):
            character = chr(code)
            if (
                face.family_name != "STIXGeneral"
                or unicodedata.category(character) in ("Co", "Mn")
                or character == "√"
            ):
                placing = Affine2D().scale(scale).translate(x, y).scale(1 / _EM)
                shapes += [Path(*outlines[name]).transformed(placing)] if len(outlines[name][0]) else []
                continue
            if character == "∘" and y > 0:
                character, y, scale = "°", 0, 1
            face.set_size(_EM, text_to_path.DPI)
            advance = scale * face.load_char(ord(character)).linearHoriAdvance / 2**16
            style = ' font-style="italic"' * ("Italic" in face.style_name)
            style += ' font-weight="bold"' * ("Bold" in face.style_name)
            _append(
                spans,
                _Span(
                    character,
                    x / _EM,
                    (x + advance) / _EM,
                    round(y / _EM, 2),
                    round(scale, 3),
                    style.strip(),
                    True,
                ),
            )
    return _Formula(tuple(spans), tuple(shapes), parsed.width / _EM)


def _append(spans: list[_Span], span: _Span) -> None:
    """Add a character, to the last span if it continues that."""
    if spans and spans[-1][3:] == span[3:] and abs(span.start - spans[-1].end) < _TOUCHING:
        spans[-1] = spans[-1]._replace(text=spans[-1].text + span.text, end=span.end)
    else:
        spans.append(span)


def _path_data(shape: Path, placing: Affine2D) -> str:
    return " ".join(
        "Z" if code == Path.CLOSEPOLY else _COMMANDS[code] + " ".join(f"{value:.2f}" for value in values)
        for values, code in shape.iter_segments(placing, simplify=False)
    )
