"""Ranks and smoothed rates give no withheld count back if they can be made again without it."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from audit.truth import SMALL
from lifegap import sql
from lifegap.disclosure.places import MEASURES
from lifegap.fits.smoothing.prior import smooth_totals
from lifegap.warehouse import tables
from lifegap.warehouse.current import open_current


def faults(warehouse: Path, export: Path) -> list[str]:
    if not (export / "area_ranks.parquet").exists():
        return []
    with open_current(warehouse) as con:
        labels = ["dataset", *tables.dimensions(con)]

        def written(name: str) -> pd.DataFrame:
            rows = con.execute(f"from read_parquet({sql.file_literal(export / f'{name}.parquet')})").df()
            return rows.assign(standard=rows["standard"].fillna("") if "standard" in rows else "")

        sources = {measure: written(view) for measure, (view, _, _) in MEASURES.items()}
        real = con.execute(
            f"""
            select distinct {sql.identifiers(labels)}, expected as real_expected, confidence
            from smoothed_rates join crude_rates using ({sql.identifiers(labels)})
            join (select dataset, confidence from datasets) using (dataset) where smr is not null
            """
        ).df()
        totals = sources["crude_rate"][[*labels, "deaths_min", "deaths_max", "note_codes"]]
        totals = totals.rename(columns={"note_codes": "reason"}).fillna({"reason": ""})
        smoothed = written("smoothed_rates").drop_duplicates(labels).merge(real).merge(totals)
        return [*_of_ranks(written("area_ranks"), sources, labels), *_of_smoothing(smoothed, labels)]


def _families(rows: pd.DataFrame, labels: list[str], *others: str) -> Iterator[tuple[str, pd.DataFrame]]:
    parents = [rows[name].where(rows["dimension"] != name, rows["parent"]) for name in labels]
    for names, family in rows.groupby([*parents, rows["dimension"], *(rows[name] for name in others)]):
        yield ", ".join(str(each) for each in names if each not in ("All", "")), family


def _of_ranks(ranks: pd.DataFrame, sources: dict[str, pd.DataFrame], labels: list[str]) -> Iterator[str]:
    key = [*labels, "standard"]
    for measure, (_, column, _) in MEASURES.items():
        source = sources[measure].sort_values("age_from").drop_duplicates(key)[[*key, column]]
        rows = ranks[ranks["measure"] == measure].merge(source.rename(columns={column: "own"}), on=key)
        for name, family in _families(rows, labels, "standard"):
            if (family["value"].isna() & family["value_min"].notna()).any():
                continue
            expected = family["own"].rank(method="min", ascending=False)
            # All the ranks are withheld where the parent's figure is.
            if family["rank"].notna().any() and not np.allclose(family["rank"].astype(float), expected, equal_nan=True):
                yield f"{name}: the ranks by {measure} are not those of the published figures."


def _of_smoothing(smoothed: pd.DataFrame, labels: list[str]) -> Iterator[str]:
    for name, family in _families(smoothed, labels):
        is_withheld = family["deaths_min"].isna().to_numpy()
        if is_withheld.all() or not is_withheld.any():
            continue
        is_small, is_large = (family["reason"].str.contains(each) for each in ("small_count", "protects_another"))
        low = np.select([is_small, is_large, is_withheld], [1, SMALL, 0], family["deaths_min"])
        high = np.select([is_small, is_withheld], [SMALL - 1, np.inf], family["deaths_max"])
        again = smooth_totals(low, high, family["real_expected"].to_numpy(), family["confidence"].max())
        is_rounded = family["note_codes"].str.contains("rounded").to_numpy(bool)
        room = np.where(is_rounded, (again.smr_upper - again.smr_lower) / 8, 1e-5)
        if family["smr"][is_withheld].notna().any() or (abs(family["smr"] - again.smr) > room).any():
            yield f"{name}: the smoothed rates depend on withheld counts."
