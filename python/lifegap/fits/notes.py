"""Notes as the SQL models have them: words for the reader, and codes from the seed note_codes for programs."""

from collections.abc import Iterable
from typing import Any, NamedTuple


class Note(NamedTuple):
    codes: str
    words: str


def from_sql(value: Any) -> Note | None:
    return Note(**value) if isinstance(value, dict) else None


def columns(notes: Iterable[Note | None]) -> dict[str, str | None]:
    """A mart's `note` and `note_codes`."""
    given = [note for note in notes if note]
    return {
        "note": " ".join(note.words for note in given) or None,
        "note_codes": " ".join(note.codes for note in given) or None,
    }
