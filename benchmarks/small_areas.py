"""How near the smoothed and the raw life expectancy of small, synthetic areas come to the truth."""

import warnings

import numpy as np
import pandas as pd

import lifegap

_STARTS = np.array([0, 1, *range(5, 86, 5)])
_AGES = ["0", *(f"{age}-{age + (3 if age == 1 else 4)}" for age in _STARTS[1:-1]), "85+"]
_MIDDLES = np.array([0.3, 3, *(_STARTS[2:-1] + 2.5), 90])
_SHARES = (shares := np.diff(_STARTS, append=95) * np.exp(-((_MIDDLES / 82) ** 6))) / shares.sum()
_RATES = 0.005 * (_MIDDLES < 1) + 0.0002 + 0.0008 * (_MIDDLES > 15) + 0.000025 * np.exp(0.095 * _MIDDLES)


def _expected(areas: int, rng: np.random.Generator) -> pd.DataFrame:
    """Areas of 5,000 to 50,000 people, whose rates differ in level, in slope and among young adults."""
    size = np.exp(rng.uniform(np.log(5_000), np.log(50_000), (areas, 1)))
    level, slope, young = rng.normal(0, [[[0.15]], [[0.2]], [[0.3]]], (3, areas, 1))
    shift = level + slope * (75 - _MIDDLES) / 50 + young * np.exp(-(((_MIDDLES - 28) / 12) ** 2))
    people = (size * _SHARES).round()
    labels = pd.MultiIndex.from_product([[f"Synthetic area {n}" for n in range(areas)], _AGES], names=["area", "age"])
    return pd.DataFrame({"population": people.ravel(), "deaths": (people * _RATES * np.exp(shift)).ravel()}, labels)


def trial(areas: int, is_hidden: bool, seed: int = 1) -> dict[str, float]:
    """The errors are root mean squares over the areas that have both figures. Hidden counts enter the raw one at 5."""
    rng = np.random.default_rng(seed)
    expected = _expected(areas, rng)
    rows = expected.assign(deaths=rng.poisson(expected["deaths"])).reset_index()
    is_small = rows["deaths"].between(1, 9) & is_hidden
    with warnings.catch_warnings(action="ignore"):
        truth = lifegap.life_expectancy((expected * 1000).reset_index(), "area")["years"]
        raw = lifegap.life_expectancy(rows.assign(deaths=rows["deaths"].mask(is_small, 5)), "area")["years"]
        shown = rows.assign(deaths=rows["deaths"].astype(str).mask(is_small, "Suppressed"))
        smoothed = lifegap.smoothed_life_expectancy(shown, "area")
    has_both = raw.notna() & smoothed["years"].notna()
    return {
        "given": smoothed["years"].notna().mean(),
        "raw error": np.sqrt(((raw - truth)[has_both] ** 2).mean()),
        "smoothed error": np.sqrt(((smoothed["years"] - truth)[has_both] ** 2).mean()),
        "bias": (smoothed["years"] - truth).mean(),
        "coverage": truth.between(smoothed["ci_lower"], smoothed["ci_upper"])[smoothed["years"].notna()].mean(),
    }


def run(areas: int) -> None:
    print(
        "| Counts | Areas with a figure | Raw error | Smoothed error | Its bias | Coverage |\n|---|---|---|---|---|---|"
    )
    for name, is_hidden in (("Plain", False), ("1-9 hidden", True)):
        given, raw, smoothed, bias, coverage = trial(areas, is_hidden).values()
        print(f"| {name} | {given:.0%} | {raw:.2f} | {smoothed:.2f} | {bias:+.2f} | {coverage:.0%} |")
