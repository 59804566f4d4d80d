"""Checks on one value from outside. Each returns it, or raises an `InputError` that calls it `name`."""

from numbers import Integral, Real
from typing import Any

from engine.errors import InputError


def one_of(name: str, value: Any, choices: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"The {name} must be one of {', '.join(choices)}, not {_shown(value)}.")
    return value


def whole_number(name: str, value: Any, lowest: int, highest: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"The {name} must be a whole number, not {_shown(value)}.")
    if int(value) < lowest:
        raise InputError(f"The {name} must be at least {lowest:,}, not {_shown(int(value))}.")
    if int(value) > highest:
        raise InputError(f"The {name} must be at most {highest:,}, not {_shown(int(value))}.")
    return int(value)


def finite_number(name: str, value: Any) -> float:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    # The comparison also turns away NaN, and integers too large for a float.
    if not (is_number and abs(value) < 1e300):
        raise InputError(f"The {name} must be a finite number, not {_shown(value)}.")
    return float(value)


def list_of(name: str, value: Any, fewest: int, most: int) -> Any:
    if isinstance(value, str | dict) or not hasattr(value, "__len__") or not fewest <= len(value) <= most:
        count = f"{most}" if fewest == most else f"{fewest} to {most:,}"
        raise InputError(f"The {name} must be a list of {count} items.")
    return value


def _shown(value: Any) -> str:
    if isinstance(value, int) and not isinstance(value, bool):
        return f"{value:,}" if abs(value) < 10**30 else "a number that large"
    return repr(value)[:60]
