"""Users' text as one printable line."""


def printable(text: str) -> str:
    """One line of text without the control characters that XML and TeX cannot hold."""
    return "".join(char if char.isprintable() or char in "\u200c\u200d" else " " for char in text)
