"""A synthetic registry whose every record the tests can count for themselves."""

import numpy as np
import pandas as pd

from support import AGES, BLACK, STARTS, WHITE

COUNTIES = {"Ash": "North", "Box": "North", "Cedar": "South", "Dale": "South", "O'Elm {{ 1 }}": "South", "Fir": "West"}
YEARS = list(range(2019, 2024))
CODES = {"I21.9": 30, "I25.1": 14, "C34.9": 20, "X42": 14, "X44": 7, "X64": 2, "X74": 6, "X70": 4, "Y12": 0.4, "W19": 3}
MENTIONS = {"T40.4": 0.6, "T40.5": 0.3, "T43.6": 0.25, "E11.9": 0.2}
OVERDOSES = ["X42", "X44", "X64", "Y12"]


def people():
    axes = {"year": YEARS, "county": list(COUNTIES), "sex": ["Female", "Male"], "race": [WHITE, BLACK], "age": AGES}
    rows = pd.MultiIndex.from_product(axes.values(), names=list(axes)).to_frame(index=False)
    rows["start"] = rows.age.map(dict(zip(AGES, STARTS, strict=True)))
    return rows.assign(population=np.random.default_rng(1).integers(100, 900, len(rows)))


def deaths(size=9000):
    rng = np.random.default_rng(2)

    def drawn(weights):
        return rng.choice(list(weights), size, p=np.array(list(weights.values())) / sum(weights.values()))

    rows = pd.DataFrame(
        {
            "certificate": [f"C{number:06}" for number in range(size)],
            "name": [f"SYNTHETIC PERSON {number}" for number in range(size)],
            "year": rng.choice(YEARS, size),
            "county": drawn(dict(zip(COUNTIES, [30, 25, 20, 15, 9, 1], strict=True))),
            "sex": drawn({"Female": 45, "Male": 55}),
            "race": drawn({WHITE: 70, BLACK: 29, "Unknown": 1}),
            "age": (100 * rng.beta(1.6, 1.1, size)).astype(int),
            "underlying_cause": drawn(CODES),
        }
    )
    for number, (code, share) in enumerate(MENTIONS.items(), 1):
        could = rows.underlying_cause.isin([*OVERDOSES, "W19"]) | (code == "E11.9")
        rows[f"contributing_{number}"] = np.where(could & (rng.random(size) < share), code, "")
    return rows


def dataset(**settings):
    regions = pd.DataFrame({"county": list(COUNTIES), "region": list(COUNTIES.values())})
    quick = {"synthetic": True, "skip": ["risk_scores", "bounds", "pairs", "decomposition"]}
    return {"files": [deaths(), people().drop(columns="start")], "groupings": regions, **quick, **settings}


def mentions(rows, *codes):
    return rows.filter(like="contributing").isin(codes).any(axis=1)


# Each cause as a question gives it, and as a test of the records.
CAUSES = {
    "All": lambda rows: rows.age >= 0,
    "Drug overdose": lambda rows: rows.underlying_cause.isin(OVERDOSES),
    "Cocaine": lambda rows: rows.underlying_cause.isin(OVERDOSES) & mentions(rows, "T40.5"),
    "Diseases of heart": lambda rows: rows.underlying_cause.str.startswith("I"),
    "X60-X84": lambda rows: rows.underlying_cause.isin(["X64", "X70", "X74"]),
    "i21, c00-c97 without e10-e14": lambda rows: (
        rows.underlying_cause.isin(["I21.9", "C34.9"]) & ~mentions(rows, "E11.9")
    ),
    "Drug overdose with T40.4 and T40.5,T43.6": lambda rows: (
        rows.underlying_cause.isin(OVERDOSES) & mentions(rows, "T40.4") & mentions(rows, "T40.5", "T43.6")
    ),
    "with T40.4-.5 without T43": lambda rows: mentions(rows, "T40.4", "T40.5") & ~mentions(rows, "T43.6"),
    "Cocaine without T40.4": lambda rows: (
        rows.underlying_cause.isin(OVERDOSES) & mentions(rows, "T40.5") & ~mentions(rows, "T40.4")
    ),
}
