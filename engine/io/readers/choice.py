"""Which columns hold the position and the weight, and how a user refers to them."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

from engine.conventions import COORDINATES
from engine.errors import InputError
from engine.io.readers.cells import tidy
from engine.io.readers.options import Column
from engine.io.readers.table import Table, shortened

_NAMES_LISTED = 12


@dataclass(frozen=True)
class Choice:
    """kind: a key of `COORDINATES`. Columns count from 0, and a latitude comes before its longitude.

    unit: of numbers that do not spell their own, or None to find it out. Hours never apply to a latitude.
    places: whether the user says that the points are places on the Earth, or None to go by the file.
    """

    kind: str
    columns: tuple[int, ...]
    unit: str | None = None
    weight: int | None = None
    places: bool | None = None

    @property
    def titles(self) -> tuple[str, ...]:
        return COORDINATES[self.kind].titles

    @property
    def on_circle(self) -> bool:
        return COORDINATES[self.kind].on_circle

    @property
    def is_vector(self) -> bool:
        return COORDINATES[self.kind].is_vector


class NeedsOptions(InputError):
    """A refusal that other options may mend. `cause` is the message without its advice."""

    def __init__(self, cause: str, advice: str) -> None:
        super().__init__(f"{cause} {advice}")
        self.cause = cause


class UnclearUnit(NeedsOptions):
    """The values fit more than one unit."""


class UnclearColumns(NeedsOptions):
    """A guess would be unsafe. suggestion: the likeliest columns, for a person to confirm."""

    def __init__(self, cause: str, advice: str, suggestion: Choice) -> None:
        super().__init__(cause, advice)
        self.suggestion = suggestion


def find_column(table: Table, column: Column, option: str) -> int:
    """The index of the column that `option` gives by its name, in any letter case, or its number from 1."""
    spelled = table.spelling(option)
    if isinstance(column, bool) or not isinstance(column, str | Integral):
        raise InputError(f"{spelled} takes the name of a column or its number from 1.")
    text = str(column).strip()
    if text.isdecimal() and len(text) < 9 and 1 <= int(text) <= len(table.names):
        return int(text) - 1
    if isinstance(column, str) and text:
        for spelling in (str.strip, tidy):
            matches = [index for index, name in enumerate(table.names) if spelling(name) == spelling(text)]
            if len(matches) == 1:
                return matches[0]
            if matches:
                numbers = " or ".join(str(index + 1) for index in matches[1:_NAMES_LISTED])
                first = table.spelling(option, str(matches[0] + 1))
                raise InputError(
                    f"Several columns are called '{shortened(text)}'. Pass {first} or {numbers}."
                )
    raise InputError(f"{table.name} has no column '{shortened(text)}' for {spelled}. {column_list(table)}")


def column_list(table: Table) -> str:
    """A sentence that tells the user what can be passed as a column."""
    count = len(table.names)
    if not any(table.names):
        return f"It has no header, so give columns by number, from 1 to {count}."
    listed = [f"{index + 1} {shortened(name, 20)}".strip() for index, name in enumerate(table.names)]
    more = f" and {count - _NAMES_LISTED} more" if count > _NAMES_LISTED else ""
    return f"Its columns are {', '.join(listed[:_NAMES_LISTED])}{more}."


def check_distinct(table: Table, columns: Sequence[int]) -> None:
    for column in columns:
        if columns.count(column) > 1:
            raise InputError(f"The same {table.label(column)} is chosen twice.")
