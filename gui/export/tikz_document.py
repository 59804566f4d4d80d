"""A TikZ picture as a file: a document of its own, or a fragment that fits wherever it is put."""

from collections.abc import Sequence

from gui.export.sizes import PIXELS_PER_POINT

# What a Beamer frame's title and an article's caption leave of the text's height.
_HEIGHT_SHARE = 0.82


def standalone(picture: Sequence[str]) -> list[str]:
    preamble = [r"\documentclass[tikz]{standalone}", r"\usepackage{amsmath,amssymb}"]
    return [*preamble, r"\begin{document}", *picture, r"\end{document}"]


def fitted(picture: Sequence[str], width: float, height: float) -> list[str]:
    """The lines of a picture of so many pixels, which shrinks only if the line or the page is too small."""
    # A tenth of a point is kept spare, since TeX rounds the scale.
    across, up = (f"{side / PIXELS_PER_POINT + 0.1:.2f}bp" for side in (width, height))
    scale = rf"min(1, \the\linewidth/{across}, {_HEIGHT_SHARE}*\the\textheight/{up})"
    return [
        "% It keeps its size, unless the line or the page is smaller.",
        rf"\noindent{{\pgfmathsetmacro\figurescale{{{scale}}}\scalebox{{\figurescale}}{{%",
        *picture,
        "}}%",
    ]
