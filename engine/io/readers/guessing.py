"""Choosing columns: by the user's options, then by names, then by values, and only where that is safe."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.conventions import COORDINATES, UNIT_NAMES
from engine.errors import InputError
from engine.io.readers.cells import is_missing, parse_coordinate, parse_number, tidy
from engine.io.readers.choice import Choice, UnclearColumns, column_list, find_column
from engine.io.readers.column_names import ROLES_BY_KIND, best_columns, named_positions, role_of, words
from engine.io.readers.exported import exported_choice
from engine.io.readers.options import Column, Options
from engine.io.readers.table import Table

# A few bad rows should not overturn what the others show.
_NEARLY_ALL = 0.9
_COLUMNS_EXAMINED = 40


def choose(table: Table, options: Options) -> Choice:
    """The choice that `options` stand for. A risky guess raises `UnclearColumns`."""
    say, xyz, angle = table.spelling, options.xyz, options.angle
    if options.unit is not None and options.unit not in tuple(UNIT_NAMES):
        raise InputError(f"{say('unit')} must be deg, rad or hours.")
    has_pair = options.lat is not None or options.lon is not None
    if has_pair + (xyz is not None) + (angle is not None) > 1:
        raise InputError(f"Give only one of {say('lat')} with {say('lon')}, {say('xyz')} and {say('angle')}.")
    weight = _weight_column(table, options.weight)
    if xyz is not None:
        parts = xyz.split(",") if isinstance(xyz, str) else xyz
        if not hasattr(parts, "__len__") or len(parts) != 3:
            examples = f"{say('xyz', 'x,y,z')} or {say('xyz', '1,2,3')}"
            raise InputError(f"{say('xyz')} takes three columns, like {examples}.")
        choice = Choice("xyz", tuple(find_column(table, part, "xyz") for part in parts))
    elif angle is not None:
        choice = Choice("angle", (find_column(table, angle, "angle"),))
    elif has_pair:
        choice = _given_pair(table, options.lat, options.lon, weight)
    else:
        choice = _guess(table, weight)
    if options.weight is None and weight in choice.columns:
        weight = None
    return replace(choice, unit=options.unit or choice.unit, weight=weight)


def likely_columns(table: Table, kind: str, guess: Choice) -> tuple[int, ...]:
    """Columns to start from when a person says that the positions are of `kind`, whatever was guessed."""
    count = len(COORDINATES[kind].titles)
    if kind != guess.kind and (named := named_positions(table.names).get(kind)):
        return tuple(columns[0] for columns in named)
    if count == len(guess.columns):
        return guess.columns
    return tuple([*_numeric_columns(table, guess.weight), *[0] * count][:count])


def _weight_column(table: Table, weight: Column | None) -> int | None:
    if weight is None:
        columns, rank = best_columns(table.names, "weight")
        return columns[0] if rank == 3 and len(columns) == 1 and _is_numeric(table, columns[0]) else None
    if weight == "none" and "none" not in map(tidy, table.names):
        return None
    return find_column(table, weight, "weight")


def _given_pair(table: Table, lat: Column | None, lon: Column | None, weight: int | None) -> Choice:
    given = [None if c is None else find_column(table, c, o) for c, o in ((lat, "lat"), (lon, "lon"))]
    if None in given:
        side = given.index(None)
        known = given[1 - side]
        pairs = [roles for roles in named_positions(table.names).values() if len(roles) == 2]
        others = [column for roles in pairs if known in roles[1 - side] for column in roles[side]]
        others = others or best_columns(table.names, ("lat", "lon")[side])[0]
        others = [c for c in others or _numeric_columns(table, weight) if c != known]
        if len(others) != 1:
            raise InputError(
                f"Pass both {table.spelling('lat')} and {table.spelling('lon')}. {column_list(table)}"
            )
        given[side] = others[0]
    columns = tuple(column for column in given if column is not None)
    roles = tuple(role_of(table.names[column])[0] for column in columns)
    if roles[0] == "colat":
        return Choice("polar", columns)
    if roles[0] in ("inc", "tilt") or roles[1] in ("dec", "angle"):
        return Choice("dec-inc", columns)
    is_sky = roles[0] == "dec" or roles[1] == "ra" or _spelling(table, columns[1]) == "hours"
    return Choice("ra-dec" if is_sky else "lat-lon", columns)


def _guess(table: Table, weight: int | None) -> Choice:
    if table.geometry:
        return Choice("lat-lon", table.geometry, "deg")
    return exported_choice(table) or _by_names(table) or _by_values(table, weight)


def _unclear(table: Table, doubt: str, suggestion: Choice, is_pair: bool = False) -> UnclearColumns:
    say = table.spelling
    others = "" if is_pair else f", {say('xyz', 'COL,COL,COL')} or {say('angle', 'COL')}"
    advice = f"Pass {say('lat', 'COL', 'lon', 'COL')}{others}. {column_list(table)}"
    return UnclearColumns(doubt, advice, suggestion)


def _by_names(table: Table) -> Choice | None:
    # An empty or wordy column does not compete with one that holds numbers.
    usable = [
        "" if role_of(name)[0] and not _is_numeric(table, i) else name for i, name in enumerate(table.names)
    ]
    found = named_positions(usable)
    if not set(found) - {"angle"}:
        found = named_positions(table.names)
    ranks = {
        kind: min(best_columns(table.names, role)[1] for role in ROLES_BY_KIND[kind]) > 1 for kind in found
    }
    pairs = [kind for kind in found if len(found[kind]) == 2]
    pairs = [kind for kind in pairs if ranks[kind]] or pairs
    kind = next(iter(pairs or found), None)
    if kind is None:
        return None
    choice = Choice(kind, tuple(columns[0] for columns in found[kind]))
    if len(pairs) > 1:
        kinds = ", and ".join(" with ".join(COORDINATES[kind].titles) for kind in pairs)
        raise _unclear(table, f"{table.name} has both {kinds}.", choice, is_pair=True)
    for title, columns in zip(COORDINATES[kind].titles, found[kind], strict=True):
        if rivals := [column for column in columns if table.cells(column) != table.cells(columns[0])]:
            labels = f"{table.label(columns[0])} or {table.label(rivals[0])}"
            raise _unclear(table, f"The {title} in {table.name} could be {labels}.", choice)
    if kind == "xyz" and _looks_like_map(_values(table, choice.columns)):
        doubt = f"x, y and z in {table.name} could be a vector, or a longitude, a latitude and a height."
        raise _unclear(table, doubt, choice)
    if kind == "angle":
        angular = [name for name in usable if role_of(name)[0] not in ("", "weight", "x", "y", "z")]
        if len(angular) > 1 or not usable[choice.columns[0]]:
            return None
    return choice


def _by_values(table: Table, weight: int | None) -> Choice:
    columns = list(table.halves) or _numeric_columns(table, weight)
    if not columns:
        doubt = f"{table.name} has no column of numbers or angles."
        raise _unclear(table, doubt, Choice("angle", (0,)))
    spellings = [_spelling(table, column) for column in columns]
    for kind, first, second in (("lat-lon", "ns", "ew"), ("ra-dec", "deg", "hours")):
        if spellings.count(first) == spellings.count(second) == 1:
            return Choice(kind, (columns[spellings.index(first)], columns[spellings.index(second)]))

    values = _values(table, columns[:3])
    roles = [role_of(name)[0] for name in table.names]
    if len(columns) == 1:
        choice = Choice("angle", (columns[0],))
        is_half_a_position = {"lat", "dec", "inc", "colat", "y"} & set(roles) or spellings[0] == "ns"
        # Beside other columns of any kind, one named population or depth is hardly an angle.
        is_other_quantity = table.names[columns[0]] and len(table.names) > 2 and not spellings[0]
        has_shapes = any({"geometry", "geom", "wkt"} & set(words(name)) for name in table.names)
        is_doubtful = is_half_a_position or is_other_quantity or has_shapes or _counts_rows(table, columns[0])
        if _nearly_all(np.abs(values) <= 360) and not is_doubtful:
            return choice
        raise _unclear(table, f"Only {table.label(columns[0])} of {table.name} holds numbers.", choice)
    if len(columns) in (3, 4) and not table.halves and _is_on_a_sphere(values):
        return Choice("xyz", tuple(columns[:3]))

    fits_latitude = [_nearly_all(np.abs(column) <= 90) for column in values.T[:2]]
    order = [1, 0] if fits_latitude == [False, True] else [0, 1]
    is_map = roles.count("x") == roles.count("y") == 1
    pair = (roles.index("y"), roles.index("x")) if is_map else (columns[order[0]], columns[order[1]])
    choice = Choice("lat-lon", pair)
    latitudes, longitudes = _values(table, pair).T
    is_only_way = (
        np.all(np.abs(latitudes) <= 90) if len(latitudes) < 20 else _nearly_all(np.abs(latitudes) <= 90)
    ) and (not _nearly_all(np.abs(longitudes) <= 90) and _nearly_all(np.abs(longitudes) <= 360))
    # Angles with their counts look the same, but counts are whole and never negative.
    could_be_counts = np.all((latitudes >= 0) & (latitudes % 1 == 0))
    is_bare_pair = len(columns) == 2 and (table.halves or not any(table.names[column] for column in columns))
    if is_only_way and (is_map or (is_bare_pair and not could_be_counts)):
        return choice
    raise _unclear(table, f"It is not clear which columns of {table.name} hold the position.", choice)


def _number(cell: str) -> float:
    angle = parse_coordinate(cell)
    number = parse_number(cell) if angle is None else angle.value
    return np.nan if number is None else number


def _values(table: Table, columns: Sequence[int]) -> Floats:
    """(K, len(columns)) numbers from the rows of the sample that have them all."""
    values = np.array([[_number(cell) for cell in table.cells(column)] for column in columns]).T
    return values[np.isfinite(values).all(axis=1)].clip(-1e100, 1e100)


def _nearly_all(flags: np.ndarray) -> bool:
    return flags.size > 0 and bool(flags.mean() >= _NEARLY_ALL)


def _is_numeric(table: Table, column: int) -> bool:
    cells = [cell for cell in table.cells(column) if not is_missing(cell)][:100]
    return bool(cells) and 2 * sum(not np.isnan(_number(cell)) for cell in cells) >= len(cells)


def _numeric_columns(table: Table, weight: int | None) -> list[int]:
    """The columns that could hold a position: numeric, and neither the weight nor a count of the rows."""
    examined = range(min(len(table.names), _COLUMNS_EXAMINED))
    columns = [column for column in examined if column != weight and _is_numeric(table, column)]
    return [column for column in columns if not _counts_rows(table, column)] or columns


def _counts_rows(table: Table, column: int) -> bool:
    if words(table.names[column]) in (("id",), ("index",), ("row",), ("no",), ("unnamed", "0")):
        return True
    numbers = _values(table, [column])[:, 0]
    is_unnamed_in_header = any(table.names) and not table.names[column] and column == 0
    if is_unnamed_in_header:
        return bool(np.all(numbers % 1 == 0))
    return len(numbers) >= 4 and numbers[0] in (0, 1) and bool(np.all(np.diff(numbers) == 1))


def _spelling(table: Table, column: int) -> str:
    """ "ns" or "ew" for cells with those letters, or else the unit that they spell, or else ""."""
    angles = [angle for cell in table.cells(column)[:100] if (angle := parse_coordinate(cell))]
    marks = {"ns" if a.hemisphere in ("n", "s") else "ew" if a.hemisphere else a.unit for a in angles} - {""}
    return marks.pop() if len(marks) == 1 else ""


def _is_on_a_sphere(vectors: Floats) -> bool:
    """Whether (K, 3) rows are all one length, and not because one large column swamps the others."""
    if not len(vectors):
        return False
    lengths = np.linalg.norm(vectors, axis=1)
    radius = np.median(lengths)
    if not _nearly_all(np.abs(lengths - radius) < 0.01 * radius):
        return False
    is_unit = abs(radius - 1) < 0.01 and not np.all(vectors[:, 2] == 1)
    return bool(is_unit or np.ptp(vectors, axis=0).min() > radius / 2)


def _looks_like_map(vectors: Floats) -> bool:
    """GIS programs write longitude, latitude and height under the names X, Y and Z."""
    if not len(vectors) or _is_on_a_sphere(vectors):
        return False
    x, y, z = vectors.T
    in_range = np.abs(x).max() <= 360 and np.abs(y).max() <= 90 and np.median(np.hypot(x, y)) > 10
    is_height = z.min() >= 0 or z.max() <= 0 or np.abs(z).max() > 360
    return bool(in_range and is_height and _nearly_all(x * y != 0))
