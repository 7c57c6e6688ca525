"""Among periods that overlap, such as years and their windows, those that count each day once."""

from bisect import bisect_left

import pandas as pd

TYPES = {"dataset_id": "bigint", "area_id": "bigint", "period": "varchar"}


def chosen(periods: pd.DataFrame) -> list[pd.DataFrame]:
    """Takes a row for each dataset, area and period, with its dates and its numbers of deaths and groups."""
    frames = []
    for _, rows in periods.groupby("dataset_id"):
        # Areas may differ in their kind of period, as countries do, unless some rows are of all areas.
        sets = rows.groupby("area_id")["period"].agg(frozenset)
        kinds = rows["area_id"].map(dict(zip(sets.index, pd.factorize(sets)[0], strict=True))) * (0 not in sets.index)
        for _, alike in rows.groupby(kinds):
            frames.append(alike.loc[alike["period"].isin(_separate(alike)), list(TYPES)])
    return frames


def _separate(rows: pd.DataFrame) -> list[str]:
    """They cover the most days; then they have the most deaths, then the most groups; then they are the latest."""
    dated = rows.dropna().groupby(["ends_on", "starts_on", "period"], as_index=False)[["deaths", "groups"]].sum()
    if dated.empty:
        labels = set(rows["period"])
        return sorted(labels - {"All"} or labels)
    ends = list(dated["ends_on"])
    # For the first n periods: the days, the deaths, the groups and the labels of the best choice.
    best: list[tuple[int, float, int, list[str]]] = [(0, 0, 0, [])]
    for end, start, label, deaths, groups in dated.itertuples(index=False, name=None):
        days, dead, count, kept = best[bisect_left(ends, start)]
        taken = (days + (end - start).days + 1, dead + deaths, count + groups, [*kept, label])
        best.append(max(taken, best[-1], key=lambda each: (each[0], round(each[1]), each[2])))
    return best[-1][3]
