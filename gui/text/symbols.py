"""The signs that plain LaTeX has, and how it spells them."""


def _named(signs: str, names: str) -> dict[str, str]:
    return {sign: f"\\{name}" for sign, name in zip(signs, names.split(), strict=True)}


# Each is one symbol to TeX, in maths mode.
SYMBOLS = {
    **_named(
        "αβγδϵεζηθϑικλμ",
        "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu",
    ),
    **_named(
        "νξπϖρϱσςτυϕφχψω", "nu xi pi varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega"
    ),
    **_named("ΓΔΘΛΞΠΣΥΦΨΩ", "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"),
    **_named("ℓ∞∂∇′∘±∓×÷·∗⋆∙", "ell infty partial nabla prime circ pm mp times div cdot ast star bullet"),
    **_named("∩∪∖∧∨⊕⊗≤≥≪≫∼≃≈", "cap cup setminus wedge vee oplus otimes leq geq ll gg sim simeq approx"),
    **_named("≡∝∈∋⊂⊃⊆⊇⊥∥∣", "equiv propto in ni subset supset subseteq supseteq perp parallel mid"),
    **_named("∀∃¬∅†⊤△→←↔", "forall exists neg emptyset dagger top triangle to leftarrow leftrightarrow"),
    **_named("⇒⇐⇔↑↓", "Rightarrow Leftarrow Leftrightarrow uparrow downarrow"),
}
SUBSCRIPTS = dict(zip("0123456789+−=()aehijklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", strict=True))
SUPERSCRIPTS = dict(zip("0123456789+−=()ikn∘", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁱᵏⁿ°", strict=True))
# The combining mark of each accent of maths mode, and the accent of text mode for each mark.
MATHS_ACCENTS = dict(
    zip(
        ("hat", "widehat", "tilde", "widetilde", "bar", "overline", "dot", "ddot", "vec"),
        "\u0302\u0302\u0303\u0303\u0304\u0305\u0307\u0308\u20d7",
        strict=True,
    )
)
TEXT_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c", "`'^~=u.\"rHv", strict=True)
)

_IN_MATHS = {**SYMBOLS, "−": "-", "′": "{}'"}
_IN_MATHS |= {sign: f"{{}}_{{{_IN_MATHS.get(plain, plain)}}}" for plain, sign in SUBSCRIPTS.items()}
_IN_MATHS |= {sign: f"{{}}^{{{_IN_MATHS.get(plain, plain)}}}" for plain, sign in SUPERSCRIPTS.items()}
# Each character that cannot stand for itself in LaTeX's text mode.
SPELLINGS = {
    **{sign: rf"\ensuremath{{{maths}}}" for sign, maths in _IN_MATHS.items()},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),
    **{sign: f"\\{sign}" for sign in "#%&_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    # The default font encoding prints these as other signs.
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    # The text dollar comes from a font that a small TeX installation has only as a bitmap.
    "$": r"\ensuremath{\$}",
}
