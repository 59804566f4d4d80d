"""Recognising a points table that this program wrote, so that it is read back as it was."""

import math

from engine.io.readers.cells import parse_coordinate, tidy
from engine.io.readers.choice import Choice
from engine.io.readers.table import Table
from engine.io.tables import CIRCLE_COLUMN, EARTH_COLUMN, POINT_COLUMNS


def computed_columns(table: Table) -> dict[str, int]:
    """Where the columns that an export adds are, by name. Empty for any other table."""
    places = {tidy(name): index for index, name in enumerate(table.names)}
    if not all(name in places for name in POINT_COLUMNS):
        return {}
    return {name: places[name] for name in (*POINT_COLUMNS, CIRCLE_COLUMN, EARTH_COLUMN) if name in places}


def exported_choice(table: Table) -> Choice | None:
    places = computed_columns(table)
    if CIRCLE_COLUMN in places:
        return Choice("angle", (places[CIRCLE_COLUMN],))
    return Choice("xyz", (places["x"], places["y"], places["z"])) if places else None


def is_geographic(table: Table, choice: Choice) -> bool:
    places = computed_columns(table)
    if places and set(choice.columns) <= set(places.values()):
        return EARTH_COLUMN in places and choice.kind != "angle"
    return choice.kind == "lat-lon" and choice.unit != "hours"


def circle_latitude(table: Table, choice: Choice) -> float:
    """The parallel, in radians, on which exported angles lay. 0 for any other table."""
    places = computed_columns(table)
    if choice.columns != (places.get(CIRCLE_COLUMN),):
        return 0.0
    angles = map(parse_coordinate, table.cells(places["latitude_deg"]))
    return next((math.radians(angle.value) for angle in angles if angle and abs(angle.value) <= 90), 0.0)
