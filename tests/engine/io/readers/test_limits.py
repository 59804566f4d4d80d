"""Oversized input is refused for its size, in a process that has only 2 GB to spend."""

import gzip
import io
import os
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pytest

from engine import InputError
from engine.io.readers.preview import open_preview

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces the memory cap")

READ_UNDER_CAP = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))
import engine
for path in sys.argv[1:]:
    try:
        print(engine.read_points(path))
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


def zipped(name, content, **others):
    def write(path):
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
            for member, text in {name: content() if callable(content) else content, **others}.items():
                archive.writestr(member, text)

    return write


def npy_header(**header):
    def write(path):
        with path.open("wb") as file:
            np.lib.format.write_array_header_1_0(file, {"fortran_order": False, **header})
            file.write(bytes(100))

    return write


def far_cell(path):
    book = openpyxl.Workbook()
    for row in (["lat", "lon"], [10, 120], [20, 130]):
        book.active.append(row)
    book.active["XFD6000"] = "stray"
    book.save(path)


def gzip_of_zeros(path):
    """4 GB from 4 MB, as members joined end to end."""
    path.write_bytes(gzip.compress(bytes(10**7)) * 400)


LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
ENTITIES = f'<?xml version="1.0"?><!DOCTYPE ROOT [<!ENTITY e0 "ha">{LAUGHS}]><ROOT>&e10;</ROOT>'
REPEATED_CELLS = (
    '<c><table:table><table:table-row table:number-rows-repeated="1000000">'
    '<table:table-cell table:number-columns-repeated="16000" office:value="1"/>'
    "</table:table-row></table:table></c>"
)
HOSTILE = {
    "kml entities": (text_file(ENTITIES.replace("ROOT", "kml"), "", 0), "XML entities"),
    "gpx entities": (text_file(ENTITIES.replace("ROOT", "gpx"), "", 0), "XML entities"),
    "kmz entities": (zipped("doc.kml", ENTITIES.replace("ROOT", "kml")), "XML entities"),
    "ods entities": (zipped("content.xml", ENTITIES), "XML entities"),
    "xlsx entities": (zipped("xl/workbook.xml", ENTITIES), "XML entities"),
    "kml nesting": (text_file('<kml xmlns="k">', "<Folder>", 10**6), "nested more than 100"),
    "endless tag": (text_file('<?xml version="1.0"?><gpx a="', "a", 20_000_000), "tag of over 16 million"),
    "json lines nesting": (text_file('{"a":1}\n{"a":', "[", 10**6), "nested more than 64"),
    "gzip": (gzip_of_zeros, "over the limit for an archive"),
    "kmz": (zipped("doc.kml", lambda: bytes(60_000_000)), "unpacks to 60 MB"),
    "zipped shapefile": (zipped("a.shp", lambda: bytes(60_000_000)), "unpacks to 60 MB"),
    "ods repeats": (zipped("content.xml", REPEATED_CELLS), "limit for a workbook"),
    "pickled array": (npy_header(descr="|O", shape=(3,)), "pickled"),
    "claimed rows": (npy_header(descr="<f8", shape=(10**12, 3)), "limit of 10,000,000"),
    "claimed cells": (npy_header(descr="<f8", shape=(10**6, 10**6)), "cut short"),
    "stray cell": (far_cell, "2 places"),
}


@pytest.mark.parametrize("cases", [OVERSIZED, HOSTILE], ids=["oversized", "hostile"])
def test_input_that_would_fill_the_memory_does_not(tmp_path, cases):
    paths = [tmp_path / f"{number}" for number in range(len(cases))]
    for path, (write, _) in zip(paths, cases.values(), strict=True):
        write(path)
    # Each BLAS thread reserves address space, which would make the cap depend on the number of cores.
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", READ_UNDER_CAP, *paths]
    result = subprocess.run(command, capture_output=True, text=True, env=environment, check=True)
    for path in paths:
        path.unlink()
    answers = dict(zip(cases, result.stdout.splitlines(), strict=True))
    assert not {name: answers[name] for name, (_, cause) in cases.items() if cause not in answers[name]}


@pytest.mark.parametrize("end", ["\n", "\r"])
def test_too_many_rows_are_refused_on_opening_however_long_the_first_lines_are(tmp_path, end):
    path = tmp_path / "rows.csv"
    path.write_text(f"angle,note{end}" + f"9,{'x' * 500}{end}" * 2_200 + f"9,{end}" * 10**7, newline="")
    with pytest.raises(InputError, match="limit of 10,000,000 points"):
        open_preview(path)
