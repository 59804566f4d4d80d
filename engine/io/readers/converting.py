"""From a table and a choice of its columns to a `PointSet`."""

import io
import math
import re
from itertools import compress
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Integers, Mask
from engine.conventions import COORDINATES, UNIT_NAMES
from engine.errors import InputError
from engine.geometry import from_spherical
from engine.io.readers import exported
from engine.io.readers.choice import Choice, NeedsOptions, check_distinct
from engine.io.readers.column_names import is_bearing
from engine.io.readers.fields import Field, fields_of, read_batch
from engine.io.readers.skipping import Skips, skip_beyond_range, skip_missing_codes
from engine.io.readers.table import Batch, Table, check_row_count
from engine.io.readers.units import to_radians
from engine.monitor import Monitor
from engine.pointset import OwnColumns, PointSet

_SKIPS_LISTED = 5
_WEIGHT_HINTS = {"w", "wt", "freq", "frequency", "count", "counts"}
_COMMA_NUMBER = re.compile(rb"(?<![^\t\n]) *([+-]?[0-9]+),([0-9]+(?:[eE][+-]?[0-9]+)?) *(?=[\t\n])")


class Converted(NamedTuple):
    """unit_names: the unit in which each column of the position was read, or "" for x, y and z.

    skipped: the reason for each `explained` row that was left out, by its index among all rows.
    """

    pointset: PointSet
    unit_names: list[str]
    skipped: dict[int, str]


def convert(table: Table, choice: Choice, monitor: Monitor | None = None, explained: int = 0) -> Converted:
    """Read every row. Raises `UnclearUnit` if the unit cannot be told, and `InputError` if no set results.

    explained: how many of the skipped rows get their reason, each of which takes a look into its batch.
    """
    check_distinct(table, choice.columns)
    fields = fields_of(table, choice)
    batches, values, spellings = _read(table, fields, monitor or Monitor())
    skips = Skips(table, batches)
    skips.add_broken_rows()
    for field, column in zip(fields, values.T, strict=True):
        skips.add(np.isnan(column), field.complaint)
    if choice.weight is not None:
        skip_missing_codes(skips, fields[-1], values[:, -1])

    count = len(choice.columns)
    positions, unit_names = values[:, :count], [""] * count
    if choice.is_vector:
        _skip_unusable_vectors(skips, fields, positions)
    else:
        for field, column in zip(fields, positions.T, strict=False):
            skip_missing_codes(skips, field, column)
        positions[~skips.kept] = np.nan
        positions, unit_names = to_radians(table, choice, positions, spellings[:, :count])
        if (coordinates := COORDINATES[choice.kind]).latitude_sign < 0:
            positions[:, 0] = coordinates.latitude_offset - positions[:, 0]
        if count == 2:
            skip_beyond_range(skips, table, choice, fields, positions)

    kept = skips.kept
    if not kept.any():
        raise InputError(f"{table.name} has no usable row ({'; '.join(skips.first(3))}).")
    weights = None if choice.weight is None else _weights(table, choice.weight, values[:, -1], skips)
    skipped_rows = len(kept) - int(np.count_nonzero(kept))
    notes = [*_column_notes(table, choice, fields, unit_names), *table.notes]
    if skipped_rows:
        rows = "1 row" if skipped_rows == 1 else f"{skipped_rows:,} rows"
        more = f"; and {skipped_rows - _SKIPS_LISTED:,} more" if skipped_rows > _SKIPS_LISTED else ""
        notes.append(f"Skipped {rows}: {'; '.join(skips.first(_SKIPS_LISTED))}{more}.")
        positions = positions[kept]
    if latitude := exported.circle_latitude(table, choice):
        notes.append(f"The file puts the circle at latitude {math.degrees(latitude):.10g}°.")
    skipped = skips.reasons(explained)
    pointset = PointSet(
        points=_vectors(positions),
        weights=weights,
        on_circle=choice.on_circle,
        name=table.name,
        geographic=exported.is_geographic(table, choice),
        skipped_rows=skipped_rows,
        notes=tuple(notes),
        coordinates=_coordinates(table, choice),
        unit=next((unit for unit, name in UNIT_NAMES.items() if unit_names[-1].startswith(name)), "deg"),
        source_rows=np.concatenate([batch.lines for batch in batches])[kept],
        row_word=table.row_word,
        own_columns=_own_columns(table, batches, kept),
        circle_latitude=latitude,
    )
    return Converted(pointset, unit_names, skipped)


def _coordinates(table: Table, choice: Choice) -> str:
    return "bearing" if choice.kind == "angle" and is_bearing(table.names[choice.columns[0]]) else choice.kind


