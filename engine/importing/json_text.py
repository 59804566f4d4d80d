"""JSON from a file that cannot be trusted: its size and depth are measured before it is parsed."""

import json
import math
from typing import Any

import numpy as np

from engine.errors import InputError
from engine.limits import MAX_FILE_BYTES

MAX_DEPTH = 64

# Roughly the bytes of Python objects that each sign stands for, and how many may be spent in all.
_BYTES_BY_SIGN = {"{": 190, "[": 90, ",": 50}
_MOST_OBJECT_BYTES = 1_000_000_000
_CHUNK = 1 << 21
_ALL_BUT_SIGNS = bytes(set(range(256)) - set(b'"[]{},'))


def load_json(text_or_bytes: str | bytes, what: str, *, nan_as_null: bool = False) -> Any:
    """The parsed value, or an `InputError` that calls the text `what`, such as "the session talk.json".

    Bytes may be UTF-8, UTF-16 or UTF-32. NaN and infinities are refused unless `nan_as_null` is set.
    """

    def finite(spelling: str) -> float | None:
        if math.isfinite(number := float(spelling)):
            return number
        if nan_as_null:
            return None
        raise InputError(f"Cannot read {what}: {spelling[:20]} is not a finite number.")

    if len(text_or_bytes) > MAX_FILE_BYTES:
        raise InputError(f"Cannot read {what}: it is over the limit of 1 GB.")
    try:
        text = text_or_bytes
        if isinstance(text, bytes):
            text = text.decode(json.detect_encoding(text))
        _check_structure(text, what)
        return json.loads(text.removeprefix("\ufeff"), parse_float=finite, parse_constant=finite)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        cause = f"it is not valid JSON at line {error.lineno}, column {error.colno}"
    except UnicodeError:
        cause = "it is not Unicode text"
    except ValueError:
        cause = "it holds a number with too many digits"
    except MemoryError:
        cause = "it is too large for the memory that is free"
    raise InputError(f"Cannot read {what}: {cause}.")


def _check_structure(text: str, what: str) -> None:
    """Refuse text whose brackets and commas, outside strings, are too deep or too many."""
    depth = object_bytes = quotes = 0
    open_escape = b""
    for start in range(0, len(text), _CHUNK):
        piece = open_escape + text[start : start + _CHUNK].encode("ascii", "replace")
        piece = piece.replace(b"\\\\", b"").replace(b'\\"', b"")
        open_escape = b"\\" if piece.endswith(b"\\") else b""
        signs = np.frombuffer(piece.translate(None, _ALL_BUT_SIGNS), np.uint8)
        is_quote = signs == ord('"')
        signs = signs[(np.cumsum(is_quote) + quotes) % 2 == 0]
        quotes += int(is_quote.sum())
        steps = np.isin(signs, list(b"[{")).astype(np.int8) - np.isin(signs, list(b"]}"))
        if depth + np.cumsum(steps).max(initial=0) > MAX_DEPTH:
            raise InputError(f"Cannot read {what}: it is nested more than {MAX_DEPTH} levels deep.")
        depth += int(steps.sum())
        object_bytes += sum(size * int(np.sum(signs == ord(sign))) for sign, size in _BYTES_BY_SIGN.items())
        if object_bytes > _MOST_OBJECT_BYTES:
            raise InputError(f"Cannot read {what}: it holds too many values to fit in memory.")
