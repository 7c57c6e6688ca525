"""Sizes past which lifegap refuses at once, instead of filling memory or disk. docs/inputs.md lists them."""

from lifegap.errors import LifegapError

LINE_CHARACTERS = 1_000_000
COLUMNS = 2_000
TABLE_ROWS = 50_000_000
FURTHER_DIMENSIONS = 8
CELLS = 200_000_000
# Group ids are 64-bit numbers with a digit for each dimension.
LABEL_COMBINATIONS = 10**14
RELEASED_COUNTS = 5_000_000
WHO_ROWS = 200_000
FILLED_ROWS = 5_000_000
UNPACKED_BYTES = 200 * 10**9
# Real tables pack about 10 to 1 and death records 30 to 1.
UNPACK_RATIO = 500
WORKBOOK_BYTES = 10**9
WORKBOOK_CELLS = 50_000_000


def check(where: str, what: str, size: float, limit: int, advice: str) -> None:
    if size > limit:
        raise LifegapError(f"{where}: {size:,.0f} {what} is over the limit of {limit:,}. {advice}")
