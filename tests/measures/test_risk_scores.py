"""The Cox model and its variants, against statsmodels."""

import numpy as np
import pandas as pd
import statsmodels.api as sm
import statsmodels.formula.api as smf
from pytest import approx

import by_hand
from support import counts

POOL = "measures"
GROUPS = counts(
    sex=["Female", "Male"],
    tenure=["Owner", "Renter", "Shelter"],
    risk=lambda sex, tenure: (1.2 if sex == "Male" else 1) * {"Owner": 0.8, "Renter": 1.2, "Shelter": 1.8}[tenure],
)
LEVELS = {"sex[T.Male]": "Male", "tenure[T.Renter]": "Renter", "tenure[T.Shelter]": "Shelter"}


def datasets(folder):
    breast = GROUPS.assign(cause="Breast cancer", deaths=GROUPS.deaths * (GROUPS.sex == "Female") // 10)
    listed = {
        "groups": {"files": GROUPS, "reference": {"sex": "Female", "tenure": "Owner"}, "high_risk_below": -5},
        "causes": pd.concat([GROUPS.assign(cause="All"), breast]),
        "empty_level": GROUPS.assign(deaths=GROUPS.deaths * (GROUPS.tenure != "Shelter")),
        "confounded": {
            "files": GROUPS.query("(sex == 'Female') == (tenure == 'Owner') and tenure != 'Shelter'"),
            "dimensions": "tenure",
        },
    }
    return listed


def points(built, dataset, model="cox", **where):
    return built.rows("risk_score_points", dataset, model=model, **where).set_index("level")


def poisson(formula, rows=GROUPS):
    return smf.glm(f"deaths ~ age + {formula}", rows, family=sm.families.Poisson(), exposure=rows.population).fit()


def test_cox_equals_poisson_regression_with_an_effect_for_each_age(built):
    fit, ours = poisson("sex + tenure"), points(built, "groups")
    for term, level in LEVELS.items():
        assert (ours.coefficient[level], ours.se[level]) == approx((fit.params[term], fit.bse[term]), rel=1e-5)
        assert ours.points[level] == round(-10 * fit.params[term])


def test_interactions(built):
    expected = poisson("sex * tenure").params["sex[T.Male]:tenure[T.Shelter]"]
    assert points(built, "groups", "cox_interactions").coefficient["Male × Shelter"] == approx(expected, abs=1e-7)


def test_cohorts_take_the_place_of_populations(built):
    cohorts = (
        built.rows("life_tables", "groups")
        .query("sex != 'All' and tenure != 'All'")
        .sort_values(["sex", "tenure", "age_from"])
    )
    rows = GROUPS.assign(
        population=cohorts.person_years.to_numpy(), deaths=(cohorts.person_years * cohorts.mx).to_numpy()
    )
    assert points(built, "groups", "cox_cohort").coefficient["Male"] == approx(
        poisson("sex + tenure", rows).params["sex[T.Male]"]
    )


def test_linear_model_of_life_expectancy(built):
    years = GROUPS.groupby(["sex", "tenure"]).apply(lambda rows: by_hand.life_expectancy(*by_hand.arrays(rows)))
    fit, ours = (
        smf.ols("years ~ sex + tenure", years.rename("years").reset_index()).fit(),
        points(built, "groups", "linear"),
    )
    assert [ours.coefficient[level] for level in LEVELS.values()] == approx(list(fit.params[list(LEVELS)]))


def test_a_score_is_the_sum_of_its_points(built):
    row = built.row("risk_scores", "groups", model="cox", sex="Male", tenure="Shelter")
    assert (row.score, row.hazard_ratio, row.high_risk) == (-10, approx(np.e), True)
    assert not built.row("risk_scores", "groups", model="cox", sex="Male", tenure="Owner").high_risk


def test_a_cause_of_one_sex_is_scored_within_it(built):
    ours = points(built, "causes", cause="Breast cancer")
    assert set(ours.dimension) == {"tenure"}
    assert ours.coefficient["Shelter"] - ours.coefficient["Owner"] == approx(np.log(1.8 / 0.8), abs=0.08)
    assert "within one sex (Female)" in ours.note["Owner"]


def test_what_cannot_be_fitted_gets_a_note(built):
    empty = points(built, "empty_level")
    assert pd.isna(empty.points["Shelter"])
    assert "no deaths" in empty.note["Shelter"]
    assert empty.points.drop("Shelter").notna().all()
    confounded = points(built, "confounded").query("not is_reference")
    assert confounded.points.isna().all()
    assert confounded.note.str.contains("confounded").all()


def test_the_tree_splits_first_by_what_explains_most(built):
    tree = built.rows("life_expectancy_tree", "groups")
    assert tree.groupby("depth").split_by.agg(lambda names: list(names.dropna())).to_dict() == {
        0: [],
        1: ["tenure"] * 3,
        2: ["sex"] * 6,
    }
    owners = GROUPS.query("tenure == 'Owner'").groupby("age", sort=False)[["deaths", "population"]].sum()
    node, root = tree.query("depth == 1 and level == 'Owner'").iloc[0], tree.query("depth == 0").iloc[0]
    assert (node.years, node.change) == approx(
        (by_hand.life_expectancy(*by_hand.arrays(owners)), node.years - root.years)
    )
