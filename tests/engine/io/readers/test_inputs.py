"""A small file for each kind that was once misread or refused, against the table of right results."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

from engine import InputError, read_points
from gui.cli.main import main

INPUTS = Path(__file__).parent / "inputs"
with (INPUTS / "expected.tsv").open(newline="") as file:
    EXPECTED = {row["file"]: row for row in csv.DictReader(file, delimiter="\t")}

CAUSES = {
    "stars.vot": "VOTable.*as CSV",
    "points.parquet": "Parquet.*as CSV",
    "utm_xyz.csv": "projected coordinates",
    "crs_4807.geojson": r"NTF \(Paris\).*grad",
}
SIX = [(12.5, 101.25), (-33.5, 151.75), (48.25, 2.5), (61, -149.5), (-8.75, -35), (35.5, 139.25)]
TOWNS = [(12.5, 101.25), (-33.75, 18.5), (48.25, -3.5), (61, 25.75), (-8.5, -72.25), (35.5, 139)]
OTHER_POSITIONS = {
    **dict.fromkeys(("merged_header.xlsx", "mac_roman.csv", "dos_850.csv", "crs_7844.geojson"), TOWNS),
    "null_island.csv": [*TOWNS, *[(0, 0)] * 3],
    "one_per_line.txt": SIX[:4],
    "durations.xlsx": np.abs(SIX),
    "trend_plunge.csv": [(-4, 2), (-3, -179), (-6, -2), (-5, 179), (-50, 90), (-48, 95)],
    "mixed_tabs.locs": [(0, angle) for angle in (10, 25, -40, 120, -150, 170)],
    "compass.csv": [(0, angle) for angle in (22.5, -135, 90, -67.5, 0, 157.5)],
    "day_hour.csv": [(0, angle) for angle in (-165, -30, 105, -15, 15, -135)],
    "wind_990.csv": [(0, angle) for angle in (20, -10, 180, -160, 40, 170)],
}


def read_input(name):
    words = EXPECTED[name]["options"].split()
    return read_points(
        INPUTS / name, **{flag[2:]: value for flag, value in zip(words[::2], words[1::2], strict=True)}
    )


@pytest.mark.parametrize("name", EXPECTED)
def test_each_file_gives_its_expected_result(name):
    if EXPECTED[name]["points"] == "refused":
        with pytest.raises(InputError, match=CAUSES[name]):
            read_input(name)
        return
    pointset = read_input(name)
    positions = np.column_stack([pointset.latitude_deg, pointset.longitude_deg])
    assert len(positions) == int(EXPECTED[name]["points"])
    np.testing.assert_allclose(
        positions[0], json.loads(f"[{EXPECTED[name]['first_lat_lon_deg']}]"), atol=1e-4
    )
    np.testing.assert_allclose(positions, OTHER_POSITIONS.get(name, SIX), atol=1e-4)


@pytest.mark.parametrize(
    ("name", "kind", "note"),
    [
        ("null_island.csv", "places", "3 rows lie at exactly (0, 0), the first at line 8"),
        ("wind_990.csv", "compass", "Skipped 2 rows: line 4: the angle 990"),
        ("compass.csv", "compass", "Skipped 1 row: line 5: the angle is missing"),
        ("two_tables.tsv", "sky", "A second table starts at line 12"),
        ("dec_inc_no_header.txt", "directions", "no kilometres or coasts"),
        ("extra_last_cell.txt", "places", "beyond the last column in 2 rows"),
        ("day_hour.csv", "clock", "in hours"),
    ],
)
def test_the_set_knows_what_it_is_and_says_what_was_odd(name, kind, note):
    pointset = read_input(name)
    assert pointset.convention.kind == kind and note in pointset.notes[-1]


@pytest.mark.parametrize("name", ["mac_roman.csv", "dos_850.csv"])
def test_old_code_pages_keep_their_letters(name):
    names = [row[0] for row in read_input(name).own_columns.rows()]
    assert names == ["Crête", "Bâtie", "Émile", "Höhe", "Peña", "Forêt"]


@pytest.mark.parametrize(
    ("name", "flags", "has_kilometres"),
    [
        ("theta_phi.csv", "--colat theta --lon phi --unit rad", False),
        ("two_sheets.xlsx", "--sheet new", True),
        ("dec_inc_no_header.txt", "--places", True),
        ("points.kml", "--no-places", False),
    ],
)
def test_the_command_line_takes_the_same_options(capsys, name, flags, has_kilometres):
    assert main(["solve", "--data", str(INPUTS / name), *flags.split(), "--means", "6", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["distortion"] < 1e-20 and (result["rms_km"] is not None) == has_kilometres


def test_each_interface_names_its_own_options(capsys):
    with pytest.raises(InputError, match="Pass colat=COL, lon=COL"):
        read_points(INPUTS / "theta_phi.csv")
    assert main(["solve", "--data", str(INPUTS / "theta_phi.csv")]) == 2
    assert "Pass --colat COL --lon COL" in capsys.readouterr().err
