"""Seeded, synthetic inputs of realistic size."""

import json
from itertools import pairwise, product
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lifegap import project, sql
from lifegap.ages import OPEN_AGE

RACES = {
    "Non-Hispanic White": 0.60,
    "Hispanic": 0.18,
    "Non-Hispanic Black": 0.13,
    "Non-Hispanic Asian": 0.07,
    "Non-Hispanic AIAN": 0.02,
}
STARTS = [0, 1, *range(5, 86, 5)]
LABELS = [f"{start}-{end - 1}" if end > 1 else "<1" for start, end in pairwise(STARTS)] + ["85+"]
# The settings of docs/registry.md.
HOW_TO = """
datasets:
  - name: state
    synthetic: true
    files: [synthetic_deaths_2015_2023.csv, synthetic_population.csv, synthetic_births.csv]
    recode: {race_ethnicity: {Other race: Unknown}}
    groupings: [synthetic_regions.csv]
    age_groups: [0-74, 25-44, 65+]
    open_age: 85
    pool: [1, 3]
    causes: [nchs_113, drugs, injuries, alcohol]
"""


def counties(path: Path, areas: int = 3143, years: int = 5, races: int = 5, seed: int = 1) -> None:
    """Deaths and populations by area, year, sex, race and 19 age bands."""
    rng = np.random.default_rng(seed)
    axes: dict[str, list[str]] = {
        "area": [f"Synthetic county {number:04}" for number in range(areas)],
        "year": [str(2015 + year) for year in range(years)],
        "sex": ["Female", "Male"],
        "race": list(RACES)[:races],
        "age": LABELS,
    }
    area, _, sex, race, band = np.indices([len(each) for each in axes.values()]).reshape(5, -1)
    middle = np.array([0.5, 3, *(start + 2.5 for start in STARTS[2:-1]), 90])[band]
    share = np.diff([*STARTS, 95])[band] * np.exp(-((middle / 85) ** 6)) / 80
    size = rng.lognormal(10.3, 1.4, areas)[area] * np.array(list(RACES.values()))[race] / 2
    population = 1 + rng.poisson(size * share)
    rate = (0.0003 + 0.00003 * np.exp(0.093 * middle) + 0.005 * (band == 0)) * (0.8 + 0.4 * sex)
    deaths = rng.binomial(population, rate * (1 + 0.08 * race) * rng.lognormal(0, 0.15, areas)[area])
    frame = pd.MultiIndex.from_product(list(axes.values()), names=list(axes)).to_frame(index=False)
    with sql.connect() as con:
        con.from_df(frame.assign(deaths=deaths, population=population)).write_csv(str(path))


def tracts(path: Path, areas: int) -> None:
    """Deaths and populations by area and 19 age bands, in one year."""
    counties(path, areas, years=1, races=1)
    with sql.connect() as con:
        con.execute(
            f"""
            create table tracts as
            select replace(area, 'county', 'tract') as area, year, age,
                sum(deaths) as deaths, sum(population) as population
            from read_csv({sql.literal(path)}, types = {{'age': 'varchar'}}) group by all order by area
            """
        )
        con.table("tracts").write_csv(str(path))


