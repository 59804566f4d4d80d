"""Which rows are left out, and why."""

import math
import re
from bisect import bisect_right
from collections.abc import Callable
from itertools import accumulate

import numpy as np

from engine.arrays import Floats, Integers, Mask
from engine.io.readers.cells import tidy
from engine.io.readers.choice import Choice, NeedsOptions
from engine.io.readers.fields import Field
from engine.io.readers.table import Batch, Table, shortened

Reason = Callable[[list[str]], str]

_MISSING_CODES = (-999, -999.9, -999.99, -9999, -9999.9, -99999, -999999)
_TOTAL = re.compile(r"(?:grand |sub)?totals?:?|(?:sum|mean|average|summe|gesamt|итого|合计|合計):?")
_LAST_ROWS = 3
_MANY_ROWS = 20
# Radians. π/2 rounded to 1.571 is still the pole.
_ROUNDING = 2.1e-4


class Skips:
    """The rows of `batches`, numbered from 0, with the first reason found for leaving each one out."""

    def __init__(self, table: Table, batches: list[Batch]) -> None:
        self._table, self._batches = table, batches
        self._starts = [0, *accumulate(len(batch.lines) for batch in batches)]
        self._reasons: list[Reason] = []
        self._reason_numbers = np.zeros(self._starts[-1], np.int8)

    @property
    def kept(self) -> Mask:
        return np.equal(self._reason_numbers, 0)

    def add(self, rows: Mask | Integers | list[int], reason: Reason) -> None:
        """Leave `rows` out. `reason` is given a row's cells, and only called for rows that are shown."""
        self._reasons.append(reason)
        earlier = self._reason_numbers[rows]
        self._reason_numbers[rows] = np.where(earlier, earlier, len(self._reasons))

    def add_broken_rows(self) -> None:
        """Rows that their format faulted, and totals below the data."""
        starts = zip(self._starts, self._batches, strict=False)
        self.add([start + index for start, batch in starts for index in batch.faults], lambda _: "")
        if self._table.row_word != "feature":
            count = self._starts[-1]
            last = range(max(count - _LAST_ROWS, 2), count)
            self.add([row for row in last if _is_total(self.cells(row))], lambda _: "it is a row of totals")

    def cells(self, row: int) -> list[str]:
        batch, index = self._find(row)
        return batch.text.split(b"\n", index + 1)[index].decode().split("\t")

    def place(self, row: int) -> str:
        """The row as the user would look it up: "line 12"."""
        batch, index = self._find(row)
        return f"{self._table.row_word} {batch.lines[index]}"

    def first(self, count: int) -> list[str]:
        """The first `count` rows left out, each as "line 12: the latitude is missing"."""
        return [f"{self.place(row)}: {reason}" for row, reason in self.reasons(count).items()]

    def reasons(self, count: int) -> dict[int, str]:
        """Why each of the first `count` rows left out was, by row."""
        found = {}
        for row in np.flatnonzero(self._reason_numbers)[:count].tolist():
            batch, index = self._find(row)
            reason = self._reasons[self._reason_numbers[row] - 1]
            found[row] = batch.faults.get(index) or reason(self.cells(row))
        return found

    def _find(self, row: int) -> tuple[Batch, int]:
        number = bisect_right(self._starts, row) - 1
        return self._batches[number], row - self._starts[number]


def skip_missing_codes(skips: Skips, field: Field, values: Floats) -> None:
    """-999 and its kin stand for no value. So do 999 and 9999, where an angle is expected."""
    signed = values if field.hemispheres is None else -np.abs(values)
    rows = np.flatnonzero(signed <= max(_MISSING_CODES))
    skips.add(rows[np.isin(signed[rows], _MISSING_CODES)], _value_is(field, "a mark for a missing value"))


def skip_beyond_range(
    skips: Skips, table: Table, choice: Choice, fields: list[Field], angles: Floats
) -> None:
    """Leave out impossible (K, 2) latitudes and longitudes, unless their number shows a wrong column."""
    kept = skips.kept
    sizes = np.abs(angles)
    beyond_pole, beyond_turn = sizes[:, 0] > math.pi / 2 + _ROUNDING, sizes[:, 1] > math.tau + _ROUNDING
    count, total = np.count_nonzero(beyond_pole & kept), np.count_nonzero(kept)
    # A code such as 99 or -99 repeats itself, which real longitudes in the wrong column do not.
    if count > total / 5 and len(np.unique(sizes[beyond_pole & kept, 0][:1000])) >= 3:
        looks_swapped = not (sizes[kept, 1] > math.pi / 2).any()
        if looks_swapped or count > min(total / 2, _MANY_ROWS):
            hint = "The two columns look swapped" if looks_swapped else "The column or the unit looks wrong"
            raise NeedsOptions(
                f"{count:,} of the {total:,} values in {table.label(choice.columns[0])} of {table.name} "
                f"are beyond the pole. {hint}.",
                "Check {}, {} and {}.".format(*map(table.spelling, ("lat", "lon", "unit"))),
            )
    skips.add(beyond_pole, _value_is(fields[0], "beyond the pole"))
    skips.add(beyond_turn, _value_is(fields[1], "more than a full turn"))


def _value_is(field: Field, what: str) -> Reason:
    return lambda cells: f"the {field.title} {shortened(field.text(cells))} is {what}"


def _is_total(cells: list[str]) -> bool:
    return _TOTAL.fullmatch(tidy(next((cell for cell in cells if cell.strip()), "")[:20])) is not None
