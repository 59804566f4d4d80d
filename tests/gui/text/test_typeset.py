"""Typeset lines, against matplotlib's own outlines."""

import numpy as np
import pytest
from matplotlib.textpath import text_to_path

from gui.text.lettering import outline_of
from gui.text.typeset import font_for, typeset


@pytest.mark.parametrize("words", ["Faint: 23 of 48 points, 1.7%", "AV 19/47 office $5 and $6", "7"])
def test_words_set_from_a_template_have_the_outlines_of_their_own_digits(words):
    expected = np.array(text_to_path.get_text_path(font_for(words), words)[0]) / text_to_path.FONT_SCALE
    assert np.allclose(outline_of(typeset(words, typed=True)).vertices, expected, atol=1e-3)
