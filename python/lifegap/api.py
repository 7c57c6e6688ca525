"""The Python interface: build from paths or pandas frames, and get tables back as frames."""

import os
import re
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from lifegap import faults, paths
from lifegap.errors import LifegapError, LifegapWarning, choices

if TYPE_CHECKING:
    import pandas as pd

    from lifegap.sql import Connection

T = TypeVar("T")
# A word, a number such as a year, or a list of those.
Words = str | int | Iterable[str | int]
PathLike = str | os.PathLike[str]
DEFAULT_WAREHOUSE = "lifegap.duckdb"


@dataclass(frozen=True)
class Warehouse:
    """A warehouse file. It is open only during each call, so it never blocks a build."""

    path: PathLike = DEFAULT_WAREHOUSE

    def ask(
        self,
        measure: str,
        by: Words | None = None,
        where: Mapping[str, Words] | None = None,
        *,
        period: Words | None = None,
        ages: Words | None = None,
        cause: Words | None = None,
        versus: str | None = None,
        standard: str | None = None,
        dataset: str | None = None,
    ) -> "pd.DataFrame":
        """Any measure of any groups, with its interval, as `lifegap ask` gives it.

        measure   deaths, crude_rate, adjusted_rate, smr, ypll, yll, life_expectancy, gap and others
        by        dimensions that get a row for each level, such as "area", "period", "age" or "cause"
        where     a level of some dimensions, or a list of levels to add together. The others are at their total
        period    a period, or years to pool, as in "2019-2023". The default is the last whole year
        ages      such as "25-44" or "65+"
        cause     a name or ICD codes, and any mentions, as in "Drug overdose with T40.4 and T40.5,T43.6"
        versus    "rest", "all", "previous" or "DIMENSION=LEVEL", which adds a ratio, a difference and a p-value

        The answer is private: it shows small counts. `attrs["sentence"]` says it in words, and lifegap.draw() draws it.
        """
        import pandas as pd

        from lifegap.ask import answer, question, wording

        filters = question.filters_of(where or {}) + question.filters_of(
            {"period": period, "age": ages, "cause": cause}
        )
        asked = question.Question(measure, question.words(by), filters, versus, standard, dataset)
        found = self._run(lambda con: answer.answer(con, asked))
        texts = [*found.by, "measure", "reference", "note", "note_codes"]
        types = {
            name: object if name in texts else "boolean" if name == "reliable" else float for name in found.columns
        }
        frame = pd.DataFrame(found.rows, columns=found.columns).astype(types)
        # As text, since pandas copies these at every step, and saves them in Parquet files.
        frame.attrs = {"sentence": wording.sentence(found), "answer": found.as_text()}
        return frame

    def query(self, sql: str, parameters: Sequence[object] = (), **frames: "pd.DataFrame") -> "pd.DataFrame":
        """Run read-only SQL, with `?` for each parameter.

        It can read a pandas frame by the name of your variable, unless the warehouse has a table of that name, or by
        a name that you give here: `query("from adjusted_rate(mine)", mine=frame)`.
        """
        import pandas as pd

        caller, named = sys._getframe(1), set(re.findall(r"\w+", sql))
        seen = caller.f_globals | dict(caller.f_locals)
        variables = {name: seen[name] for name in named if isinstance(seen.get(name), pd.DataFrame)}

        def run(con: "Connection") -> "pd.DataFrame":
            taken = {name.lower() for (name,) in con.execute("show tables").fetchall()} if variables else set()
            for name, frame in ({k: v for k, v in variables.items() if k.lower() not in taken} | frames).items():
                con.register(name, frame)
            return con.execute(sql, parameters).df()

        return self._run(run)

    def _run(self, work: "Callable[[Connection], T]") -> T:
        from concurrent.futures import ThreadPoolExecutor

        from lifegap.warehouse.store import querying

        # DuckDB does not always hear a Ctrl-C while it works, and a thread that only waits does.
        with querying(paths.from_home(self.path)) as con, ThreadPoolExecutor(1) as pool:
            try:
                return pool.submit(work, con).result()
            finally:
                con.interrupt()

    def table(self, name: str, dataset: str | None = None, **levels: Words) -> "pd.DataFrame":
        """One of lifegap's tables, whole or for one dataset.

        Each keyword keeps the rows with that level of a dimension, or any in a list: `sex="Male", period=[2019, 2020]`.
        """
        from lifegap.warehouse import filtered
        from lifegap.warehouse.current import open_current
        from lifegap.warehouse.tables import MARTS

        if name not in MARTS:
            raise LifegapError(f"There is no table {name}. {choices(name, MARTS)}")
        if dataset is not None and dataset not in (known := self.datasets()):
            raise LifegapError(f"{self.path} has no dataset {dataset}. {choices(dataset, known)}")
        path = paths.from_home(self.path)
        with faults.explained(path), open_current(path) as con:
            return con.execute(filtered.query(con, name, dataset, levels)).df()

    def _repr_html_(self) -> str:
        """What a notebook shows: the datasets."""
        from html import escape

        from lifegap.warehouse import filtered
        from lifegap.warehouse.current import open_current

        try:
            with open_current(paths.from_home(self.path)) as con:
                listed = filtered.overview(con).to_html(index=False, na_rep="")
        except LifegapError as error:
            listed = f"<p>{escape(str(error))}</p>"
        return f"<p>lifegap warehouse <code>{escape(str(self.path))}</code></p>{listed}"

    def datasets(self) -> list[str]:
        return list(self.query("select dataset from datasets order by dataset")["dataset"])

    def remove(self, dataset: str) -> None:
        from lifegap.warehouse.changes import remove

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
