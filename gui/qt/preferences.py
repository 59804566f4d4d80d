"""Reading Qt's settings, which another version or a text editor may have left in any state."""

from typing import TypeVar

from PySide6.QtCore import QSettings

_Value = TypeVar("_Value")


def stored(key: str, kind: type[_Value]) -> _Value:
    """The value under `key`, or an empty `kind` if it is absent or of another kind."""
    try:
        value = QSettings().value(key)
    except Exception:  # PySide raises several kinds for a value that it cannot convert.
        return kind()
    return value if isinstance(value, kind) else kind()
