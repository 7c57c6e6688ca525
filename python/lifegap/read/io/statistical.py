"""Files of SAS, Stata and SPSS, with their value labels in place of their codes."""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from lifegap import limits
from lifegap.errors import InputError
from lifegap.read.io import batches
from lifegap.read.io.files import Source

if TYPE_CHECKING:
    import pandas as pd


class Kind(NamedTuple):
    program: str
    # In pyreadstat.
    reader: str
    first_bytes: bytes


_KINDS = (
    Kind("SAS", "read_sas7bdat", rb"\0{12}\xc2\xea\x81\x60"),
    Kind("SAS", "read_xport", rb"HEADER RECORD\*{7}LIB"),
    Kind("Stata", "read_dta", rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\0"),
    Kind("SPSS", "read_sav", rb"\$FL[23]"),
)


def kind_of(head: bytes) -> Kind | None:
    return next((kind for kind in _KINDS if re.match(kind.first_bytes, head)), None)


def as_parquet(source: Source, kind: Kind, scratch: Path, encoding: str | None) -> tuple[Path, dict[str, str]]:
    """The converted file, and the labels of the variables that have one."""
    import pyreadstat

    read = partial(getattr(pyreadstat, kind.reader), source.path, encoding=encoding)
    try:
        _, about = read(metadataonly=True)
        limits.check(source.name, "columns", len(about.column_names), limits.COLUMNS, "")
        value_labels = about.variable_value_labels
        # SAS keeps them in a catalog, which is named after the file or is formats.sas7bcat.
        catalogs = (source.path.with_suffix(".sas7bcat"), source.path.with_name("formats.sas7bcat"))
        if kind.program == "SAS" and (catalog := next(filter(Path.is_file, catalogs), None)):
            formats = pyreadstat.read_sas7bcat(catalog, encoding=encoding)[1].value_labels
            named = {name: re.sub(r"[\d.]+$", "", its or "") for name, its in about.original_variable_types.items()}
            value_labels = {name: formats[its] for name, its in named.items() if its in formats}

        def labelled() -> Iterator["pd.DataFrame"]:
            size, first = batches.BATCH_CELLS // max(1, len(about.column_names)), 0
            while len(rows := read(row_offset=first, row_limit=size)[0]) or not first:
                yield rows.assign(**{name: _with_labels(rows[name], each) for name, each in value_labels.items()})
                first += size

        path = batches.saved(labelled(), scratch)
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError, OverflowError) as error:
        # Only the first kind of error is sure to hold none of the file's values.
        said = f" ({error})" if isinstance(error, pyreadstat.ReadstatError) else ""
        cause = f"this {kind.program} file cannot be read{said}. Save it again, or give its --encoding."
        raise InputError(source.name, None, cause) from None
    return path, {name: label for name, label in about.column_names_to_labels.items() if label}


def _with_labels(values: "pd.Series[Any]", labels: dict[object, str]) -> "pd.Series[Any]":
    return values.map(labels).astype(object).combine_first(values.astype(object))
