"""A plot as pgfplots source that a person can read and edit."""

from collections.abc import Iterable

from engine.io.latex import indented
from gui.export.plots import layout as places
from gui.export.plots.layout import Layout, Line, colour_of, lay_out
from gui.export.plots.ticks import Ticks, break_position
from gui.plots.elements import Axis, Band, Colour, Plot, Series
from gui.scene.style import Style
from gui.text.tex_text import typed_to_tex

# TeX points in one em of the layout. A 16:9 picture is then 15 cm wide, and fits an article's text.
_EM = 8.0
_EMS_IN_MEAN_SIDE = 40
# The samples in a pgfplots legend are longer than the layout's, by this many ems.
_LEGEND_SLACK = 0.8
_DASHES = {"solid": "solid", "dashed": "densely dashed", "dotted": "densely dotted", None: "only marks"}
# Each mark, and the factor from the width asked for to its `mark size`.
_MARKS = {
    "circle": ("*", 0.5),
    "square": ("square*", 0.44),
    "diamond": ("square*", 0.36),
    "triangle": ("triangle*", 0.62),
}


def plot_tikz(
    plot: Plot, style: Style, width: int, height: int, transparent: bool = False, fragment: bool = False
) -> str:
    """A picture in the proportions of `width` by `height`: a whole document, or a fragment to `\\input`."""
    em = places.text_size(width, height, _EMS_IN_MEAN_SIDE)
    layout = lay_out(plot, width / em, height / em, _LEGEND_SLACK)
    frame = f"(0,0) rectangle {_at(layout.width, layout.height)};"
    body = [
        *_colours(plot, style),
        rf"\useasboundingbox {frame}",
        *([] if transparent else [rf"\fill[plotPaper] {frame}"]),
        r"\begin{axis}[",
        *indented(f"{option}," for option in _axis_options(plot, layout)),
        "]",
        *indented(_contents(plot, style)),
        *indented(_legend(plot, style, layout)),
        r"\end{axis}",
        *_centred("title", typed_to_tex(plot.title), layout, layout.title),
        *_centred("caption", plot.caption, layout, layout.caption),
    ]
    picture = [rf"\begin{{tikzpicture}}[text=plotInk, {_font(1)}]", *indented(body), r"\end{tikzpicture}%"]
    if fragment:
        return "\n".join(
            [r"% Needs \usepackage{pgfplots} and \pgfplotsset{compat=1.16} or later", *picture, ""]
        )
    preamble = [r"\documentclass{standalone}", r"\usepackage{pgfplots}", r"\pgfplotsset{compat=1.16}"]
    return "\n".join([*preamble, r"\begin{document}", *picture, r"\end{document}", ""])


def _colours(plot: Plot, style: Style) -> list[str]:
    theme = style.colours
    named = {
        "plotPaper": theme.background,
        "plotInk": theme.ink,
        "plotFrame": theme.outline,
        "plotGrid": theme.grid,
    }
    used = [series.colour for series in plot.series] + [band.colour for band in plot.bands]
    named |= dict(sorted((_name(colour), colour_of(colour, style)) for colour in used))
    return [rf"\definecolor{{{name}}}{{HTML}}{{{code[1:].upper()}}}" for name, code in named.items()]


def _axis_options(plot: Plot, layout: Layout) -> list[str]:
    if layout.legend_beside:
        legend = "at={(1,1)}, anchor=north west, xshift=11pt"
    else:
        drop = layout.bottom - max((y for _, y in layout.legend_places), default=0) - 0.7
        aside = (layout.width - layout.left - layout.right) / 2
        legend = f"at={{(0.5,0)}}, anchor=north, xshift={_length(aside)}, yshift={_length(-drop)}"
    return [
        f"at={{{_at(layout.left, layout.bottom)}}}, scale only axis",
        f"width={_length(layout.right - layout.left)}, height={_length(layout.top - layout.bottom)}",
        *_scale("x", plot.x_axis, layout.x_ticks),
        *_scale("y", plot.y_axis, layout.y_ticks),
        f"xlabel style={{at={{(0.5,0)}}, anchor=center, yshift={_length(layout.x_label - layout.bottom)}}}",
        f"ylabel style={{at={{(0,0.5)}}, anchor=center, yshift={_length(layout.left - layout.y_label)}}}",
        "tick label style={inner sep=2pt}",
        "axis lines*=left, axis line style={plotFrame}, tick style={plotFrame}, tick align=outside",
        "major tick length=2.4pt, minor tick length=1.3pt, scaled ticks=false",
        "grid=major, grid style={plotGrid, opacity=0.25}, unbounded coords=jump, clip mode=individual",
        f"legend style={{{legend}, draw=none, fill=none, inner sep=0pt, {_font(places.LEGEND_SIZE)}}}",
        f"legend cell align=left, legend columns={layout.legend_columns}",
        r"legend style={/tikz/every even column/.append style={column sep=6pt}, nodes={inner sep=1.5pt}}",
    ]


