"""Text with maths as DrawingML runs: italic letters, and true subscripts and superscripts."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple
from xml.sax.saxutils import escape

from gui.text.lettering import pieces_of
from gui.text.plain import printable
from gui.text.sizes import unscaled
from gui.text.unicode_text import RELATIONS, to_unicode, tokens_of

# It comes with Windows and macOS, and has italic Greek.
_MATHS_FONT = "Times New Roman"
# PowerPoint's own offsets, in thousandths of a per cent of the text's height.
_BASELINES = {"_": -25_000, "^": 30_000}
_WIDE_SPACE = re.compile(r"\\;|\\q?quad")
# These signs are raised already.
_RAISED = ("°", "′")
_OPERATORS = frozenset("+−±")
_CLOSERS = frozenset((*"})],.;|", r"\right"))


class Run(NamedTuple):
    """script: "_", "^", or "" on the baseline. scale: of its em, against the line's."""

    text: str
    maths: bool = False
    italic: bool = False
    script: str = ""
    scale: float = 1.0


def runs_of(text: str, typed: bool) -> list[Run]:
    """typed: as in `Text`. Fractions go on one line, and a script within a script is plain Unicode."""
    runs: list[Run] = []
    for piece, is_maths in pieces_of(printable(text), typed):
        # A formula stays on one line, unless wide spaces make it a list, as in a caption.
        space = " " if _WIDE_SPACE.search(piece) else "\u00a0"
        source, scale = unscaled(piece)
        formula = _formula(tokens_of(source)) if is_maths else []
        runs += (
            [run._replace(text=run.text.replace(" ", space), scale=scale) for run in formula]
            if is_maths
            else [Run(piece)]
        )
    return [
        Run("".join(run.text for run in alike), *look) for look, alike in groupby(runs, lambda run: run[1:])
    ]


def runs_xml(text: str, typed: bool, points: float | None = None, paint: str = "") -> str:
    """`a:r` elements. points: the size, or None to inherit it. paint: XML for the fill and effects."""
    elements = []
    for run in runs_of(text, typed):
        size = "" if points is None else f' sz="{min(400_000, max(100, round(100 * points * run.scale)))}"'
        look = size + ' i="1"' * run.italic + (f' baseline="{_BASELINES[run.script]}"' if run.script else "")
        # A template's capitals or bold would change what a symbol means.
        look, font = (
            (f'{look} cap="none"', f'<a:latin typeface="{_MATHS_FONT}"/>') if run.maths else (look, "")
        )
        elements.append(f"<a:r><a:rPr{look}>{paint}{font}</a:rPr><a:t>{escape(run.text)}</a:t></a:r>")
    return "".join(elements)


def _formula(tokens: list[str]) -> list[Run]:
    """The runs of the items at the end of `tokens`, up to a closing brace or the last one."""
    runs: list[Run] = []
    after_name = False
    while tokens and (token := tokens.pop()) != "}":
        item = list(_item(token, tokens))
        sign, before = "".join(run.text for run in item), runs[-1].text[-1:] if runs else ""
        if sign in RELATIONS or (sign in _OPERATORS and before not in ("", " ", "(")):
            item = [Run(f" {sign} " if runs else f"{sign} ", True)]
        elif after_name and token not in _BASELINES and sign not in ("", "(", " ", "\u202f"):
            item.insert(0, Run("\u202f", True))
        if token not in _BASELINES:
            after_name = len(sign) > 1 and token == f"\\{sign}"
        runs += item
    return runs


def _item(token: str, tokens: list[str]) -> Iterator[Run]:
    if token == "{":
        yield from _formula(tokens)
    elif token in _BASELINES:
        source = _argument(tokens)
        if (whole := _plain(token + source)) in _RAISED:
            yield Run(whole, True)
        elif "^" in source or "_" in source:
            yield Run(_plain(source), True, script=token)
        else:
            for run in _formula(tokens_of(source)):
                yield run._replace(text=run.text.strip(), script=token)
    elif token in (r"\frac", r"\dfrac"):
        upper, lower = _bracketed(_argument(tokens), "+−/"), _bracketed(_argument(tokens), "")
        fraction = (*upper, Run("/", True), *lower)
        # A factor that follows would seem to be under the bar.
        ended = not tokens or tokens[-1] in _CLOSERS or _plain(tokens[-1]) in RELATIONS | _OPERATORS
        yield from fraction if ended else (Run("(", True), *fraction, Run(")", True))
    elif token in (r"\left", r"\right"):
        if tokens[-1:] == ["."]:
            tokens.pop()
    elif token.startswith("\\") and token[1:].isalpha() and _takes_arguments(token, tokens):
        source = token
        while tokens[-1:] in (["{"], ["["]) and (source == token or token in (r"\binom", r"\sqrt")):
            source += _argument(tokens)
        yield Run(_plain(source), True)
    else:
        # Between two bars, spaces are not trimmed.
        text = _plain(f"|{token} |")[1:-1]
        text = text.strip() if text.strip() in RELATIONS | _OPERATORS else text
        text = text.strip() if text.strip().isalpha() and not token.startswith(r"\text") else text
        yield Run(text, True, len(text) == 1 and _is_variable(text))


def _takes_arguments(command: str, tokens: list[str]) -> bool:
    """Whether the command changes the group after it, as \\mathrm does and \\sin does not."""
    if tokens[-1:] not in (["{"], ["["]):
        return False
    return not _plain(command + "{q}").replace(" ", "").endswith(_plain(command) + "q") or command.startswith(
        (r"\math", r"\operatorname", r"\sqrt")
    )


def _argument(tokens: list[str]) -> str:
    """The source of one token or bracketed group, taken from the end of `tokens`."""
    taken, depth = [], 0
    while tokens:
        taken.append(tokens.pop())
        opening, closing = ("[", "]") if taken[0] == "[" else ("{", "}")
        depth += (taken[-1] == opening) - (taken[-1] == closing)
        if depth <= 0:
            break
    return " ".join(taken)


def _bracketed(source: str, loose: str) -> list[Run]:
    """A part of a fraction, in brackets if it holds one of the `loose` signs or, given none, a product."""
    runs = _formula(tokens_of(source))
    text = "".join(run.text for run in runs if not run.script)
    needed = any(sign in text for sign in loose) if loose else len(text) > 1 and not text.isdigit()
    return [Run("(", True), *runs, Run(")", True)] if needed else runs


def _plain(formula: str) -> str:
    return to_unicode(f"${formula}$", typed=False)


def _is_variable(letter: str) -> bool:
    """TeX slants Latin letters and small Greek ones."""
    name = unicodedata.name(letter, "")
    return name.startswith(("LATIN", "GREEK")) and not name.startswith("GREEK CAPITAL")
