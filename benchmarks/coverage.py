"""How often each kind of interval holds the truth, on seeded, synthetic deaths.

A replicate is one year of one area. The truth is the same figure from a very large population with exactly its expected
deaths, so this tests the intervals, and not the formulas of the estimates.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

import lifegap

SIZES = (5, 20, 100, 1000)
SCENARIOS = {
    "plain": "Plain counts",
    "hidden": "1-9 hidden",
    "totals": "1-9 hidden, with totals",
    "survey": "Survey populations",
    "ratios": "Race ratios",
}
LEAST_COVERAGE, LEAST_ROWS = 0.93, 100

_AGES = ["<1", "1-4", *(f"{age}-{age + 9}" for age in range(5, 85, 10)), "85+"]
_RATES = np.array([600, 30, 15, 70, 130, 200, 400, 900, 1800, 4400, 13500]) / 1e5
# A young population, so that 20 deaths come from the 5,000 people that a life table needs.
_SHARES = np.array([2, 8, 20, 19, 17, 14, 10, 6, 2.7, 1, 0.3]) / 100
_YEARS = range(2015, 2020)
_REFERENCE, _RACES = "Non-Hispanic White", ("Non-Hispanic Black", "Non-Hispanic AIAN")
_RISKS = {_RACES[0]: 1.2, _RACES[1]: 1.5, "Male": 1.3}
_CAUSES = ("Heart disease", "Cancer", "All")
_RACE_RATIO = 1.34
_SURVEY_ERROR = 0.1
_TRUTH_SIZE = 1_000_000
_KEYS = ("period", "sex", "race_ethnicity", "cause", "age_from", "other_race_ethnicity", "level")
_SERIES = ("measure", "model", "statistic", "dimension")


@dataclass(frozen=True)
class Design:
    """The groups of one replicate."""

    races: tuple[str, ...]
    # Of the replicates asked for. Designs that give several rows each, or are slow, run fewer.
    share: float = 1
    sexes: tuple[str, ...] = ("All",)
    causes: tuple[str, ...] = ("All",)
    is_equal: bool = False
    run: tuple[str, ...] = ()
    settings: Mapping[str, object] = field(default_factory=dict)

    def areas(self, replicates: int) -> int:
        return max(1, round(replicates * self.share / len(_YEARS)))


_ORDER = {"order": {"race_ethnicity": [_REFERENCE, *_RACES]}}
DESIGNS = {
    "races": Design((_REFERENCE, *_RACES), run=("pairs", "decomposition"), settings=_ORDER),
    "equal": Design((_REFERENCE, *_RACES), 1 / 2, is_equal=True, settings=_ORDER),
    "tiwari": Design(_RACES, 1 / 2, settings={"intervals": "tiwari"}),
    "dobson": Design(_RACES, 1 / 2, settings={"intervals": "dobson"}),
    "causes": Design(_RACES[1:], 1 / 2, causes=_CAUSES, run=("decomposition",)),
    "social": Design(
        (_REFERENCE, *_RACES),
        1 / 3,
        sexes=("Female", "Male"),
        run=("risk_scores",),
        settings={"reference": {"sex": "Female", "race_ethnicity": _REFERENCE}},
    ),
}


@dataclass(frozen=True)
class Kind:
    """A row of the printed table."""

    name: str
    table: str
    # A column that ends in * has the table's main interval, and any other has one under its own name.
    columns: tuple[str, ...]
    where: str = f"race_ethnicity in {_RACES}"
    design: str = "races"
    # The columns that grow with the population.
    counts: tuple[str, ...] = ()
    # False where the row's mark of doubt is about another of its figures.
    heeds_doubt: bool = True


_BY_RACE = "dimension = 'race_ethnicity'"
_COMPARED = f"{_BY_RACE} and race_ethnicity in {_RACES}"
_OWN, _OF_COUNTS = f"race_ethnicity in {_RACES}", "measure = 'deaths'"
_INDICES = ("bgv", "index_of_disparity", "theil", "paf", "sii", "rii")
KINDS = (
    Kind("Crude rate", "crude_rates", ("rate*",)),
    Kind("Age-specific rate", "age_specific_rates", ("rate*",)),
    Kind("Adjusted, Fay-Feuer", "adjusted_rates", ("rate*",)),
    Kind("Adjusted, Tiwari", "adjusted_rates", ("rate*",), design="tiwari"),
    Kind("Adjusted, Dobson", "adjusted_rates", ("rate*",), design="dobson"),
    Kind("SMR", "smr", ("smr*", "rate")),
    Kind("YPLL", "ypll", ("ypll", "rate*", "adjusted_rate", "adjusted_rate_all_ages"), counts=("ypll",)),
    Kind("YLL", "yll", ("yll", "rate*", "adjusted_rate"), counts=("yll",)),
    Kind("Life expectancy", "life_expectancy", ("years*",), f"race_ethnicity in {_RACES} and age_from = 0"),
    Kind("Ratio", "disparities", ("ratio*",), _COMPARED),
    Kind("Difference", "disparities", ("difference",), _COMPARED),
    Kind("Life-expectancy gap", "gaps", ("life_expectancy_gap",), _COMPARED),
    Kind("Standardised YLL gap", "gaps", ("syll_gap",), _COMPARED, heeds_doubt=False),
    Kind("GAP", "gaps", ("gap*", "gap_years"), _COMPARED, counts=("gap_years",), heeds_doubt=False),
    Kind("Excess deaths", "gaps", ("excess_deaths",), _COMPARED, counts=("excess_deaths",), heeds_doubt=False),
    Kind("Part of a gap", "life_expectancy_decomposition", ("years*",), f"{_COMPARED} and reference = '{_REFERENCE}'"),
    Kind("Change in a count", "changes", ("difference*", "ratio"), f"{_OWN} and {_OF_COUNTS}", counts=("difference",)),
    Kind("Change in a rate", "changes", ("difference*", "ratio"), f"{_OWN} and measure like '%rate'"),
    Kind("Change in life expectancy", "changes", ("difference*",), f"{_OWN} and measure = 'life_expectancy'"),
    Kind("Part of a change", "change_decomposition", ("years*", "cause_years"), _OWN, "causes"),
    Kind("Change in a gap", "gap_changes", ("difference*",), _COMPARED),
    Kind("Pairs", "life_expectancy_pairs", ("difference*",), "'All' not in (race_ethnicity, other_race_ethnicity)"),
    *(
        Kind(f"`{name}`", "inequality_indices", ("value*",), f"{_BY_RACE} and statistic = '{name}'")
        for name in _INDICES
    ),
    Kind("Indices, no inequality", "inequality_indices", ("value*",), _BY_RACE, "equal"),
    Kind(
        "Trends",
        "trends",
        ("annual_percent_change*",),
        f"race_ethnicity in {_RACES} and (dimension is null or {_BY_RACE})",
    ),
    Kind(
        "Cox coefficients", "risk_score_points", ("coefficient*",), "model like 'cox%' and not is_reference", "social"
    ),
    Kind("Infant mortality", "infant_mortality", ("rate*",), f"race_ethnicity in {_RACES} and measure = 'infant'"),
    Kind("Leading causes", "leading_causes", ("value*",), f"race_ethnicity in {_RACES}", "causes", ("value",)),
)


def expected(design: Design, areas: Mapping[str, int]) -> pd.DataFrame:
    """Populations and expected deaths. Each group expects about its area's size in deaths, from each cause."""
    frames = []
    for year, race, sex, cause in product(_YEARS, design.races, design.sexes, design.causes):
        risk = 1.0 if design.is_equal else _RISKS.get(race, 1) * _RISKS.get(sex, 1)
        people = _SHARES / (_SHARES @ _RATES) / risk * len(design.causes)
        # Rates fall, and the reference's fall faster.
        risk *= (0.96 if race == _REFERENCE or design.is_equal else 0.98) ** (year - 2017)
        labels = {"year": year, "race": race, "sex": sex, "cause": cause, "age": _AGES}
        frames.append(
            pd.DataFrame({**labels, "population": people, "deaths": people * _RATES * risk / len(design.causes)})
        )
    rows = pd.DataFrame({"area": list(areas), "size": list(areas.values())}).merge(pd.concat(frames), how="cross")
    rows[["population", "deaths"]] = rows[["population", "deaths"]].mul(rows.pop("size"), axis=0)
    return rows


