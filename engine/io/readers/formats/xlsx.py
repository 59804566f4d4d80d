"""Excel workbooks (xlsx).

openpyxl streams the rows. python-calamine is quicker, but holds a sheet as one dense grid, so that one stray
cell far from the table can end the whole process for lack of memory.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from engine.errors import InputError
from engine.io.readers.header import COMMENT, Header, find_header, is_comment
from engine.io.readers.source import Format, Source
from engine.io.readers.table import SAMPLE_ROWS, Batch, Row, Table, in_batches, padded, shortened
from engine.limits import MAX_FILE_BYTES
from engine.pointset import MAX_COLUMNS

_MOST_ROWS = 1 << 20  # Excel's own limit
_MOST_CELLS = 10**8
_MOST_SHEETS = 20
# Sheets are streamed. The other parts are held whole, at several times their size.
_MOST_SHARED_TEXT_BYTES = 150_000_000
_MOST_PART_BYTES = 20_000_000


def _read(source: Source) -> Table:
    """The first sheet that names a position, or else the first with numbers."""
    _check_parts(source)
    found: list[tuple[str, list[Row], Header]] = []
    with _opened(source) as book:
        sheets = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
        for sheet in sheets[:_MOST_SHEETS]:
            rows = list(islice(_rows(sheet, source.name), SAMPLE_ROWS))
            rows = padded(rows, max((len(row.cells) for row in rows), default=0))
            header = find_header(rows)
            if header.numeric and header.first_row < len(rows):
                found.insert(0 if header.named else len(found), (sheet.title, rows, header))
            if header.named:
                break
    if not found:
        raise InputError(f"{source.name} has no sheet with rows of numbers, so there are no points to read.")
    title, rows, header = found[0]
    first_line = rows[header.first_row].line

    def batches() -> Iterator[Batch]:
        with _opened(source) as book:
            every = _rows(book[title], source.name, len(header.names))
            yield from in_batches(row for row in every if row.line >= first_line and not is_comment(row))

    return Table(
        name=source.name,
        names=header.names,
        units=header.units,
        sample=[row for row in rows[header.first_row :] if not is_comment(row)],
        batches=batches,
        row_word="row",
        notes=(f"Read the sheet '{shortened(title)}', one of {len(sheets)}.",) if len(sheets) > 1 else (),
    )


def _check_parts(source: Source) -> None:
    for name, size in source.members.items():
        is_streamed = name.startswith(("xl/worksheets/", "xl/media/", "xl/pivotCache/", "xl/calcChain"))
        most = _MOST_SHARED_TEXT_BYTES if name.endswith("sharedStrings.xml") else _MOST_PART_BYTES
        if size > most and not is_streamed:
            raise InputError(f"{source.name} holds more than the limit for a workbook. Save it as CSV.")


@contextmanager
def _opened(source: Source) -> Iterator[Any]:
    import openpyxl

    # Its warnings are about styles and extensions, which are not read.
    warnings.filterwarnings("ignore", module=r"openpyxl\.")
    # Given a stream, openpyxl does not insist on the extension.
    with source.open_bytes() as stream, source.parsing_as("an xlsx workbook"):
        yield openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)


def _rows(sheet: Any, name: str, width: int | None = None) -> Iterator[Row]:
    # The declared size is often wrong, and would cut rows off or pad them without end.
    sheet.reset_dimensions()
    cell_count = characters = 0
    for line, values in enumerate(sheet.iter_rows(max_col=width, values_only=True), 1):
        cell_count += len(values)
        if line > _MOST_ROWS or len(values) > MAX_COLUMNS or cell_count > _MOST_CELLS:
            raise InputError(f"{name} has more rows or cells than the limit for a workbook. Save it as CSV.")
        cells = ["" if value is None else str(value) for value in values]
        characters += sum(map(len, cells))
        if characters > MAX_FILE_BYTES // 2:
            raise InputError(f"{name} holds more text than the limit for a workbook. Save it as CSV.")
        if any(map(str.strip, cells)):
            while not cells[-1]:
                cells.pop()
            is_remark = COMMENT.match(cells[0]) and len(cells) == 1
            yield Row(line, cells, "comment" if is_remark else "")


FORMAT = Format("Excel workbook", (".xlsx", ".xlsm"), lambda source: bool(source.members), _read)
