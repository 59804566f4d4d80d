"""Reading a million points: CSV beside pandas, and GPX and JSON Lines beside a tenth as many."""

import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.benchmarks.measure import Row, timed, timed_process

COUNT = 1_000_000
# The start of the file, each point, and the end.
FORMS = {
    "CSV": ("name,lat,lon\n", "p{},{:.6f},{:.6f}\n", ""),
    "GPX": (
        "<gpx><trk><trkseg>\n",
        '<trkpt lat="{1:.6f}" lon="{2:.6f}"><ele>{0}</ele></trkpt>\n',
        "</trkseg></trk></gpx>",
    ),
    "JSON Lines": ("", '{{"name": "p{}", "lat": {:.6f}, "lon": {:.6f}}}\n', ""),
}
READ = """
import sys, time
from engine import read_points
start = time.process_time()
print(len(read_points(sys.argv[1]).points), time.process_time() - start)
"""


def write(path, form, count):
    start, point, end = FORMS[form]
    positions = np.random.default_rng(0).uniform([-90, -180], [90, 180], (count, 2)).tolist()
    path.write_text(start + "".join(point.format(n, *each) for n, each in enumerate(positions)) + end)
    return path


def csv_row(path):
    import pandas

    from engine import read_points

    read_points(write(path, "CSV", COUNT))
    ours, theirs = timed(lambda: read_points(path)), timed(lambda: pandas.read_csv(path))
    sound = len(ours.result.points) == COUNT
    return Row(
        "Read 1,000,000 rows of CSV", "pandas.read_csv", ours.seconds, theirs.seconds, 1.25, sound=sound
    )


def scaling_rows(path, form):
    small, large = (
        timed_process([sys.executable, "-c", READ, write(path, form, count)], 1)
        for count in (COUNT // 10, COUNT)
    )
    (_, small_seconds), (count, seconds) = (map(float, run.output.split()) for run in (small, large))
    work, beside = f"Read 1,000,000 points of {form}", "10 × reading 100,000"
    yield Row(work, beside, seconds, 10 * small_seconds, 1.25, sound=count == COUNT)
    yield Row(f"{work}, peak memory", beside, large.peak_megabytes, 10 * small.peak_megabytes, 1, unit="MB")


def rows():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "points")
        yield csv_row(path)
        for form in ("GPX", "JSON Lines"):
            yield from scaling_rows(path, form)
