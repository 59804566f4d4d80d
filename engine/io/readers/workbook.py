"""Excel workbooks (xlsx)."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from engine.errors import InputError
from engine.io.readers.header import COMMENT, Header, find_header, is_comment
from engine.io.readers.table import SAMPLE_ROWS, Batch, Row, Table, in_batches, padded, shortened
from engine.limits import MAX_FILE_BYTES
from engine.pointset import MAX_COLUMNS

_MOST_ROWS = 1 << 20  # Excel's own limit
_MOST_CELLS = 10**8
_MOST_SHEETS = 20
# Real workbooks unpack to 5 to 30 times their size.
_MOST_EXPANSION = 100
# Sheets are streamed. The other parts are held whole, at several times their size.
_MOST_SHARED_TEXT_BYTES = 150_000_000
_MOST_PART_BYTES = 20_000_000


def workbook_table(path: Path) -> Table:
    """The first sheet that names a position, or else the first with numbers."""
    _check_unpacked_size(path)
    found: list[tuple[str, list[Row], Header]] = []
    with _opened(path) as book:
        sheets = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
        for sheet in sheets[:_MOST_SHEETS]:
            rows = list(islice(_rows(sheet, path.name), SAMPLE_ROWS))
            rows = padded(rows, max((len(row.cells) for row in rows), default=0))
            header = find_header(rows)
            if header.numeric and header.first_row < len(rows):
                found.insert(0 if header.named else len(found), (sheet.title, rows, header))
            if header.named:
                break
    if not found:
        raise InputError(f"{path.name} has no sheet with rows of numbers, so there are no points to read.")
    title, rows, header = found[0]
    first_line = rows[header.first_row].line

    def batches() -> Iterator[Batch]:
        with _opened(path) as book:
            every = _rows(book[title], path.name, len(header.names))
            yield from in_batches(row for row in every if row.line >= first_line and not is_comment(row))

    return Table(
        name=path.name,
        names=header.names,
        units=header.units,
        sample=[row for row in rows[header.first_row :] if not is_comment(row)],
        batches=batches,
        row_word="row",
        notes=(f"Read the sheet '{shortened(title)}', one of {len(sheets)}.",) if len(sheets) > 1 else (),
    )


def _check_unpacked_size(path: Path) -> None:
    """The sizes that a zip file declares can be trusted, since `zipfile` never reads past them."""
    with _failing_clearly(path), zipfile.ZipFile(path) as archive:
        parts = archive.infolist()
    total = sum(part.file_size for part in parts)
    too_large = total > min(MAX_FILE_BYTES, max(_MOST_PART_BYTES, _MOST_EXPANSION * path.stat().st_size))
    for part in parts:
        if part.filename.endswith("sharedStrings.xml"):
            too_large |= part.file_size > _MOST_SHARED_TEXT_BYTES
        elif not part.filename.startswith(("xl/worksheets/", "xl/media/", "xl/pivotCache/", "xl/calcChain")):
            too_large |= part.file_size > _MOST_PART_BYTES
    if too_large:
        raise InputError(
            f"{path.name} unpacks to {total / 1e6:,.0f} MB, which is over the limit for a workbook of its "
            "size. Save the sheet as CSV."
        )


@contextmanager
def _failing_clearly(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets errors of every kind out of a damaged file
        raise InputError(
            f"{path.name} is damaged or is not an xlsx workbook. Save it as xlsx or CSV."
        ) from error


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import openpyxl

    # Its warnings are about styles and extensions, which are not read.
    warnings.filterwarnings("ignore", module=r"openpyxl\.")
    # Given a stream, openpyxl does not insist on the extension.
    with path.open("rb") as stream, _failing_clearly(path):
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
