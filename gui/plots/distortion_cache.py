"""V of the problems along a curve, cached so that no search runs twice."""

import threading
from collections import OrderedDict
from collections.abc import Hashable
from dataclasses import fields, replace
from typing import Any, NamedTuple

from engine.analysis.estimates import distortion_and_guarantee
from engine.errors import InputError
from engine.models import model_with_latitude
from engine.monitor import Monitor
from engine.problem import Problem
from engine.solution import Solution, crossing_cells
from engine.solving import solve

_MOST_CACHED = 4_096
_MOST_CHEAP_POINTS = 20_000


class Distortion(NamedTuple):
    """value: V in rad². crosses: whether a search found a cell with points of both circles."""

    value: float
    guarantee: str
    crosses: bool = False

    @classmethod
    def of(cls, solution: Solution) -> "Distortion":
        return cls(solution.distortion, solution.guarantee, crossing_cells(solution) > 0)


_cache: OrderedDict[Hashable, Distortion] = OrderedDict()
_lock = threading.Lock()


def cached_distortion(problem: Problem) -> Distortion | None:
    """V if it is cached, or so cheap that it need not be."""
    if problem.chosen_method == "blocks" and problem.evenly_spaced and problem.points <= _MOST_CHEAP_POINTS:
        return Distortion(*distortion_and_guarantee(problem))
    key = _key(problem)
    with _lock:
        if key in _cache:
            _cache.move_to_end(key)
        return _cache.get(key)


def distortion_of(problem: Problem, monitor: Monitor) -> Distortion:
    if found := cached_distortion(problem):
        return found
    if problem.chosen_method == "blocks":
        found = Distortion(*distortion_and_guarantee(problem, monitor))
    else:
        found = Distortion.of(solve(problem, monitor))
    key = _key(problem)
    with _lock:
        _cache[key] = found
        if len(_cache) > _MOST_CACHED:
            _cache.popitem(last=False)
    return found


def varied(problem: Problem, **changes: Any) -> Problem | None:
    """`problem` with these fields changed and nothing set by hand; None if its method cannot solve that."""
    changes.setdefault("method", problem.chosen_method)
    if "latitude" in changes:
        changes["model"] = model_with_latitude(problem)
    try:
        return replace(problem, block_sizes=None, representatives=None, **changes)
    except InputError:
        return None


def set_by_hand(problem: Problem) -> bool:
    return problem.block_sizes is not None or problem.representatives is not None


def _key(problem: Problem) -> Hashable:
    """Stands for `problem` without keeping its data in memory."""
    values = {field.name: getattr(problem, field.name) for field in fields(problem)}
    values["data"] = problem.data.digest if problem.data and problem.model == "data" else None
    return tuple(values.values())
