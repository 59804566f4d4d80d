"""Everything that is seen: the scene, the live view, the exports, the window and the commands.

Scripts use `save_figure`. Its libraries load only when it is asked for.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from gui.export.saving import save_figure

_HOMES = {"save_figure": "gui.export.saving"}
__all__ = ["save_figure"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'gui' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
