"""Rows of text that have more or fewer cells than their table."""

from dataclasses import dataclass
from itertools import groupby

from engine.io.readers.cells import is_value
from engine.io.readers.header import Header, cell_type
from engine.io.readers.table import Row


@dataclass(frozen=True)
class Layout:
    """separator: as in `split_rows`. decimal: the columns whose numbers mostly have a fraction."""

    separator: str
    header: Header
    decimal: frozenset[int]

    @classmethod
    def of(cls, separator: str, header: Header, data: list[Row]) -> "Layout":
        full = [row.cells for row in data[:50] if len(row.cells) == len(header.names)]
        numbers = {c: [cells[c] for cells in full if cell_type(cells[c]) == "value"] for c in header.numeric}
        marked = {c for c, cells in numbers.items() if 2 * sum(map(_has_fraction, cells)) > len(cells)}
        return cls(separator, header, frozenset(marked))

    def fitted(self, row: Row) -> Row:
        """`row`, with a fault if its cells may have slipped into the wrong columns."""
        cells, width = row.cells, len(self.header.names)
        if len(cells) == width:
            return row
        if len(self.separator) == 1:
            if not "".join(cells[width:]).strip():
                return Row(row.line, cells[:width])
            # Tabs are doubled to line the columns up.
            filled = [cell for cell in cells if cell.strip()]
            if self.separator == "\t" and len(filled) == width and self._are_in_place(filled):
                return Row(row.line, filled)
        elif (joined := self._with_words_joined(cells)) is not None:
            return Row(row.line, joined)
        if len(cells) > width and self._are_in_place(cells) and not self._may_have_slipped(cells):
            return Row(row.line, cells[:width], had_spare_cells=True)
        return Row(row.line, cells[:width], f"it has {len(cells)} cells where the table has {width}")

    def _with_words_joined(self, cells: list[str]) -> list[str] | None:
        """The words of a name such as New Town are one cell. None if the row still does not fit."""
        width, numeric = len(self.header.names), self.header.numeric
        if "#" in cells[width : width + 1]:
            cells = cells[:width]
        if len(cells) > width and width - 1 not in numeric and self._are_in_place(cells):
            cells = [*cells[: width - 1], " ".join(cells[width - 1 :])]
        elif len(cells) > width:
            runs = groupby(cells, is_value)
            cells = [cell for numbers, run in runs for cell in (run if numbers else [" ".join(run)])]
        last_number = max(numeric, default=0)
        fits = len(cells) == width or (last_number < len(cells) < width and is_value(cells[last_number]))
        return cells if fits else None

    def _are_in_place(self, cells: list[str]) -> bool:
        """Whether the columns of numbers, and no others, hold numbers."""
        own = enumerate(cells[: len(self.header.names)])
        return all(is_value(cell) == (column in self.header.numeric) for column, cell in own if cell.strip())

    def _may_have_slipped(self, cells: list[str]) -> bool:
        """Whether the spare cell may be the last column's, pushed along by a separator in another cell."""
        width = len(self.header.names)
        spare, last = cells[width], cells[width - 1]
        if width - 1 not in self.header.numeric:
            return not last.strip()
        if cell_type(spare) != "value":
            return False
        if any(not cells[column].strip() for column in self.header.numeric):
            return True
        # The pieces of 48,25 or 1,200 and the number in "Plot 7, 12" are whole.
        has_odd_whole = any(not _has_fraction(cells[column]) for column in self.decimal)
        return has_odd_whole and (_has_fraction(spare) or not any(map(_has_fraction, cells)))


def _has_fraction(cell: str) -> bool:
    return "." in cell or "," in cell
