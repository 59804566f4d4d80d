import numpy as np
import pytest

from engine import read_points


@pytest.fixture
def read(tmp_path):
    """Save text or bytes as a file and read it."""

    def save_and_read(content, name="points.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_points(path, **options)

    return save_and_read


@pytest.fixture
def assert_at():
    """Check a set against (latitude, longitude) pairs in degrees, without the engine's geometry."""

    def check(pointset, pairs):
        latitude, longitude = np.radians(pairs).T
        expected = np.cos(latitude) * np.exp(1j * longitude)
        vectors = np.column_stack([expected.real, expected.imag, np.sin(latitude)])
        np.testing.assert_allclose(pointset.points, vectors, rtol=0, atol=1e-12)

    return check
