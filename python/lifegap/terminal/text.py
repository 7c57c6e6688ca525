"""Plain text for the terminal. Nothing here reads users' text as markup."""

import os
import re
import shlex
import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence


def printable(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def shell_word(text: str, system: str = os.name) -> str:
    """Text as one word of a command that the user can paste."""
    if system != "nt":
        return f'"{text}"' if "'" in text and not set(text) & set('"$`!\\') else shlex.quote(text)
    if re.fullmatch(r"[\w.:\\/-]+", text):
        return text
    # Double quotes serve both cmd and PowerShell. No form of these signs serves both, and PowerShell is the usual one.
    if set(text) & set('"$`%“”„'):
        return "'" + re.sub("['‘’]", r"\g<0>\g<0>", text) + "'"
    return f'"{text}"'


def paragraph(text: str, indent: int = 2, hanging: int = 2) -> None:
    # Only a terminal gets wrapped lines, so that piped output can be searched.
    width = min(shutil.get_terminal_size().columns, 120) if sys.stdout.isatty() else 10**6
    margin = " " * indent
    print(
        textwrap.fill(
            printable(text),
            width,
            initial_indent=margin,
            subsequent_indent=margin + " " * hanging,
            break_on_hyphens=False,
        )
    )


def table(header: Sequence[str], rows: Iterable[Sequence[str]], right: Sequence[bool], indent: int = 0) -> None:
    lines = [[printable(cell) for cell in row] for row in [header, *rows]]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        cells = (
            cell.rjust(width) if is_right else cell.ljust(width)
            for cell, width, is_right in zip(line, widths, right, strict=True)
        )
        print(" " * indent + "  ".join(cells).rstrip())
