"""Writes a synthetic state's registry, with the flaws that real ones have. No row is a real person or place.

python scripts/make_synthetic_state.py FOLDER [--deaths 200000] [--seed 1] [--counties 60] [--monthly 0]
    [--format csv|ije|xpt|dta] [--database URL]
"""

import argparse
import json
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial import Voronoi

if __package__:
    from scripts import state_formats
else:
    import state_formats  # type: ignore[import-not-found,no-redef]

YEARS = range(2015, 2026)
# The later extract was taken here, so its last year is partial.
LAST_DAY = pd.Timestamp("2025-04-30")
STARTS = np.array([0, 1, *range(5, 86, 5)])
ENDS = np.array([*STARTS[1:], 100])
BANDS = ["<1", *(f"{start}-{end - 1}" for start, end in zip(STARTS[1:-1], ENDS[1:-1], strict=True)), "85+"]
COUNTIES = [
    start + end
    for start, end in product(
        ["Alder", "Birch", "Cedar", "Elder", "Fern", "Gorse", "Hazel", "Larch", "Maple", "Rowan"],
        ["brook", "dale", "field", "ford", "mere", "wick"],
    )
]
# The population's label, the registry's, the share of the people and the relative risk.
RACES = [
    ("Non-Hispanic White", "NH White", 0.68, 1.0),
    ("Non-Hispanic Black", "NH Black", 0.15, 1.3),
    ("Hispanic", "Hispanic", 0.11, 0.8),
    ("Non-Hispanic Asian", "NH Asian", 0.06, 0.6),
]
# Each code's weight among the deaths of infants, and at 1-44, 45-74 and 75+.
CODES = {
    **{"P07.2": (50, 0, 0, 0), "Q24.9": (30, 1, 0, 0), "R95": (20, 0, 0, 0), "I21.9": (0, 4, 12, 12)},
    **{
        "I25.1": (0, 2, 9, 14),
        "I50.0": (0, 0, 2, 6),
        "I64": (0, 1, 4, 7),
        "I11.9": (0, 1, 3, 3),
        "C34.9": (0, 1, 10, 5),
    },
    **{
        "C50.9": (0, 2, 3, 1),
        "C18.9": (0, 2, 4, 2),
        "C25.9": (0, 0, 3, 2),
        "C91.0": (0, 1, 1, 1),
        "J44.9": (0, 0, 6, 6),
    },
    **{"J18.9": (2, 1, 2, 3), "E11.9": (0, 1, 4, 3), "G30.9": (0, 0, 1, 8), "F03": (0, 0, 1, 7), "N18.5": (0, 0, 2, 2)},
    **{"A41.9": (2, 1, 2, 2), "K70.3": (0, 3, 3, 0), "F10.2": (0, 2, 1, 0), "X42": (0, 17, 3, 0), "X44": (0, 9, 2, 0)},
    **{"X64": (0, 1, 0.3, 0), "X74": (0, 7, 1.5, 0.4), "X70": (0, 5, 0.7, 0), "X95": (0.5, 7, 0.4, 0)},
    **{"V43.5": (0.5, 11, 1.5, 0.4), "W19": (0, 1, 1, 3), "W69": (0, 2, 0.2, 0), "R99": (2, 1, 1, 1)},
}
DRUGS = {"T40.4": 0.6, "T40.1": 0.15, "T40.2": 0.15, "T40.3": 0.04, "T40.5": 0.25, "T43.6": 0.25}
OVERDOSES = ["X42", "X44", "X64"]
# For diseases, injuries and overdoses: the usual days until registration, the share that is held up for months, and
# the share that is registered with no code.
DELAYS = np.array([(6, 0.02, 0.02), (10, 0.08, 0.2), (14, 0.12, 0.65)])


def _people(rng: np.random.Generator, deaths: int, counties: int) -> pd.DataFrame:
    """Each cell's population, and the deaths to be expected in it."""
    cells = pd.MultiIndex.from_product(
        [YEARS, range(counties), ["Female", "Male"], range(len(RACES)), range(len(BANDS))],
        names=["year", "county", "sex", "race", "band"],
    ).to_frame(index=False)
    middle = np.minimum((STARTS + ENDS) / 2, 91)
    shape = (ENDS - STARTS) * np.exp(-((middle / 78) ** 6))
    size, risk = rng.lognormal(0, 1, len(COUNTIES)), rng.lognormal(0, 0.1, len(COUNTIES))
    shares, risks = (np.array([race[place] for race in RACES]) for place in (2, 3))
    weight = size[cells.county] * shares[cells.race] * shape[cells.band] * rng.uniform(0.9, 1.1, len(cells))
    rate = np.where(STARTS == 0, 0.0055, 0.0004 * (STARTS >= 15) + 0.0001 + 0.00003 * np.exp(0.092 * middle))[
        cells.band
    ]
    rate *= (
        risk[cells.county] * risks[cells.race] * np.where(cells.sex == "Male", 1.2, 0.82) * 0.99 ** (cells.year - 2020)
    )
    population = (weight * deaths / (weight * rate)[cells.year < YEARS[-1]].sum()).round().astype(int) + 1
    return cells.assign(population=population, expected=population * rate)


