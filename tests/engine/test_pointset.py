import json
import re
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

from engine import InputError, PointSet
from engine.io.pointset_record import from_record, to_record
from engine.io.readers.json_text import load_json
from engine.pointset import OwnColumns

ROWS = [["tab\tand\nbreak", "é"], ["", "2"]]


@pytest.fixture
def pointset():
    columns = OwnColumns(("name", "code"), OwnColumns.pack(ROWS))
    return PointSet([[1, 2, 3], [0, -1, 0]], [0.1, 0], geographic=True, notes=("note",), own_columns=columns)


@pytest.mark.parametrize("scale", [1e-300, 1, 1e300])
def test_vectors_of_any_length_become_frozen_unit_vectors(scale):
    points = PointSet(np.array([[3, 0, -4]]) * scale).points
    np.testing.assert_allclose(points, [[0.6, 0, -0.8]])
    assert not points.flags.writeable


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"points": []}, "one or more rows"),
        ({"points": [[1, 0, 0], [0, 0, 0]]}, "Point 2 is the zero vector"),
        ({"points": [[np.nan, 0, 1]]}, "finite"),
        ({"points": [["1", "0", "0"]]}, "real numbers"),
        ({"points": np.broadcast_to([1, 0, 0], (10**7 + 1, 3))}, "over the limit"),
        ({"points": [[0, 0, 1]], "on_circle": True}, "cannot be a pole"),
        ({"points": [[1, 0, 0]], "weights": [1, 2]}, "need 1 weights"),
        ({"points": [[1, 0, 0]], "weights": [-1]}, "negative"),
        ({"points": [[1, 0, 0]], "weights": [0]}, "are zero"),
    ],
)
def test_bad_values_are_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        PointSet(**arguments)


def test_a_record_survives_json_digit_for_digit(pointset):
    again = from_record(load_json(json.dumps(to_record(pointset)), "the record"))
    assert again.points.tolist() == pointset.points.tolist()
    assert list(again.own_columns.rows()) == ROWS
    assert again == pointset != from_record(to_record(pointset, own_columns=False))


@pytest.mark.parametrize("damage", [None, True, -1, 10**400, "?", "AAAA", [1], {}], ids=lambda v: repr(v)[:6])
def test_a_damaged_record_is_refused_or_still_valid(pointset, damage):
    record = to_record(pointset)
    for key in record:
        with suppress(InputError):
            assert len(from_record({**record, key: damage}).points) == 2
    with pytest.raises(InputError):
        from_record({**record, "points": damage})


def test_brackets_inside_json_strings_are_not_nesting():
    text = '\\"[' * 100
    assert load_json(json.dumps([text]), "the file") == [text]
    with pytest.raises(InputError, match="nested"):
        load_json('["\\\\",' + "[" * 100, "the file")


def test_the_example_in_the_manual_runs(monkeypatch, capsys):
    root = Path(__file__).parents[2]
    monkeypatch.chdir(root)
    manual = (root / "docs" / "file-formats.md").read_text(encoding="utf-8")
    names = {}
    exec(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1], names)
    solution = names["solution"]
    nearest = np.arccos((names["towns"].points @ solution.representatives.T).max(axis=1))
    printed = float(capsys.readouterr().out.split()[0])
    assert printed == pytest.approx(np.average(nearest**2, weights=names["towns"].weights))
