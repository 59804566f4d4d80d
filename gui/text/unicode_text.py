"""Text with maths as plain Unicode, for programs that have no TeX: `$\\phi_0^2$` becomes `φ₀²`.

pylatexenc does not serve: it leaves scripts as `_0^2`, and turns `\\frac{a+b}{c}` into `a+b/c`.
"""

import re
import unicodedata
from contextlib import suppress

from matplotlib.mathtext import get_unicode_index

from gui.text.lettering import pieces_of
from gui.text.sizes import unscaled
from gui.text.symbols import MATHS_ACCENTS, SUBSCRIPTS, SUPERSCRIPTS

_TOKEN = re.compile(r"\\text\{[^{}]*\}|\\[A-Za-z]+|\\.|\S")
_SCRIPTS = {"_": SUBSCRIPTS, "^": SUPERSCRIPTS | {"′": "′", "∗": "*"}}
_SPELLINGS = {
    **{"-": "−", "'": "′", "*": "∗", ",": ", ", r"\phi": "φ", r"\cdot": "·", r"\|": "‖"},
    **{r"\,": "\u202f", r"\;": " ", r"\:": " ", "\\ ": " ", r"\quad": "  ", r"\qquad": "    "},
    **dict.fromkeys((r"\!", r"\left", r"\right"), ""),
}
RELATIONS = frozenset("=<>≤≥≈≠∼∝≡→×∈")


def to_unicode(text: str, typed: bool) -> str:
    """One line. Unless `typed`, every dollar opens or closes maths."""
    pieces = pieces_of(text, typed)
    return "".join(_group(tokens_of(unscaled(piece)[0])) if is_maths else piece for piece, is_maths in pieces)


def tokens_of(formula: str) -> list[str]:
    """Last first, so that `pop` takes the next."""
    return _TOKEN.findall(formula)[::-1]


def _group(tokens: list[str]) -> str:
    """The items at the end of `tokens`, up to a closing brace or the last one."""
    text = ""
    while tokens and (token := tokens.pop()) != "}":
        item = _item(token, tokens)
        # A function's name is followed by a space, but its power or its bracket is not.
        if text.endswith("\u2009") and token in ("^", "_", "("):
            text = text[:-1] + item + ("" if token == "(" else "\u2009")
        else:
            text += item
    return text.replace("\u2009", " ").strip(" ")


def _argument(tokens: list[str]) -> str:
    return _item(tokens.pop(), tokens) if tokens else ""


def _item(token: str, tokens: list[str]) -> str:
    name = token.removeprefix("\\") if len(token) > 1 else ""
    if token == "{":
        return _group(tokens)
    if token in _SCRIPTS:
        script, forms = _argument(tokens).replace(" ", ""), _SCRIPTS[token]
        return (
            "".join(map(forms.__getitem__, script))
            if set(script) <= forms.keys()
            else token + _enclosed(script)
        )
    if token in _SPELLINGS:
        return _SPELLINGS[token]
    if name.startswith("text{"):
        return name[5:-1]
    if name in ("frac", "dfrac", "binom"):
        upper, lower = _argument(tokens), _argument(tokens)
        return f"C({upper}, {lower})" if name == "binom" else f"{_enclosed(upper)}/{_enclosed(lower)}"
    if name == "sqrt":
        return _root(tokens)
    if name in MATHS_ACCENTS:
        return unicodedata.normalize("NFC", _argument(tokens) + MATHS_ACCENTS[name])
    if name == "mathbb":
        return "".join(map(_double_struck, _argument(tokens)))
    if name.startswith(("math", "operatorname", "boldsymbol")):
        return _argument(tokens)
    symbol = _symbol(token) if name else token
    return f" {symbol} " if symbol in RELATIONS else symbol


def _symbol(command: str) -> str:
    try:
        return chr(get_unicode_index(command))
    except ValueError:
        return f"{command[1:]}\u2009" if command[1:].isalpha() else command[1:]


def _root(tokens: list[str]) -> str:
    index = ""
    if tokens[-1:] == ["["]:
        while tokens and (token := tokens.pop()) != "]":
            index += _SCRIPTS["^"].get(token, token.strip("["))
    return f"{index}√{_enclosed(_argument(tokens))}"


def _enclosed(text: str) -> str:
    return text if len(text) == 1 or text.isdigit() else f"({text})"


def _double_struck(letter: str) -> str:
    for block in ("", "MATHEMATICAL "):
        with suppress(KeyError):
            return (
                unicodedata.lookup(f"{block}DOUBLE-STRUCK CAPITAL {letter}") if letter.isupper() else letter
            )
    return letter
