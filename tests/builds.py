"""Warehouses that are built once for all tests. A build takes about as long for a hundred datasets as for one.

A module that sets POOL and defines `datasets(folder)` gets the fixture `built`: a warehouse of just those datasets, cut
from one build of all the pool's modules that are being run. `datasets(folder, data)` also gets the real files.
"""

import inspect
import shutil

from filelock import FileLock

from lifegap import sql
from lifegap.warehouse import tables
from support import Built, build_all


class Builds:
    def __init__(self, root, folders):
        """All of pytest's processes share `root`."""
        self._root, self._folders = root, folders

    def once(self, name, make):
        """A copy of the warehouse that `make` builds in the folder that it is given."""
        folder, kept = self._root / name, self._root / f"{name}.duckdb"
        with FileLock(self._root / f"{name}.lock"):
            if not kept.exists():
                shutil.rmtree(folder, ignore_errors=True)
                folder.mkdir()
                make(folder).path.replace(kept)
        return copy_of(Built(kept), self._folders.mktemp(name))

    def part(self, module, members, data):
        """The module's datasets. `members` are the modules of its pool, and `data` gives the real files' folder."""

        def make(folder):
            datasets = {}
            for member in members:
                (own := folder / member.__name__).mkdir()
                given = member.datasets(own, *[data() for _ in inspect.signature(member.datasets).parameters][1:])
                datasets |= {f"{member.__name__}.{name}": entry for name, entry in given.items()}
            return build_all(folder, datasets)

        pool, prefix = self.once(module.POOL, make), f"{module.__name__}."
        names = {name: name.removeprefix(prefix) for name in pool.datasets() if name.startswith(prefix)}
        assert names, f"The kept build of {module.POOL} lacks {module.__name__}. Delete it from {self._root}."
        return cut_to(pool, names)


def copy_of(warehouse, folder):
    return Built(shutil.copy(warehouse.path, folder / "lifegap.duckdb"))


def cut_to(warehouse, names):
    """Keeps only some datasets, each under a new name."""
    with sql.connect(warehouse.path) as con:
        sql.create_table(con, "names", {"old": "varchar", "new": "varchar"}, list(names.items()))
        query = """
            select schema_name || '.' || table_name from duckdb_columns() semi join duckdb_tables() using (table_oid)
            where column_name = 'dataset'
        """
        con.begin()
        for table in sql.column(con, query):
            con.execute(f"delete from {table} where dataset not in (select old from names)")
            con.execute(f"update {table} set dataset = names.new from names where dataset = names.old")
        con.execute(
            """
            create or replace type formula.known_structure as enum (
                select new || fact[length(old) + 1:]
                from (select unnest(labels) as fact from duckdb_types() where type_name = 'known_structure')
                join names on split_part(fact, chr(31), 1) = old
            );
            drop table names;
            commit
            """
        )
    return warehouse


def with_views_stored(warehouse, *others):
    """As `store: all` would have left it, which the examples do not take. `others` are views beside the marts."""
    with sql.connect(warehouse.path) as con:
        database = sql.scalar(con, "select current_database()")
        for name in (*tables.locate(con).values(), *(f"{database}.{name}" for name in others)):
            if tables.kind_of(con, name) == "view":
                comments = tables.comments(con, name)
                con.execute(f"create temp table held as from {name}; drop view {name}")
                con.execute(f"create table {name} as from held; drop table held")
                tables.describe(con, name, *comments)
    return warehouse


def with_marts_as_views(warehouse):
    """Each stored mart becomes a view of its own rows, which is quick to read."""
    with sql.connect(warehouse.path) as con:
        for mart, name in tables.locate(con).items():
            comments = tables.comments(con, name)
            con.execute(f"alter table {name} rename to held_{mart}; create view {name} as from held_{mart}")
            tables.describe(con, name, *comments)
    return warehouse
