"""The counts by month and cause that earlier builds of a dataset left in a warehouse."""

from pathlib import Path

from lifegap import sql
from lifegap.fits.completeness.triangles import EXTRACT, Count
from lifegap.warehouse import store, tables


def stored(warehouse: Path, dataset: str) -> list[Count]:
    """Those of extracts. Dates of registration are read anew in each build."""
    columns = sql.identifiers(Count._fields)
    query = f"select {columns} from lifegap_raw.snapshots where dataset = ? and kind = ? order by all"
    if not warehouse.exists():
        return []
    with store.open_warehouse(warehouse) as con:
        is_kept = "snapshots" in tables.in_schema(con, "lifegap_raw")
        return [Count(*row) for row in con.execute(query, [dataset, EXTRACT]).fetchall()] if is_kept else []