def outlines(path: Path, areas: int) -> None:
    """For those counties, a grid of made-up outlines with about as many corners as real ones have."""
    ring = [(np.cos(angle) / 2, np.sin(angle) / 2) for angle in np.linspace(0, 2 * np.pi, 25)]
    features = [
        {
            "properties": {"name": f"Synthetic county {number:04}"},
            "geometry": {"type": "Polygon", "coordinates": [[(number % 70 + x, number // 70 + y) for x, y in ring]]},
        }
        for number in range(areas)
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))


def census_counties(path: Path, deaths: Path, areas: int = 3143, seed: int = 1) -> None:
    """A national cc-est2019-alldata file, with its 80 columns and in Latin-1, and deaths by county and age in 2019."""
    rng = np.random.default_rng(seed)
    states = {row["fips"]: row["name"] for row in project.seed("states")}
    former = {code for row in project.seed("county_changes") for code in row["old"].split()}
    codes = [row["fips"] for row in project.seed("counties") if row["fips"] not in former]
    codes = sorted([*codes, *(f"48{number}" for number in range(900, 1000))][:areas])
    area, year, band = np.indices((len(codes), 12, 19)).reshape(3, -1)
    places = [("050", code[:2], code[2:], states[code[:2]], f"Synthetic Doña {code} County") for code in codes]
    names = pd.DataFrame(places, columns=["SUMLEV", "STATE", "COUNTY", "STNAME", "CTYNAME"])
    size = rng.lognormal(10.3, 1.4, (len(codes), 1, 1)) / 36 * np.ones((1, 12, 18))
    shares = {"WA": 0.76, "BA": 0.13, "IA": 0.015, "AA": 0.06, "NA": 0.005, "TOM": 0.03}
    origins, sexes = {"NH": 0.82, "H": 0.18}, ["MALE", "FEMALE"]
    finest = {}
    for origin, race, sex in product(origins, shares, sexes):
        drawn = rng.poisson(size * origins[origin] * shares[race])
        finest[origin, race, sex] = np.concatenate([drawn.sum(axis=2, keepdims=True), drawn], axis=2).ravel()
    columns = {"YEAR": year + 1, "AGEGRP": band, "TOT_POP": sum(finest.values())}
    for origin, race, sex in product(["", *origins], ["", *shares, *(f"{each}C" for each in list(shares)[:5])], sexes):
        races = (race[:2], "TOM") if race.endswith("C") else (race,) if race else tuple(shares)
        columns[f"{origin + race or 'TOT'}_{sex}"] = sum(
            finest[each, one, sex] for each in ([origin] if origin else origins) for one in races
        )
    frame = pd.concat([names.iloc[area].reset_index(drop=True), pd.DataFrame(columns)], axis=1)
    frame.to_csv(path, index=False, encoding="latin-1")
    cells = pd.MultiIndex.from_product([codes, [2019], LABELS], names=["fips", "year", "age"]).to_frame(index=False)
    cells.assign(deaths=rng.poisson(2, len(cells))).to_csv(deaths, index=False)


def nchs_records(path: Path, count: int, year: int = 2019, seed: int = 1) -> None:
    """Death records in the layout of the NCHS multiple-cause file."""
    rng = np.random.default_rng(seed)
    # A real year has about 3,500 distinct codes, a few of them very common.
    codes = [f"{letter}{number:03}" for letter in "CIJGXEKFNA" for number in range(0, 990, 3)]
    weights = 1 / np.arange(1, len(codes) + 1) ** 1.2
    fields: dict[int, tuple[list[str], list[float] | None]] = {
        20: (["1", "2", "3", "4"], [0.8, 0.16, 0.038, 0.002]),
        61: ([f"  {level}1" for level in range(1, 10)], None),
        65: ([f"{month:02}" for month in range(1, 13)], None),
        69: (["F", "M"], None),
        70: (
            [f"1{age:03}" for age in range(1, 105)],
            [np.exp(-(((age - 80) / 22) ** 2)) + 0.01 for age in range(1, 105)],
        ),
        84: (list("MSWDU"), [0.37, 0.13, 0.33, 0.16, 0.01]),
        102: ([str(year)], None),
        146: (list(np.random.default_rng(0).permutation(codes)), list(weights)),
        445: (["01", "02", "03", "04"], [0.84, 0.12, 0.01, 0.03]),
        484: (["100", "210", "996"], [0.92, 0.077, 0.003]),
        489: (["01", "02", "03", "04", "11", "15"], [0.83, 0.12, 0.01, 0.03, 0.003, 0.007]),
    }
    with path.open("wb") as file:
        for start in range(0, count, 250_000):
            block = np.full((min(250_000, count - start), 491), ord(" "), dtype=np.uint8)
            block[:, -1] = ord("\n")
            for column, (values, shares) in fields.items():
                table = np.frombuffer("".join(values).encode(), dtype=np.uint8).reshape(len(values), -1)
                chosen = rng.choice(len(values), len(block), p=shares and np.array(shares) / sum(shares))
                block[:, column - 1 : column - 1 + table.shape[1]] = table[chosen]
            file.write(block.tobytes())


def censored_states(scale: int, seed: int = 1) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The inputs of the bounds for 51 states and their nation, with about 460,000 deaths times `scale`.

    Cells of 1-9 deaths are hidden. The same ones are at every scale, so that only the number of deaths differs.
    """
    rng = np.random.default_rng(seed)
    starts = np.array([0, 5, 15, 25, 35, 45, 55, 65, 75, 85])
    races = {**RACES, "Non-Hispanic Multiracial": 0.02, "Non-Hispanic NHPI": 0.002, "Unknown": 0.004}
    ages = np.array([6, 12.5, 13, 14, 12.7, 12.3, 13, 9.7, 4.9, 1.9]) / 100
    sizes = rng.lognormal(0, 1, 51)
    people = 3.3e8 * np.einsum("s,r,a->sra", sizes / sizes.sum(), list(races.values()), ages)
    deaths = rng.poisson(people * np.array([0.3, 0.2, 1.5, 7, 19, 52, 125, 310, 790, 2300]) / 1e5)
    people, deaths = (np.concatenate([each, each.sum(axis=0, keepdims=True)]) for each in (people, deaths))
    hidden = (deaths > 0) & (deaths < 10)
    deaths = np.where(hidden, deaths, deaths * scale)
    bands = {"age_from": starts, "age_to": [*starts[1:], OPEN_AGE]}
    settings = {
        "dataset_id": 1,
        "confidence": 0.95,
        "reliability": "deaths20",
        "standard": "own",
        "ypll_age": 75,
        "draws": 1000,
        "seed": 1,
        "problem": None,
    }
    groups, cells = [], []
    for state in range(len(deaths)):
        whole, total = 100 * state, deaths[state].sum()
        cells.append({"group_id": whole, "kind": "population", "low": people[state].sum(axis=0), "high": 0})
        for number, (race, share) in enumerate(races.items()):
            labels = {"area": f"Synthetic state {state}", "race_ethnicity": race, "group_id": whole + 1 + number}
            about = {"name": labels["area"], "whole_race_id": whole, "total_min": total, "total_max": total}
            about["total_is_sum"] = True
            roles = {"is_unknown_race": race == "Unknown", "is_reference": not number, "population_share": 100 * share}
            groups.append(labels | about | roles | settings)
            low, high = (np.where(hidden[state, number], end, deaths[state, number]) for end in (1, 9))
            cells.append({"group_id": labels["group_id"], "kind": "deaths", "low": low, "high": high})
            cells.append(
                {"group_id": labels["group_id"], "kind": "population", "low": people[state, number], "high": 0}
            )
    standard = pd.DataFrame({**bands, "population": ages, "dataset_id": 1, "standard": "own"})
    return pd.DataFrame(groups), pd.concat(pd.DataFrame(bands | each) for each in cells), standard


def bent_lines(count: int, years: int = 22) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.float64]]:
    """The years, and for each series its log rates and their weights. Slopes change in one year of ten."""
    rng, shape = np.random.default_rng(1), (count, years)
    slopes = (rng.normal(0, 0.05, shape) * (rng.random(shape) < 0.1)).cumsum(axis=1)
    weights = rng.uniform(200, 2000, shape)
    return np.arange(years, dtype=float), slopes.cumsum(axis=1) + rng.normal(0, weights**-0.5), weights
