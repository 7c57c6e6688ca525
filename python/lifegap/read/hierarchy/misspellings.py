"""A label that is mistyped in a few rows of a table, which would split one group in two."""

import re
from difflib import SequenceMatcher

from lifegap import sql
from lifegap.errors import LifegapError, counted
from lifegap.read.intake import Intake
from lifegap.read.values.place_names import bare_name

# A mistyped label is rare in a table, so a table with many rare ones is only sparse.
_MOST_RARE_LABELS = 20


def refuse(intake: Intake, dimension: str) -> None:
    """The sign is a rare label whose rows fill the very gaps of a similar one."""
    if intake.is_named_in(intake.settings.flat, dimension):
        return
    column, rows = sql.identifier(dimension), f"counts where cause is not null and {intake.sources('table')}"
    sizes = dict(intake.con.execute(f"select {column}, count(*) from {rows} group by 1 order by 1").fetchall())
    fullest = max(sizes.values(), default=0)
    rare = [label for label, size in sizes.items() if size <= fullest / 4]
    if len(rare) > _MOST_RARE_LABELS:
        return
    cells = f"select {intake.cell_keys(dimension)} from {rows} and {column} = ?"
    for label in rare:
        for other, size in sizes.items():
            could_fill = fullest / 2 < size <= fullest - sizes[label] and _are_alike(label, other)
            if could_fill and not intake.con.execute(f"{cells} intersect {cells}", [label, other]).fetchall():
                raise LifegapError(
                    f"{intake.dataset.name}: {label} has only {counted(sizes[label], 'row')}, which {other} lacks."
                    f" If it is a slip, correct it or use --recode '{dimension}={label}:{other}'."
                    f" If they are two groups, use --flat {dimension}."
                )


def _are_alike(one: str, other: str) -> bool:
    (first, its_state), (second, state) = bare_name(one), bare_name(other)
    if re.findall(r"\d+", first) != re.findall(r"\d+", second) or (its_state and state and its_state != state):
        return False
    return SequenceMatcher(None, first, second).ratio() >= 0.85
