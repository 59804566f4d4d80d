"""What is to be solved."""

import math
from dataclasses import dataclass
from typing import Any

from engine.checks import finite_number, list_of, one_of, whole_number
from engine.errors import InputError
from engine.limits import MAX_POINTS, MAX_SEARCH_MEANS, MAX_VERTICES
from engine.models import MODELS, is_circle_model
from engine.pointset import PointSet

METHODS = ("blocks", "on-circle", "free")
ARRANGEMENTS = ("larger-first", "spread")
MAX_SEED = 2**32 - 1
MAX_CONCENTRATION = 500.0


@dataclass(frozen=True, kw_only=True)
class Problem:
    """A support, a number of representatives and a method. Angles are in radians.

    A field that the model does not use is kept and ignored. Bad values raise `InputError`.

    model: "equator", "circle", "two-circles", "fibonacci", "icosahedral", "polygon" or "data". Left
        out, it is "data" when `data` is given and "equator" otherwise.
    points: N, counted on each circle where there are two.
    means: n, the number of representatives in all.
    method: "blocks", "on-circle" or "free"; None picks the model's default.
    jitter: each longitude moves by a seeded uniform amount of at most this.
    weight_direction, weight_concentration: von Mises weights along the circles; 0 is uniform.
    rotation: the index of the point at which the first block starts.
    arrangement: where the larger blocks go, "larger-first" or "spread".
    block_sizes: sizes that replace the balanced ones, the northern circle's first.
    vertices: the polygon's (latitude, longitude) pairs.
    representatives: n (x, y, z) positions to evaluate as they are, in place of solving.
    """

    model: str = ""
    points: int = 120
    means: int = 6
    latitude: float = 0.0
    method: str | None = None
    seed: int = 0
    jitter: float = 0.0
    weight_direction: float = 0.0
    weight_concentration: float = 0.0
    rotation: int = 0
    arrangement: str = "larger-first"
    block_sizes: tuple[int, ...] | None = None
    vertices: tuple[tuple[float, float], ...] = ()
    data: PointSet | None = None
    representatives: tuple[tuple[float, float, float], ...] | None = None

    def __post_init__(self) -> None:
        model = self.model if self.model != "" else "equator" if self.data is None else "data"
        cleaned = {
            "model": one_of("model", model, tuple(MODELS)),
            "points": whole_number("number of points N", self.points, 1, MAX_POINTS),
            "means": whole_number("number of representatives n", self.means, 1, MAX_POINTS),
            "latitude": _latitude("latitude", self.latitude),
            "method": None if self.method is None else one_of("method", self.method, METHODS),
            "seed": whole_number("seed", self.seed, 0, MAX_SEED),
            "jitter": finite_number("jitter", self.jitter),
            "weight_direction": finite_number("direction of the weights", self.weight_direction),
            "weight_concentration": finite_number("concentration of the weights", self.weight_concentration),
            "rotation": whole_number("rotation", self.rotation, -MAX_POINTS, MAX_POINTS),
            "arrangement": one_of("arrangement", self.arrangement, ARRANGEMENTS),
            "vertices": _vertices(self.vertices),
            "block_sizes": None if self.block_sizes is None else _sizes(self.block_sizes),
            "representatives": None if self.representatives is None else _positions(self.representatives),
        }
        for name, value in cleaned.items():
            object.__setattr__(self, name, value)
        self._check_support()
        self._check_method()
        self._check_block_sizes()

    @property
    def circles(self) -> int:
        """How many parallels carry the points: 0, 1 or 2."""
        if self.model == "data":
            return int(self.data is not None and self.data.on_circle)
        return MODELS[self.model].circles

    @property
    def circle_latitude(self) -> float:
        """The latitude of the only circle, or of the northern one."""
        if self.model == "equator":
            return 0.0
        return abs(self.latitude) if self.circles == 2 else self.latitude

    @property
    def points_per_circle(self) -> int:
        return len(self.data.points) if self.model == "data" and self.data is not None else self.points

    @property
    def evenly_spaced(self) -> bool:
        """Whether this is one of the paper's models: equal weights at equal steps along circles."""
        return is_circle_model(self) and self.jitter == 0 and self.weight_concentration == 0

    @property
    def chosen_method(self) -> str:
        """`method`, or the default for this support."""
        return self.method or ("blocks" if self.evenly_spaced else "on-circle" if self.circles else "free")

    @property
    def blocks_per_circle(self) -> tuple[int, ...]:
        """The construction's share of the representatives for each circle, north first."""
        shares = (self.means,) if self.circles == 1 else ((self.means + 1) // 2, self.means // 2)
        return tuple(min(share, self.points_per_circle) for share in shares)

    def _check_support(self) -> None:
        if self.data is not None and not isinstance(self.data, PointSet):
            raise InputError("The data must be a PointSet.")
        if self.model == "data" and self.data is None:
            raise InputError("The model 'data' needs points: open a data file.")
        if self.model == "polygon" and len(self.vertices) < 3:
            raise InputError(f"A polygon needs at least 3 vertices, not {len(self.vertices)}.")
        if self.circles == 2 and 2 * self.points > MAX_POINTS:
            raise InputError(f"Two circles of {self.points:,} points are over the limit of {MAX_POINTS:,}.")
        if not 0 <= self.jitter <= math.pi:
            raise InputError(f"The jitter must be from 0° to 180°, not {math.degrees(self.jitter):g}°.")
        if not 0 <= self.weight_concentration <= MAX_CONCENTRATION:
            raise InputError(
                f"The concentration of the weights must be from 0 to {MAX_CONCENTRATION:g}, "
                f"not {self.weight_concentration:g}."
            )

    def _check_method(self) -> None:
        method = self.chosen_method
        if method != "free" and not self.circles:
            raise InputError(f"The method '{method}' needs points on a circle. Use the method 'free'.")
        if method != "blocks" and self.means > MAX_SEARCH_MEANS:
            raise InputError(
                f"The method '{method}' takes at most {MAX_SEARCH_MEANS:,} representatives, "
                f"not {self.means:,}."
            )
        if self.representatives is not None:
            if len(self.representatives) > self.means:
                raise InputError(f"{len(self.representatives)} positions are given for n = {self.means}.")
        elif method == "blocks" and self.circles == 2 and self.means == 1 and not self._circles_coincide():
            raise InputError(
                "Two circles have no block construction for n = 1, since each circle needs a "
                "representative. Use the method 'free'."
            )

    def _circles_coincide(self) -> bool:
        return self.points == 1 and self.latitude == 0 and self.jitter == 0

    def _check_block_sizes(self) -> None:
        if self.block_sizes is None:
            return
        if self.chosen_method != "blocks":
            raise InputError("Block sizes can be set for the method 'blocks' only.")
        shares = self.blocks_per_circle
        if len(self.block_sizes) != sum(shares):
            raise InputError(f"{sum(shares)} block sizes are needed, not {len(self.block_sizes)}.")
        for sizes in (self.block_sizes[: shares[0]], self.block_sizes[shares[0] :])[: self.circles]:
            if sum(sizes) != self.points_per_circle:
                raise InputError(
                    f"The block sizes of a circle must add up to its {self.points_per_circle} points, "
                    f"not {sum(sizes)}."
                )


def _latitude(name: str, value: Any) -> float:
    latitude = finite_number(name, value)
    if abs(latitude) > math.pi / 2 + 1e-12:
        raise InputError(
            f"The {name} {math.degrees(latitude):.8g}° ({latitude:.8g} rad) is beyond the pole: "
            "it must be from -90° to 90°."
        )
    return max(-math.pi / 2, min(math.pi / 2, latitude))


def _sizes(sizes: Any) -> tuple[int, ...]:
    listed = list_of("block sizes", sizes, 1, MAX_SEARCH_MEANS)
    return tuple(whole_number("size of a block", size, 1, MAX_POINTS) for size in listed)


def _vertices(vertices: Any) -> tuple[tuple[float, float], ...]:
    pairs = [
        list_of("position of a vertex", pair, 2, 2) for pair in list_of("vertices", vertices, 0, MAX_VERTICES)
    ]
    return tuple(
        (_latitude("latitude of a vertex", latitude), finite_number("longitude of a vertex", longitude))
        for latitude, longitude in pairs
    )


def _positions(positions: Any) -> tuple[tuple[float, ...], ...]:
    vectors = tuple(
        tuple(
            finite_number("coordinate", part)
            for part in list_of("position of a representative", position, 3, 3)
        )
        for position in list_of("representatives", positions, 1, MAX_SEARCH_MEANS)
    )
    if any(not 1e-100 < math.hypot(*vector) < 1e100 for vector in vectors):
        raise InputError("A representative must be a direction, not the zero vector or a huge one.")
    return vectors
