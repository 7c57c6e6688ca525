"""How often the intervals of lifespans, ages at death, concentration and half deaths hold, on seeded, synthetic deaths.

The truth is the same figure from a very large population with exactly its expected deaths.
"""

import warnings
from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

import lifegap

SIZES = (100, 400, 10_000)
_STARTS = np.array([0, 1, *range(5, 101, 5)])
_AGES = ["0", *(f"{age}-{after - 1}" for age, after in pairwise(_STARTS[1:])), "100+"]
_MIDDLES = np.array([0.3, 3, *(_STARTS[2:] + 2.5)])
_RATES = 0.005 * (_MIDDLES < 1) + 0.0002 + 0.0007 * (_MIDDLES > 15) + 1 / (1 + np.exp(10.3 - 0.098 * _MIDDLES))
_SHARES = np.diff(_STARTS, append=103) * np.exp(-((_MIDDLES / 80) ** 5))
_LARGE = 1e7

# From a frame of several areas, a row for each with `value`, `ci_lower`, `ci_upper` and `note_codes`, by statistic.
Figures = Callable[[pd.DataFrame], Iterator[tuple[str, pd.DataFrame]]]


def _named(rows: pd.DataFrame, names: tuple[str, ...]) -> Iterator[tuple[str, pd.DataFrame]]:
    for name in names:
        yield name, rows.rename(columns={name: "value", **{f"{name}_ci_{e}": f"ci_{e}" for e in ("lower", "upper")}})


def _lifespans(rows: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    found = lifegap.lifespan_variation(rows, "area", flat=["area"]).query("age_from == 0")
    yield from _named(found, ("e_dagger", "sd", "gini", "iqr", "median_age", "modal_age"))
    yield from _named(lifegap.ages_at_death(rows, "area", flat=["area"]), ("mean", "median"))


def _concentration(rows: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    found = lifegap.inequality_indices(rows, "fifth", "area", flat=["area", "fifth"])
    yield from ((name, found[found["statistic"] == name]) for name in ("aci", "rci"))


def _preventable(rows: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    found = lifegap.adjusted_rate(rows, ["area", "icd10"], causes="avoidable", flat=["area"], confirm="low_rates")
    yield "Preventable", found[found["icd10"] == "Preventable"].rename(columns={"rate": "value"})


# Each has its further column, with the risk at each of its levels.
_DESIGNS: dict[Figures, tuple[str, dict[str, float]]] = {
    _lifespans: ("sex", {"All": 1}),
    _concentration: ("fifth", {f"Q{n}": 1.3 - 0.1 * n for n in range(1, 6)}),
    _preventable: ("icd10", {"I21.9": 0.7, "C34.9": 0.3}),
}


def _expected(design: Figures, deaths: float, areas: int) -> pd.DataFrame:
    """Each area, or each fifth of one, expects about so many deaths."""
    column, risks = _DESIGNS[design]
    people = deaths * _SHARES / (_SHARES @ _RATES)
    return pd.concat(
        pd.DataFrame({"area": f"Run {n}", column: level, "age": _AGES, "population": people}).assign(
            deaths=people * _RATES * risk
        )
        for n in range(areas)
        for level, risk in risks.items()
    )


def _cell(rows: pd.DataFrame, truth: float) -> str:
    is_trusted = ~rows["note_codes"].fillna("").str.contains("doubtful_interval")
    counted = rows[rows["ci_lower"].notna() & rows["ci_upper"].notna() & is_trusted]
    holds = ((counted["ci_lower"] <= truth) & (truth <= counted["ci_upper"])).mean()
    return f"{holds:.0%} of {len(counted)}" if len(counted) >= 30 else "-"


def run(replicates: int) -> None:
    rng, cells = np.random.default_rng(1), dict[str, list[str]]()
    with warnings.catch_warnings(action="ignore"):
        for design in _DESIGNS:
            truths = {name: rows["value"].iloc[0] for name, rows in design(_expected(design, _LARGE, 1))}
            for is_hidden, size in ((is_hidden, size) for is_hidden in (False, True) for size in SIZES):
                rows = _expected(design, size, replicates)
                deaths = pd.Series(rng.poisson(rows["deaths"]), rows.index)
                shown = rows.assign(deaths=deaths.astype(str).mask(deaths.between(1, 9) & is_hidden, "Suppressed"))
                for name, found in design(shown):
                    cells.setdefault(name, []).append(_cell(found, truths[name]))
    headings = [f"{size:,}{kind}" for kind in (" deaths", ", 1-9 hidden") for size in SIZES]
    print(f"| Interval | {' | '.join(headings)} |\n|{'---|' * (len(headings) + 1)}")
    print(*(f"| `{name}` | {' | '.join(own)} |" for name, own in cells.items()), sep="\n")
