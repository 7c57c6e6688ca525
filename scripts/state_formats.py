"""Writes the synthetic state's deaths as registries keep them: as IJE records, in SAS or Stata, or in a database."""

from pathlib import Path

import numpy as np
import pandas as pd

FORMATS = ("csv", "ije", "xpt", "dta")
_RECORD = 5000
_BATCH = 20_000
# A transport file of version 5 has names of eight letters, so the whole name is the variable's label.
_SHORT_NAMES = {
    **{
        "certificate_number": "CERTNUM",
        "date_of_birth": "BDATE",
        "date_of_death": "DDATE",
        "race_ethnicity": "RACEETH",
    },
    **{"county_of_residence": "RCOUNTY", "county_of_death": "DCOUNTY", "underlying_cause": "UCAUSE"},
    **{"date_of_registration": "RDATE", **{f"contributing_{number}": f"MCOD{number}" for number in range(1, 5)}},
}
_RACE_BOXES = {"NH White": 1, "Hispanic": 1, "NH Black": 2, "NH Asian": 5, "Other race": 15}


def write(deaths: pd.DataFrame, path: Path) -> None:
    """In the format that the path's suffix names."""
    import pyreadstat

    dated = deaths.assign(**{str(name): deaths[name].dt.date for name in deaths if str(name).startswith("date_")})
    if path.suffix == ".ije":
        with path.open("wb") as file:
            for first in range(0, len(deaths), _BATCH):
                file.write(_records(deaths.iloc[first : first + _BATCH]))
    elif path.suffix == ".xpt":
        labels: list[str | None] = [str(name).replace("_", " ") for name in dated]
        short = dated.rename(columns=_SHORT_NAMES)
        pyreadstat.write_xport(short, path, file_label="Synthetic", column_labels=labels, file_format_version=5)
    else:
        sexes = {1: "Male", 2: "Female", 9: "Unknown"}
        coded = dated.assign(sex=deaths.sex.map({label[0]: code for code, label in sexes.items()}))
        pyreadstat.write_dta(coded, path, file_label="Synthetic", variable_value_labels={"sex": dict(sexes.items())})


def to_database(deaths: pd.DataFrame, table: str, url: str) -> None:
    import sqlalchemy

    with sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool).begin() as con:
        deaths.to_sql(table, con, if_exists="replace", index=False)


def _records(deaths: pd.DataFrame) -> bytes:
    """The counties are made up and have no codes, so they are named in the field for the county's name."""
    lines = np.full((len(deaths), _RECORD + 1), ord(" "), np.uint8)
    lines[:, -1] = ord("\n")

    def put(first: int, width: int, values: object) -> None:
        texts = np.strings.ljust(np.broadcast_to(np.asarray(values, f"S{width}"), len(lines)), width)
        lines[:, first - 1 : first - 1 + width] = texts.view(np.uint8).reshape(-1, width)

    def code(column: str) -> "pd.Series[str]":
        return deaths[column].str.replace(".", "").str.ljust(5)

    died, born = deaths.date_of_death.dt, deaths.date_of_birth.dt
    put(1, 4, died.strftime("%Y"))
    put(5, 2, "ZZ")
    put(7, 6, deaths.certificate_number.str[-6:])
    put(13, 1, "0")
    put(78, 50, deaths["name"])
    put(138, 1, "0")
    put(189, 1, deaths.sex)
    put(200, 4, "9999")
    put(205, 8, born.strftime("%Y%m%d").fillna("99999999"))
    put(237, 4, died.strftime("%m%d"))
    put(247, 4, np.where(deaths.race_ethnicity == "Hispanic", "HNNN", "NNNN"))
    put(
        271, 15, deaths.race_ethnicity.map({race: f"{'Y':N>{box}}".ljust(15, "N") for race, box in _RACE_BOXES.items()})
    )
    put(689, 8, deaths.date_of_registration.dt.strftime("%Y%m%d"))
    put(710, 5, code("underlying_cause"))
    put(876, 25, sum((code(f"contributing_{number}") for number in range(1, 5)), code("underlying_cause")))
    put(1317, 28, deaths.county_of_death)
    put(1597, 28, deaths.county_of_residence)
    return lines.tobytes()
