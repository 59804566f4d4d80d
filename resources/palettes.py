"""Colours. Each palette stays distinct under the common kinds of colour blindness."""

from typing import NamedTuple

# After Okabe and Ito, with a darker yellow and a grey for black so that both show on either theme,
# and after Paul Tol. Six colours are enough to keep any neighbouring cells apart.
PALETTES = {
    "okabe-ito": ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7", "#D9C81E", "#7A7A7A"),
    "tol-bright": ("#4477AA", "#EE6677", "#228833", "#CCBB44", "#66CCEE", "#AA3377", "#999999"),
    "tol-vibrant": ("#EE7733", "#0077BB", "#EE3377", "#009988", "#CC3311", "#33BBEE", "#999999", "#CCBB44"),
}
# Colours of one palette that are easily taken for each other, which neighbours therefore never have.
# Without the second of each pair, every palette still has six.
LIKE_COLOURS = (
    ("#0072B2", "#56B4E9"),
    ("#D55E00", "#E69F00"),
    ("#D9C81E", "#E69F00"),
    ("#4477AA", "#66CCEE"),
    ("#0077BB", "#33BBEE"),
    ("#EE7733", "#CC3311"),
    ("#EE3377", "#CC3311"),
)


class Theme(NamedTuple):
    background: str
    ink: str
    muted_ink: str
    ball_light: str
    ball_shade: str
    outline: str
    grid: str
    coast: str
    dot_edge: str
    field: str


THEMES = {
    "light": Theme(
        background="#FFFFFF",
        ink="#111418",
        muted_ink="#4F5A69",
        ball_light="#FFFFFF",
        ball_shade="#D8E1EC",
        outline="#5F6C7E",
        grid="#8593A6",
        coast="#66748A",
        dot_edge="#FFFFFF",
        field="#7B5CC4",
    ),
    "dark": Theme(
        background="#14171C",
        ink="#F1F3F6",
        muted_ink="#A9B3C1",
        ball_light="#3B4555",
        ball_shade="#1C222C",
        outline="#93A1B5",
        grid="#8593A6",
        coast="#B4C0D0",
        dot_edge="#E9EDF3",
        field="#B9A3F0",
    ),
}