def _deaths(rng: np.random.Generator, cells: pd.DataFrame) -> pd.DataFrame:
    rows = cells.loc[cells.index.repeat(rng.poisson(cells.expected))].reset_index(drop=True)
    count = len(rows)
    died = pd.to_datetime(rows[["year"]].assign(month=1, day=1)) + pd.to_timedelta(rng.integers(0, 365, count), "D")
    age = rng.uniform(STARTS[rows.band] + 0.01, ENDS[rows.band] - 0.01)
    days = np.where(
        rows.band == 0, np.where(rng.random(count) < 0.65, rng.integers(0, 28, count), age * 330 + 28), age * 365.25
    )
    stage = np.digitize(age, [1, 45, 75])
    weights = np.array(list(CODES.values()), dtype=float).T
    code = np.array(list(CODES))[
        (rng.random((count, 1)) > (weights.cumsum(1) / weights.sum(1, keepdims=True))[stage, :-1]).sum(1)
    ]
    rare = np.array([f"{letter}{number:02}.9" for letter in "ABCDEGIJKMNQ" for number in range(90)])
    code = np.where(rng.random(count) < 0.06, rng.choice(rare, count), code)
    # A few other deaths mention a drug, and are no overdoses.
    chance = np.where(np.isin(code, OVERDOSES), 1, 0.005)
    mentions = [np.where(rng.random(count) < chance * share, drug, "") for drug, share in DRUGS.items()]
    mentions = list(np.sort([*mentions, np.where(rng.random(count) < 0.2, "I10", "")], axis=0)[::-1][:4])
    county = np.array(COUNTIES)[rows.county]

    def flawed(values: object, share: float, mark: str) -> np.ndarray:
        return np.where(rng.random(count) < share, mark, np.asarray(values))

    listed = pd.DataFrame(
        {
            "name": "SYNTHETIC",
            "date_of_birth": died - pd.to_timedelta(days.astype(int), "D"),
            "date_of_death": died,
            "sex": flawed(rows.sex.str[0], 0.0002, "U"),
            "race_ethnicity": flawed(np.array([race[1] for race in RACES])[rows.race], 0.004, "Other race"),
            "county_of_residence": flawed(county, 0.002, "Unknown"),
            "county_of_death": flawed(county, 0.25, COUNTIES[0]),
            "underlying_cause": code,
            **{f"contributing_{number}": codes for number, codes in enumerate(mentions, 1)},
        }
    )
    listed.loc[rng.random(count) < 0.0003, "date_of_birth"] = pd.NaT
    listed = listed[listed.date_of_death <= LAST_DAY].sort_values("date_of_death", kind="stable").reset_index(drop=True)
    listed.insert(0, "certificate_number", [f"S{number:08}" for number in range(1, len(listed) + 1)])
    return listed


def _with_delays(rng: np.random.Generator, deaths: pd.DataFrame) -> pd.DataFrame:
    """Each death's date of registration, and the day on which it gets its code. Some months are slower than others."""
    count, codes = len(deaths), deaths.underlying_cause
    kind = np.where(codes.isin(OVERDOSES), 2, codes.str[0].isin(["V", "W", "X"]))
    month = 12 * (deaths.date_of_death.dt.year - YEARS[0]) + deaths.date_of_death.dt.month - 1
    pace = rng.lognormal(0, 0.12, (2, 12 * len(YEARS)))[:, month]
    usual, held_up, pending = DELAYS[kind].T
    days = np.where(rng.random(count) < held_up, 60, usual) * rng.lognormal(0, 0.8, count)
    registered = deaths.date_of_death + pd.to_timedelta((days * pace[0]).astype(int), "D")
    wait = (rng.random(count) < pending) * 80 * rng.lognormal(0, 0.55, count) * pace[1]
    coded = registered + pd.to_timedelta(wait.astype(int), "D")
    # The years that only the first extract has were closed before it was taken.
    closed = deaths.date_of_death.dt.year < 2023
    registered, coded = (each.mask(closed, each.clip(upper=pd.Timestamp("2023-12-31"))) for each in (registered, coded))
    return deaths.assign(date_of_registration=registered, coded_on=coded)


def extract(rng: np.random.Generator, deaths: pd.DataFrame, first: str, last: str | pd.Timestamp) -> pd.DataFrame:
    """What was registered and coded by its last day. Some recent counties are wrong, and a few rows come twice."""
    rows = deaths[deaths.date_of_death.between(first, last)].copy()
    is_recent = rows.date_of_death > pd.Timestamp(last) - pd.Timedelta(days=180)
    is_pending = rows.pop("coded_on") > last
    rows.loc[is_pending, rows.columns.str.match("underlying|contributing")] = ""
    # The first row of draws is passed over, so that each seed keeps its other tables.
    rows.loc[is_recent & (rng.random((2, len(rows)))[1] < 0.01), "county_of_residence"] = COUNTIES[1]
    rows = pd.concat([rows, rows.sample(frac=0.001, random_state=rng)])
    return rows[rows.date_of_registration <= last]


