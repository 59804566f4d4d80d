"""Oversized input is refused for its size, in a process that has only 2 GB to spend."""

import io
import os
import subprocess
import sys
import zipfile

import openpyxl
import pytest

from engine import InputError
from engine.io.readers.preview import open_preview

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces the memory cap")

READ_UNDER_CAP = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))
import engine
try:
    engine.read_points(sys.argv[1])
except engine.InputError as error:
    print(error)
"""


def text_file(start, repeated, count, end=""):
    return lambda path: path.write_text(start + repeated * count + end)


def sparse_file(path):
    with path.open("wb") as file:
        file.truncate(10**9 + 1)


def swollen_workbook(path):
    plain = io.BytesIO()
    openpyxl.Workbook().save(plain)
    with zipfile.ZipFile(plain) as parts, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in parts.namelist():
            archive.writestr(name, parts.read(name) + b" " * 30_000_000 * ("worksheets" in name))


OVERSIZED = {
    "bytes": (sparse_file, "limit of 1 GB"),
    "rows": (text_file("angle\n", "9\n", 10**7 + 1), "limit of 10,000,000 points"),
    "columns": (text_file("title\nnote\nmore\n", "1,", 4_000_000), "more columns than the limit"),
    "line": (text_file("", "1", 20_000_000), "line of over 16 million"),
    "nesting": (text_file('{"features":', "[", 10**6), "nested more than 64"),
    "geojson points": (
        text_file('{"type":"MultiPoint","coordinates":[', "[1,2],", 10**7, "[1,2]]}"),
        "too many",
    ),
    "repeated properties": (
        text_file(
            '{"properties":{"a":"' + "a" * 10**6 + '"},"geometry":{"type":"MultiPoint","coordinates":[',
            "[1,2],",
            10**4,
            "[1,2]]}}",
        ),
        "too much text",
    ),
    "workbook": (swollen_workbook, "unpacks to 30 MB"),
}


@pytest.mark.parametrize(("write", "cause"), OVERSIZED.values(), ids=OVERSIZED)
def test_oversized_input_is_refused(tmp_path, write, cause):
    path = tmp_path / "oversized"
    write(path)
    # Each BLAS thread reserves address space, which would make the cap depend on the number of cores.
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", READ_UNDER_CAP, path]
    result = subprocess.run(command, capture_output=True, text=True, env=environment, check=True)
    path.unlink()
    assert cause in result.stdout


@pytest.mark.parametrize("end", ["\n", "\r"])
def test_too_many_rows_are_refused_on_opening_however_long_the_first_lines_are(tmp_path, end):
    path = tmp_path / "rows.csv"
    path.write_text(f"angle,note{end}" + f"9,{'x' * 500}{end}" * 2_200 + f"9,{end}" * 10**7, newline="")
    with pytest.raises(InputError, match="limit of 10,000,000 points"):
        open_preview(path)