def _with_all_causes(rows: pd.DataFrame) -> pd.DataFrame:
    """Until here, the cause All holds only the deaths that no named cause has."""
    sums = rows.groupby(["area", "year", "race", "sex", "age"]).deaths.transform("sum")
    return rows.assign(deaths=rows.deaths.where(rows.cause != "All", sums))


def observed(truth: pd.DataFrame, scenario: str, rng: np.random.Generator) -> pd.DataFrame:
    recorded = np.where(truth.race.isin(_RACES) & (scenario == "ratios"), 1 / _RACE_RATIO, 1)
    rows = _with_all_causes(truth.assign(deaths=rng.poisson(truth.deaths * recorded)))
    if scenario == "survey":
        cell = rows.groupby(["area", "year", "race", "sex", "age"]).ngroup().to_numpy()
        rows["population_se"] = _SURVEY_ERROR * rows.population
        rows["population"] += rows.population_se * rng.standard_normal(cell.max() + 1)[cell]
    if scenario == "totals":
        totals = rows.groupby(["area", "year", "race", "sex", "cause"], as_index=False)[["population", "deaths"]].sum()
        rows = pd.concat([rows, totals.assign(age="All ages")], ignore_index=True)
    if scenario in ("hidden", "totals"):
        rows["deaths"] = rows.deaths.astype(str).mask(rows.deaths.between(1, 9), "Suppressed")
    return rows


