"""Runs the dbt project's own macros and models without dbt, in one database in memory that is kept between calls."""

import hashlib
import json
import re
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import duckdb
import jinja2
import pandas as pd
from jinja2.runtime import Context, Macro

from lifegap import faults, project, sql

Row = dict[str, Any]
_OWN_SQL = Path(__file__).with_name("sql")
_MACROS = ("formulas/*", "measures/*", "facts/*", "warehouse/quoting", "warehouse/inputs", "warehouse/stored_settings")
_SEEDS = ("states", "overlapping_levels", "implausible_findings", "standard_populations", "who_life_table")
# Deleted rows keep their memory, so after this many the engine is replaced.
_MOST_ROWS = 200_000
_LOCK = threading.Lock()


class _ReturnedError(Exception):
    """Carries the value of dbt's return() out of a macro."""


def _return(value: object) -> None:
    raise _ReturnedError(value)


class _DbtContext(Context):
    def call(self, function: Any, /, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().call(function, *args, **kwargs)
        except _ReturnedError as returned:
            if isinstance(function, Macro):
                return returned.args[0]
            raise


class Engine:
    """Users' text reaches it only as rows, and never as SQL or Jinja."""

    def __init__(self) -> None:
        root = project.directory()
        self._jinja = jinja2.Environment(extensions=["jinja2.ext.do"])
        self._jinja.context_class = _DbtContext
        self._jinja.globals |= {"return": _return, "config": lambda **_: "", "ref": str}
        files = [path for name in _MACROS for path in root.glob(f"macros/{name}.sql")]
        # The last definition of a name is the one that counts.
        source = "".join(path.read_text(encoding="utf-8") for path in [*files, _OWN_SQL / "frame_macros.sql"])
        self._jinja.globals |= vars(self._jinja.from_string(source).module)
        self._models = {path.stem: path for path in [*root.glob("models/**/*.sql"), *_OWN_SQL.glob("*.sql")]}
        self._sql = cache(self._rendered)
        self._jinja.globals["model"] = self._sql
        self._prepared: set[str] = set()
        self._shape, self._inputs = cache(self._json_shape), cache(self._tables_read_by)
        self._digests: dict[str, bytes] = {}
        self.rows_filled = 0
        self.con = sql.connect()
        # DuckDB keeps a prepared plan only if no optimizer has fitted it to the rows.
        self.con.execute("set threads = 1; pragma disable_optimizer")
        for name in _SEEDS:
            self.con.execute(f"create table {name} as from {sql.file_literal(root / f'seeds/reference/{name}.csv')}")
        self.con.execute(self._sql("schema"))
        self._tables = set(sql.column(self.con, "select table_name from duckdb_tables()"))
        self._views = dict(self.con.execute("select view_name, sql from duckdb_views() where not internal").fetchall())

    def _rendered(self, model: str) -> str:
        return self._jinja.from_string(self._models[model].read_text(encoding="utf-8")).render() + "\n"

    def fill(self, table: str, rows: Iterable[Mapping[Any, object]]) -> None:
        """Replace a table's rows. A column that a row lacks is NULL."""
        listed = list(rows)
        text = json.dumps(listed, default=str)
        if self._is_emptied_for(table, text) and listed:
            self.rows_filled += len(listed)
            self.con.execute(
                f"insert into {table} select unnest(from_json(?, {self._shape(table)}), max_depth := 2)", [text]
            )

    def build_as(self, table: str, model: str) -> None:
        """Replace a table's rows with those of a model that stands in for its own."""
        self._digests.pop(table, None)
        self.con.execute(f"delete from {table}")
        self.con.execute(self._prepare(model, f"insert into {table} from ({self._sql(model)})"))

    def build(self, *models: str) -> None:
        """Replace the rows of each model's table, in this order."""
        for model in models:
            if self._is_emptied_for(model, repr([self._digests.get(name) for name in self._inputs(model)])):
                self.con.execute(self._prepare(model, f"insert into {model} from ({self._sql(model)})"))

    def _is_emptied_for(self, table: str, source: str) -> bool:
        """A table is left as it is where its rows would come from the same source as last time."""
        digest = hashlib.sha256(source.encode()).digest()
        if self._digests.get(table) == digest:
            return False
        self._digests[table] = digest
        self.con.execute(f"delete from {table}")
        return True

    def _json_shape(self, table: str) -> str:
        return sql.literal(json.dumps([sql.column_types(self.con, table)]))

    def _tables_read_by(self, name: str) -> list[str]:
        """Every table that a model or a view names, itself or through views."""
        words = set(re.findall(r"\w+", self._views.get(name) or self._sql(name))) - {name}
        through_views = {table for view in words & set(self._views) for table in self._inputs(view)}
        return sorted((words & self._tables) | through_views)

    def rows(self, table: str) -> list[Row]:
        return sql.records(self.con, f"from {table}")

    def query_rows(self, model: str) -> list[Row]:
        return sql.records(self.con, self._prepare(model, self._sql(model)))

    def query(self, model: str) -> pd.DataFrame:
        return self.con.execute(self._prepare(model, self._sql(model))).df()

    def _prepare(self, name: str, statement: str) -> str:
        """SQL that runs the statement. Planning takes far longer than running, so it is done once."""
        if name not in self._prepared:
            self.con.execute(f"prepare run_{name} as {statement}")
            self._prepared.add(name)
        return f"execute run_{name}"


_started = cache(Engine)


@contextmanager
def running() -> Iterator[Engine]:
    """The process's engine, for one caller at a time."""
    with _LOCK, faults.explained():
        try:
            yield _started()
        except (KeyboardInterrupt, MemoryError, duckdb.Error) as error:
            # A statement may be left unfinished, or a table half filled.
            _started.cache_clear()
            if not isinstance(error, duckdb.InvalidInputException):
                raise
            raise faults.refusal(error) from None
        finally:
            if _started.cache_info().currsize and _started().rows_filled > _MOST_ROWS:
                _started.cache_clear()
