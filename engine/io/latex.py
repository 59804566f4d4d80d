"""Plain text, numbers and tables as LaTeX source that pdflatex accepts."""

import re
from collections.abc import Iterable, Sequence

_ESCAPES = str.maketrans(
    {
        **{character: "\\" + character for character in "#$%&_{}"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        # The default font encoding prints these three as other signs.
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "°": r"\ensuremath{^\circ}",
        "²": r"\ensuremath{^2}",
        "−": r"\ensuremath{-}",
        "·": r"\ensuremath{\cdot}",
        "×": r"\ensuremath{\times}",
        "±": r"\ensuremath{\pm}",
        "≈": r"\ensuremath{\approx}",
        "≤": r"\ensuremath{\le}",
        "≥": r"\ensuremath{\ge}",
        "Δ": r"\ensuremath{\Delta}",
        "θ": r"\ensuremath{\theta}",
        "κ": r"\ensuremath{\kappa}",
        "π": r"\ensuremath{\pi}",
        "σ": r"\ensuremath{\sigma}",
        "φ": r"\ensuremath{\varphi}",
    }
)
_CONTROLS = re.compile(r"[\x00-\x1f\x7f]+")
# Pairs that TeX would join into a dash, a quotation mark or an inverted sign.
_LIGATURES = re.compile(r"-(?=-)|'(?=')|[`!?](?=`)")


def escape_text(text: str) -> str:
    """LaTeX that prints `text` as typed, on one line.

    Covers TeX's special characters and this subject's symbols. Other letters stay as UTF-8.
    """
    return _LIGATURES.sub(r"\g<0>{}", _CONTROLS.sub(" ", text).translate(_ESCAPES))


def format_number(value: float, digits: int = 6) -> str:
    """A finite number in maths mode: whole numbers in full, others to `digits` significant figures."""
    if isinstance(value, int):
        return f"${value}$"
    mantissa, _, exponent = f"{value + 0.0:.{digits}g}".partition("e")
    return rf"${mantissa} \times 10^{{{int(exponent)}}}$" if exponent else f"${mantissa}$"


def indented(lines: Iterable[str]) -> list[str]:
    return [f"  {line}" for line in lines]


def booktabs(header: Sequence[str], rows: Iterable[Sequence[str]], alignment: str | None = None) -> str:
    """A `tabular` to `\\input`, from cells that are LaTeX already. Columns are flush right by default."""
    lines = [
        r"% Needs \usepackage{booktabs}",
        rf"\begin{{tabular}}{{{alignment or 'r' * len(header)}}}",
        r"\toprule",
        _row(header),
        r"\midrule",
        *map(_row, rows),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def _row(cells: Sequence[str]) -> str:
    line = " & ".join(cells)
    # A leading [ or * would be read as an option of the command that ends the row above.
    return ("{}" if line.lstrip().startswith(("[", "*")) else "") + line + r" \\"
