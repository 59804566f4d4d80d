"""A user's own points, and the columns that came with them."""

import io
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from engine.arrays import Floats, read_only
from engine.errors import InputError
from engine.limits import MAX_POINTS

MAX_COLUMNS = 16_384

# A squared length this near 1 is left alone, so that normalising twice changes no digit.
_UNIT_TOLERANCE = 4e-15
_HIDE_SEPARATORS = str.maketrans("\t\n", "\x1f\x1e")
_SHOW_SEPARATORS = str.maketrans("\x1f\x1e", "\t\n")


@dataclass(frozen=True)
class OwnColumns:
    """The user's cells as one block of text, since a million rows of Python strings would fill the memory.

    text: UTF-8, with a tab between cells and a line feed after each row. Inside a cell those two
        characters are stored as U+001F and U+001E.
    """

    names: tuple[str, ...]
    text: bytes = field(repr=False)

    @staticmethod
    def pack(rows: Iterable[Sequence[str]]) -> bytes:
        """`rows` in the form of `text`. Packed pieces can be joined end to end."""
        lines = []
        for row in rows:
            line = "\t".join(row)
            if "\n" in line or line.count("\t") >= len(row):
                line = "\t".join(cell.translate(_HIDE_SEPARATORS) for cell in row)
            lines.append(line + "\n")
        return "".join(lines).encode(errors="replace")

    def __len__(self) -> int:
        return self.text.count(b"\n")

    def rows(self) -> Iterator[list[str]]:
        """Each row in order, with exactly one cell for each name."""
        width = len(self.names)
        for packed in io.BytesIO(self.text):
            line = packed[:-1].decode(errors="replace")
            cells = line.split("\t", width)
            if "\x1e" in line or "\x1f" in line:
                cells = [cell.translate(_SHOW_SEPARATORS) for cell in cells]
            yield cells if len(cells) == width else (cells + [""] * width)[:width]


@dataclass(frozen=True, eq=False)
class PointSet:
    """Points read from a file or given as arrays or lists, in their original order.

    The arrays are copied and frozen. Bad values raise `InputError`. Sets are equal when every field is.

    points: (N, 3) non-zero vectors, scaled here to unit length. For angles on a circle they lie on the
        equator, and the problem's latitude moves them to its parallel.
    weights: (N,) non-negative numbers at any scale, or None for equal weights.
    geographic: whether the points are places on the Earth.
    own_columns: the cells of the source, with one row for each point.
    circle_latitude: for angles on a circle, the parallel in radians that their file names, as an exported
        table does. It is the latitude to give the problem unless the user asks for another.
    """

    points: Floats
    weights: Floats | None = None
    on_circle: bool = False
    name: str = "points"
    geographic: bool = False
    skipped_rows: int = 0
    notes: tuple[str, ...] = ()
    own_columns: OwnColumns | None = None
    circle_latitude: float = 0.0

    def __post_init__(self) -> None:
        points = _unit_vectors(self.points)
        if self.on_circle and not points[:, :2].any(axis=1).all():
            raise InputError("A point on a circle needs a longitude, so it cannot be a pole.")
        if self.own_columns is not None:
            _check_own_columns(self.own_columns, len(points))
        if not abs(self.circle_latitude) <= math.pi / 2:
            raise InputError("The latitude of the circle must be from -90° to 90°.")
        if self.skipped_rows < 0:
            raise InputError("The number of skipped rows cannot be negative.")
        cleaned = {
            "points": points,
            "weights": None if self.weights is None else _weights(self.weights, len(points)),
            "on_circle": bool(self.on_circle),
            "name": str(self.name),
            "geographic": bool(self.geographic),
            "skipped_rows": int(self.skipped_rows),
            "notes": tuple(self.notes),
            "circle_latitude": float(self.circle_latitude) + 0.0,
        }
        for name, value in cleaned.items():
            object.__setattr__(self, name, value)

    @cached_property
    def digest(self) -> str:
        """A SHA-256 of every field, in hexadecimal."""
        import hashlib

        own = self.own_columns
        description = (
            (len(self.points), self.weights is None, self.on_circle, self.geographic, self.circle_latitude),
            (self.name, self.skipped_rows, self.notes, None if own is None else own.names),
        )
        digest = hashlib.sha256(ascii(description).encode())
        for array in (self.points, self.weights):
            if array is not None:
                digest.update(array.astype("<f8", copy=False).data)
        if own is not None:
            digest.update(own.text)
        return digest.hexdigest()

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, PointSet) and self.digest == other.digest)

    def __hash__(self) -> int:
        return hash(self.digest)


def _finite_copy(values: Any, what: str) -> Floats:
    try:
        if len(values) > MAX_POINTS:
            raise InputError(f"{len(values):,} {what} are over the limit of {MAX_POINTS:,}.")
        given = np.asarray(values)
        if given.dtype.kind not in "biufO":
            raise TypeError
        numbers = np.array(given, float, order="C")
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"The {what} must be an array of real numbers.") from error
    if not np.isfinite(numbers).all():
        raise InputError(f"The {what} must be finite numbers, with no NaN or infinity.")
    numbers += 0.0  # turns -0 into 0, so that equal values have equal bytes
    return numbers


def _unit_vectors(values: Any) -> Floats:
    points = _finite_copy(values, "points")
    if points.ndim != 2 or points.shape[1] != 3 or not len(points):
        raise InputError(f"The points must be one or more rows of x, y, z, not of shape {points.shape}.")
    with np.errstate(over="ignore"):
        rows = np.flatnonzero(np.abs(np.einsum("ij,ij->i", points, points) - 1) > _UNIT_TOLERANCE)
    vectors = points[rows]
    largest = np.abs(vectors).max(axis=1, keepdims=True)
    if not largest.all():
        raise InputError(f"Point {rows[largest.argmin()] + 1:,} is the zero vector, which has no direction.")
    # Dividing by the largest part first keeps the squares from overflowing or vanishing.
    vectors /= largest
    vectors /= np.sqrt(np.einsum("ij,ij->i", vectors, vectors))[:, None]
    vectors += 0.0
    points[rows] = vectors
    return read_only(points)


def _weights(values: Any, count: int) -> Floats:
    weights = _finite_copy(values, "weights")
    if weights.shape != (count,):
        raise InputError(f"{count:,} points need {count:,} weights, not an array of shape {weights.shape}.")
    if weights.min() < 0:
        raise InputError(
            f"Weights cannot be negative, but point {weights.argmin() + 1:,} has {weights.min():g}."
        )
    if not weights.any():
        raise InputError("All the weights are zero. At least one must be positive.")
    return read_only(weights)


def _check_own_columns(columns: OwnColumns, count: int) -> None:
    if not 1 <= len(columns.names) <= MAX_COLUMNS:
        raise InputError(f"There must be 1 to {MAX_COLUMNS:,} columns, not {len(columns.names):,}.")
    if len(columns) != count or not columns.text.endswith(b"\n"):
        raise InputError(f"The columns beside the points must have {count:,} rows, one for each point.")
