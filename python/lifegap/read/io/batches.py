"""Saves rows that come in batches, from a statistics program's file or a database, as one Parquet file of text."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING
from uuid import uuid4

from lifegap import sql

if TYPE_CHECKING:
    import pandas as pd

BATCH_CELLS = 5_000_000
# 1.0 is the code 1, and a date is no midnight.
_TEXT = r"trim(regexp_replace(cast(columns(*) as varchar), '^(-?\d+)\.0+$|^(\d{4}-\d\d-\d\d) 00:00:00$', '\1\2'))"


def saved(batches: Iterable["pd.DataFrame"], scratch: Path) -> Path:
    """There must be one batch, even if it has no rows."""
    stem, parts = scratch / uuid4().hex, list[Path]()
    with sql.connect(spill=stem.with_suffix(".spill")) as con:
        for batch in batches:
            # A column of mixed kinds, such as numbers beside value labels, is text.
            mixed = {name: "string" for name, kind in batch.dtypes.items() if kind.kind == "O"}
            con.register("batch", batch.astype(mixed))
            names = sql.identifiers(sql.column_types(con, "batch"))
            parts.append(stem.with_suffix(f".{len(parts)}"))
            query = f"from (select {_TEXT} from batch) as own({names})"
            con.execute(f"copy ({query}) to {sql.literal(parts[-1])} (format parquet)")
        listed = ", ".join(map(sql.file_literal, parts))
        con.execute(
            f"copy (from read_parquet([{listed}], hive_partitioning = false)) to {sql.literal(stem)} (format parquet)"
        )
    for part in parts:
        part.unlink()
    return stem
