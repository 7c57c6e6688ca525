"""Ranks: of causes as the warehouse has them, and of other levels by the figures that the table shows."""

from collections.abc import Mapping, Sequence

from lifegap import sql
from lifegap.publish.tables.by_age import ByAge
from lifegap.publish.tables.figures import Figures, Key, absent
from lifegap.publish.tables.layout import HIDDEN, UNRELIABLE, Cell
from lifegap.publish.tables.scope import Scope


def ranked_by(scope: Scope) -> str:
    """The measure that `rank` follows."""
    if scope.is_ranked:
        return next((name for name in scope.show if name in ("deaths", "ypll", "yll")), "deaths")
    return next((name for name in reversed(scope.show) if name not in ("rank", "percent", "population")), "deaths")


def of_causes(scope: Scope, figures: Figures, by_age: ByAge | None, deaths: Mapping[Key, Cell]) -> dict[Key, Cell]:
    """A cause with no deaths has none."""
    where = f"measure = '{ranked_by(scope)}' and coalesce(cause_list, '') = {sql.literal(scope.cause_list or '')}"
    found = {
        key: absent(codes)
        if row["rank_min"] is None
        else Cell(lower=row["rank_min"], marks=HIDDEN, instead=f"{row['rank_min']}–{row['rank_max']}")
        if row["rank"] is None
        else Cell(row["rank"], marks=HIDDEN * (row["rank_min"] != row["rank_max"]))
        for key, row in figures.rows("leading_causes", where).items()
        if absent(codes := (row["note_codes"] or "").split()).is_protected or (row["value_max"] or row["value_min"])
        if row["rank_min"] is not None or row["value_min"] is None
    }
    stored, place = by_age.stored_deaths() if by_age else {}, scope.varied.index("cause")
    causes = [cause for cause, _ in scope.levels["cause"] if cause != "All"]
    for key, own in stored.items():
        if key[place] == "All" or key not in deaths:
            continue
        if deaths[key].is_protected:
            found[key] = deaths[key]
        elif own:
            ahead = sum(stored.get((*key[:place], cause, *key[place + 1 :]), 0) > own for cause in causes)
            found[key] = Cell(1 + ahead, marks=HIDDEN * (HIDDEN in deaths[key].marks))
    return found


def among(cells: Sequence[Cell]) -> list[Cell]:
    """Highest first, as they are printed. Figures that are withheld or unreliable take no part."""
    values = [
        None if each.value is None or UNRELIABLE in each.marks else round(each.value, each.digits) for each in cells
    ]
    ordered = sorted((value for value in values if value is not None), reverse=True)
    first = {value: rank for rank, value in reversed(list(enumerate(ordered, 1)))}
    return [Cell() if value is None else Cell(first[value]) for value in values]
