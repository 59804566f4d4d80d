"""One record for each method: what it promises and takes. `engine.solving` runs them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Method:
    """searches: whether it looks for the best representatives, as opposed to constructing some.

    on_curves: whether its representatives stay on the circles or the path that carry the points.
    parameters: the fields of a problem that it uses, beside the model's.
    guarantee: what it says of a result, unless more is known.
    """

    name: str
    title: str
    tip: str
    searches: bool
    on_curves: bool
    parameters: tuple[str, ...]
    guarantee: str


BLOCKS = Method(
    name="blocks",
    title="Blocks (the paper)",
    tip="Balanced runs of points, each served by its midpoint.",
    searches=False,
    on_curves=True,
    parameters=("block_sizes",),
    guarantee="construction",
)
ON_CIRCLE = Method(
    name="on-circle",
    title="Best on the circle",
    tip="The best representatives that lie on the circles, or on the path.",
    searches=True,
    on_curves=True,
    parameters=("seed", "fixed", "start"),
    guarantee="best-found",
)
FREE = Method(
    name="free",
    title="Free on the sphere",
    tip="The best found anywhere on the sphere.",
    searches=True,
    on_curves=False,
    parameters=("seed", "fixed", "start", "constraint"),
    guarantee="best-found",
)

# Each is never worse than the one before it.
METHODS = {method.name: method for method in (BLOCKS, ON_CIRCLE, FREE)}
