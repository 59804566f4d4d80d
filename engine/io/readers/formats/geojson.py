"""GeoJSON points, as a table of their coordinates and properties."""

import json
import re
from collections.abc import Iterator
from typing import Any

from engine.errors import InputError
from engine.io.readers.json_text import is_json, load_json_stream
from engine.io.readers.source import Format, Source
from engine.io.readers.table import (
    GEOMETRY_NAMES,
    SAMPLE_ROWS,
    Row,
    Table,
    check_row_count,
    in_batches,
    padded,
    shortened,
)
from engine.limits import MAX_FILE_BYTES
from engine.pointset import MAX_COLUMNS

# Longitude and latitude in degrees, on the usual datums.
_DEGREE_SYSTEMS = re.compile(r"CRS:?8[34]|\b4[0-9]{3}\b", re.IGNORECASE)
_MOST_CELLS = 10**8


def _read(source: Source) -> Table:
    """One row for each point. A feature that is not a point gives a row with a fault."""
    text, monitor = source.text, source.monitor
    with text.open() as stream:
        document = load_json_stream(stream, text.name, monitor)
    features = _features(document, text.name)
    keys = list(dict.fromkeys(key for feature in features for key in _properties(feature)))
    width = len(GEOMETRY_NAMES) + len(keys)
    if width > MAX_COLUMNS or width * len(features) > _MOST_CELLS:
        raise InputError(f"{text.name} has too many different properties to be read as a table.")

    sample: list[Row] = []

    def rows() -> Iterator[Row]:
        count = characters = 0
        for number, feature in enumerate(features, 1):
            monitor.check()
            properties = _properties(feature)
            cells = [_as_text(properties.get(key)) for key in keys]
            row_characters = sum(map(len, cells)) + width
            for position, fault in _positions(_geometry(feature)):
                count, characters = count + 1, characters + row_characters
                check_row_count(count, text.name)
                # Every point of a MultiPoint repeats the properties.
                if characters > MAX_FILE_BYTES // 4:
                    raise InputError(
                        f"{text.name} has too much text in its properties to be read as a table."
                    )
                row = Row(number, position + cells, fault)
                if count <= SAMPLE_ROWS:
                    sample.append(row)
                yield row

    batches = list(in_batches(rows()))
    if not batches:
        raise InputError(f"{text.name} has no features, so there are no points to read.")
    return Table(
        name=text.name,
        names=(*GEOMETRY_NAMES, *keys),
        sample=padded(sample, width),
        batches=batches.__iter__,
        row_word="feature",
        geometry=(1, 0),
        notes=text.notes,
    )


def _features(document: Any, name: str) -> list[Any]:
    if isinstance(document, dict):
        system = _properties(document.get("crs")).get("name")
        if isinstance(system, str) and not _DEGREE_SYSTEMS.search(system):
            raise InputError(
                f"{name} is in the coordinate system {shortened(system)}. Save it as WGS 84 (EPSG:4326)."
            )
        document = document.get("features", [document])
    if not isinstance(document, list) or (document and not any(map(_is_geojson, document))):
        raise InputError(f"{name} is JSON but not GeoJSON: it has no features or points.")
    return document


def _is_geojson(item: Any) -> bool:
    return isinstance(item, dict) and any(key in item for key in ("geometry", "coordinates", "geometries"))


def _properties(feature: Any) -> dict[str, Any]:
    properties = feature.get("properties") if isinstance(feature, dict) else None
    return properties if isinstance(properties, dict) else {}


def _geometry(feature: Any) -> Any:
    return feature.get("geometry", feature) if isinstance(feature, dict) else None


def _positions(geometry: Any) -> Iterator[tuple[list[str], str]]:
    """The longitude and latitude of each point as text, or a fault."""
    kind = geometry.get("type") if isinstance(geometry, dict) else None
    kind = kind if isinstance(kind, str) else "Feature"
    if kind == "GeometryCollection" and isinstance(parts := geometry.get("geometries"), list) and parts:
        for part in parts:
            yield from _positions(part)
    elif kind.lower() in ("point", "multipoint"):
        given = geometry.get("coordinates")
        for point in given if kind.lower() == "multipoint" and isinstance(given, list) and given else [given]:
            if isinstance(point, list) and len(point) >= 2:
                yield [_as_text(point[0]), _as_text(point[1])], ""
            else:
                yield ["", ""], "it has no coordinates"
    else:
        yield ["", ""], "it has no geometry" if kind == "Feature" else f"a {shortened(kind)} is not a point"


def _as_text(value: Any) -> str:
    if value is None:
        return ""
    return json.dumps(value, ensure_ascii=False) if type(value) in (dict, list, bool) else str(value)


FORMAT = Format("GeoJSON", (".geojson", ".json"), lambda source: is_json(source.head_text), _read)