def _areas(design: Design, replicates: int) -> dict[str, int]:
    return {f"Size {size} run {run}": size for size in SIZES for run in range(design.areas(replicates))}


def build(folder: Path, replicates: int) -> lifegap.Warehouse:
    def saved(name: str, rows: pd.DataFrame) -> str:
        rows.to_csv(folder / f"{name}.csv", index=False, float_format="%.6f")
        return f"{name}.csv"

    standard = saved("reference", pd.DataFrame({"age": _AGES, "rate": _RATES * 1e5, "population": _SHARES * 1e6}))
    ratios = saved("ratios", pd.DataFrame({"race": _RACES, "ratio": _RACE_RATIO}))
    rng, datasets = np.random.default_rng(1), dict[str, Any]()
    for (name, design), scenario in product(DESIGNS.items(), ("truth", *SCENARIOS)):
        truth = expected(design, {"All": _TRUTH_SIZE} if scenario == "truth" else _areas(design, replicates))
        rows = _with_all_causes(truth) if scenario == "truth" else observed(truth, scenario, rng)
        files = [saved(dataset := f"{name}_{scenario}", rows)]
        if name == "races":
            births = truth.loc[truth.age == "<1", ["area", "year", "race", "population"]]
            files.append(saved(f"{dataset}_births", births.rename(columns={"population": "births"})))
        datasets[dataset] = {
            "files": files,
            "run": list(design.run),
            "skip": [each for each in ("bounds", "risk_scores", "pairs", "decomposition") if each not in design.run],
            "race_ratios": ratios if scenario == "ratios" else None,
            **design.settings,
        }
    shared = {"synthetic": True, "reference_rates": standard, "flat": ["area", "race_ethnicity"]}
    (folder / "lifegap.yml").write_text(yaml.safe_dump({**shared, "datasets": datasets}))
    return lifegap.build(db=folder / "coverage.duckdb", config=folder / "lifegap.yml")


