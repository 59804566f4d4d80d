"""The numbers in the chosen columns, read a batch at a time."""

import math
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Integers
from engine.importing.cells import is_missing, parse_coordinate, parse_number, tidy, uses_decimal_comma
from engine.importing.choice import TITLES_BY_KIND, Choice
from engine.importing.column_names import words
from engine.importing.table import Batch, Table, shortened

# How a cell spelled its angle; `read_batch` gives indices into this.
SPELLINGS = ("", "sixtieths", "deg", "rad", "hours")

_MINUTES = {"min", "mins", "minute", "minutes", "m", "latm", "lonm", "ram", "dem", "decm"}
_SECONDS = {"sec", "secs", "second", "seconds", "s", "lats", "lons", "ras", "des", "decs"}


@dataclass(frozen=True)
class Field:
    """One number of each row.

    columns: its column, then any that continue it with minutes, seconds or a hemisphere.
    hemispheres: the letters that it may carry, if it is an angle; None for a plain number.
    """

    title: str
    columns: tuple[int, ...]
    hemispheres: str | None
    decimal_comma: bool

    def text(self, cells: list[str]) -> str:
        return " ".join([cells[column] for column in self.columns if column < len(cells)])

    def read(self, text: str) -> tuple[float, int]:
        """The value, or NaN, and its spelling."""
        if self.hemispheres is None:
            number = parse_number(text, self.decimal_comma)
            return math.nan if number is None else number, 0
        angle = parse_coordinate(text)
        if angle is None or angle.hemisphere not in self.hemispheres:
            return math.nan, 0
        return angle.value, SPELLINGS.index(angle.unit)

    def complaint(self, cells: list[str]) -> str:
        """Why this row gave NaN."""
        text = self.text(cells)
        if is_missing(text):
            return f"the {self.title} is missing"
        if self.hemispheres is not None and parse_coordinate(text):
            return f"the {self.title} '{shortened(text)}' has the letter of another coordinate"
        return f"the {self.title} '{shortened(text)}' is not a number"


def fields_of(table: Table, choice: Choice) -> list[Field]:
    """The fields of the position, and then the weight if there is one."""
    titles = TITLES_BY_KIND[choice.kind]
    decimal_comma = table.decimal_comma
    if choice.kind == "xyz":
        fields = [
            _plain(table, title, column, decimal_comma)
            for title, column in zip(titles, choice.columns, strict=True)
        ]
    else:
        # No angle is in the thousands, so the mark in 12,345 is decimal here and shows how to read weights.
        marks = "".join(cell for column in choice.columns for cell in table.cells(column))
        if "," in marks or "." in marks:
            decimal_comma = marks.count(",") > marks.count(".")
        letters = ("ew",) if choice.kind == "angle" else ("ns", "ew")
        fields = [
            Field(title, _continued(table, column, hemispheres, choice), hemispheres, decimal_comma)
            for title, column, hemispheres in zip(titles, choice.columns, letters, strict=True)
        ]
    return (
        fields if choice.weight is None else [*fields, _plain(table, "weight", choice.weight, decimal_comma)]
    )


def read_batch(batch: Batch, fields: list[Field], use_compiled: bool) -> tuple[Floats, Integers]:
    """(F, K) values, with NaN where there is none, and (F, K) indices into `SPELLINGS`."""
    spellings = np.zeros((len(fields), len(batch.lines)), np.int8)
    columns = [column for field in fields for column in field.columns]
    if use_compiled and len(set(columns)) == len(columns) == len(fields):
        from engine.importing.scanning import plain_numbers

        marks = "".join("," if field.decimal_comma else "." for field in fields)
        values, starts = plain_numbers(batch, columns, marks)
        left = np.flatnonzero(np.isnan(values).any(axis=0))
        lines = [
            batch.text[start : end - 1] for start, end in zip(starts[left], starts[left + 1], strict=True)
        ]
    else:
        values, left = np.empty(spellings.shape), np.arange(len(batch.lines))
        lines = batch.text.split(b"\n")[:-1]
    needed = max(columns) + 1
    rows = [line.decode().split("\t", needed) for line in lines]
    for index, field in enumerate(fields):
        values[index, left], spellings[index, left] = _read_cells(rows, field)
    values[np.isinf(values)] = np.nan
    return values, spellings


def _plain(table: Table, title: str, column: int, comma_by_default: bool) -> Field:
    verdict = uses_decimal_comma(table.cells(column)[:200])
    return Field(title, (column,), None, comma_by_default if verdict is None else verdict)


def _continued(table: Table, column: int, hemispheres: str, choice: Choice) -> tuple[int, ...]:
    """The column, with the minutes, seconds and N/S or E/W that some tables put in the next ones."""
    columns = [column]

    def next_is_free() -> bool:
        return columns[-1] + 1 < len(table.names) and columns[-1] + 1 not in (*choice.columns, choice.weight)

    def filled(column: int) -> list[str]:
        return [tidy(cell) for cell in table.cells(column) if not is_missing(cell)]

    for names in (_MINUTES, _SECONDS):
        if not next_is_free() or not all(cell.lstrip("+-").isdecimal() for cell in filled(columns[-1])):
            break
        # In time_min or depth_m the other word shows that the column is about something else.
        name = set(words(table.names[columns[-1] + 1]))
        if not name & names or not name - names <= set(words(table.names[column])):
            break
        columns.append(columns[-1] + 1)
    if next_is_free() and choice.kind == "lat-lon":
        letters = set(filled(columns[-1] + 1))
        allowed = {
            *hemispheres,
            *(word for word in ("north", "south", "east", "west") if word[0] in hemispheres),
        }
        is_signed = any(cell.startswith("-") or cell[-1].isalpha() for cell in filled(column))
        if letters and letters <= allowed and not is_signed:
            columns.append(columns[-1] + 1)
    return tuple(columns)


def _read_cells(rows: list[list[str]], field: Field) -> tuple[list[float], list[int]]:
    values, spellings = [], [0] * len(rows)
    points_may_group = field.decimal_comma and field.hemispheres is None
    column, is_single = field.columns[0], len(field.columns) == 1
    for index, cells in enumerate(rows):
        text = cells[column] if is_single and column < len(cells) else field.text(cells)
        # Most cells are still plain numbers, and float is twenty times quicker than the full parser.
        if "_" not in text and not (points_may_group and "." in text):
            try:
                values.append(float(text.replace(",", ".") if field.decimal_comma else text))
                continue
            except ValueError:
                pass
        value, spellings[index] = field.read(text)
        values.append(value)
    return values, spellings
