"""Minutes and seconds in columns with no name of their own, as a header merged across them leaves them."""

from dataclasses import replace

from engine.io.readers.cells import is_missing, parse_number
from engine.io.readers.column_names import role_of, sixtieths_mark
from engine.io.readers.table import Table

_ROLES = ("lat", "lon", "ra", "dec", "inc", "colat", "angle")
_COLUMNS_EXAMINED = 400


def with_sixtieths_named(table: Table) -> Table:
    """`table` with names such as "Latitude min" over those columns."""
    examined = enumerate(table.names[:_COLUMNS_EXAMINED])
    names, taken = list(table.names), 0
    for column, name in examined:
        role = role_of(name)[0]
        if column >= taken and role in _ROLES:
            taken = column + 1
            for part in ("min", "sec"):
                if not _continues(table, column, taken, part, needs_sign=role == "angle"):
                    break
                names[taken] = f"{name} {part}"
                taken += 1
    return replace(table, names=tuple(names))


def _continues(table: Table, first: int, column: int, part: str, needs_sign: bool) -> bool:
    """Whether `column` holds sixtieths of the one before it.

    needs_sign: whether an empty name is too little to go on, as it is beside one angle and its counts.
    """
    if column >= len(table.names) or table.names[column] not in ("", table.names[first]):
        return False
    under = table.units[column] if column < len(table.units) else ""
    if under.strip():
        return sixtieths_mark(under) == part
    if (needs_sign and not table.names[column]) or table.cells(column) == table.cells(column - 1):
        return False
    wholes, parts = _numbers(table, column - 1), _numbers(table, column)
    in_range = sum(0 <= number <= 60 for number in parts)
    are_whole = bool(wholes) and all(number.is_integer() for number in wholes)
    # Beside the last coordinate, one more column may be anything, unless the first was continued too.
    is_in_pattern = bool(table.names[column]) or _is_gap_after_each_coordinate(table)
    return are_whole and bool(parts) and in_range >= 0.9 * len(parts) and is_in_pattern


def _is_gap_after_each_coordinate(table: Table) -> bool:
    pairs = zip(table.names, [*table.names[1:], "end"], strict=True)
    gaps = [not following for name, following in pairs if role_of(name)[0] in _ROLES[:-1]]
    return sum(gaps) >= 2


def _numbers(table: Table, column: int) -> list[float]:
    numbers = (parse_number(cell.strip("°′″'\" ")) for cell in table.cells(column) if not is_missing(cell))
    return [number for number in numbers if number is not None]
