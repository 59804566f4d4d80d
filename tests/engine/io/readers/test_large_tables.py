"""The compiled loops, against Python's own parsers and against the path that small files take."""

import csv

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.io.readers.formats import delimited
from engine.io.readers.scanning import plain_batch, plain_numbers


def scanned(cells):
    batch, _ = plain_batch("".join(f"x,{cell}\n" for cell in cells), 1, ",", 2)
    return plain_numbers(batch, [1], ".")[0][0]


@pytest.mark.parametrize("form", ["{!r}", "{:.6f}", "{:.18e}", "{:+.35f}", "{:.0f}", " {:.3E} "])
def test_numbers_are_rounded_exactly_as_python_rounds_them(form):
    random = np.random.default_rng(0)
    numbers = random.normal(size=20_000) * 10.0 ** random.integers(-25, 12, 20_000)
    cells = [form.format(number) for number in numbers.tolist()]
    assert scanned(cells).tolist() == list(map(float, cells))


def test_ties_and_anything_but_a_decimal_are_left_to_the_full_parser():
    cells = ["9007199254740993", "1e400", "1e-400", "", "-", ".", "1e", "1.2.3", "12N", "1 2", "e5", "nan"]
    assert np.isnan(scanned(cells)).all()


@settings(max_examples=500)
@given(st.lists(st.lists(st.sampled_from([*'a1 ,"é\t#', '"b,"', '""']), max_size=6).map("".join), max_size=3))
def test_rows_that_are_taken_are_split_as_the_csv_module_splits_them(lines):
    if plain := plain_batch("".join(line + "\n" for line in lines), 1, ",", 2):
        batch, line_count = plain
        rows = dict(enumerate(csv.reader(lines, skipinitialspace=True), 1))
        taken = dict(zip(batch.lines.tolist(), batch.text.decode().split("\n"), strict=False))
        assert line_count == len(lines)
        assert all(line == "\t".join(rows[number]) for number, line in taken.items())
        assert not any("".join(rows[number]).strip() for number in rows.keys() - taken.keys())


@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", ","), ("\t", "."), ("  ", ".")])
@pytest.mark.parametrize("oddity", ["", "# remark", "short"])
def test_large_and_small_files_follow_the_same_rules(read, monkeypatch, separator, mark, oddity):
    rows = [("name", "lat", "lon", "weight")]
    rows += [(f'"A {n}"', f"{n % 90}.25", f"-{n}.5", f"{n}e-1") for n in range(200)]
    rows += [(oddity,), ("B", "NA", "1", "1"), ("C", "12.5S", "100E", "2"), ("D", "-999", "1", "1")]
    text = "Title\n" + "".join(separator.join(row) + "\r\n" for row in rows).replace(".", mark)
    small = read(text)
    monkeypatch.setattr(delimited, "_MANY_LINES", 0)
    assert len(small.points) == 201
    assert read(text) == small


def test_line_numbers_and_quoted_cells_carry_across_the_pieces_of_a_file(read, assert_at):
    row, count = "{:06},10.5,100.5\n", 120_000
    lines = [row.format(number) for number in range(count)]
    at_first_megabyte = (1 << 20) // len(lines[0]) - 1
    lines[at_first_megabyte] = '"' + "long\n" * 50 + '",20.5,110.5\n'
    pointset = read("name,lat,lon\n" + "".join(lines) + "last,,\n")
    expected = np.tile([10.5, 100.5], (count, 1))
    expected[at_first_megabyte] += 10
    assert_at(pointset, expected)
    assert f"line {count + 52}: the latitude is missing" in pointset.notes[-1]
