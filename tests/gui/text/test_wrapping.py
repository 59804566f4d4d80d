"""Lines that fit, and that lose nothing."""

import random

import pytest

from gui.text.lettering import width_of
from gui.text.unicode_text import to_unicode
from gui.text.wrapping import parameters_in, wrapped

CAPTION = r"$M=24,\;\; n=6,\;\; \phi_0={35}^{\circ},\quad V=0.237073$"


def test_wrapped_lines_fit_and_keep_every_word_in_order():
    words, chance = (
        ["a", "sphere", "of", "x" * 40, "$q_1$,", r"($\phi_0 = 1$)", "中文", "50%"],
        random.Random(0),
    )
    for _ in range(25):
        text, width = " ".join(chance.choices(words, k=chance.randint(1, 14))), chance.uniform(6, 30)
        lines = wrapped(text, width, typed=True)
        assert all(width_of(line, True) <= 1.02 * width for line in lines)
        assert "".join(lines).replace(" ", "") == text.replace(" ", "")


def test_a_formula_breaks_between_its_parameters_and_nowhere_else():
    assert wrapped(CAPTION, 30) == (CAPTION,)
    assert [to_unicode(line, False).split() for line in wrapped(CAPTION, 12)] == [
        ["M", "=", "24,", "n", "=", "6,"],
        ["φ₀", "=", "35°,", "V", "=", "0.237073"],
    ]
    assert parameters_in(CAPTION) == ["$M=24$", "$n=6$", r"$\phi_0={35}^{\circ}$", "$V=0.237073$"]


@pytest.mark.parametrize("formula", [r"$\frac{a,\; b}{c,\; d}$", r"$\left(a,\; b\right)$", "$a+b+c+d$"])
def test_a_formula_without_such_a_place_stays_whole(formula):
    assert wrapped(formula, 1) == (formula,)


def test_no_word_is_left_alone_on_the_last_line():
    text = "one two three four five six seven"
    assert wrapped(text, 0.95 * width_of(text)) == ("one two three", "four five six seven")
