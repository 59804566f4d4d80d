"""JSON that holds a table: a list of objects or of lists, or columns as pandas writes them."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from engine.errors import InputError
from engine.io.readers.column_names import named_positions
from engine.io.readers.json_text import cell_text, is_json
from engine.io.readers.records import Record, records_table
from engine.io.readers.source import Format, Source
from engine.io.readers.table import Table

_UNNAMED = "\0"


def record_of(number: int, item: Any) -> Record:
    """An object's nested fields get names such as location.lat. A list's cells have no names."""
    if isinstance(item, list):
        return Record(number, {f"{_UNNAMED}{place}": cell_text(value) for place, value in enumerate(item)})
    if not isinstance(item, dict):
        return Record(number, {}, "it is neither an object nor a list")
    fields: dict[str, str] = {}
    _flatten(item, "", fields)
    return Record(number, fields)


def without_place_names(table: Table) -> Table:
    """`table` with no names over the columns that came from lists."""
    return replace(table, names=tuple("" if name.startswith(_UNNAMED) else name for name in table.names))


def _flatten(item: dict[str, Any], prefix: str, fields: dict[str, str]) -> None:
    for key, value in item.items():
        if type(value) is not dict:
            fields[prefix + key] = cell_text(value)
        elif value.get("type") == "Point" and isinstance(position := value.get("coordinates"), list):
            fields[prefix + key] = f"POINT ({' '.join(map(cell_text, position))})"
        else:
            _flatten(value, f"{prefix}{key[:100]}.", fields)


def _read(source: Source) -> Table:
    found = _tables(source.document, "")
    if not found:
        raise InputError(f"{source.name} is JSON but not GeoJSON or a list of records: it has no points.")
    titles = tuple(found)
    index = source.sheet_among(titles) if len(titles) > 1 else 0
    title = max(titles, key=lambda each: _rank(found[each])) if index is None else titles[index]
    records = (record_of(number, item) for number, item in enumerate(found[title], 1))
    table = without_place_names(records_table(source, records, row_word="record", notes=source.text.notes))
    if len(titles) == 1:
        return table
    note = f"Read the list '{title[:40]}', one of {len(titles)}."
    return replace(table, sheets=titles, sheet=title, notes=(*table.notes, note))


def _rank(items: list[Any]) -> tuple[bool, int]:
    return bool(named_positions(list(record_of(1, items[0]).fields))), len(items)


def _tables(value: Any, path: str) -> dict[str, list[Any]]:
    """The records of each table within `value`, by the keys that lead to it."""
    if isinstance(value, list):
        if len(value) > 1 and isinstance(value[0], list) and all(type(name) is str for name in value[0]):
            is_header = isinstance(value[1], list) and bool(named_positions(value[0]))
            return {path: _named(value[0], value[1:]) if is_header else value}
        return {path: value} if any(isinstance(item, dict | list) for item in value[:10]) else {}
    if not isinstance(value, dict) or not value:
        return {}
    if (
        isinstance(names := value.get("columns"), list)
        and isinstance(rows := value.get("data"), list)
        and rows
    ):
        return {path: _named(map(cell_text, names), rows)}
    parts, has_position = list(value.values()), bool(named_positions(list(value)[:400]))
    if has_position and all(isinstance(part, dict) for part in parts) and parts[0]:
        return {path: [{name: column.get(key) for name, column in value.items()} for key in parts[0]]}
    columns = {name: part for name, part in value.items() if isinstance(part, list) and part}
    if named_positions(list(columns)[:400]) and not any(type(part[0]) is dict for part in columns.values()):
        return {path: _named(columns, map(list, zip_longest(*columns.values())))}
    if len(parts) > 1 and all(isinstance(part, dict) and named_positions(list(part)) for part in parts[:10]):
        return {
            path: [{"key": key, **part} if isinstance(part, dict) else part for key, part in value.items()]
        }
    found: dict[str, list[Any]] = {}
    for key, part in value.items():
        found |= _tables(part, f"{path}.{key[:100]}".lstrip("."))
    return found or ({path: [value]} if has_position and not path else {})


def _named(names: Iterable[str], rows: Iterable[Any]) -> list[Any]:
    keys = list(names)
    return [dict(zip(keys, row, strict=False)) if isinstance(row, list) else row for row in rows]


FORMAT = Format("JSON records", (".json",), lambda source: is_json(source.head_text), _read)
