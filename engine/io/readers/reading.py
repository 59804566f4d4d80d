"""Opening a file of points, whatever its format."""

import io
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from engine.errors import InputError, os_cause
from engine.io.readers.choice import Column
from engine.io.readers.converting import convert
from engine.io.readers.decoding import Text, open_text
from engine.io.readers.delimited import delimited_table
from engine.io.readers.guessing import choose
from engine.io.readers.pairs import with_pairs_split
from engine.io.readers.table import Table
from engine.limits import MAX_FILE_BYTES
from engine.monitor import Monitor
from engine.pointset import PointSet

PASTED_NAME = "Pasted text"

_JSON_START = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[{])')
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "is an old or password-protected Excel file. Save it as xlsx or CSV",
    b"\x1f\x8b": "is compressed. Unpack it first",
}


def read_points(
    path: str | os.PathLike[str],
    *,
    lat: Column | None = None,
    lon: Column | None = None,
    xyz: Sequence[Column] | None = None,
    angle: Column | None = None,
    unit: str | None = None,
    weight: Column | None = None,
) -> PointSet:
    """The points in a CSV, TSV, plain text, xlsx or GeoJSON file.

    A column is a name or a number from 1. What is left out is guessed where that is safe, and the result's
    `notes` say what was used. Where it is not safe, `InputError` names the options to pass.

    unit: "deg", "rad" or "hours", for numbers that do not spell their own.
    weight: by default a column called weight, if there is one. "none" gives equal weights.
    """
    source = Path(path)
    with clear_errors(source):
        table = open_table(source, Monitor())
        choice = choose(table, lat=lat, lon=lon, xyz=xyz, angle=angle, unit=unit, weight=weight)
        return convert(table, choice).pointset


def open_table(source: Path | str, monitor: Monitor) -> Table:
    """The table in a file, or in pasted text. The content decides the format, not the extension."""
    return with_pairs_split(_table_in(source, monitor))


def _table_in(source: Path | str, monitor: Monitor) -> Table:
    if isinstance(source, str):
        _check_size(len(source), PASTED_NAME)
        pasted = source.encode(errors="replace")
        return _text_table(Text(PASTED_NAME, lambda: io.BytesIO(pasted), "utf-8-sig"), len(pasted), monitor)
    size = source.stat().st_size
    if not source.is_file():
        raise InputError(f"Cannot read {source}: it is {'a folder' if source.is_dir() else 'not a file'}.")
    _check_size(size, source.name)
    with source.open("rb") as stream:
        start = stream.read(4)
    for signature, advice in _OTHER_FORMATS.items():
        if start.startswith(signature):
            raise InputError(f"{source.name} {advice}.")
    if start == b"PK\x03\x04":
        from engine.io.readers.workbook import workbook_table

        return workbook_table(source)
    return _text_table(open_text(source.name, lambda: source.open("rb")), size, monitor)


@contextmanager
def clear_errors(source: Path | str) -> Iterator[None]:
    """Turn a failure of the disk or the memory, while `source` is read, into an `InputError`."""
    name = PASTED_NAME if isinstance(source, str) else source
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot read {name}: {os_cause(error)}.") from error
    except MemoryError:
        raise InputError(f"Cannot read {name}: it is too large for the memory that is free.") from None


def _check_size(size: int, name: str) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"{name} has {size:,} bytes, which is over the limit of 1 GB for a data file.")


def _text_table(text: Text, size: int, monitor: Monitor) -> Table:
    with text.open() as stream:
        start = stream.read(4096)
    if _JSON_START.match(start):
        from engine.io.readers.geojson import geojson_table

        return geojson_table(text, monitor)
    return delimited_table(text, size)
