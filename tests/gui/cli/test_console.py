"""Output where the encoding lacks the subject's symbols, or the reader has gone."""

import errno
import io
import os
import sys

import pytest

from gui.cli.console import aligned_for_stdout, prepare_streams
from gui.cli.main import main


def redirect(monkeypatch, encoding):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", stream)
    return stream.buffer


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_the_report_loses_no_symbol(monkeypatch, encoding):
    written = redirect(monkeypatch, encoding)
    assert main(["paper"]) == 0
    text = written.getvalue().decode(encoding)
    assert "?" not in text and "\\" not in text
    assert len({line.index("agrees") for line in text.splitlines() if line.endswith("  agrees")}) == 1


def test_symbols_are_spelled_out_and_names_are_escaped(monkeypatch):
    written = redirect(monkeypatch, "ascii")
    prepare_streams()
    print("σφ₀ ≤ −2·10⁻¹⁴, Δ = 3°, Évry, Ж", end="")
    assert written.getvalue() == rb"sigma phi0 <= -2*10^-14, Delta = 3 deg, Evry, \u0416"
    assert aligned_for_stdout("  cos φ      1\n  V          2") == "  cos phi    1\n  V          2"


@pytest.mark.parametrize("code", [errno.EPIPE, errno.EINVAL])
def test_a_closed_pipe_ends_a_command_quietly(monkeypatch, tmp_path, code):
    class Closed(io.TextIOWrapper):
        def write(self, text):
            raise OSError(code, os.strerror(code))

    with Closed((tmp_path / "pipe").open("wb")) as stream:
        monkeypatch.setattr(sys, "stdout", stream)
        assert main(["solve"]) == 1
