"""Remembering what follows from a solution alone, so that a change of style does not work it out again."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

from engine.solution import Solution

_Value = TypeVar("_Value")


def per_solution(derive: Callable[[Solution], _Value]) -> Callable[[Solution], _Value]:
    """Keep each result as long as its solution lives. A result must not refer to that solution."""
    known: WeakKeyDictionary[Solution, _Value] = WeakKeyDictionary()

    @wraps(derive)
    def remembered(solution: Solution) -> _Value:
        if solution not in known:
            known[solution] = derive(solution)
        return known[solution]

    return remembered
