"""Compiled loops over the bytes of a large table.

They take on only what is plain, and leave the rest to `splitting` and `cells`, which define the rules.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from engine.arrays import Floats, Integers
from engine.io.readers.table import Batch
from engine.numba_cache import cached_kernel

_TAB, _LINE_FEED, _SPACE, _QUOTE, _PLUS, _MINUS, _ZERO, _SMALL_E, _CAPITAL_E = b'\t\n "+-0eE'
_COMMENT_MARKS = tuple(b"#%!/`~")
# A whole number below ten times this is exact as a float.
_FULL_PART = 10**14
# Powers of ten from 10^-_REACH to 10^_REACH, as the nearest float and what that float misses.
_REACH = 80
_EXACT_POWERS = [Fraction(10) ** exponent for exponent in range(-_REACH, _REACH + 1)]
_POWERS = np.array([(float(power), float(power - Fraction(float(power)))) for power in _EXACT_POWERS])


def plain_batch(piece: str, first_line: int, separator: str, width: int) -> tuple[Batch, int] | None:
    """The rows in whole lines of text, and the count of lines; None if any row needs more care.

    separator: one ASCII character, where a space stands for any run of spaces and tabs.
    """
    text = np.frombuffer(piece.encode(), np.uint8)
    packed, lines = np.empty_like(text), np.empty(len(text) // 2, np.int32)
    size, rows, line_count = _pack(text, ord(separator), width, packed, lines)
    return None if size < 0 else (Batch(lines[:rows] + first_line, packed[:size].tobytes()), line_count)


def plain_numbers(batch: Batch, columns: Sequence[int], decimal_marks: str) -> tuple[Floats, Integers]:
    """(F, K) numbers in F distinct columns, with NaN for all but plain decimals, and (K + 1,) row offsets."""
    fields = np.full(max(columns) + 1, -1)
    fields[list(columns)] = range(len(columns))
    values = np.full((len(columns), len(batch.lines)), np.nan)
    starts = np.zeros(len(batch.lines) + 1, np.int64)
    marks = np.frombuffer(decimal_marks.encode(), np.uint8)
    _scan(np.frombuffer(batch.text, np.uint8), fields, marks, values, starts)
    return values, starts


@cached_kernel
def _pack(
    text: Integers, separator: int, width: int, packed: Integers, lines: Integers
) -> tuple[int | np.int64, int, int]:
    """Fill `packed` and `lines`, and count the bytes, rows and lines. The first is -1 on giving up."""
    spaced = separator == _SPACE
    # Unsigned indices spare Numba a test for negative ones at every byte.
    one = np.uint64(1)
    at = size = np.uint64(0)
    rows = line = 0
    while at < len(text):
        row_start, cells, filled = size, 0, False
        while True:
            while text[at] == _SPACE or (spaced and text[at] == _TAB):
                at += one
            if spaced and cells and text[at] == _LINE_FEED:
                break
            if cells == 0 and text[at] in _COMMENT_MARKS:
                return -1, 0, 0
            if text[at] == _QUOTE:
                at += one
                while text[at] != _QUOTE or text[at + one] == _QUOTE:
                    if text[at] < _SPACE:
                        return -1, 0, 0
                    packed[size] = text[at]
                    filled |= bool(text[at] != _SPACE)
                    at += one + np.uint64(text[at] == _QUOTE)
                    size += one
                at += one
            else:
                cell_start = size
                while text[at] != separator and text[at] >= _SPACE:
                    packed[size] = text[at]
                    at += one
                    size += one
                filled |= bool(size > cell_start)
            packed[size] = _TAB
            size += one
            cells += 1
            if text[at] == _LINE_FEED:
                break
            if text[at] != separator and not (spaced and text[at] == _TAB):
                return -1, 0, 0
            at += one
        at += one
        if filled and cells == width:
            packed[size - one] = _LINE_FEED
            lines[rows] = line
            rows += 1
        elif filled:
            return -1, 0, 0
        else:
            size = row_start
        line += 1
    return np.int64(size), rows, line


@cached_kernel
def _scan(text: Integers, fields: Integers, marks: Integers, values: Floats, starts: Integers) -> None:
    """Fill `values` and `starts`. `fields` gives each column's row of `values`, or -1."""
    one = np.uint64(1)
    at = np.uint64(0)
    for row in range(values.shape[1]):
        column = 0
        while True:
            if column < len(fields) and fields[column] >= 0:
                number, at = _decimal_at(text, at, marks[fields[column]])
                if text[at] == _TAB or text[at] == _LINE_FEED:
                    values[fields[column], row] = number
            while text[at] != _TAB and text[at] != _LINE_FEED:
                at += one
            at += one
            column += 1
            if text[at - one] == _LINE_FEED:
                break
        starts[row + 1] = at


@cached_kernel
def _decimal_at(text: Integers, at: np.uint64, mark: int) -> tuple[float, np.uint64]:
    """The number that starts at `at`, or NaN, and where it ends."""
    one = np.uint64(1)
    sign = -1.0 if text[at] == _MINUS else 1.0
    at += np.uint64(text[at] == _MINUS or text[at] == _PLUS)
    # The first 15 significant digits, the next 15, and the places of each part's last digit.
    head = tail = head_places = tail_places = digits = 0
    point = -1
    while True:
        digit = int(text[at]) - _ZERO
        if 0 <= digit <= 9:
            digits += 1
            if head < _FULL_PART:
                head, head_places = 10 * head + digit, digits
            elif digits <= head_places + 15:
                tail, tail_places = 10 * tail + digit, digits
        elif text[at] == mark and point < 0:
            point = digits
        else:
            break
        at += one
    exponent = digits if point < 0 else point
    if text[at] == _SMALL_E or text[at] == _CAPITAL_E:
        at += one
        direction = -1 if text[at] == _MINUS else 1
        at += np.uint64(text[at] == _MINUS or text[at] == _PLUS)
        first, written = at, 0
        while _ZERO <= text[at] <= _ZERO + 9 and written < 1000:
            written = 10 * written + int(text[at]) - _ZERO
            at += one
        exponent += direction * written
        digits = digits if at > first else 0
    while text[at] == _SPACE:
        at += one
    if digits == 0 or abs(exponent - head_places) > _REACH - 15:
        return math.nan, at
    rest = tail * _POWERS[_REACH + exponent - max(head_places, tail_places), 0]
    return sign * _rounded(float(head), _REACH + exponent - head_places, rest), at


@cached_kernel
def _rounded(head: float, power: int, rest: float) -> float:
    """The float nearest to head × `_POWERS[power]` + rest, or NaN where that is too close to call.

    Dekker's product gives the first term to about 30 digits, which settles all but near ties.
    """
    scale = _POWERS[power, 0]
    (head_high, head_low), (scale_high, scale_low) = _halves(head), _halves(scale)
    product = head * scale
    lost = head_high * scale_high - product + head_high * scale_low + head_low * scale_high
    lost += head_low * scale_low + head * _POWERS[power, 1] + rest
    doubt = product * 1e-27
    return product + lost if product + (lost - doubt) == product + (lost + doubt) else math.nan


@cached_kernel
def _halves(number: float) -> tuple[float, float]:
    """Two floats of 26 bits each that add up to `number`."""
    spread = number * (2.0**27 + 1)
    high = spread - (spread - number)
    return high, number - high
