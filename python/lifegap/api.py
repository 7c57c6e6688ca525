"""The Python interface: build from paths or pandas frames, and get tables back as frames."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lifegap import faults, paths
from lifegap.errors import LifegapError, LifegapWarning, choices

if TYPE_CHECKING:
    import pandas as pd

PathLike = str | os.PathLike[str]
DEFAULT_WAREHOUSE = "lifegap.duckdb"


@dataclass(frozen=True)
class Warehouse:
    """A warehouse file. It is open only during each call, so it never blocks a build."""

    path: PathLike = DEFAULT_WAREHOUSE

    def query(self, sql: str, parameters: Sequence[object] = ()) -> "pd.DataFrame":
        """Run read-only SQL, with `?` for each parameter."""
        from concurrent.futures import ThreadPoolExecutor

        from lifegap.warehouse.store import querying

        # DuckDB does not always hear a Ctrl-C while it works, and a thread that only waits does.
        with querying(paths.from_home(self.path)) as con, ThreadPoolExecutor(1) as pool:
            try:
                return pool.submit(lambda: con.execute(sql, parameters).df()).result()
            finally:
                con.interrupt()

    def table(self, name: str, dataset: str | None = None) -> "pd.DataFrame":
        """One of lifegap's tables, whole or for one dataset."""
        from lifegap.warehouse.current import open_current
        from lifegap.warehouse.tables import MARTS, find

        if name not in MARTS:
            raise LifegapError(f"There is no table {name}. {choices(name, MARTS)}")
        if dataset is not None and dataset not in (known := self.datasets()):
            raise LifegapError(f"{self.path} has no dataset {dataset}. {choices(dataset, known)}")
        path = paths.from_home(self.path)
        with faults.explained(path), open_current(path) as con:
            query = f"select * from {find(con, name)} where dataset = coalesce(?, dataset) order by all"
            return con.execute(query, [dataset]).df()

    def datasets(self) -> list[str]:
        return list(self.query("select dataset from datasets order by dataset")["dataset"])

    def remove(self, dataset: str) -> None:
        from lifegap.warehouse.build import remove

        remove([dataset], paths.from_home(self.path))


def build(
    *data: "PathLike | pd.DataFrame | Sequence[PathLike | pd.DataFrame]",
    db: PathLike = DEFAULT_WAREHOUSE,
    dataset: str | None = None,
    config: PathLike | None = None,
    **settings: Any,
) -> Warehouse:
    """Build one dataset from files and frames, as `lifegap build` does. Settings have their names in lifegap.yml.

    Each of the build's warnings is raised as a LifegapWarning, once the warehouse is saved.
    """
    from lifegap import config as configs
    from lifegap import sql
    from lifegap.building import build as run
    from lifegap.settings import File

    items = [item for each in data for item in (each if isinstance(each, list | tuple) else [each])]
    with faults.explained(), paths.temporary_folder() as folder:
        files = []
        for number, item in enumerate(items, 1):
            if isinstance(item, str | os.PathLike):
                files.append(File(Path(item)))
                continue
            path = Path(folder, str(number), "data.parquet")
            path.parent.mkdir()
            frame = item.reset_index() if any(item.index.names) else item
            with sql.connect() as con:
                con.from_df(frame.rename(columns=str).astype("string")).write_parquet(str(path))
            files.append(File(path, shown_as=f"frame {number}"))
        built = run(
            configs.datasets(files, dataset, settings, paths.from_home(config) if config else None), paths.from_home(db)
        )
    for name, code, text in built.warnings:
        warnings.warn(LifegapWarning(f"{name}: {text}", name, code), stacklevel=2)
    return Warehouse(db)
