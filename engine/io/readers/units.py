"""Deciding between degrees, radians and hours, from every row of the table."""

import numpy as np

from engine.arrays import Floats, Integers
from engine.conventions import RADIANS_IN, UNIT_NAMES
from engine.io.readers.choice import Choice, UnclearUnit
from engine.io.readers.column_names import role_of, unit_of, words
from engine.io.readers.fields import SPELLINGS
from engine.io.readers.table import Table

# The share of values within a range that makes the range a possible one, whatever a few bad rows say.
_NEARLY_ALL = 0.9
# π/2 and 2π as a file may round them.
_QUARTER_TURN, _FULL_TURN = 1.571, 6.2832
_SMALL_PLACEHOLDERS = (99, 99.9, 99.99)


def to_radians(table: Table, choice: Choice, values: Floats, spellings: Integers) -> tuple[Floats, list[str]]:
    """(K, C) angles in radians, and the name of each column's unit. May raise `UnclearUnit`.

    `values` and `spellings` (indices into `SPELLINGS`) are those of the one or two angle columns.
    """
    units = [_stated_unit(table, choice, side, spellings[:, side]) for side in range(values.shape[1])]
    if not all(units):
        units = _inferred_units(table, choice, values, spellings, units)
    radians = np.empty_like(values)
    names = []
    for side, unit in enumerate(units):
        by_spelling = [unit, "hours" if unit == "hours" else "deg", *SPELLINGS[2:]]
        scales = np.array([RADIANS_IN[name] for name in by_spelling])
        spelled = spellings[:, side]
        np.multiply(values[:, side], scales[spelled] if spelled.any() else scales[0], out=radians[:, side])
        counts = _counts(spelled[~np.isnan(values[:, side])])
        used = dict.fromkeys(UNIT_NAMES[by_spelling[index]] for index in np.flatnonzero(counts))
        names.append(" and ".join(used) or UNIT_NAMES[unit])
    return radians, names


def _counts(spellings: Integers) -> Integers:
    return np.array([np.count_nonzero(spellings == index) for index in range(len(SPELLINGS))])


def _stated_unit(table: Table, choice: Choice, side: int, spellings: Integers) -> str:
    """The unit that the user, the header or most of the cells give for one column, or else ""."""
    column = choice.columns[side]
    under_name = table.units[column] if column < len(table.units) else ""
    counts = _counts(spellings)
    spelled = SPELLINGS[2 + int(counts[2:].argmax())] if counts[2:].sum() > counts[:2].sum() / 10 else ""
    unit = choice.unit or unit_of(under_name) or unit_of(table.names[column]) or spelled
    is_latitude = side == 0 and not choice.on_circle
    return "deg" if is_latitude and unit == "hours" else unit


def _inferred_units(
    table: Table, choice: Choice, values: Floats, spellings: Integers, stated: list[str]
) -> list[str]:
    sizes = np.abs(values)
    # Zero is the same in every unit, and -999 marks a missing value.
    largest = sizes.max(axis=1)
    telling = (largest > 0) & (largest <= 360)
    if choice.on_circle:
        # Nor does a placeholder show that radians or hours are degrees.
        telling &= ~np.isin(largest, _SMALL_PLACEHOLDERS)
    if "rad" in stated:
        return [unit or "rad" for unit in stated]
    if not telling.any():
        return [unit or "deg" for unit in stated]

    def nearly_all(flags: np.ndarray) -> bool:
        return bool(np.count_nonzero(flags & telling) >= _NEARLY_ALL * np.count_nonzero(telling))

    fits_radians = sizes[:, -1] <= _FULL_TURN
    if len(stated) == 2:
        fits_radians &= sizes[:, 0] <= _QUARTER_TURN * (2 if choice.kind == "polar" else 1)
    could_be_radians = not any(stated) and nearly_all(fits_radians & ~spellings.any(axis=1))
    fits_hours = not stated[-1] and nearly_all((values[:, -1] >= 0) & (values[:, -1] <= 24))
    in_sixtieths = nearly_all(spellings[:, -1] == SPELLINGS.index("sixtieths"))
    if fits_hours and in_sixtieths and choice.kind == "ra-dec":
        return [stated[0] or "deg", "hours"]
    if fits_hours and in_sixtieths and choice.on_circle and "time" in words(table.names[choice.columns[0]]):
        return ["hours"]
    is_named_angle = role_of(table.names[choice.columns[-1]])[0] in ("angle", "lon")
    could_be_hours = fits_hours and (choice.kind == "ra-dec" or (choice.on_circle and not is_named_angle))
    possible = ["deg", *["rad"] * could_be_radians, *["hours"] * could_be_hours]
    if len(possible) > 1:
        columns = choice.columns if could_be_radians else choice.columns[-1:]
        raise UnclearUnit(
            f"The values in {' and '.join(map(table.label, columns))} of {table.name} are so small that "
            f"they could be {' or '.join(UNIT_NAMES[unit] for unit in possible)}.",
            f"Pass {' or '.join(table.spelling('unit', unit) for unit in possible)}.",
        )
    return [unit or "deg" for unit in stated]
