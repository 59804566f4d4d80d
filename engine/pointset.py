"""A user's own points."""

from dataclasses import dataclass

from engine.arrays import Floats


@dataclass(frozen=True, eq=False)
class PointSet:
    """Points read from a file or given as arrays, in their original order.

    points: (N, 3) unit vectors. For angles on a circle they lie on the equator, and the problem's
        latitude moves them to its parallel.
    weights: (N,) non-negative numbers at any scale, or None for equal weights.
    """

    points: Floats
    weights: Floats | None = None
    on_circle: bool = False
    name: str = "points"
    geographic: bool = False
    skipped_rows: int = 0
    notes: tuple[str, ...] = ()
