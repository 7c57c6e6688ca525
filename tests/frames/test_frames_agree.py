"""The frame functions give what a warehouse's marts have, for the example datasets."""

import pandas as pd
import pytest

import lifegap
from lifegap import project

FACTORS = ["sex", "race_ethnicity", "education", "marital_status"]
RACE, WHITE = "race_ethnicity", "Non-Hispanic White"
BY = ["period", RACE, "cause"]
PLACES = ["area", RACE]
SUMMED = {"population_is": "person-years"}
AGAINST_WHITE = {"between": RACE, "reference": WHITE}


def example(name):
    rows = pd.read_csv(project.directory() / "seeds" / "examples" / f"{name}.csv", dtype={"period": str})
    ages = rows["age_from"].astype("Int64").astype(str) + "-" + (rows["age_to"] - 1).astype("Int64").astype(str)
    ages = ages.where(rows["age_to"].notna(), rows["age_from"].astype("Int64").astype(str) + "+")
    if "deaths_min" in rows:
        rows["deaths"] = rows["deaths_min"].astype(object).where(rows["deaths_min"] == rows["deaths_max"], "Suppressed")
    unread = ["dataset", "age_from", "age_to", "deaths_min", "deaths_max"]
    return rows.drop(columns=unread, errors="ignore").assign(age=ages.where(rows["age_from"].notna(), "Unknown"))


@pytest.mark.parametrize(
    ("dataset", "function", "arguments", "mart", "keys"),
    [
        ("years", "crude_rate", {"by": BY}, "crude_rates", BY),
        ("years", "adjusted_rate", {"by": ["period", "cause"]}, "adjusted_rates", ["period", "cause"]),
        ("censored", "adjusted_rate", {"by": PLACES}, "adjusted_rates", PLACES),
        ("groups", "adjusted_rate", {"by": ["education"], **SUMMED}, "adjusted_rates", ["education"]),
        ("years", "ypll", {"by": BY}, "ypll", BY),
        ("years", "yll", {"by": BY}, "yll", BY),
        ("years", "smr", {"by": BY}, "smr", BY),
        ("years", "life_expectancy", {"by": BY}, "life_expectancy", [*BY, "age_from"]),
        ("years", "life_table", {"by": BY}, "life_tables", [*BY, "age_from"]),
        ("years", "gap", {"by": ["period", "cause"], **AGAINST_WHITE}, "gaps", BY),
        ("years", "decompose", {"by": "period", **AGAINST_WHITE}, "life_expectancy_decomposition", [*BY, "age_from"]),
        ("years", "trend", {"by": [RACE, "cause"]}, "trends", [RACE, "cause", "measure"]),
        ("groups", "risk_scores", {"factors": FACTORS, **SUMMED}, "risk_scores", FACTORS),
        ("censored", "burden_bounds", {"between": RACE, "by": "area"}, "burden_bounds", [*PLACES, "measure"]),
    ],
)
def test_a_function_agrees_with_its_mart(examples, dataset, function, arguments, mart, keys):
    ours = getattr(lifegap, function)(example(f"synthetic_{dataset}"), **arguments)
    if dataset == "censored":
        # A mart narrows a total's range by its published deaths of all ages.
        ours = ours[ours[RACE] != "All"].reset_index(drop=True)
    theirs = examples.table(mart, f"synthetic_{dataset}")
    at_totals = {name: "All" for name in [*FACTORS, "area", "cause"] if name not in keys}
    for name, level in (at_totals | {"reference": WHITE, "model": "cox", "standard": "us2000"}).items():
        if name in theirs and (theirs[name] == level).any():
            theirs = theirs[theirs[name].isna() | (theirs[name] == level)]
    theirs = ours[keys].merge(theirs, on=keys, how="left", validate="1:1")
    compared = [name for name in ours if name in theirs]
    assert len(compared) > len(keys) + 3
    plain = [frame[compared].astype(object).where(frame[compared].notna(), None) for frame in (ours, theirs)]
    pd.testing.assert_frame_equal(*(frame.infer_objects() for frame in plain), rtol=1e-8, check_dtype=False)