def _state(deaths: int, seed: int, counties: int) -> tuple[np.random.Generator, pd.DataFrame, pd.DataFrame]:
    rng = np.random.default_rng(seed)
    cells = _people(rng, deaths, counties)
    return rng, cells, _with_delays(np.random.default_rng([seed, 1]), _deaths(rng, cells))


def final_deaths(deaths: int = 200_000, seed: int = 1, counties: int = len(COUNTIES)) -> pd.DataFrame:
    """The truth behind write(): every death up to LAST_DAY, once all are registered and coded."""
    return _state(deaths, seed, counties)[2]


def outlines(counties: int) -> str:
    """Made-up outlines as GeoJSON, in which each region's counties lie together."""
    columns = min(10, counties)
    rows = -(-counties // columns)
    grid = np.column_stack(np.divmod(np.arange(counties), rows)) + 0.5
    seats = grid + np.random.default_rng(0).uniform(-0.35, 0.35, grid.shape)
    # A seat's mirror images put the state's edge around its county.
    edges = [(axis, edge) for axis, size in enumerate((columns, rows)) for edge in (0, size)]
    mirrored = [np.where(np.arange(2) == axis, 2 * edge - seats, seats) for axis, edge in edges]
    cells = Voronoi(np.vstack([seats, *mirrored]))
    features = []
    for name, region in zip(COUNTIES[:counties], cells.point_region, strict=False):
        ring = (1000 * cells.vertices[cells.regions[region]]).round().tolist()
        shape = {"type": "Polygon", "coordinates": [[*ring, ring[0]]]}
        features.append({"type": "Feature", "properties": {"name": f"{name} County"}, "geometry": shape})
    return json.dumps({"type": "FeatureCollection", "features": features})


def write(
    folder: Path,
    deaths: int = 200_000,
    seed: int = 1,
    counties: int = len(COUNTIES),
    monthly: int = 0,
    format: str = "csv",
    database: str | None = None,
) -> None:
    """`deaths` is about the number in the ten whole years. `monthly` adds the extracts of so many months' ends.

    `format` is that of the lists of deaths. With `database`, a SQLAlchemy URL, they are written there too.
    """
    rng, cells, listed = _state(deaths, seed, counties)
    people = cells.assign(
        county=[f"{COUNTIES[number]} County" for number in cells.county],
        race=[RACES[number][0] for number in cells.race],
        age=[BANDS[number] for number in cells.band],
    ).rename(columns={"race": "race_ethnicity"})
    keys = ["year", "county", "sex", "race_ethnicity"]
    births = people[(people.age == "<1") & (people.year < YEARS[-1])]
    sizes = people.groupby("county", sort=False).population.sum()
    tables = {
        "deaths_2015_2023": extract(rng, listed, "2015-01-01", "2023-12-31"),
        "deaths_2023_2025": extract(rng, listed, "2023-01-01", LAST_DAY),
        "population": people[[*keys, "age", "population"]],
        "births": births[keys].assign(births=rng.poisson(births.population)),
        "regions": pd.DataFrame(
            {
                "county": COUNTIES[:counties],
                "region": np.array(["North", "East", "South", "West", "Central"])[np.arange(counties) * 5 // counties],
                "density": pd.qcut(sizes.to_numpy(), 3, labels=["Low", "Middle", "High"]),
            }
        ),
    }
    for day in pd.date_range(end=LAST_DAY, periods=monthly, freq=pd.offsets.MonthEnd()):
        own = np.random.default_rng([seed, day.year, day.month])
        tables[f"extract_{day:%Y_%m}"] = extract(own, listed, "2023-01-01", day)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "synthetic_outlines.geojson").write_text(outlines(counties), "utf-8")
    for name, table in tables.items():
        is_list = "certificate_number" in table
        if is_list and database:
            state_formats.to_database(table, f"synthetic_{name}", database)
        if is_list and format != "csv":
            state_formats.write(table, folder / f"synthetic_{name}.{format}")
        else:
            table.to_csv(folder / f"synthetic_{name}.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--deaths", type=int, default=200_000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--counties", type=int, default=len(COUNTIES), choices=range(5, len(COUNTIES) + 1), metavar="N")
    monthly = "also an extract of the deaths since 2023, at the end of each of the last N months"
    parser.add_argument("--monthly", type=int, default=0, choices=range(25), metavar="N", help=monthly)
    parser.add_argument("--format", default="csv", choices=state_formats.FORMATS, help="of the lists of deaths")
    parser.add_argument("--database", metavar="URL", help="also write each list there, in place of a table of its name")
    write(**vars(parser.parse_args()))
