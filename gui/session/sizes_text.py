"""Block sizes as they are typed: commas between the sizes, and a semicolon between circles."""

from typing import Any

from engine.errors import InputError
from engine.problem import Problem
from engine.solvers.partitions import sizes_by_circle

_MOST_LISTED = 200


def sizes_as_text(problem: Problem) -> str:
    """Empty where there are too many to edit, or a circle has no block."""
    if 0 in problem.blocks_per_circle or problem.means > _MOST_LISTED:
        return ""
    return "; ".join(", ".join(map(str, sizes.tolist())) for sizes in sizes_by_circle(problem))


def changes_for_sizes(text: str, problem: Problem) -> dict[str, Any]:
    """The changes that typed sizes ask for. One list serves every circle."""
    try:
        lists = [
            [int(size) for size in part.replace(",", " ").split()] for part in text.strip("() ").split(";")
        ]
    except ValueError as error:
        raise InputError(f"Block sizes are whole numbers such as 1, 4, 4, 6, not {text[:40]!r}.") from error
    if not (lists := [sizes for sizes in lists if sizes]):
        return {"block_sizes": None}
    sizes = tuple(
        size for sizes in (lists * max(1, problem.circles) if len(lists) == 1 else lists) for size in sizes
    )
    changes: dict[str, Any] = {"block_sizes": sizes, "means": len(sizes), "method": problem.method}
    return changes if not problem.uses("points") or min(sizes) < 1 else {**changes, "points": sum(lists[0])}