def trials(warehouse: lifegap.Warehouse, kind: Kind, replicates: int) -> Iterator[pd.DataFrame]:
    """For each of its columns, a row for each figure that a replicate should give, whether or not it does."""
    present = set(warehouse.query(f"from {kind.table} limit 0"))
    keys = [name for name in (*_KEYS, *_SERIES) if name in present]
    areas = _areas(DESIGNS[kind.design], replicates)
    runs = pd.DataFrame(product(SCENARIOS, areas), columns=["scenario", "area"])
    runs["size"] = runs.area.map(areas)
    for marked in kind.columns:
        column = marked.rstrip("*")
        limit = "ci" if marked.endswith("*") else f"{column}_ci"
        rows = warehouse.query(
            f"""
            select split_part(dataset, '_', 2) as scenario, area, {", ".join(keys)}, {column} as truth,
                {limit}_lower as low, {limit}_upper as high,
                contains(coalesce(note_codes, ''), 'doubtful_interval') and {kind.heeds_doubt} as is_doubtful
            from {kind.table} where starts_with(dataset, ?) and {kind.where}
            """,
            [f"{kind.design}_"],
        )
        truth = rows.loc[(rows.scenario == "truth") & rows.truth.notna(), [*keys, "truth"]]
        if truth.empty:
            raise SystemExit(f"{kind.table} has no true {column}.")
        found = runs.merge(truth, how="cross").merge(
            rows.drop(columns="truth"), "left", ["scenario", "area", *keys], validate="one_to_one"
        )
        if column in kind.counts:
            found["truth"] *= found["size"] / _TRUTH_SIZE
        # What is left of a true zero is rounding.
        found["truth"] = found.truth.round(7)
        found["series"] = column
        for name in (each for each in _SERIES[:3] if each in keys):
            found["series"] += " " + found[name]
        counts = found.low.notna() & found.high.notna() & found.is_doubtful.ne(True)
        yield found[["scenario", "size", "series"]].assign(
            covers=found.truth.between(found.low - 1e-7, found.high + 1e-7).astype(float).where(counts),
            width=((found.high - found.low) / found.truth.abs()).where(counts & (found.truth != 0)),
        )


def summary(rows: pd.DataFrame) -> tuple[tuple[str, str, str], dict[str, float]]:
    """One size's coverage (of its worst series), share without an interval and width; and the series that fail."""
    series = rows.groupby("series").covers.agg(["mean", "count"]).dropna()
    judged = series.loc[series["count"] >= LEAST_ROWS, "mean"]
    # Among a thousand cells, some fall short by chance alone.
    least = LEAST_COVERAGE - 2 * np.sqrt(LEAST_COVERAGE * (1 - LEAST_COVERAGE) / series["count"])
    failed = {str(name): float(share) for name, share in judged.items() if share < least[name]}
    if series.empty:
        coverage = "-"
    elif judged.empty:
        coverage = f"({100 * rows.covers.mean():.0f})"
    else:
        is_short = judged.min() < LEAST_COVERAGE
        coverage = f"**{100 * judged.min():.1f}**" if is_short else f"{100 * judged.min():.0f}"
    widths = rows.width.dropna()
    width = "-" if widths.empty else f"{float(f'{widths.median():.2g}'):g}"
    return (coverage, f"{100 * rows.covers.isna().mean():.0f}", width), failed


def run(folder: Path, replicates: int) -> bool:
    """Print the table, and return whether every interval holds."""
    warehouse, failures = build(folder, replicates), []
    print(
        f"Synthetic data, {replicates:,} replicates. Each line of a cell is for about {', '.join(map(str, SIZES))}"
        " deaths in the group. First: the coverage of 95% intervals (%), for the worst of a row's measures, in brackets"
        f" where under {LEAST_ROWS} rows count. Second: the rows with no interval, or one marked doubtful (%)."
        " Third: the median width over the truth.\n"
    )
    print(f"| Interval | {' | '.join(SCENARIOS.values())} |\n|{'---|' * (len(SCENARIOS) + 1)}")
    for kind in KINDS:
        rows, cells = pd.concat(trials(warehouse, kind, replicates)), []
        for scenario, title in SCENARIOS.items():
            found = {size: summary(rows[(rows.scenario == scenario) & (rows["size"] == size)]) for size in SIZES}
            cells.append("<br>".join(map(" ".join, zip(*(texts for texts, _ in found.values()), strict=True))))
            failures += [
                f"- {kind.name} ({series}), {title.lower()}, {size:,} deaths: {share:.1%}"
                for size, (_, failed) in found.items()
                for series, share in failed.items()
            ]
        print(f"| {kind.name} | {' | '.join(cells)} |")
    if failures:
        print(f"\nUnder {LEAST_COVERAGE:.0%} by more than two of the simulation's errors:\n", *failures, sep="\n")
    return not failures