def _scale(letter: str, axis: Axis, ticks: Ticks) -> list[str]:
    options = [
        f"{letter}mode={'log' if axis.logarithmic else 'linear'}, "
        f"{letter}min={_number(axis.low)}, {letter}max={_number(axis.high)}",
        f"{letter}label={{{axis.label}}}",
        f"{letter}tick={{{', '.join(_number(at) for at, _ in ticks.major)}}}",
        f"{letter}ticklabels={{{', '.join(f'{{{text}}}' for _, text in ticks.major)}}}",
    ]
    if ticks.minor:
        options.append(f"minor {letter}tick={{{', '.join(map(_number, ticks.minor))}}}")
    return options


def _contents(plot: Plot, style: Style) -> list[str]:
    lines = []
    for band in plot.bands:
        outline = [*band.x, *band.x[::-1]], [*band.lower, *band.upper[::-1]]
        lines += _drawn(band.name, _band_look(band, style), *outline, r" -- cycle;")
    if (rule := break_position(plot.y_axis)) is not None:
        ends = (plot.x_axis.low, plot.x_axis.high), (rule, rule)
        lines += _drawn("below this rule, V = 0", "plotFrame, densely dotted", *ends)
    for series in plot.series:
        if len(series.x):
            lines += _drawn(series.name, _series_look(series), series.x, series.y)
    for tag in plot.tags:
        place = f"(axis cs:{_number(tag.x)},{_number(tag.y)})"
        lines.append(rf"\node[yshift={_length(tag.rise)}] at {place} {{{tag.text}}};")
    return lines


def _legend(plot: Plot, style: Style, layout: Layout) -> list[str]:
    """pgfplots fills its legend row by row, and the layout column by column, so blanks pad the last one."""
    lines = []
    for row in range(layout.legend_rows):
        entries = plot.legend[row :: layout.legend_rows]
        for entry in entries:
            look = (
                f"area legend, {_band_look(entry, style)}" if isinstance(entry, Band) else _series_look(entry)
            )
            lines += [rf"\addlegendimage{{{look}}}", rf"\addlegendentry{{{entry.label}}}"]
        lines += [r"\addlegendimage{empty legend}\addlegendentry{}"] * (layout.legend_columns - len(entries))
    return lines


def _drawn(name: str, look: str, x: Iterable[float], y: Iterable[float], end: str = ";") -> list[str]:
    pairs = [f"({_number(across)},{_number(up)})" for across, up in zip(x, y, strict=True)]
    rows = (" ".join(pairs[start : start + 4]) for start in range(0, len(pairs), 4))
    return [f"% {name}", rf"\addplot[forget plot, {look}] coordinates {{", *indented(rows), "}" + end]


def _band_look(band: Band, style: Style) -> str:
    return f"draw opacity=0, fill={_name(band.colour)}, fill opacity={places.tint(band, style):.2f}"


def _series_look(series: Series) -> str:
    colour = _name(series.colour)
    options = [colour, _DASHES[series.dash], f"line width={_length(series.width)}"]
    if series.opacity < 1:
        options.append(f"opacity={series.opacity}")
    if series.shape:
        mark, factor = _MARKS[series.shape]
        paint = {
            "solid": "line width=0pt",
            "hollow": "fill=plotPaper",
            "ring": f"line width={_length(series.width * min(1, series.size))}",
            "edged": f"draw=plotInk, fill={colour}, line width=0.4pt",
        }[series.fill]
        turn = ", rotate=45" if series.shape == "diamond" else ""
        options += [
            f"mark={'o' if series.fill == 'ring' else mark}",
            f"mark size={_length(factor * series.size)}",
        ]
        options.append(f"mark options={{solid, {paint}{turn}}}")
    return ", ".join(options)


def _centred(name: str, source: str, layout: Layout, line: Line) -> list[str]:
    if not source.strip():
        return []
    # TeX has its fonts in a few sizes only, so the text is scaled to the size that fits.
    look = f"inner sep=0pt, {_font(1.25)}, scale={line.size / 1.25:.3f}"
    return [f"% {name}", rf"\node[{look}] at {_at(layout.width / 2, line.y)} {{{source}}};"]


def _name(colour: Colour) -> str:
    return f"plotColour{colour + 1}" if isinstance(colour, int) else f"plot{colour.title()}"


def _font(size: float) -> str:
    points = round(size * _EM)
    return rf"font=\fontsize{{{points}}}{{{points + 2}}}\selectfont"


def _number(value: float) -> str:
    return f"{value + 0.0:.7g}"


def _length(ems: float) -> str:
    return f"{round(ems * _EM, 2):g}pt"


def _at(x: float, y: float) -> str:
    return f"({_length(x)},{_length(y)})"
