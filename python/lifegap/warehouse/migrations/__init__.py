"""Brings a warehouse of an older format up to the current one, with no source file and no dbt.

Each folder holds what is known of one older format. Every step adds only what the file lacks, since a bare `dbt build`
may have made some of its tables anew.
"""

from lifegap import sql
from lifegap.warehouse import tables
from lifegap.warehouse.migrations import format_1, format_2


def can_be_read(con: sql.Connection) -> bool:
    """Whether the marts are as today's. A user's program may have put its own table in the place of these two."""
    version = sql.scalar(con, "select max(format_version) from lifegap_meta.warehouse")
    return version >= 2 and {"levels", "periods"} <= set(tables.locate(con))


def migrate(con: sql.Connection) -> None:
    """Changes the connection's database, which must be a copy: the steps are not one transaction."""
    if not can_be_read(con):
        format_1.migrate(con)
    format_2.migrate(con)
    con.execute("update lifegap_meta.warehouse set format_version = ?", [tables.FORMAT_VERSION])
