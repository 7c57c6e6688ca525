"""What both workbooks need of XlsxWriter."""

import math
from typing import Any

from xlsxwriter.exceptions import FileCreateError


def write_value(sheet: Any, row: int, column: int, value: object) -> None:
    """Text stays text, even if it looks like a formula or a link. A sheet has no number for infinity."""
    if value is None:
        return
    if isinstance(value, bool):
        sheet.write_boolean(row, column, value)
    elif isinstance(value, int | float) and math.isfinite(value):
        sheet.write_number(row, column, value)
    else:
        write_text(sheet, row, column, str(value))


def write_text(sheet: Any, row: int, column: int, text: str, *format: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would pass this on as markup of its own.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], *format)
    else:
        sheet.write_string(row, column, text, *format)


def close(book: Any) -> None:
    try:
        book.close()
    except FileCreateError as error:
        raise error.args[0] from None