def _read(table: Table, fields: list[Field], monitor: Monitor) -> tuple[list[Batch], Floats, Integers]:
    batches, parts, count = [], [], 0
    for batch in table.batches():
        monitor.check()
        count += len(batch.lines)
        check_row_count(count, table.name)
        monitor.report(f"Read {count:,} rows")
        batches.append(batch)
        parts.append(read_batch(batch, fields, table.is_large))
    if not count:
        raise InputError(f"{table.name} has no rows of data, so there are no points to read.")
    values, spellings = zip(*parts, strict=True)
    # Each column lies together in memory, which makes every later pass over the rows several times quicker.
    return batches, np.hstack(values).T, np.hstack(spellings).T


def _skip_unusable_vectors(skips: Skips, fields: list[Field], vectors: Floats) -> None:
    skips.add(np.logical_not(vectors.any(axis=1)), lambda _: "x, y and z are all zero, which is no direction")
    # Among vectors in kilometres -999 may be meant; among unit vectors it cannot be.
    if np.mean(np.abs(vectors[:1000]) < 100) > 0.5:
        for field, column in zip(fields, vectors.T, strict=False):
            skip_missing_codes(skips, field, column)


def _vectors(positions: Floats) -> Floats:
    """(N, 3) from rows of x, y, z, of latitude and longitude, or of one angle."""
    if positions.shape[1] == 3:
        return positions
    latitudes = positions[:, 0].clip(-math.pi / 2, math.pi / 2) if positions.shape[1] == 2 else 0.0
    return from_spherical(latitudes, positions[:, -1])


def _weights(table: Table, column: int, values: Floats, skips: Skips) -> Floats:
    kept = skips.kept
    remedy = f"Choose another column with {table.spelling('weight')}, or {table.spelling('weight', 'none')}."
    if len(negative := np.flatnonzero(kept & (values < 0))):
        row = int(negative[0])
        raise NeedsOptions(
            f"Weights cannot be negative, but {table.label(column)} of {table.name} has {values[row]:g} "
            f"at {skips.place(row)}.",
            remedy,
        )
    if not values[kept].any():
        raise NeedsOptions(f"All the weights in {table.label(column)} of {table.name} are zero.", remedy)
    return values[kept]


def _column_notes(table: Table, choice: Choice, fields: list[Field], unit_names: list[str]) -> list[str]:
    parts = []
    for field, unit in zip(fields, [*unit_names, ""], strict=False):
        first, last = field.columns[0], field.columns[-1]
        source = table.label(first) + (f" to {table.label(last)}" if last != first else "")
        direction = f" {field.counted_towards}" if field.counted_towards else ""
        parts.append(f"{field.title} from {source}" + (f" in {unit}{direction}" if unit else ""))
    if choice.columns == table.geometry:
        parts[:2] = [f"positions from the geometry in {unit_names[0]}"]
    hints = []
    if choice.weight is None:
        parts.append("equal weights")
        unused = [column for column, name in enumerate(table.names) if name.lower() in _WEIGHT_HINTS]
        hints = [f"Weights may be in {table.label(column)}, which was not chosen." for column in unused[:1]]
    return [f"Used {', '.join(parts[:-1])} and {parts[-1]}.", *hints]


def _own_columns(table: Table, batches: list[Batch], kept: Mask) -> OwnColumns | None:
    """The cells of the kept rows. Empties `batches` as it goes, so that the text is never held twice."""
    computed = set(exported.computed_columns(table).values())
    is_own = [column not in computed for column in range(len(table.names))]
    if not any(is_own):
        return None
    packed, start = io.BytesIO(), 0
    batches.reverse()
    while batches:
        batch = batches.pop()
        keep, text = kept[start : start + len(batch.lines)], batch.text
        start += len(keep)
        if computed or not keep.all():
            lines = list(compress(text.split(b"\n"), keep.tolist()))
            if computed:
                lines = [b"\t".join(compress(line.split(b"\t"), is_own)) for line in lines]
            text = b"\n".join([*lines, b""])
        packed.write(_with_decimal_points(text) if table.decimal_comma else text)
    return OwnColumns(tuple(compress(table.names, is_own)), packed.getvalue())


def _with_decimal_points(text: bytes) -> bytes:
    """Exported tables use the decimal point throughout, so that the user's numbers stay numbers."""
    if not text.translate(None, b"0123456789,+-eE\t\n"):
        return text.replace(b",", b".")
    return _COMMA_NUMBER.sub(rb"\1.\2", text)
