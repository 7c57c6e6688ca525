"""The result of a query of the user's own database. Its password is in the environment, and is never shown."""

import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lifegap.errors import InputError, LifegapError
from lifegap.read.io import batches, files
from lifegap.read.io.files import Source
from lifegap.settings import File, Query

if TYPE_CHECKING:
    import pandas as pd


def source(file: File, query: Query, scratch: Path) -> Source:
    name = file.shown_as or str(file.path)
    try:
        import sqlalchemy
    except ImportError:
        raise LifegapError(
            f"{name}: reading a database needs SQLAlchemy. In lifegap's folder, run: pip install '.[database]'"
        ) from None
    password = os.environ.get(query.password_variable or "LIFEGAP_DATABASE_PASSWORD")
    if query.password_variable and password is None:
        raise InputError(name, None, "the environment variable that `password_variable` names is not set.")
    try:
        url = sqlalchemy.make_url(query.url)
        if url.get_backend_name() == "sqlite":
            if not (path := query.folder / (url.database or "")).is_file():
                raise InputError(name, None, f"there is no file {path}.")
            url = url.set(database=f"{path.absolute().as_uri()}?mode=ro", query={"uri": "true"})
        elif url.username and password:
            url = url.set(password=password)
        engine = sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool)
    except ImportError as error:
        raise InputError(name, None, f"its driver is not installed: pip install {error.name}.") from None
    except (sqlalchemy.exc.ArgumentError, ValueError):
        cause = "`database` is not a SQLAlchemy URL that is known here, such as postgresql://USER@HOST/NAME."
        raise InputError(name, None, cause) from None
    try:
        # The transaction is never committed.
        with engine.connect() as con:
            options = {"stream_results": True, "no_parameters": True, "postgresql_readonly": True}
            result = con.execution_options(**options).exec_driver_sql(query.text)
            path = batches.saved(_batches(result), scratch)
    except sqlalchemy.exc.DataError:
        # The database's message would quote the value.
        cause = "the query met a value that it cannot convert. Run it in your database's client to see which."
        raise InputError(name, None, cause) from None
    except sqlalchemy.exc.SQLAlchemyError as error:
        said = str(getattr(error, "orig", error)).strip().partition("\n")[0].rstrip(".")
        for secret in filter(None, (password, os.environ.get("PGPASSWORD"))):
            said = said.replace(secret, "***")
        raise InputError(name, None, f"the query failed: {said}.") from None
    return replace(next(files.sources(File(path, shown_as=name))), file=file)


def _batches(result: Any) -> Iterator["pd.DataFrame"]:
    import pandas as pd

    names = list(result.keys())
    yield pd.DataFrame(columns=names, dtype=object)
    for rows in result.partitions(batches.BATCH_CELLS // 5 // len(names)):
        yield pd.DataFrame(list(map(tuple, rows)), columns=names, dtype=object)
