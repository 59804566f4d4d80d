"""Exported tables, read back by pandas and by the importer."""

import csv
import math

import numpy as np
import pandas as pd
import pytest

from engine import Problem, read_points, solve
from engine.errors import Cancelled
from engine.io.tables import write_csv, write_points_csv, write_representatives_csv
from engine.monitor import Monitor

NAMES = ["=SUM(A1)", "+cmd|x", "@home", " -2+3", 'Évry, "old"\ntown\tcentre', "-12.5"]


def solve_at_axes(data):
    return solve(Problem(data=data, means=2, representatives=((1, 0, 0), (0, 1, 0))))


@pytest.fixture
def towns(tmp_path):
    path = tmp_path / "towns.csv"
    with path.open("w", newline="", encoding="utf-8") as file:
        rows = [(name, 10 * index, 170 - 40 * index, index + 1) for index, name in enumerate(NAMES)]
        csv.writer(file).writerows([("=name", "lat", "lon", "Weight"), ("lost", "", "", 1), *rows])
    return read_points(path)


def test_own_columns_keep_their_order_and_cannot_be_formulas(towns, tmp_path):
    write_points_csv(tmp_path / "out.csv", solve_at_axes(towns))
    table = pd.read_csv(tmp_path / "out.csv")
    assert list(table.columns[:5]) == ["'=name", "lat", "lon", "Weight_original", "x"]
    assert table["'=name"].tolist() == ["'" + name for name in NAMES[:4]] + NAMES[4:]
    np.testing.assert_allclose(table[["latitude_deg", "longitude_deg"]], table[["lat", "lon"]], atol=1e-12)
    np.testing.assert_allclose(table.weight, table.Weight_original / 21)


def test_the_two_tables_agree_with_each_other_and_with_v(towns, tmp_path):
    solution = solve_at_axes(towns)
    write_points_csv(tmp_path / "points.csv", solution)
    write_representatives_csv(tmp_path / "means.csv", solution)
    points, means = (
        pd.read_csv(tmp_path / "points.csv"),
        pd.read_csv(tmp_path / "means.csv", index_col="block"),
    )
    cosines = np.sum(points[[*"xyz"]].to_numpy() * means.loc[points.block, [*"xyz"]].to_numpy(), axis=1)
    np.testing.assert_allclose(points.distance_rad, np.arccos(cosines))
    np.testing.assert_allclose(points.distance_km, 6371 * points.distance_rad, rtol=1e-5)
    shares = (points.weight * points.distance_rad**2).groupby(points.block).sum()
    np.testing.assert_allclose(means.distortion, shares)
    assert means["size"].tolist() == points.groupby("block").size().tolist()
    assert shares.sum() == pytest.approx(solution.distortion)


def test_an_exported_table_reads_back_and_exports_with_the_same_columns(towns, tmp_path):
    first, second = tmp_path / "first.csv", tmp_path / "second.csv"
    write_points_csv(first, solve_at_axes(towns))
    again = read_points(first)
    assert again.geographic and again.points.tolist() == towns.points.tolist()
    assert solve_at_axes(again).distortion == pytest.approx(solve_at_axes(towns).distortion, rel=1e-14)
    write_points_csv(second, solve_at_axes(again))
    pd.testing.assert_frame_equal(pd.read_csv(second), pd.read_csv(first))


def test_an_exported_circle_reads_back_on_its_parallel(tmp_path):
    write_points_csv(tmp_path / "out.csv", solve(Problem(model="circle", points=12, means=3, latitude=0.6)))
    again = read_points(tmp_path / "out.csv")
    assert again.on_circle and again.circle_latitude == pytest.approx(0.6)
    np.testing.assert_allclose(again.points[:, 0], np.cos(np.arange(12) * math.tau / 12), atol=1e-14)


def test_a_cancelled_export_keeps_the_old_file(tmp_path):
    path, monitor = tmp_path / "out.csv", Monitor()
    write_csv(path, ["note", "value"], [["=1+1", -1.5]])
    monitor.cancel()
    with pytest.raises(Cancelled):
        write_points_csv(path, solve(Problem()), monitor)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text().splitlines() == ["note,value", "'=1+1,-1.5"]
