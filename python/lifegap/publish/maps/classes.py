"""A map's classes and colours. They differ in lightness, and each doubt has a pattern: none needs colour vision."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

# Light to dark: ColorBrewer's YlOrBr for rates and YlGnBu for life expectancy (Cynthia Brewer).
RATES = ("#fee391", "#fec44f", "#fe9929", "#cc4c02", "#7f2a04")
YEARS = ("#c7e9b4", "#7fcdbb", "#41b6c4", "#2c7fb8", "#253494")
# Each has its words, its fill and its hatching. An unreliable area keeps its class's fill.
LOOKS = {
    "unreliable": ("Unreliable: few deaths", None, "////"),
    "hidden": ("Some counts or causes not known", "#dfe3ea", "...."),
    "withheld": ("Withheld to protect small counts", "#b9bfc9", "xxxx"),
    "absent": ("No figure", "#ffffff", ""),
}


def cuts(values: Iterable[float]) -> list[float]:
    """The limits between five classes of about equal size, or fewer, in as few digits as keep them apart."""
    known = np.array(list(values))
    if len(known) < 2 or known.min() == known.max():
        return []
    exact = np.quantile(known, [0.2, 0.4, 0.6, 0.8])
    step = min((b - a for a, b in pairwise(exact) if b > a), default=np.ptp(known) / 4)
    digits = min(2, -int(np.floor(np.log10(step / 2))))
    return sorted({cut for each in exact if known.min() < (cut := round(float(each), digits)) <= known.max()})


def colours(limits: list[float], measure: str) -> list[str]:
    palette = YEARS if measure.endswith("life_expectancy") else RATES
    return [palette[round(n * 4 / len(limits)) if limits else 2] for n in range(len(limits) + 1)]


def names(limits: list[float]) -> list[str]:
    """A value on a limit is in the class above it."""
    texts = [f"{each:,.10g}" for each in limits]
    between = [f"{low} to under {high}" for low, high in pairwise(texts)]
    return [f"Under {texts[0]}", *between, f"{texts[-1]} or more"] if texts else ["All with a figure"]
