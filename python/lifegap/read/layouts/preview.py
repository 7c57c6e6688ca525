"""The first rows of a table that could not be read. It may list people, so what could be theirs is not shown."""

import re

from lifegap.read.io.sheets import Sheet
from lifegap.read.layouts.guessing import Guess, role_of_values
from lifegap.read.layouts.reshaping import letters
from lifegap.read.tables import headers

_ROWS, _COLUMNS, _CELL = 12, 8, 22
_OF_A_PERSON = (
    r"\b((first|last|given|family|full|middle|patient|decedent) ?name|surname|ssn|address|street|phone|birth|born|dob"
    r"|certificate)\b|^name$"
)


def may_be_people(guess: Guess) -> bool:
    """Unless it has a header over a block of numbers, with no column that only a person has."""
    if not (guess.layout and guess.headers):
        return True
    names = [headers.words(cell) for _, cells in guess.headers for cell in cells]
    return any(re.search(_OF_A_PERSON, name) for name in names)


def lines(sheet: Sheet, guess: Guess) -> list[str]:
    is_private = may_be_people(guess)
    has_header = bool(guess.layout and guess.headers)
    last_header = guess.headers[-1][0] if has_header else -1
    shown = [not is_private and _is_safe(guess, index) for index in range(guess.width)]
    rows = guess.rows[: min(2 * _ROWS, max(_ROWS, sum(line <= last_header for line, _ in guess.rows) + 4))]
    grid = [["", *map(letters, range(min(guess.width, _COLUMNS)))]]
    for line, cells in rows:
        is_header = line <= last_header and not (is_private and any(map(headers.has_date, cells)))
        texts = [
            cell if not cell or is_header or is_shown or (not has_header and _is_heading(cell)) else _kind(cell)
            for cell, is_shown in zip(cells[:_COLUMNS], shown, strict=False)
        ]
        grid.append([str(line or ""), *(" ".join(text.split()) for text in texts)])
    # A title takes the whole width.
    tabled = [row for row in grid if any(row[2:])] or grid
    widths = [min(_CELL, max(map(len, column))) for column in zip(*tabled, strict=True)]
    widths[0] = max(len(row[0]) for row in grid)
    found = []
    for row in grid:
        own = widths if any(row[2:]) else [widths[0], 100]
        cut = (text if len(text) <= width else f"{text[: width - 1]}…" for text, width in zip(row, own, strict=False))
        found.append("  " + "  ".join(text.ljust(width) for text, width in zip(cut, own, strict=False)).rstrip())
    return found + ([f"  It has columns up to {letters(guess.width - 1)}."] if guess.width > _COLUMNS else [])


def _is_safe(guess: Guess, index: int) -> bool:
    """Short numbers, labels that are understood, and labels that many rows share."""
    texts = [cells[index] for _, cells in guess.data if cells[index]]
    if any(map(headers.has_date, texts)):
        return False
    if all(re.fullmatch(r"[\d\W]*", text) for text in texts):
        return all(len(re.sub(r"[.,]\d+$|\D", "", text)) < 7 for text in texts)
    return role_of_values(texts) is not None or len(set(texts)) <= len(texts) / 5


def _is_heading(text: str) -> bool:
    return headers.role_of(text) not in (None, "value")


def _kind(text: str) -> str:
    return "(date)" if headers.has_date(text) else "(text)" if re.search(r"[^\W\d]", text) else "(number)"
