"""Cuts short fields out of fixed-width text. Each becomes a number that holds its bytes, so no string is made."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from lifegap import limits
from lifegap.read.io.files import Source

Words = NDArray[np.uint32]

_BATCH_RECORDS = 1_000_000
_BLANK = int.from_bytes(b"    ")


class Field:
    """One field of many records. Only its distinct values are made into text."""

    def __init__(self, words: Words) -> None:
        import pandas as pd

        self._positions, distinct = pd.factorize(words, size_hint=4096)
        self.texts = [int(word).to_bytes(4, "little").rstrip(b"\0").decode("latin-1") for word in distinct]

    def spread(self, values: Sequence[int], dtype: DTypeLike) -> NDArray[Any]:
        """From a value for each of `texts` to one for each record."""
        return np.array(values, dtype).take(self._positions)


def batches(source: Source, fields: Mapping[str, tuple[int, int]]) -> Iterator[dict[str, Words]]:
    """Each field (its first column, from 1, and a width up to 4), with each record's `line` and `length`."""
    pieces, count = [], 0
    for piece in chain(_pieces(source, np.array(list(fields.values()))), [None]):
        if piece is not None:
            pieces.append(piece)
            count += piece.shape[1]
        if count >= _BATCH_RECORDS or (piece is None and count):
            yield dict(zip(["line", "length", *fields], np.hstack(pieces), strict=True))
            pieces, count = [], 0


def _line_ends(text: bytes, newline: bytes) -> NDArray[np.intp]:
    content, width = np.frombuffer(text, np.uint8), text.find(newline) + 1
    if width > 1 and (content[width - 1 :: width] == newline[0]).all() and text.rfind(newline) % width == width - 1:
        return np.arange(width - 1, len(text), width)
    return np.flatnonzero(content == newline[0])


def _cut(text: bytes, starts: NDArray[np.intp], lengths: NDArray[np.intp], lasts: NDArray[np.intp]) -> Words:
    """The four bytes that end with each field, or blanks where the record ends before it."""
    steps = np.diff(starts)
    if len(steps) and (steps == steps[0]).all() and lengths.min() >= lasts.max():
        # Evenly spaced records are a matrix, which is quicker to index.
        matrix: Words = np.ndarray((lasts.max() - 3, len(starts)), "<u4", text, starts[0], (1, steps[0]))
        found: Words = matrix[lasts[:, 0] - 4]
        return found
    words: Words = np.ndarray(len(text) - 3, "<u4", text, strides=(1,))
    found = words[np.minimum(starts + lasts - 4, len(words) - 1)]
    found[lengths < lasts] = _BLANK
    return found


def _pieces(source: Source, fields: NDArray[np.intp]) -> Iterator[Words]:
    newline = b"\n" if b"\n" in source.head() else b"\r"
    lasts, shifts = fields.sum(axis=1, keepdims=True) - 1, (32 - 8 * fields[:, 1:]).astype(np.uint32)
    rest, lines = b"", 0
    for chunk in chain(source.chunks(), [newline]):
        text = rest + chunk if lines else (rest + chunk).removeprefix(b"\xef\xbb\xbf")
        ends = _line_ends(text, newline)
        rest = text[ends[-1] + 1 :] if len(ends) else text
        where = f"{source.name}, line {lines + len(ends) + 1}"
        limits.check(where, "characters", len(rest), limits.LINE_CHARACTERS, "")
        if not len(ends) or len(text) < 4:
            continue
        starts = np.append(0, ends[:-1] + 1)
        lengths = ends - starts - (np.frombuffer(text, np.uint8)[ends - 1] == ord("\r"))
        kept = np.ones(len(ends), dtype=bool)
        for row in np.flatnonzero(lengths < max(lengths.max(), 100)):
            kept[row] = bool(text[starts[row] : ends[row]].strip(b" \t\r\x1a"))
        starts, lengths = starts[kept], lengths[kept]
        found = _cut(text, starts, lengths, lasts)
        yield np.vstack([lines + 1 + np.flatnonzero(kept), lengths, found >> shifts], dtype=np.uint32, casting="unsafe")
        lines += len(ends)
