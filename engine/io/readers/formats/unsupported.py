"""Formats that are not read, but named, with what to do instead."""

from engine.errors import InputError
from engine.io.readers.source import Format, Source
from engine.io.readers.table import Table

_ADVICE_BY_SIGNATURE = {
    b"\xd0\xcf\x11\xe0": "is an old or password-protected Excel file. Save it as xlsx or CSV",
    b"\x1f\x8b": "is compressed. Unpack it first",
}


def _advice(source: Source) -> str:
    return next((text for start, text in _ADVICE_BY_SIGNATURE.items() if source.head.startswith(start)), "")


def _refuse(source: Source) -> Table:
    raise InputError(f"{source.name} {_advice(source)}.")


FORMAT = Format("Other formats", (), lambda source: bool(_advice(source)), _refuse)
